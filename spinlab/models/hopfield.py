"""The Hopfield network."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from spinlab import _checks
from spinlab.kernels import hopfield as kernel
from spinlab.models.base import Parameter, snapshot
from spinlab.models.memory import (
    Memory,
    check_coupling,
    coupling_matrix,
    sign_patterns,
    warn_if_correlated,
)


class Hopfield(Memory):
    """N neurons S_i = ±1 that store p patterns ξ in their couplings (Hopfield, 1982).

        E = -½ Σ_{i≠j} J_ij S_i S_j,    J_ij = (1/N) Σ_{μν} ξ_i^μ A_μν ξ_j^ν

    An update sets S_i = +1 with probability 1 / (1 + exp(-2 h_i / T)), where
    h_i = Σ_{j≠i} J_ij S_j. At T = 0 a neuron with no field stays as it is.

    Parameters
    ----------
    patterns : array of ±1, (count, size) or (count, height, width)
    temperature : float, at least 0
    coupling : None, "projection" or a (count, count) matrix
        The matrix A. None is Hebb's rule, A = 1. "projection" is the inverse of the patterns'
        overlap matrix, which stores correlated patterns exactly.
    update : "random", "sequential" or "parallel"
        The first two sample the Boltzmann distribution if A is symmetric. "parallel" updates
        all neurons at once, and does not.
    seed : int, optional

    Examples
    --------
    >>> import spinlab as sl
    >>> net = sl.Hopfield(sl.patterns.random(3, 500, seed=0), seed=1)
    >>> net.cue(2, noise=0.3)
    >>> net.step(15)
    >>> bool((net.state == net.patterns[2]).all())
    True
    """

    temperature = Parameter(_checks.number, 0)
    update = Parameter(_checks.choice, ("random", "sequential", "parallel"))

    def __init__(
        self,
        patterns: ArrayLike,
        *,
        temperature: float = 0,
        coupling: ArrayLike | str | None = None,
        update: str = "random",
        seed: int | None = None,
    ) -> None:
        stored = sign_patterns(patterns, 4 if coupling is None else 20)
        if stored.size >= 2**31:  # the kernel's sums have 32 bits
            raise ValueError(f"patterns must have under 2**31 entries in all, not {stored.size}")
        super().__init__(stored, stored[0].size, seed)
        self.temperature = temperature
        self.update = update
        # Empty patterns fill the rows up to a length that vectorizes without a remainder.
        count = len(stored)
        unit = 1 if count <= 8 else kernel.LINE if 32 < count < kernel.LINE else 16
        self._columns = np.zeros((self.neuron_count, count + -count % unit), np.int8)
        self._columns[:, :count] = stored.reshape(count, -1).T
        self._set_coupling(coupling)
        self._cursor = 0
        self.state = self._random_signs(stored.shape[1:])

    @property
    def coupling(self) -> Any:
        """None, "projection" or the matrix A."""
        return self._parameters["coupling"]

    @coupling.setter
    def coupling(self, value: Any) -> None:
        self._set_coupling(value)

    def _set_coupling(self, value: Any) -> None:
        count, width = len(self._patterns), self._columns.shape[1]
        value = check_coupling(value, count)
        if value is None:
            warn_if_correlated(self._patterns)
            self._matrix, self._weights = None, self._columns
            self._own = np.full(self.neuron_count, float(count))
            self._tie = 0.0
        else:
            _checks.memory("a network with this coupling", 20 * self._columns.size)
            self._matrix = coupling_matrix(value, self._patterns)
            self._weights = self._columns @ np.pad(self._matrix, (0, width - count))
            self._own = np.einsum("im,im->i", self._weights, self._columns)
            self._tie = 1e-12 * self.neuron_count * float(np.abs(self._matrix).max())  # rounding
        self._parameters["coupling"] = value

    @property
    def state(self) -> np.ndarray:
        """The neurons, shaped like a pattern. A read-only copy: assign to change them."""
        return snapshot(self._state.reshape(self._patterns.shape[1:]))

    @state.setter
    def state(self, value: ArrayLike) -> None:
        self._state = _checks.signs("state", value, self._patterns.shape[1:]).reshape(-1)
        totals = np.einsum("im,i->m", self._columns, self._state, dtype=np.int32)
        self._totals = totals.astype(np.int16) if self.neuron_count < 2**15 else totals  # faster

    def cue(self, pattern: int = 0, noise: float = 0) -> None:
        """Set the neurons to stored pattern number `pattern`, with the fraction `noise` flipped."""
        self.state = self._noisy(self._stored(pattern), noise)

    def observe(self) -> dict[str, Any]:
        """Return `overlap`, (1/N) Σ_i ξ_i^μ S_i for each pattern μ, and `energy` per neuron."""
        size = self.neuron_count
        overlap = self._totals[: len(self._patterns)] / size
        pulled = overlap if self._matrix is None else self._matrix @ overlap
        energy = -(overlap @ pulled - self._own.sum() / size**2) / 2
        return {"overlap": overlap, "energy": float(energy)}

    def _update(self, count: int) -> None:
        size = self.neuron_count
        sweeps, cursor = divmod(self._cursor + count, size)
        together = self.update == "parallel"
        gain = 2 / (size * self.temperature) if self.temperature else np.inf
        # A parallel sweep happens all at once, when its last neuron's turn comes.
        for length in [size] * sweeps if together else [count]:
            kernel.update(
                self._state,
                self._totals,
                self._columns,
                self._weights,
                self._own,
                gain,
                self._tie,
                self._stream,
                length,
                self._cursor,
                self.update == "random",
                together,
            )
        self._cursor = cursor
