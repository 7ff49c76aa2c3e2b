"""The ring straight from its energy, with the N x N matrix."""

import numpy as np


def couplings_and_field(xi, *, j0, k, g, h, input_strength=0, input_position=0, own=False):
    size = xi.shape[1]
    angles = 2 * np.pi * np.arange(1, size + 1) / size - np.pi
    hat = 1 + k * np.cos(angles[:, None] - angles)
    matrix = (j0 * hat * (xi.T.astype(float) @ xi) - g) / size
    if not own:
        np.fill_diagonal(matrix, 0)
    return matrix, h + input_strength * np.cos(angles - input_position)


def energies(states, matrix, field):
    """Per neuron, for each row of `states`."""
    return -(((states @ matrix) * states).sum(axis=-1) / 2 + states @ field) / len(field)


def sample(matrix, field, temperature, sweeps, seed):
    """The state after each sweep."""
    generator, size = np.random.default_rng(seed), len(field)
    state, states = np.ones(size), []
    for _ in range(sweeps):
        for i, u in zip(generator.integers(0, size, size), generator.random(size), strict=True):
            local = matrix[i] @ state + field[i]
            state[i] = 1 if u < 1 / (1 + np.exp(-2 * local / temperature)) else -1
        states.append(state.copy())
    return np.array(states)
