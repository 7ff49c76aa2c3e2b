"""Where the gauge lattice's variables sit in memory, so that a sweep is a few straight loops.

There are four fields: the synapses along x, y and z, and the neurons. A variable is one byte of
the array `cells`: 0 for +1 and 255 for -1, so that a product of variables is an XOR.

1. Each field is padded with a halo that repeats the opposite face. A neighbour is then always
   at the same distance in the flattened array, with no case for the boundary.
2. Rows and planes have odd lengths, so even and odd flat positions form a checkerboard. The two
   halves are stored apart. Variables of one field and one half share no term of the energy, so
   they can be updated together, and they lie side by side.
3. An odd L breaks the checkerboard across the boundary. Each half then takes two turns, by the
   parity of the number of last planes that a site is on. `masks` marks who moves in a turn.

A term of the energy is a list of addresses; add k to each, and it is the same term at the k-th
site of the half. `_TERMS` is Eq. 3.4 of Kemuriyama, Matsui and Sakakibara (2005), and all the
rest follows from it.
"""

import itertools
from functools import lru_cache
from typing import NamedTuple

import numpy as np

NEURON = 3  # fields 0, 1 and 2 are the synapses
LANES = 64  # loops have a multiple of this length, and so no scalar remainder

_Variable = tuple[int, np.ndarray]  # a field, and a site


def _energy_terms() -> list[list[_Variable]]:
    """The products at the origin. Those of c1, c2 and c3 have 3, 4 and 5 factors."""
    origin, unit = np.zeros(3, int), np.eye(3, dtype=int)

    def ends(link: _Variable) -> list[_Variable]:
        return [(NEURON, link[1]), (NEURON, link[1] + unit[link[0]])]

    terms = [[(mu, origin), *ends((mu, origin))] for mu in range(3)]
    for mu, nu in itertools.combinations(range(3), 2):
        square = [(mu, origin), (nu, unit[mu]), (mu, unit[nu]), (nu, origin)]
        terms.append(square)
        terms += [square[:i] + square[i + 1 :] + ends(square[i]) for i in range(4)]
    return terms


_TERMS = _energy_terms()


def _terms_around(field: int) -> list[list[_Variable]]:
    """The terms that hold this field's variable at the origin."""
    return [
        [(f, site - own_site) for f, site in term]
        for term in _TERMS
        for own, own_site in term
        if own == field
    ]


# How many terms of c1, c2 and c3 hold a variable of each field.
TERM_COUNTS = np.array(
    [[sum(len(term) == n for term in _terms_around(f)) for n in (3, 4, 5)] for f in range(4)]
)


class Layout(NamedTuple):
    """Addresses in `cells`. A term is a row: its coupling (0, 1, 2), then up to five addresses."""

    first: np.ndarray  # [field, half]: where the half's loop starts
    around: np.ndarray  # [field, half, term]: the terms that hold a variable; unused rows are 3
    whole: np.ndarray  # [half, term]: each term of the energy once
    masks: np.ndarray  # [turn, k]: 255 where a variable moves; the half is turn % 2
    halos: np.ndarray  # [turn, copy]: (to, from) within a field, padded with (0, 0)
    field_size: int


@lru_cache(maxsize=4)
def plan(side: int) -> tuple[Layout, np.ndarray, np.ndarray]:
    """The layout, the site that each cell of a field holds, and the cell of each site."""
    row = (side + 2) | 1
    plane = (row * (side + 2)) | 1
    strides = np.array([plane, row, 1])
    start = strides.sum() // 2
    length = -(-(side * strides.sum() // 2 + 1 - start) // LANES) * LANES
    half_size = length + 2 * start + 2

    def address(flat: np.ndarray) -> np.ndarray:
        return flat % 2 * half_size + flat // 2

    def rows(terms: list[list[_Variable]], half: int, count: int) -> np.ndarray:
        result = np.full((count, 6), 3, np.uint64)
        for out, term in zip(result, terms, strict=False):
            out[0] = len(term) - 3
            for i, (field, site) in enumerate(term, 1):
                out[i] = 2 * field * half_size + address(2 * start + half + site @ strides)
        return result

    x, y, z = np.ogrid[: side + 2, : side + 2, : side + 2]
    cell = address(x * plane + y * row + z)
    inner = cell[1:-1, 1:-1, 1:-1]
    source = np.pad(inner, 1, mode="wrap")
    holds = np.zeros(2 * half_size, np.int32)
    holds[cell] = np.pad(np.arange(side**3).reshape(inner.shape), 1, mode="wrap")

    seam = sum((axis == side) * (side % 2) for axis in (x, y, z))[1:-1, 1:-1, 1:-1] % 2
    turn = inner // half_size + 2 * seam
    masks = np.zeros((turn.max() + 1, length), np.uint8)
    masks[turn, inner % half_size - start] = 255
    copied = np.where(cell != source, np.pad(turn, 1, mode="wrap"), -1)
    halos = np.zeros((len(masks), np.bincount(copied[copied >= 0]).max(), 2), np.uint32)
    for t, out in enumerate(halos):
        out[: np.sum(copied == t)] = np.stack([cell[copied == t], source[copied == t]], axis=1)

    most = TERM_COUNTS.sum(axis=1).max()
    layout = Layout(
        first=(np.arange(8).reshape(4, 2) * half_size + start).astype(np.uint64),
        around=np.array([[rows(_terms_around(f), h, most) for h in (0, 1)] for f in range(4)]),
        whole=np.array([rows(_TERMS, h, len(_TERMS)) for h in (0, 1)]),
        masks=masks,
        halos=halos,
        field_size=int(2 * half_size),
    )
    return layout, holds, inner.astype(np.int32)
