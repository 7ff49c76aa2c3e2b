"""Exercises of the Hopfield lesson."""

from typing import Any

import numpy as np
from scipy.optimize import brentq

from spinlab.exercises.check import Exercise


def _networks(generator: np.random.Generator) -> list[tuple[Any, ...]]:
    shapes = [(2, 9), (3, 20), (5, 31)]
    return [(generator.choice([-1, 1], s), generator.choice([-1, 1], s[1])) for s in shapes]


def _overlap(patterns: np.ndarray, state: np.ndarray) -> np.ndarray:
    return patterns @ state / len(state)


def _fields(patterns: np.ndarray, state: np.ndarray) -> np.ndarray:
    return _overlap(patterns, state) @ patterns - len(patterns) / len(state) * state


def _probability_up(field: float, temperature: float) -> float:
    return 1 / (1 + np.exp(-2 * field / temperature))


def _retrieval(temperature: float) -> float:
    return 0.0 if temperature >= 1 else brentq(lambda m: np.tanh(m / temperature) - m, 1e-9, 1)


EXERCISES = {
    "overlap": Exercise(
        _overlap, _networks, {"Divide by the number of neurons.": lambda xi, s: xi @ s}
    ),
    "fields": Exercise(
        _fields,
        _networks,
        {
            "The self-coupling is still in: J_ii = 0, so subtract (p/N) S_i.": (
                lambda xi, s: _overlap(xi, s) @ xi
            ),
            "The couplings carry a factor 1/N.": lambda xi, s: _fields(xi, s) * len(s),
        },
    ),
    "probability_up": Exercise(
        _probability_up,
        lambda _: [(0.3, 0.5), (-0.8, 0.2), (0.0, 0.7), (1.0, 2.0)],
        {
            "A factor of 2 is missing: the two states differ in energy by 2h.": (
                lambda h, t: _probability_up(h / 2, t)
            ),
            "The sign in the exponent is reversed: a positive field favours +1.": (
                lambda h, t: _probability_up(-h, t)
            ),
        },
    ),
    "retrieval": Exercise(
        _retrieval,
        lambda _: [(0.2,), (0.5,), (0.9,), (1.5,)],
        {
            "m = 0 always solves the equation. Start from m = 1 to find the other solution.": (
                lambda t: 0.0
            ),
            "There is a factor of 2 too many inside the tanh.": lambda t: _retrieval(t / 2),
        },
        tolerance=1e-3,
    ),
}
