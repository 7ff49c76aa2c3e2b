"""Timing and tables for the benchmark."""

import time

import numpy as np

ROUNDS = 7
SECONDS = 0.2  # of work in one timing


def head(*columns):
    row(*columns)
    row(*["---"] * len(columns))


def row(*cells):
    print("|", " | ".join(map(str, cells)), "|", flush=True)


def cpu_seconds(work, *arguments):
    start = time.process_time()
    work(*arguments)
    return time.process_time() - start


def race(contestants, updates):
    """The best ns per update of each, taking turns. A difference of two runs cancels set-up."""
    lengths = {}
    for name, run in contestants.items():
        run(2)  # compiles
        base, sweeps = cpu_seconds(run, 2), 8
        while cpu_seconds(run, sweeps) < SECONDS + 4 * base:
            sweeps *= 2
        lengths[name] = sweeps
    times = [
        [[cpu_seconds(run, n) for n in (2, 2 + lengths[name])] for name, run in contestants.items()]
        for _ in range(ROUNDS)
    ]
    best = np.min(times, axis=0)
    return {
        name: 1e9 * (long - short) / (lengths[name] * updates)
        for name, (short, long) in zip(contestants, best, strict=True)
    }
