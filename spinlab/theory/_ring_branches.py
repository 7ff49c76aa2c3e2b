"""The ring's whole (g, h) diagram, from one line of solutions."""

import numpy as np

from spinlab.theory import _ring_minima as minima
from spinlab.theory._ring_minima import Couplings, States


class Branches:
    """All stable states for g from `low` to `high`. Those at h < 0 are mirror images.

    A solution depends on g and h only through u = h - g m, so it solves the equations at any g,
    for h = u + g m. Inhibition only stabilizes: the line at the largest g holds them all.
    """

    def __init__(self, low: float, high: float, c: Couplings, refinements: int) -> None:
        self._couplings, self._g = c, max(high, 0)
        # Beyond this field nothing can be recalled.
        reach = self._g + max(-low, 0) + abs(c.j0) * (1 + abs(c.k)) + 0.1
        h = np.linspace(0, reach, 120)
        found = minima.search(self._g, h, c)
        self._sort(found)
        for _ in range(refinements):  # look closer wherever a phase begins or ends
            good = np.array([self._good(*key, g) for key in self._lines for g in {low, self._g}])
            edges = np.flatnonzero(np.diff(good).any(axis=0))
            if edges.size:
                more = np.linspace(h[edges], h[edges + 1], 9)[1:-1].ravel()
                h, order = np.unique(np.append(h, more), return_index=True)
                parts = zip(found, minima.search(self._g, more, c), strict=True)
                found = States(*(np.concatenate(pair)[order] for pair in parts))
                self._sort(found)

    def _sort(self, found: States) -> None:
        """Keep each phase's best state at each point of the line, and whether it has one."""
        self._lines = {}
        for patterns in 1, 2:
            stable = minima.stable(found.response, self._g, self._couplings, patterns)
            for phase in "NRF", "GR", "TR", "LR":
                good = stable & minima.belongs(phase, found.order)
                best = np.where(good, found.free_energy, np.inf).argmin(axis=1)
                line = States(*(part[np.arange(len(best)), best] for part in found))
                self._lines[phase, patterns] = line, good.any(axis=1), self._determinant(line)

    def _determinant(self, line: States) -> tuple[np.ndarray, np.ndarray]:
        """det(1 - χJ) at g = 0 and its slope: it is linear in g."""
        without = np.eye(3) - line.response * minima.attraction(0, self._couplings)
        slope = without.copy()
        slope[:, :, 0] = line.response[:, :, 0]
        return np.linalg.det(without), np.linalg.det(slope)

    def _good(self, phase: str, patterns: int, g: float) -> np.ndarray:
        """Where the line is stable. Lowering g can take only one eigenvalue through zero."""
        _, exists, (determinant, slope) = self._lines[phase, patterns]
        return exists & (determinant + g * slope > -1e-9)

    def fields(self, phase: str, g: float, patterns: int) -> list[tuple[float, float]]:
        """The intervals of h in which the phase is stable."""
        if phase == "NRR":
            return [(-high, -low + 0.0) for low, high in self.fields("NRF", g, patterns)[::-1]]
        line, good = self._lines[phase, min(patterns, 2)][0], self._good(phase, min(patterns, 2), g)
        h = line.field[:, 0] + g * line.order[:, 0]
        h[np.abs(h) < 1e-9] = 0
        if phase == "NRF":
            h[-1] = np.inf
        ends = np.flatnonzero(np.diff(good, prepend=False, append=False)).reshape(-1, 2)
        spans = [(float(h[i:j].min()), float(h[i:j].max())) for i, j in ends]
        if phase != "NRF":
            spans += [(-high, -low) for low, high in spans]
        merged: list[tuple[float, float]] = []
        for low, high in sorted(spans):
            if merged and low <= merged[-1][1]:
                low, high = merged[-1][0], max(high, merged.pop()[1])
            merged.append((low, high))
        return merged

    def stable(self, g: np.ndarray, h: np.ndarray, phase: str, patterns: int) -> np.ndarray:
        """Whether the phase is stable, on the grid (g, h)."""
        result = np.zeros((len(g), len(h)), bool)
        for row, value in zip(result, g, strict=True):
            for low, high in self.fields(phase, value, patterns):
                row |= (h >= low - 1e-9) & (h <= high + 1e-9)
        return result
