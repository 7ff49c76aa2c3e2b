"""Compare a sampler with an exact value, in units of the sampler's own error."""

import itertools

import numpy as np

LIMIT = 4  # standard errors; a right sampler exceeds it once in several thousand comparisons


def sigmas(series, exact, blocks=50):
    """How many standard errors the mean of a correlated series lies from `exact`."""
    series = np.asarray(series, dtype=float)
    means = series[len(series) % blocks :].reshape(blocks, -1).mean(axis=1)
    error = means.std(ddof=1) / np.sqrt(blocks)
    return abs(means.mean() - exact) / max(error, 1e-12)


def all_states(count):
    """Every assignment of ±1 to `count` variables, one a row."""
    return np.array(list(itertools.product((1, -1), repeat=count)), dtype=np.int8)


def boltzmann(energies, temperature):
    weights = np.exp(-(energies - energies.min()) / temperature)
    return weights / weights.sum()
