"""The gauge lattice's plain twin: one variable at a time, straight from the energy

E = -c1 Σ j - c2 Σ P - c3 Σ P·(the sum of its four j),

where j = SJS on a link and P is the product of J around a plaquette.
"""

import numba
import numpy as np


def sums(neurons, synapses):
    """Σ j, Σ P and Σ P·(its four j). The last three axes are the lattice's; others may precede."""

    def ahead(field, mu):
        return np.roll(field, -1, mu - 3)

    def total(field):
        return field.sum(axis=(-1, -2, -3))

    j = [neurons * synapses[mu] * ahead(neurons, mu) for mu in range(3)]
    loops = detours = 0
    for mu, nu in [(0, 1), (0, 2), (1, 2)]:
        p = synapses[mu] * ahead(synapses[nu], mu) * ahead(synapses[mu], nu) * synapses[nu]
        loops += total(p)
        detours += total(p * (j[mu] + ahead(j[nu], mu) + ahead(j[mu], nu) + j[nu]))
    return np.array([total(sum(j)), loops, detours])


def energy(neurons, synapses, c1, c2, c3):
    """The energy per site."""
    return -np.dot([c1, c2, c3], sums(neurons, synapses)) / neurons.size


def sweep(neurons, synapses, c1, c2, c3, temperature, rate, sweeps, generator):
    """Offer every neuron, then every synapse, a Metropolis flip with probability `rate`."""
    sites = np.arange(neurons.size).reshape(neurons.shape)
    up, down = (np.array([np.roll(sites, n, mu).ravel() for mu in range(3)]) for n in (-1, 1))
    flat = neurons.reshape(-1), synapses.reshape(3, -1)
    _sweep(*flat, up, down, c1, c2, c3, temperature, rate, sweeps, generator)


@numba.njit(cache=True)
def _sweep(s, j, up, down, c1, c2, c3, temperature, rate, sweeps, generator):
    def staples(x, mu):
        """The sum, over the four detours around link (x, mu), of the product of their J."""
        result = 0
        for nu in range(3):
            if nu != mu:
                y = down[nu, x]
                result += j[nu, x] * j[mu, up[nu, x]] * j[nu, up[mu, x]]
                result += j[nu, y] * j[mu, y] * j[nu, up[mu, y]]
        return result

    def square(x, mu, nu):
        """The c2 and c3 terms of one plaquette that hold the synapse (x, mu) or its opposite."""
        a, b, far = up[mu, x], up[nu, x], up[nu, up[mu, x]]
        p = j[mu, x] * j[nu, a] * j[mu, b] * j[nu, x]
        sides = s[x] * j[nu, x] * s[b] + s[a] * j[nu, a] * s[far]
        return p, sides, s[x] * j[mu, x] * s[a], s[b] * j[mu, b] * s[far]

    for _ in range(sweeps):
        for x in range(len(s)):
            if rate == 1 or generator.random() < rate:
                field = 0.0
                for mu in range(3):
                    y = down[mu, x]
                    field += (c1 * j[mu, x] + c3 * staples(x, mu)) * s[up[mu, x]]
                    field += (c1 * j[mu, y] + c3 * staples(y, mu)) * s[y]
                change = 2 * s[x] * field
                if change <= 0 or generator.random() < np.exp(-change / temperature):
                    s[x] = -s[x]
        for x in range(len(s)):
            for mu in range(3):
                if rate == 1 or generator.random() < rate:
                    held = c1 * s[x] * j[mu, x] * s[up[mu, x]]
                    for nu in range(3):
                        if nu != mu:  # P times its own j does not change when this J flips
                            p, sides, _own, opposite = square(x, mu, nu)
                            held += p * (c2 + c3 * (sides + opposite))
                            p, sides, opposite, _own = square(down[nu, x], mu, nu)
                            held += p * (c2 + c3 * (sides + opposite))
                    if held <= 0 or generator.random() < np.exp(-2 * held / temperature):
                        j[mu, x] = -j[mu, x]
