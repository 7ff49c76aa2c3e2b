"""Random patterns."""

import numpy as np

from spinlab import _checks
from spinlab.patterns._canvas import check_flag


def random(
    count: int,
    size: int,
    *,
    dim: int | None = None,
    balanced: bool = False,
    seed: int | None = None,
) -> np.ndarray:
    """Return `count` random patterns of `size` neurons.

    Parameters
    ----------
    dim : int, optional
        Without it, the result is (count, size) of ±1. With it, the result is
        (count, size, dim) of unit vectors, uniform on the sphere.
    balanced : bool
        Make each block of 2**count neighbours hold every combination of signs once. The
        patterns are then exactly orthogonal, on the whole and within each block.

    Examples
    --------
    >>> xi = random(2, 8, balanced=True, seed=0)
    >>> int(xi[0] @ xi[1])
    0
    """
    count, size = _checks.integer("count", count, 1), _checks.integer("size", size, 1)
    generator = np.random.default_rng(_checks.seed(seed))
    balanced = check_flag("balanced", balanced)
    if dim is not None:
        dim = _checks.integer("dim", dim, 1)
        if balanced:
            raise ValueError(f"balanced patterns are ±1, so dim must be None, not {dim}")
        _checks.memory(f"{count} patterns of {size} vectors", 16 * count * size * dim)
        vectors = generator.standard_normal((count, size, dim))
        return vectors / np.linalg.norm(vectors, axis=-1, keepdims=True)
    _checks.memory(f"{count} patterns of {size} neurons", (17 if balanced else 2) * count * size)
    if not balanced:
        return 2 * generator.integers(0, 2, (count, size), dtype=np.int8) - 1
    if count > 40 or size % 2**count:
        raise ValueError(
            f"size must be a multiple of 2**{count} for {count} balanced patterns, not {size}"
        )
    codes = generator.permuted(np.arange(size).reshape(-1, 2**count), axis=1).ravel()
    return (2 * (codes >> np.arange(count)[:, None] & 1) - 1).astype(np.int8)
