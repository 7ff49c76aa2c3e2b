"""Every state of a tiny gauge graph, with its energy written out as plain sums."""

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
