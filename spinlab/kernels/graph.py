"""Updates of the gauge graph, 64 synapses to a word.

Bits. Bit k % 64 of `wired[k // 64, i]` is set where neurons i and k are joined. In the same way
`negative` marks J_ik = -1, and `down` marks S_k = -1. A product of signs is then an XOR, and a
sum of them a bit count.

Order. Synapses that share no neuron share no triangle, so one vector loop counts all their
staples. A sweep is a round-robin tournament of n = N | 1 players (an even N gets a dummy, with no
synapses). Round r pairs the columns r + t and r + n - 1 - t, from both ends of a window that
slides along the 2n columns, of which i and i + n are the same neuron. `games[r, t]` repeats that
pair's J as a byte, so that it need not be picked out of the bits.

Rule. A variable flips if 31 random bits stay below its entry in a table:
`neuron_table[N + S_i Σ_j J_ij S_j]`, or `synapse_table[1 + S_i J_ij S_j, N + J_ij Σ_k J_ik J_kj]`.
`totals` holds Σ SJS and Σ JJJ, and follows every flip.
"""

from typing import Any

import numpy as np

from spinlab.kernels import random
from spinlab.kernels.jit import Index, count_bits, inline, jit

Bits = tuple[np.ndarray, np.ndarray]  # wired, negative
U = np.uint64  # unsigned indices spare numba its test for negative ones


@inline
def _spin(down: np.ndarray, i: Index) -> Any:
    return 1 - 2 * np.int64((down[i >> U(6)] >> (i & U(63))) & U(1))


@inline
def _aligned(down: np.ndarray, bits: Bits, i: Index) -> Any:
    """S_i Σ_j J_ij S_j."""
    wired, negative = bits
    field = 0
    for w in range(down.size):
        field += count_bits(wired[w, i]) - 2 * count_bits((negative[w, i] ^ down[w]) & wired[w, i])
    return field * _spin(down, i)


@inline
def _staples(bits: Bits, left: np.uint64, right: np.uint64, out: np.ndarray) -> None:
    """Σ_k J_ik J_kj for each pair of columns i = left + t, j = right - t."""
    wired, negative = bits
    for t in range(out.size):
        out[t] = 0
    for w in range(len(wired)):
        for t in range(U(out.size)):
            both = wired[w, left + t] & wired[w, right - t]
            differ = negative[w, left + t] ^ negative[w, right - t]
            out[t] += count_bits(both) - 2 * count_bits(differ & both)


@inline
def _full_staples(
    negative: np.ndarray, games: np.ndarray, size: int, r: int, out: np.ndarray
) -> None:
    """`_staples` for round r where all pairs are joined, which needs no look at the wiring."""
    left, right = U(r), U(r + len(games) - 1)
    for t in range(out.size):
        out[t] = size - 2 * games[r, t]  # takes out k = i and k = j
    for w in range(len(negative)):
        for t in range(U(out.size)):
            out[t] -= 2 * count_bits(negative[w, left + t] ^ negative[w, right - t])


@jit
def link_sum(down: np.ndarray, bits: Bits, size: int) -> int:
    """Σ SJS, from scratch."""
    total = 0
    for i in range(U(size)):
        total += _aligned(down, bits, i)
    return total // 2


@jit
def triangle_sum(bits: Bits, games: np.ndarray) -> int:
    """Σ JJJ, from scratch."""
    players, pairs = games.shape
    staples, total = np.empty(pairs, np.int64), 0
    for r in range(players):
        _staples(bits, U(r), U(r + players - 1), staples)
        for t in range(pairs):
            total += games[r, t] * staples[t]
    return total // 3


@jit
def sweep(
    down: np.ndarray,
    bits: Bits,
    games: np.ndarray,
    totals: np.ndarray,
    neuron_table: np.ndarray,
    synapse_table: np.ndarray,
    neurons_move: bool,
    synapses_move: bool,
    full: bool,
    stream: np.ndarray,
    every: int,
    out: np.ndarray,
) -> None:
    """Fill each row of `out` with the totals after `every` more sweeps."""
    size, (players, pairs), negative = neuron_table.size // 2, games.shape, bits[1]
    words = np.empty((size + 1) // 2, np.uint64)
    draws, thresholds = words.view(np.uint32), synapse_table.reshape(-1)
    staples, entries = np.empty(pairs, np.int64), np.empty(pairs, np.int64)
    flips, spins = np.empty(pairs, np.uint64), np.zeros(2 * players, np.int64)
    word, bit = np.empty(2 * players, np.uint64), np.empty(2 * players, np.uint64)
    for k in range(players):
        word[k] = word[k + players] = k // 64
        bit[k] = bit[k + players] = U(1) << U(k % 64)
    links, triangles = totals[0], totals[1]
    for row in range(out.shape[0]):
        for _ in range(every):
            if neurons_move:
                random.fill(stream, words)
                for i in range(U(size)):
                    aligned = _aligned(down, bits, i)
                    flip = (draws[i] >> 1) < neuron_table[U(size + aligned)]
                    down[word[i]] ^= bit[i] * U(flip)
                    links -= 2 * aligned * flip
            if not synapses_move:
                continue
            for i in range(U(size)):
                spins[i] = spins[i + U(players)] = _spin(down, i)
            for r in range(players):
                left, right, unused = U(r), U(r + players - 1), U(r % 2 * pairs)
                if r % 2 == 0:  # enough for two rounds
                    random.fill(stream, words)
                if full:
                    _full_staples(negative, games, size, r, staples)
                else:
                    _staples(bits, left, right, staples)
                for t in range(U(pairs)):
                    link = games[r, t] * spins[left + t] * spins[right - t]
                    entries[t] = (1 + link) * (2 * size + 1) + size + games[r, t] * staples[t]
                count = U(0)
                for t in range(U(pairs)):  # list the flips, with no branch to mispredict
                    flips[count] = t
                    count += U((draws[unused + t] >> 1) < thresholds[U(entries[t])])
                for n in range(count):
                    t = flips[n]
                    i, j, old = left + t, right - t, games[r, t]
                    games[r, t] = -old
                    negative[word[j], i] ^= bit[j]
                    negative[word[i], j] ^= bit[i]
                    links -= 2 * old * spins[i] * spins[j]
                    triangles -= 2 * old * staples[t]
                for w in range(down.size):  # the column that leaves the window comes back in
                    negative[w, r + players] = negative[w, r]
            for w in range(down.size):
                for i in range(U(players)):
                    negative[w, i] = negative[w, i + U(players)]
        out[row, 0], out[row, 1] = links, triangles
    totals[0], totals[1] = links, triangles
