"""What the networks share that store patterns and update one neuron at a time."""

import math
import warnings
from abc import abstractmethod
from typing import Any

import numpy as np

from spinlab import _checks
from spinlab.models.base import Model, batches, snapshot


class Memory(Model):
    """A model that stores `patterns`, whose first axis counts them."""

    def __init__(self, patterns: np.ndarray, neuron_count: int, seed: int | None) -> None:
        super().__init__(neuron_count, seed)
        self._patterns = patterns

    @abstractmethod
    def _update(self, count: int) -> None:
        """Update `count` neurons in one kernel call."""

    def _work(self) -> int:
        """Roughly the inner-loop steps that one neuron's update takes."""
        return 8 + len(self._patterns)

    @property
    def patterns(self) -> np.ndarray:
        """The stored patterns, read-only."""
        return snapshot(self._patterns)

    def step_neurons(self, count: int) -> None:
        """Advance by part of a sweep: `neuron_count` of these updates make one sweep."""
        for batch in batches(_checks.integer("count", count), self._work()):
            self._update(batch)

    def _sweep(self, sweeps: int) -> None:
        self.step_neurons(sweeps * self.neuron_count)

    def _stored(self, index: Any) -> np.ndarray:
        return self._patterns[_checks.integer("pattern", index, 0, len(self._patterns) - 1)]

    def _attrs(self) -> dict[str, Any]:
        return {**super()._attrs(), "pattern_count": len(self._patterns)}


def sign_patterns(patterns: Any, bytes_per_entry: int) -> np.ndarray:
    """Check ±1 patterns, (count, size) or (count, height, width), and that the model will fit."""
    shape = _checks.array("patterns", patterns).shape
    if len(shape) not in (2, 3):
        raise ValueError(
            f"patterns must have shape (count, size) or (count, height, width), not {shape}; "
            "put a single pattern in a list"
        )
    _checks.memory(f"a network with patterns of shape {shape}", bytes_per_entry * math.prod(shape))
    return _checks.signs("patterns", patterns)


def check_coupling(coupling: Any, count: int) -> np.ndarray | str | None:
    """None (Hebb's rule), "projection", or a read-only count x count matrix."""
    if coupling is None or (isinstance(coupling, str) and coupling == "projection"):
        return coupling
    if isinstance(coupling, str):
        raise ValueError(
            f"coupling must be None, 'projection' or a {count}x{count} matrix, not {coupling!r}"
        )
    return snapshot(_checks.array("coupling", coupling, (count, count)).astype(float))


def coupling_matrix(coupling: np.ndarray | str | None, patterns: np.ndarray) -> np.ndarray:
    """The matrix A that a checked `coupling` stands for."""
    if coupling is None:
        return np.eye(len(patterns))
    if isinstance(coupling, str):
        flat = patterns.reshape(len(patterns), -1).astype(float)
        # The pseudo-inverse also copes with a repeated pattern.
        return np.linalg.pinv(flat @ flat.T / flat.shape[1], rcond=1e-10, hermitian=True)
    return coupling


def warn_if_correlated(patterns: np.ndarray) -> None:
    """Warn if the patterns overlap beyond chance and Hebb's rule fails to hold one of them."""
    count, size = len(patterns), patterns[0].size
    flat = patterns.reshape(count, size)
    probes = np.arange(0, count, -(-count // 64))  # a sample keeps this O(Np)
    blocks = [slice(start, start + 4096) for start in range(0, size, 4096)]
    overlaps = sum(flat[probes, b] @ flat[:, b].T.astype(float) for b in blocks) / size
    others = np.where(probes[:, None] == np.arange(count), 0, overlaps)
    # For random patterns N·overlap² has mean 1; each pair may be counted twice.
    pairs = len(probes) * (count - 1)
    if size * np.sum(others**2) < pairs + 12 * np.sqrt(pairs) + 50:
        return
    if any((flat[probes, b] * (overlaps @ flat[:, b]) < count / size).any() for b in blocks):
        warnings.warn(
            f"these patterns overlap by up to {np.abs(others).max():.2f}, too much for Hebb's "
            "rule to keep them apart; pass coupling='projection' to store them exactly",
            stacklevel=4,
        )
