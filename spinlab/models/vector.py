"""A Hopfield network of unit vectors."""

import math
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from spinlab import _checks
from spinlab.kernels import vector as kernel
from spinlab.models.base import Parameter, snapshot
from spinlab.models.memory import Memory


def _unit_vectors(name: str, value: ArrayLike, shape: tuple[int, ...] | None = None) -> np.ndarray:
    """A fresh array whose last axis holds unit vectors."""
    vectors = np.array(_checks.array(name, value, shape), dtype=float, order="C")
    with np.errstate(over="ignore"):
        lengths = np.sqrt(np.einsum("...k,...k->...", vectors, vectors))
    wrong = np.abs(lengths - 1) > 1e-4
    if wrong.any():
        raise ValueError(
            f"{name} must hold unit vectors along its last axis, but one has length "
            f"{lengths[wrong][0]:g}; divide by np.linalg.norm(x, axis=-1, keepdims=True)"
        )
    # Single precision is tidied up, and a state read from a model goes back bit for bit.
    vectors /= np.where(np.abs(lengths - 1) > 1e-12, lengths, 1)[..., None]
    return vectors


class ArrowNetwork(Memory):
    """What the vector and the clock model share: E = -(1/2N) Σ_μ Σ_{i≠j} (ξ_i^μ·x_i)(ξ_j^μ·x_j)."""

    temperature = Parameter(_checks.number, 0)

    _columns: np.ndarray  # (N, D, p)
    _choices: np.ndarray  # the allowed directions, or no rows if all are

    def _set_arrows(self, arrows: np.ndarray) -> None:
        self._arrows = arrows
        self._totals = np.einsum("ikm,ik->m", self._columns, arrows)

    def _random_arrows(self, count: int, generator: np.random.Generator) -> np.ndarray:
        if len(self._choices):
            return self._choices[generator.integers(len(self._choices), size=count)]
        arrows = generator.standard_normal((count, self._columns.shape[1]))
        return arrows / np.linalg.norm(arrows, axis=1, keepdims=True)

    def _scrambled(self, arrows: np.ndarray, noise: float) -> np.ndarray:
        """A copy in which the fraction `noise` of the neurons takes some other direction."""
        count = round(_checks.number("noise", noise, 0, 1) * len(arrows))
        generator, result = self._generator(), arrows.copy()
        wrong = generator.choice(len(arrows), count, replace=False)
        while wrong.size:
            result[wrong] = self._random_arrows(wrong.size, generator)
            wrong = wrong[np.abs(result[wrong] - arrows[wrong]).max(axis=1) < 1e-9]
        return result

    def _work(self) -> int:
        return self._columns.shape[1] * (30 + self._columns.shape[2]) + 8 * len(self._choices)

    def _update(self, count: int) -> None:
        gain = 1 / (self.neuron_count * self.temperature) if self.temperature else np.inf
        kernel.update(
            self._arrows, self._totals, self._columns, self._choices, gain, self._stream, count
        )


class VectorHopfield(ArrowNetwork):
    """N unit vectors x_i in D dimensions that store p patterns (Nakamura et al., 1995).

        E = -½ Σ_{i≠j} x_iᵀ J_ij x_j,    J_ij = (1/N) Σ_μ ξ_i^μ (ξ_j^μ)ᵀ

    An update picks a neuron at random and draws it with density ∝ exp(x·h / T), where
    h_i = Σ_{j≠i} J_ij x_j. At T = 0 it points along h. With D = 1 this is `Hopfield`.

    Parameters
    ----------
    patterns : array of unit vectors, (count, size, dim) or (count, height, width, dim)
    temperature : float, at least 0
    seed : int, optional

    Examples
    --------
    >>> import spinlab as sl
    >>> net = sl.VectorHopfield(sl.patterns.random(3, 500, dim=3, seed=0), seed=1)
    >>> net.cue(2, noise=0.5)
    >>> net.step(15)
    >>> bool(net.observe()["overlap"][2] > 0.99)
    True
    """

    def __init__(
        self, patterns: ArrayLike, *, temperature: float = 0, seed: int | None = None
    ) -> None:
        shape = _checks.array("patterns", patterns).shape
        if len(shape) not in (3, 4):
            raise ValueError(
                "patterns must have shape (count, size, dim) or (count, height, width, dim), "
                f"not {shape}; make some with patterns.random(count, size, dim=3)"
            )
        _checks.memory(f"a network with patterns of shape {shape}", 32 * math.prod(shape))
        stored = _unit_vectors("patterns", patterns)
        super().__init__(stored, math.prod(shape[1:-1]), seed)
        self.temperature = temperature
        flat = stored.reshape(len(stored), -1, self.dim)
        self._columns = np.ascontiguousarray(flat.transpose(1, 2, 0))
        self._choices = np.array([[1.0], [-1.0]]) if self.dim == 1 else np.empty((0, self.dim))
        self._set_arrows(self._random_arrows(self.neuron_count, self._generator()))

    @property
    def dim(self) -> int:
        """The number of components of a neuron, D."""
        return int(self._patterns.shape[-1])

    @property
    def state(self) -> np.ndarray:
        """The neurons, shaped like a pattern. A read-only copy: assign to change them."""
        return snapshot(self._arrows.reshape(self._patterns.shape[1:]))

    @state.setter
    def state(self, value: ArrayLike) -> None:
        arrows = _unit_vectors("state", value, self._patterns.shape[1:])
        self._set_arrows(arrows.reshape(-1, self.dim))

    def cue(self, pattern: int = 0, noise: float = 0) -> None:
        """Set the neurons to pattern number `pattern`, with the fraction `noise` of them wrong.

        A wrong neuron points in a random direction, so the overlap starts near 1 - `noise`.
        With D = 1 the only other direction is the opposite, and it starts at 1 - 2 `noise`.
        """
        self._set_arrows(self._scrambled(self._stored(pattern).reshape(-1, self.dim), noise))

    def observe(self) -> dict[str, Any]:
        """Return `overlap`, (1/N) Σ_i ξ_i^μ·x_i for each pattern μ, and `energy` per neuron."""
        size = self.neuron_count
        overlap = self._totals / size
        energy = -(overlap @ overlap - kernel.own_terms(self._arrows, self._columns) / size**2) / 2
        return {"overlap": overlap, "energy": float(energy)}

    def _attrs(self) -> dict[str, Any]:
        return {**super()._attrs(), "dim": self.dim}
