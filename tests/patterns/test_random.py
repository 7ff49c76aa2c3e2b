import numpy as np
import pytest

from spinlab import patterns


def test_balanced_blocks_hold_every_combination_once():
    blocks = patterns.random(3, 64, balanced=True, seed=0).T.reshape(8, 8, 3)
    assert all(len(np.unique(block, axis=0)) == 8 for block in blocks)
    with pytest.raises(ValueError, match="multiple of 2"):
        patterns.random(3, 60, balanced=True)


def test_vectors_are_uniform_on_the_sphere():
    vectors = patterns.random(1, 20000, dim=3, seed=0)[0]
    assert np.allclose(np.linalg.norm(vectors, axis=1), 1)
    # Each component is then uniform on [-1, 1], and its square has variance 4/45.
    assert np.abs((vectors**2).mean(axis=0) - 1 / 3).max() < 4 * np.sqrt(4 / 45 / 20000)


@pytest.mark.parametrize("count", [1, 2, 3])
def test_balanced_pictures(count):
    pictures, cells = patterns.gallery(shape=(6, 8))[:count], 2**count
    xi = patterns.balance(pictures)
    assert np.array_equal(xi[:, 0::cells], pictures) and np.array_equal(xi[:, 1::cells], -pictures)
    pixels = xi.T.reshape(-1, cells, count)
    assert all(len(np.unique(pixel, axis=0)) == cells for pixel in pixels)


def test_pictures_balanced_on_average_overlap_by_chance_alone():
    xi = patterns.balance(patterns.letters("EFB"), exact=False, seed=0).reshape(3, -1) * 1.0
    overlaps = np.abs(xi @ xi.T)[np.triu_indices(3, 1)]
    assert 0 < overlaps.max() < 4 * np.sqrt(xi.shape[1])
