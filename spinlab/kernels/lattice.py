"""Metropolis sweeps of the gauge lattice. `lattice_layout` explains the memory layout.

A flip's energy change depends only on how many of the variable's c1, c2 and c3 terms are
negative. Each negative term adds its coupling's `weights` to a one-byte code, and the code looks
up a threshold for a random number. Indices are unsigned, or numba's test for negative indices
would keep the loops from vectorizing.
"""

import numpy as np
from numba import uint64

from spinlab.kernels import random
from spinlab.kernels.jit import inline, jit
from spinlab.kernels.lattice_layout import NEURON, Layout

_BLOCK = 4096  # variables handled at a time, so that the scratch arrays stay in the fastest cache


@inline
def _add_term(
    codes: np.ndarray, cells: np.ndarray, term: np.ndarray, weight: int, at: int, count: int
) -> None:
    """Add `weight` to the code of each of `count` sites, from `at`, where `term` is negative."""
    a, b, c, d, e = term[1] + at, term[2] + at, term[3] + at, term[4] + at, term[5] + at
    if term[0] == 0:
        for k in range(count):
            codes[k] += weight & (cells[a + k] ^ cells[b + k] ^ cells[c + k])
    elif term[0] == 1:
        for k in range(count):
            codes[k] += weight & (cells[a + k] ^ cells[b + k] ^ cells[c + k] ^ cells[d + k])
    else:
        for k in range(count):
            four = cells[a + k] ^ cells[b + k] ^ cells[c + k] ^ cells[d + k]
            codes[k] += weight & (four ^ cells[e + k])


@inline
def _look_up(limits: np.ndarray, table: np.ndarray, codes: np.ndarray, short: bool, n: int) -> None:
    if short:  # choosing among eight entries vectorizes, where indexing does not
        t0, t1, t2, t3 = table[0], table[1], table[2], table[3]
        t4, t5, t6, t7 = table[4], table[5], table[6], table[7]
        for k in range(n):
            one, two, four = codes[k] & 1, codes[k] & 2, codes[k] & 4
            low = (t3 if one else t2) if two else (t1 if one else t0)
            high = (t7 if one else t6) if two else (t5 if one else t4)
            limits[k] = high if four else low
    else:
        for k in range(n):
            limits[k] = table[codes[k]]


@jit
def sweep(
    cells: np.ndarray,
    layout: Layout,
    weights: np.ndarray,
    tables: np.ndarray,
    stream: np.ndarray,
    sweeps: int,
) -> None:
    """Offer every variable a flip, `sweeps` times. A field whose table is all zero is frozen."""
    codes = np.empty(_BLOCK, np.uint8)
    limits = np.empty(_BLOCK, np.uint32)
    words = np.empty(_BLOCK // 2, np.uint64)
    draws = words.view(np.uint32)
    length = layout.masks.shape[1]
    for visit in range(4 * sweeps):
        field = (NEURON + visit) % 4
        table = tables[field]
        if table[:8].max() == 0 and table.max() == 0:
            continue
        short = table[8:].max() == 0 and weights[field].max() < 2
        for turn in range(len(layout.masks)):
            mask, terms = layout.masks[turn], layout.around[field, turn % 2]
            for block in range(0, length, _BLOCK):
                at, count = uint64(block), uint64(min(_BLOCK, length - block))
                for k in range(count):
                    codes[k] = 0
                for t in range(len(terms)):
                    weight = weights[field, terms[t, 0]]
                    if weight:
                        _add_term(codes, cells, terms[t], weight, at, count)
                _look_up(limits, table, codes, short, count)
                random.fill(stream, words[: count // uint64(2)])
                own = layout.first[field, turn % 2] + at
                for k in range(count):
                    accept = np.uint8(255) if np.uint32(draws[k] >> 1) < limits[k] else np.uint8(0)
                    cells[own + k] ^= accept & mask[at + k]
            base, halo = uint64(field * layout.field_size), layout.halos[turn]
            for i in range(len(halo)):
                cells[base + halo[i, 0]] = cells[base + halo[i, 1]]


@jit
def count_negative(cells: np.ndarray, layout: Layout, out: np.ndarray) -> None:
    """Add to `out` how many terms of c1, c2 and c3 are negative."""
    codes = np.empty(_BLOCK, np.uint8)
    length = layout.masks.shape[1]
    for turn in range(len(layout.masks)):
        mask, terms = layout.masks[turn], layout.whole[turn % 2]
        for block in range(0, length, _BLOCK):
            at, count = uint64(block), uint64(min(_BLOCK, length - block))
            for coupling in range(3):
                for k in range(count):
                    codes[k] = 0
                for t in range(len(terms)):
                    if terms[t, 0] == coupling:
                        _add_term(codes, cells, terms[t], 1, at, count)
                total = np.uint16(0)
                for k in range(count):
                    total = np.uint16(total + (codes[k] & mask[at + k]))
                out[coupling] += total


@jit
def record(
    cells: np.ndarray,
    layout: Layout,
    weights: np.ndarray,
    tables: np.ndarray,
    stream: np.ndarray,
    every: int,
    out: np.ndarray,
) -> None:
    """For each row of `out`: make `every` sweeps, then `count_negative`."""
    for row in range(len(out)):
        sweep(cells, layout, weights, tables, stream, every)
        count_negative(cells, layout, out[row])
