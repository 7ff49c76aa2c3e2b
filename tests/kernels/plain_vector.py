"""The vector and clock models, written straight from their energies."""

import numpy as np


def couplings(patterns):
    """J[i, :, j, :] = (1/N) Σ_μ ξ_i ξ_jᵀ, and zero for i = j."""
    size = patterns.shape[1]
    return np.einsum("mia,mjb,ij->iajb", patterns, patterns, 1 - np.eye(size)) / size


def energy(patterns, states):
    """Per neuron, of one state or of a stack of them."""
    pairs = np.einsum("...ia,iajb,...jb->...", states, couplings(patterns), states, optimize=True)
    return -pairs / 2 / patterns.shape[1]


def clock_energy(angles, states):
    size = angles.shape[1]
    shifted = states[..., None, :] - angles
    pairs = np.cos(shifted[..., :, None] - shifted[..., None, :]) * (1 - np.eye(size))
    return -pairs.sum(axis=(-1, -2, -3)) / 2 / size**2


def align(patterns, state, order):
    """The zero-temperature rule, for the neurons in `order`."""
    matrix, state = couplings(patterns), state.copy()
    for i in order:
        field = np.einsum("ajb,jb->a", matrix[i], state)
        state[i] = field / np.linalg.norm(field)
    return state
