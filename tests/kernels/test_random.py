import numba
import numpy as np
import pytest
from scipy import stats
from scipy.special import expit

from spinlab.kernels import random


def stream(seed=0):
    return np.array([seed], np.uint64)


def test_fill_is_splitmix64_and_continues_like_single_draws():
    counter, expected = 1234567, []
    for _ in range(101):
        z = counter = (counter + 0x9E3779B97F4A7C15) % 2**64
        z = (z ^ z >> 30) * 0xBF58476D1CE4E5B9 % 2**64
        z = (z ^ z >> 27) * 0x94D049BB133111EB % 2**64
        expected.append(z ^ z >> 31)
    source, out = stream(1234567), np.empty(100, np.uint64)
    random.fill(source, out)
    assert [*out.tolist(), random.bits(source)] == expected
    assert expected[0] == 6457827717110365317  # the published first output for this seed


def test_below_is_uniform():
    source = stream()
    counts = np.bincount([random.below(source, 7) for _ in range(20_000)])
    assert len(counts) == 7
    assert stats.chisquare(counts).pvalue > 1e-4


@numba.njit
def both_ways(x, count, first, second):
    quick, plain = np.empty(count, np.bool_), np.empty(count)
    for i in range(count):
        quick[i], plain[i] = random.chance(first, x), random.uniform(second)
    return quick, plain


@pytest.mark.parametrize("x", [-np.inf, -9.0, -0.3, 0.0, 2.5, 9.0, np.inf])
def test_the_table_in_chance_changes_no_decision(x):
    quick, uniforms = both_ways(x, 200_000, stream(), stream())
    assert np.array_equal(quick, uniforms < expit(x))


def test_foresee_names_the_draw_to_come_and_uses_none():
    source = stream(5)
    foreseen = random.foresee(source, 1000)
    assert [random.below(source, 1000) for _ in range(33)][-1] == foreseen
