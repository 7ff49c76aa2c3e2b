"""Input checks. Each returns the clean value, or names the value and what is allowed."""

import math
import numbers
import os
import secrets
from collections.abc import Collection
from typing import Any

import numpy as np


def _bounds(low: float, high: float, above: bool) -> str:
    if low == -math.inf:
        return "" if high == math.inf else f" of at most {high:g}"
    if high == math.inf:
        return f" above {low:g}" if above else f" of at least {low:g}"
    return f" above {low:g} and at most {high:g}" if above else f" from {low:g} to {high:g}"


def _scalar(value: Any) -> Any:
    """Unwrap NumPy's and xarray's scalars."""
    return value.item() if getattr(value, "shape", None) == () else value


def _is_real(value: Any) -> bool:
    return isinstance(value, numbers.Real) and not isinstance(value, bool)


def number(
    name: str, value: Any, low: float = -math.inf, high: float = math.inf, *, above: bool = False
) -> float:
    """A finite number in [low, high]; with `above`, `low` itself is refused."""
    value = _scalar(value)
    real = _is_real(value)
    if real and abs(value) < 1e300 and low <= value <= high and not (above and value == low):
        return float(value)
    error = ValueError if real else TypeError
    raise error(f"{name} must be a finite number{_bounds(low, high, above)}, not {value!r}")


def integer(name: str, value: Any, low: float = 0, high: float = math.inf) -> int:
    """A whole number in [low, high]. A float such as 1e5 counts."""
    value = _scalar(value)
    real = _is_real(value)
    if real and abs(value) < 1e300 and value == int(value) and low <= value <= high:
        return int(value)
    error = ValueError if real else TypeError
    raise error(f"{name} must be a whole number{_bounds(low, high, False)}, not {value!r}")


def choice(name: str, value: Any, options: Collection[str]) -> str:
    """One of a few words."""
    if isinstance(value, str) and value in options:
        return value
    raise ValueError(f"{name} must be one of {', '.join(map(repr, options))}, not {value!r}")


def seed(value: Any) -> int:
    """The given seed, or a fresh one that is short enough to type."""
    return secrets.randbelow(2**31) if value is None else integer("seed", value)


def array(name: str, value: Any, shape: tuple[int, ...] | None = None) -> np.ndarray:
    """A non-empty array of finite real numbers, in its own dtype. It may be `value` itself."""
    try:
        result = np.asarray(value)
    except ValueError:
        raise ValueError(f"{name} is ragged: all its rows must have the same length") from None
    if result.dtype.kind not in "biuf":
        raise TypeError(f"{name} must be an array of real numbers, not {value!r:.60}")
    if shape is not None and result.shape != shape:
        raise ValueError(f"{name} must have shape {shape}, not {result.shape}")
    if result.size == 0:
        raise ValueError(f"{name} is empty: its shape is {result.shape}")
    memory(f"{name} of shape {result.shape}", result.size)
    if result.dtype.kind == "f" and not np.isfinite(result).all():
        raise ValueError(f"{name} must be finite, but holds {result[~np.isfinite(result)][0]}")
    return result


def signs(name: str, value: Any, shape: tuple[int, ...] | None = None) -> np.ndarray:
    """A fresh int8 array of +1 and -1."""
    result = array(name, value, shape)
    wrong = (result != 1) & (result != -1)
    if wrong.any():
        binary = ((result == 0) | (result == 1)).all()
        hint = "; convert 0/1 values with 2 * x - 1" if binary else ""
        raise ValueError(f"{name} must hold only +1 and -1, not {result[wrong][0]}{hint}")
    return np.array(result, dtype=np.int8, order="C")


def memory(what: str, size: float) -> None:
    """Refuse, before it is allocated, something that needs `size` bytes and would not fit."""
    setting = os.environ.get("SPINLAB_MEMORY_GB", "2")
    try:
        limit = number("SPINLAB_MEMORY_GB", float(setting), 0, above=True)
    except ValueError:
        raise ValueError(f"SPINLAB_MEMORY_GB must be a number above 0, not {setting!r}") from None
    if size > limit * 1e9:
        raise ValueError(
            f"{what} needs {size / 10**9:.3g} GB of memory, and the limit is {limit:g} GB; "
            "choose a smaller size, or raise the environment variable SPINLAB_MEMORY_GB"
        )
