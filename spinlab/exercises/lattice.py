"""Exercises of the gauge lattice lesson."""

from typing import Any

import numpy as np

from spinlab.exercises.check import Exercise


def _lattices(generator: np.random.Generator) -> list[tuple[Any, ...]]:
    shapes = [(side,) * 3 for side in (3, 4, 5)]
    return [(generator.choice([-1, 1], s), generator.choice([-1, 1], (3, *s))) for s in shapes]


def _links(neurons: np.ndarray, synapses: np.ndarray, shift: int = -1) -> np.ndarray:
    return np.array([neurons * synapses[mu] * np.roll(neurons, shift, mu) for mu in range(3)])


def _plaquettes(synapses: np.ndarray, shift: int = -1) -> np.ndarray:
    x, y, _ = synapses
    return x * np.roll(y, shift, 0) * np.roll(x, shift, 1) * y


def _acceptance(link: int, c1: float, temperature: float) -> float:
    return min(1, np.exp(-2 * c1 * link / temperature))


_BACKWARDS = "You step backwards: the value at x + μ is np.roll(array, -1, mu)."

EXERCISES = {
    "links": Exercise(
        lambda neurons, synapses: _links(neurons, synapses),
        _lattices,
        {
            _BACKWARDS: lambda s, j: _links(s, j, 1),
            "A link has a neuron at each end, and you use only one.": lambda s, j: s * j,
        },
    ),
    "plaquettes": Exercise(
        lambda synapses: _plaquettes(synapses),
        lambda generator: [(synapses,) for _, synapses in _lattices(generator)],
        {
            _BACKWARDS: lambda j: _plaquettes(j, 1),
            "The loop does not close: shift each synapse along the other one's axis.": (
                lambda j: j[0] * np.roll(j[0], -1, 0) * j[1] * np.roll(j[1], -1, 1)
            ),
        },
    ),
    "acceptance": Exercise(
        _acceptance,
        lambda _: [(1, 1.0, 2.0), (-1, 1.0, 2.0), (1, 0.3, 0.5), (-1, -0.4, 0.8)],
        {
            "A factor of 2 is missing: the term goes from -c1·j to +c1·j.": (
                lambda j, c1, t: _acceptance(j, c1 / 2, t)
            ),
            "The sign of ΔE is reversed: a link with j = +1 resists the flip.": (
                lambda j, c1, t: _acceptance(-j, c1, t)
            ),
            "A probability cannot exceed 1.": lambda j, c1, t: np.exp(-2 * c1 * j / t),
        },
    ),
}
