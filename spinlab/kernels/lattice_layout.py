"""Where the gauge lattice's variables sit in memory, so that a sweep is a few straight loops.

There are four fields: the synapses along x, y and z, and the neurons. A variable is one byte of
the array `cells`: 0 for +1 and 1 for -1, so that a product of variables is an XOR.

1. Each field is padded with a halo that repeats the opposite face. A neighbour is then always
   at the same distance in the flattened array, with no case for the boundary.
2. Rows and planes have odd lengths, so even and odd flat positions form a checkerboard. The two
   halves are stored apart. Variables of one field and one half share no term of the energy, so
   they can be updated together, and they lie side by side.
3. An odd L breaks the checkerboard across the boundary. Each half then takes two turns, by the
   parity of the number of last planes that a site is on. `masks` marks who moves in a turn.

`patches[half, mu, nu]` holds the addresses around the half's first site in the plane of the axes
mu (east) and nu (north): of the neurons, of the synapses that leave each site eastward, and of
those that leave it northward. Add k to an address, and it is that of the half's k-th site.
"""

from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np

NEURON = 3  # fields 0, 1 and 2 are the synapses
SW, S, SE, W, HERE, E, NW, N, NE = range(9)  # the sites of a patch
_LANES = 64  # loops have a multiple of this length, and so no scalar remainder


class Layout(NamedTuple):
    patches: np.ndarray  # [half, mu, nu, (neurons, eastward, northward), site]
    masks: np.ndarray  # [turn, k]: 1 where a variable moves; the half is turn % 2
    copies: np.ndarray  # [turn, copy]: a field's halo along y and z, as to << 32 | from; or 0
    slabs: np.ndarray  # [slab, (to, from, length)]: its halo along x, which is contiguous
    field_size: int


@lru_cache(maxsize=4)
def plan(side: int) -> tuple[Layout, np.ndarray, np.ndarray]:
    """The layout, the site that each cell of a field holds, and the cell of each site."""
    row = (side + 2) | 1
    plane = (row * (side + 2)) | 1
    strides = np.array([plane, row, 1])
    start = strides.sum() // 2
    length = -(-(side * strides.sum() // 2 + 1 - start) // _LANES) * _LANES
    half_size = length + 2 * start + 2  # room for the halo on both sides

    def address(flat: Any) -> Any:
        return flat % 2 * half_size + flat // 2

    patches = np.zeros((2, 3, 3, 3, 9), np.uint64)
    north, east = np.indices((3, 3)).reshape(2, 9) - 1
    for half, mu, nu in np.ndindex(2, 3, 3):
        if mu != nu:
            sites = address(2 * start + half + east * strides[mu] + north * strides[nu])
            patches[half, mu, nu] = [2 * half_size * field + sites for field in (NEURON, mu, nu)]

    x, y, z = np.ogrid[: side + 2, : side + 2, : side + 2]
    cell = address(x * plane + y * row + z)
    inner = cell[1:-1, 1:-1, 1:-1]
    holds = np.zeros(2 * half_size, np.int32)
    holds[cell] = np.pad(np.arange(side**3).reshape(inner.shape), 1, mode="wrap")

    last_planes = np.sum(np.indices(inner.shape) == side - 1, axis=0)
    turn = inner // half_size + 2 * (side * last_planes % 2)
    masks = np.zeros((turn.max() + 1, length), np.uint8)
    masks[turn, inner % half_size - start] = 1

    source = np.pad(inner, 1, mode="wrap")
    copied = np.where((cell != source) & (x % (side + 1) > 0), np.pad(turn, 1, mode="wrap"), -1)
    copies = np.zeros((len(masks), np.bincount(copied[copied >= 0]).max()), np.uint64)
    for t, out in enumerate(copies):
        out[: np.sum(copied == t)] = cell[copied == t] << 32 | source[copied == t]
    slabs = [
        (address(to * plane + odd), address(origin * plane + odd), (plane + 1 - odd) // 2)
        for to, origin in [(0, side), (side + 1, 1)]
        for odd in (0, 1)
    ]
    layout = Layout(patches, masks, copies, np.array(slabs, np.uint64), int(2 * half_size))
    return layout, holds, inner.astype(np.int32)
