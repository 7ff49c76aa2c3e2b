"""Find the minima of the ring's free energy, many at a time.

A state is x = (m, m0, m1). It makes the field u + ξ (a + b cos θ), with
(u, a, b) = (h - g m, J0 m0, J0 k m1), and is a solution if that field gives x back.

Plain iteration can oscillate, because the free energy is a *maximum* along a repulsive
coupling. So those directions are solved first: g > 0 leaves one monotonic equation for u, and
J0 ≤ 0 or J0 k ≤ 0 forces a = 0 or b = 0. What remains is a true minimization.
"""

from typing import NamedTuple

import numpy as np

from spinlab.theory import ConvergenceError

PHASES = ("NRF", "NRR", "GR", "TR", "LR")
_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(12)
_CUTS = np.array([np.inf, 14, 6, 2, 0, -2, -6, -14, -np.inf])  # of the field, in units of T
_MOST_STEPS = 300
_ZERO = 1e-4  # smaller m0 and m1 cannot be told from 0 at a critical point
# (m0, m1): nothing, the whole pattern, the twisted pattern, and bumps of several widths.
_STARTS = [(0, 0), (1, 0), (0.4, 0), (0, 0.64), (0, 0.25)]
_STARTS += [(0.85, 0.14), (0.7, 0.26), (0.6, 0.3), (0.5, 0.32), (0.3, 0.26), (0.12, 0.12)]
_STARTS += [(0.15, 0.55)]


class Couplings(NamedTuple):
    temperature: float
    j0: float
    k: float


class States(NamedTuple):
    """Arrays with one row a state. `response` is ∂x/∂(u, a, b), the matrix βC."""

    order: np.ndarray
    field: np.ndarray
    response: np.ndarray
    free_energy: np.ndarray


def _averages(field: np.ndarray, temperature: float) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """x, its response, and T⟨ln 2cosh βh̃⟩, averaged over θ and ξ = ±1."""
    u, a, b = field.T[..., None, None]
    level = np.concatenate([a + u, a - u], axis=1)  # ξh̃ = level + b cos θ, for ξ = +1 and -1
    # Panels in θ that narrow where the field changes sign keep the rule exact as T → 0.
    edges = np.arccos(np.clip((temperature * _CUTS - level) / np.maximum(b, 1e-100), -1, 1))
    half = np.diff(edges)[..., None] / 2
    used = np.nonzero(half[..., 0])
    cos = np.cos(edges[..., :-1][used][:, None] + half[used] * (1 + _NODES))
    local = (level[used[0], used[1]] + b[used[0], 0] * cos) / temperature
    decay = np.exp(-2 * np.minimum(np.abs(local), 300))
    tanh = np.sign(local) * (1 - decay) / (1 + decay)
    slope = 4 * decay / (1 + decay) ** 2 / temperature
    log = temperature * (np.abs(local) + np.log1p(decay))
    panels = np.stack([tanh, tanh * cos, slope, slope * cos, slope * cos * cos, log]) @ _WEIGHTS
    panels *= half[used][:, 0] / (2 * np.pi)
    first = np.searchsorted(used[0], np.arange(len(field)))
    t0, t1, s0, s1, s2, potential = np.add.reduceat(panels, first, axis=1)
    odd_t0, _, odd_s0, odd_s1, _, _ = np.add.reduceat(panels * (1 - 2 * used[1]), first, axis=1)
    response = np.array([[s0, odd_s0, odd_s1], [odd_s0, s0, s1], [odd_s1, s1, s2]])
    return np.column_stack([odd_t0, t0, t1]), response.transpose(2, 0, 1), potential


def attraction(g: float, c: Couplings) -> np.ndarray:
    """The diagonal of J for (m, m0, m1), with 0 for what is repulsive."""
    return np.maximum([-g, c.j0, c.j0 * c.k], 0)


def _settle(x: np.ndarray, guess: np.ndarray, g: float, h: np.ndarray, c: Couplings) -> States:
    """The response to the field of x, once the inhibition has found its level near u = `guess`."""
    pull, inhibition = attraction(g, c), max(g, 0)
    field = pull * x
    target = field[:, 0] + h
    low, high = target - inhibition, target + inhibition
    u = field[:, 0] = np.clip(guess, low, high)
    order, response, potential = np.empty_like(x), np.empty((len(x), 3, 3)), np.empty(len(x))
    stride = np.full(len(x), np.inf)
    todo = np.arange(len(x))
    for _ in range(_MOST_STEPS):
        order[todo], response[todo], potential[todo] = _averages(field[todo], c.temperature)
        excess = u + inhibition * order[:, 0] - target
        low, high = np.where(excess < 0, u, low), np.where(excess > 0, u, high)
        step = -excess / (1 + inhibition * response[:, 0, 0])
        todo = np.flatnonzero(np.abs(step) > 1e-11 * c.temperature + 2e-15 * (np.abs(u) + abs(g)))
        if not todo.size:
            # The last step is too small to take, but at a low T its effect is not.
            potential += order[:, 0] * step
            order += response[:, 0] * step[:, None]
            free_energy = (x * x @ pull - inhibition * order[:, 0] ** 2) / 2 - potential
            return States(order, field, response, free_energy)
        # Newton's step, or a bisection where that leaves the bracket or fails to shrink.
        good = (u + step >= low) & (u + step <= high) & (np.abs(step) < 0.7 * stride)
        step = np.where(good, step, (low + high) / 2 - u)
        stride = np.where(good, np.abs(step), high - low)
        field[todo, 0] = u[todo] = (u + step)[todo]
    raise ConvergenceError(f"the ring's magnetization did not converge at g = {g}, {c}")


