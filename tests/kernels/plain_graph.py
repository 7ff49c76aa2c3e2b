"""The gauge graph's plain twin: Metropolis on a byte matrix, straight from the energy

E = -c1 Σ_{i<j} S_i J_ij S_j - (c2/N) Σ_{i<j<k} J_ij J_jk J_ki,

where J is symmetric, and 0 on the diagonal and wherever there is no synapse.
"""

import numba
import numpy as np


def energy(neurons, synapses, c1, c2):
    """The energy per neuron."""
    s, j = neurons.astype(float), synapses.astype(float)
    return -(c1 * (s @ j @ s) / 2 + c2 / len(s) * np.trace(j @ j @ j) / 6) / len(s)


@numba.njit(cache=True)
def sweep(neurons, synapses, c1, c2, temperature, rate, sweeps, generator):
    """Offer every neuron, then every synapse, a flip with probability `rate`, in place."""
    size = len(neurons)
    for _ in range(sweeps):
        for i in range(size):
            if rate == 1 or generator.random() < rate:
                field = 0
                for j in range(size):
                    field += synapses[i, j] * neurons[j]
                change = 2 * c1 * neurons[i] * field
                if change <= 0 or generator.random() < np.exp(-change / temperature):
                    neurons[i] = -neurons[i]
        for i in range(size):
            for j in range(i + 1, size):
                if synapses[i, j] != 0 and (rate == 1 or generator.random() < rate):
                    staple = 0
                    for k in range(size):
                        staple += synapses[i, k] * synapses[j, k]
                    pull = c1 * neurons[i] * neurons[j] + c2 / size * staple
                    change = 2 * synapses[i, j] * pull
                    if change <= 0 or generator.random() < np.exp(-change / temperature):
                        synapses[i, j] = synapses[j, i] = -synapses[i, j]
