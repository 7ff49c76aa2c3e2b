"""Every state of a tiny gauge network, with its energy written out as plain sums."""

import functools
import itertools

import numpy as np

from tests.exact import all_states


def enumerate_graph(wiring):
    """All neuron states, then Σ SJS [synapse state, neuron state] and Σ JJJ [synapse state, 1]."""
    size = len(wiring)
    pairs = [pair for pair in itertools.combinations(range(size), 2) if wiring[pair]]
    neurons = all_states(size).astype(int)
    synapse = dict(zip(pairs, all_states(len(pairs)).T.astype(int), strict=True))
    links = sum(np.outer(synapse[i, j], neurons[:, i] * neurons[:, j]) for i, j in pairs)
    triangles = np.zeros(len(links), int)
    for i, j, k in itertools.combinations(range(size), 3):
        if wiring[i, j] and wiring[j, k] and wiring[i, k]:
            triangles += synapse[i, j] * synapse[j, k] * synapse[i, k]
    return neurons, links, triangles[:, None]


@functools.cache
def enumerate_cube():
    """The same for the 2 x 2 x 2 lattice, with Σ P, and one synapse state for each gauge class."""
    sites = list(itertools.product((0, 1), repeat=3))
    neurons = all_states(8)[:128].astype(int)  # -S adds nothing

    def step(x, mu):
        return tuple(c ^ (axis == mu) for axis, c in enumerate(x))

    links = [(x, mu) for x in sites for mu in range(3)]
    # A gauge transformation can set J = 1 on a spanning tree.
    free = [(x, mu) for x, mu in links if any(x[mu:])]
    synapse = dict.fromkeys(links, np.ones(2 ** len(free), np.int8))
    synapse |= zip(free, all_states(len(free)).T, strict=True)
    plaquettes = sum(
        synapse[x, mu] * synapse[step(x, mu), nu] * synapse[step(x, nu), mu] * synapse[x, nu]
        for x in sites
        for mu, nu in itertools.combinations(range(3), 2)
    )
    ends = [neurons[:, sites.index(x)] * neurons[:, sites.index(step(x, mu))] for x, mu in links]
    sums = np.array([synapse[link] for link in links], np.float32).T @ np.float32(ends)
    return neurons, sums, plaquettes[:, None].astype(int)
