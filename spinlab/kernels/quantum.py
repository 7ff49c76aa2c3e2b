"""Suzuki-Trotter Monte Carlo for a Hopfield network in a transverse field.

`lines[i, k]` is neuron i on slice k of M, and each row closes into a ring: its worldline.
`totals[μ, k]` = Σ_j ξ_j^μ lines[j, k], and `columns`, `weights` and `own` are as in the
classical kernel. A configuration's weight is exp(-Σ_k E_k / (M T)), times a factor
`kink` = tanh(Γ / (M T)) wherever a worldline changes sign. `gain` is 2 / (N M T).

Both updates pick a neuron at random and treat all its slices. Its own changes do not alter the
field on it, so fields are read before and totals corrected after, in loops that vectorize.
"""

import numpy as np

from spinlab.kernels import random
from spinlab.kernels.jit import inline, jit
from spinlab.kernels.random import BINS, QUANTILES

_ONE = np.uint64(1)
# Each bin of the logistic distribution, as a middle and a reach; the two outer ones have no end.
_MIDDLES = np.nan_to_num((QUANTILES[1:] + QUANTILES[:-1]) / 2, posinf=0, neginf=0)
_REACHES = np.diff(QUANTILES) / 2


@inline
def _read_fields(
    out: np.ndarray,
    lines: np.ndarray,
    i: np.uint64,
    totals: np.ndarray,
    weights: np.ndarray,
    own: np.ndarray,
    gain: float,
) -> None:
    """The log odds of +1 against -1 on each slice, from the other neurons alone."""
    factor = -gain * own[i]
    for k in range(out.size):
        out[k] = factor * lines[i, k]
    for mu in range(len(totals)):
        factor = gain * weights[i, mu]
        for k in range(out.size):
            out[k] += factor * totals[mu, k]


@inline
def _book(changes: np.ndarray, i: np.uint64, totals: np.ndarray, columns: np.ndarray) -> None:
    for mu in range(len(totals)):
        sign = columns[i, mu]
        for k in range(changes.size):
            totals[mu, k] += sign * changes[k]


@jit
def redraw_worldlines(
    lines: np.ndarray,
    totals: np.ndarray,
    columns: np.ndarray,
    weights: np.ndarray,
    own: np.ndarray,
    gain: float,
    kink: float,
    stream: np.ndarray,
    count: int,
) -> None:
    """`count` times, draw a neuron's whole worldline from its heat bath.

    Given the others it is an Ising ring in a field, which transfer matrices sample exactly:
    `rest[k, s, e]` is the weight of all ways from spin s on slice k round to spin e on slice 0,
    where index 0 stands for +1.
    """
    size, slices = lines.shape
    fields, changes = np.empty(slices), np.empty(slices, np.int32)
    rest = np.empty((slices, 2, 2))
    for _ in range(count):
        i = random.below(stream, size)
        _read_fields(fields, lines, i, totals, weights, own, gain)
        a, b, c, d = 1.0, 0.0, 0.0, 1.0
        for back in range(slices):
            k = np.uint64(slices - 1 - back)
            against = np.exp(-abs(fields[k]))
            up, down = (1.0, against) if fields[k] > 0 else (against, 1.0)
            a, c = up * (a + kink * c), down * (c + kink * a)
            b, d = up * (b + kink * d), down * (d + kink * b)
            norm = a + b + c + d
            if not 1e-30 < norm < 1e30:
                a, b, c, d = a / norm, b / norm, c / norm, d / norm
            rest[k, 0, 0], rest[k, 0, 1], rest[k, 1, 0], rest[k, 1, 1] = a, b, c, d
        end = spin = np.uint64(random.uniform(stream) * (a + d) > a)
        for slot in range(slices):
            if slot:
                stay, turn = rest[slot, spin, end], kink * rest[slot, spin ^ _ONE, end]
                if random.uniform(stream) * (stay + turn) > stay:
                    spin ^= _ONE
            new = 1 - 2 * np.int64(spin)
            changes[slot], lines[i, slot] = new - lines[i, slot], new
        _book(changes, i, totals, columns)


@jit
def flip_singly(
    lines: np.ndarray,
    totals: np.ndarray,
    columns: np.ndarray,
    weights: np.ndarray,
    own: np.ndarray,
    gain: float,
    kink: float,
    stream: np.ndarray,
    count: int,
) -> None:
    """`count` times, go along a neuron's worldline and redraw it one slice at a time.

    A spin becomes +1 if its log odds exceed a logistic random level. As in `random.chance`, the
    level's bin nearly always settles that, so one draw of 64 bits serves four slices. Both
    values of the previous spin are tried, so that no slice waits for the last one's arithmetic.
    """
    size, slices = lines.shape
    fields, changes = np.empty(slices), np.empty(slices, np.int32)
    words = np.empty((slices + 3) // 4, np.uint64)
    quarters = words.view(np.uint16)
    bond = -np.log(kink)  # 2B
    for _ in range(count):
        i = random.below(stream, size)
        _read_fields(fields, lines, i, totals, weights, own, gain)
        for n in range(words.size):
            words[n] = random.bits(stream)
        up = lines[i, slices - 1] > 0
        for k in range(slices):
            odds = fields[k] + bond * lines[i, np.uint64(k + 1 if k + 1 < slices else 0)]
            slot = np.uint64(quarters[k]) & np.uint64(BINS - 1)
            excess = odds - _MIDDLES[slot]
            if abs(abs(excess) - bond) <= _REACHES[slot]:
                u = (slot + random.uniform(stream)) / BINS
                excess = odds - np.log(u / (1 - u))
            up = (excess > bond) | (up & (excess > -bond))
            new = 2 * np.int64(up) - 1
            changes[k], lines[i, k] = new - lines[i, k], new
        _book(changes, i, totals, columns)


@jit
def count_kinks(lines: np.ndarray) -> int:
    """How often, in all, a worldline changes sign from one slice to the next."""
    kinks = 0
    for i in range(len(lines)):
        kinks += lines[i, 0] != lines[i, -1]
        for k in range(lines.shape[1] - 1):
            kinks += lines[i, k] != lines[i, k + 1]
    return kinks
