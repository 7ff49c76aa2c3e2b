"""Exercises of the lesson on the transverse field."""

from typing import Any

import numpy as np

from spinlab.exercises.check import Exercise


def _spin(field: float, gamma: float, temperature: float) -> float:
    energy = np.hypot(field, gamma)
    return field / energy * np.tanh(energy / temperature)


def _velocity(overlaps: np.ndarray, coupling: np.ndarray, gamma: float) -> np.ndarray:
    columns = np.array([[1, 1], [1, -1], [-1, 1], [-1, -1]])
    fields = columns @ coupling @ overlaps
    return fields / np.hypot(fields, gamma) @ columns / 4 - overlaps


def _flows(generator: np.random.Generator) -> list[tuple[Any, ...]]:
    couplings = [np.array([[1.0, -1], [1, 1]]), np.eye(2), np.array([[1, 0.2], [0.7, 0.5]])]
    return [(generator.uniform(-0.5, 0.5, 2), a, generator.uniform(0.2, 0.8)) for a in couplings]


def _estimate(kinks: float, step: float) -> float:
    return (1 - kinks) * np.tanh(step) + kinks / np.tanh(step)


def _kinks(lines: np.ndarray) -> float:
    return float(np.mean(lines != np.roll(lines, 1, axis=0)))


def _transverse(lines: np.ndarray, gamma: float, temperature: float) -> float:
    return _estimate(_kinks(lines), gamma / temperature / len(lines))


def _worldlines(generator: np.random.Generator) -> list[tuple[Any, ...]]:
    settings = [((6, 9), 0.5, 0.2), ((10, 4), 0.8, 0.3), ((8, 20), 0.3, 0.1)]
    return [(generator.choice([1, -1], s, p=[0.8, 0.2]), g, t) for s, g, t in settings]


EXERCISES = {
    "spin": Exercise(
        _spin,
        lambda _: [(0.3, 0.4, 0.5), (-0.8, 0.6, 0.2), (0.1, 0.9, 0.7), (1.0, 0.2, 2.0)],
        {
            "The spin lines up with the tilted field: keep only its z part, φ/E.": (
                lambda h, g, t: np.tanh(np.hypot(h, g) / t)
            ),
            "The levels are ±E, so E and not φ belongs inside the tanh.": (
                lambda h, g, t: h / np.hypot(h, g) * np.tanh(h / t)
            ),
            "That is the ground state alone. Weigh both levels.": (
                lambda h, g, t: h / np.hypot(h, g)
            ),
            "That is ⟨σx⟩.": lambda h, g, t: _spin(g, h, t),
        },
    ),
    "velocity": Exercise(
        _velocity,
        _flows,
        {
            "A is transposed, which runs the cycle backward: the field is ξ @ A @ m.": (
                lambda m, a, g: _velocity(m, a.T, g)
            ),
            "The term -m is missing: an update also removes the neuron's old value.": (
                lambda m, a, g: _velocity(m, a, g) + m
            ),
            "Take the mean over the four kinds of neuron, not the sum.": (
                lambda m, a, g: 4 * _velocity(m, a, g) + 3 * m
            ),
        },
    ),
    "transverse": Exercise(
        _transverse,
        _worldlines,
        {
            "A worldline is a ring: count the step from the last slice to the first too.": (
                lambda s, g, t: _estimate(np.mean(s[1:] != s[:-1]), g / t / len(s))
            ),
            "The argument is Γ/(MT), with M the number of slices.": (
                lambda s, g, t: _estimate(_kinks(s), g / t)
            ),
            "Kinks lie along the first axis, from slice to slice, not between neurons.": (
                lambda s, g, t: _estimate(_kinks(s.T), g / t / len(s))
            ),
            "tanh and coth are swapped: a kink counts coth.": (
                lambda s, g, t: _estimate(1 - _kinks(s), g / t / len(s))
            ),
        },
    ),
}
