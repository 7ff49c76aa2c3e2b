"""A random walk in energy, for any energy that is a sum of products of signs.

`values[a]` is the present value of term a, and variable v is a factor of the terms
`terms[starts[v] : starts[v + 1]]`. Flipping v reverses just those, so the variables themselves
need not be kept. Energies are whole numbers, so that no rounding builds up, in a unit that puts
E into the bin (E - floor) >> SHIFT.
"""

import numpy as np

from spinlab.kernels import random
from spinlab.kernels.jit import jit

SHIFT = 40


@jit
def walk(
    values: np.ndarray,
    starts: np.ndarray,
    terms: np.ndarray,
    floor: int,
    penalty: np.ndarray,
    count: int,
    stream: np.ndarray,
    energies: np.ndarray,
    offers: np.ndarray,
    tour: np.ndarray,
) -> None:
    """Make `count` Metropolis steps with the weight exp(-penalty[bin]).

    A step from bin b adds its energy to `energies[b]`. Taken or not, it also adds 1 to
    `offers[b]`, in the column that lies as far from the middle as the step would lead.
    `tour` holds a low and a high bin, and counts the passages from one to the other.
    """
    energy, middle = values.sum(), offers.shape[1] // 2
    here, variables, one = (energy - floor) >> SHIFT, starts.size - 1, np.uint64(1)
    v = left = np.uint64(0)
    for _ in range(count):
        # Runs of neighbours suit the cache; a random start and length keep the walk from cycling.
        if left == 0:
            v, left = random.below(stream, variables), random.below(stream, 64) + one
        v, left = v + one if v + one < variables else np.uint64(0), left - one
        first, end = starts[v], starts[v + one]
        change = 0
        for k in range(first, end):
            change -= 2 * values[terms[k]]
        there = (energy + change - floor) >> SHIFT
        energies[here] += energy
        offers[here, middle + there - here] += 1
        gain = penalty[here] - penalty[there]
        if gain >= 0 or random.uniform(stream) < np.exp(gain):
            for k in range(first, end):
                values[terms[k]] = -values[terms[k]]
            energy, here = energy + change, there
            if here >= tour[1] if tour[2] % 2 else here <= tour[0]:
                tour[2] += 1