def curvature(response: np.ndarray, g: float, c: Couplings) -> np.ndarray:
    """1 - √J χ √J, with the response χ screened by inhibition: positive exactly when G1 is."""
    inhibition, root = max(g, 0), np.sqrt(attraction(g, c))
    column, row = response[..., :, :1], response[..., :1, :]
    screened = response - inhibition * column * row / (1 + inhibition * response[..., :1, :1])
    return np.eye(3) - root[:, None] * screened * root


def stable(response: np.ndarray, g: float, c: Couplings, patterns: int) -> np.ndarray:
    """Whether G1, and with several patterns G2, is positive.

    The sine mode is left out of both. For m1 > 0 it is their zero mode, and for m1 = 0 it is as
    stiff as the cosine mode. The rest of G2 is G1 without m, which another pattern cannot move.
    """
    tests = [g, 0] if patterns > 1 else [g]
    lowest = [np.linalg.eigvalsh(curvature(response, value, c))[..., 0] for value in tests]
    return np.min(lowest, axis=0) > -1e-9


def belongs(phase: str, order: np.ndarray) -> np.ndarray:
    """Whether each state (m, m0, m1) is of this phase. At m = 0, NRF and NRR meet."""
    m, m0, m1 = np.moveaxis(order, -1, 0)
    side = {"NRF": m > -1e-9, "NRR": m < 1e-9}.get(phase, True)
    return side & ((m0 > 0) == (phase in ("GR", "LR"))) & ((m1 > 0) == (phase in ("TR", "LR")))


def _descend(x: np.ndarray, g: float, h: np.ndarray, c: Couplings) -> States:
    """Go downhill from each row of x by Newton steps, which are shortened until they gain."""
    root = np.sqrt(attraction(g, c))
    inverse = np.divide(1, root, out=np.zeros(3), where=root > 0)
    now = _settle(x, h - g * x[:, 0], g, h, c)
    reach = np.full(len(x), 0.02)
    for _ in range(_MOST_STEPS):
        values, vectors = np.linalg.eigh(curvature(now.response, g, c))
        force = root * (now.order - x)
        along = np.einsum("nij,ni->nj", vectors, force) / np.maximum(np.abs(values), 1e-10)
        step = inverse * np.einsum("nij,nj->ni", vectors, along)
        length = np.abs(step).max(axis=1)
        todo = np.flatnonzero((length > 1e-8) & (np.abs(force * inverse).max(axis=1) > 1e-14))
        if not todo.size:
            return now
        taken = np.minimum(reach, length)[todo]
        trial = x[todo] + step[todo] * (taken / length[todo])[:, None]
        promised = np.sum((root * force)[todo] * (trial - x[todo]), axis=1)
        trial[:, 1:] = np.abs(trial[:, 1:])  # their signs are symmetries
        new = _settle(trial, now.field[todo, 0], g, h[todo], c)
        rounding = 1e-9 * c.temperature + 1e-14 * (abs(g) + np.abs(new.free_energy))
        gained = new.free_energy <= now.free_energy[todo] - promised / 10 + rounding
        reach[todo] = np.where(gained, np.minimum(2 * reach[todo], 0.2), taken / 4)
        x[todo[gained]] = trial[gained]
        for old, fresh in zip(now, new, strict=True):
            old[todo[gained]] = fresh[gained]
    raise ConvergenceError(
        f"the ring's order parameters did not converge at g = {g}, h = {h[todo[0]]}, {c}"
    )


def search(g: float, h: np.ndarray, c: Couplings) -> States:
    """The stationary states that every start leads to, as arrays (len(h), starts, ...)."""
    starts = np.array([(0.0, *start) for start in _STARTS])
    if g < 0:  # m then has minima of its own
        room = 1 - np.maximum(starts[:, 1], starts[:, 2] * np.pi / 2).clip(max=1)
        starts = np.vstack([starts + np.outer(sign * room, [1, 0, 0]) for sign in (0, 1, -1)])
    found = _descend(np.tile(starts, (len(h), 1)), g, np.repeat(h, len(starts)), c)
    found.order[:, 1:] *= found.order[:, 1:] > _ZERO
    return States(*(part.reshape(len(h), len(starts), *part.shape[1:]) for part in found))
