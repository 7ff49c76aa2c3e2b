"""What every model shares: checked parameters, its own random stream, `step` and `run`."""

from __future__ import annotations

import difflib
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator
from typing import TYPE_CHECKING, Any, Generic, TypeVar

import numpy as np

from spinlab import _checks
from spinlab._version import __version__
from spinlab.kernels import random

if TYPE_CHECKING:
    import xarray as xr

Value = TypeVar("Value")

# Python sees Ctrl-C only between kernel calls, so a call gets about this many inner-loop steps.
_WORK_PER_CALL = 20_000_000


class Parameter(Generic[Value]):
    """An attribute that passes through `check(name, value, ...)` whenever it is set."""

    def __init__(self, check: Callable[..., Value], *limits: Any, **options: Any) -> None:
        self._check = lambda name, value: check(name, value, *limits, **options)

    def __set_name__(self, owner: type, name: str) -> None:
        self._name = name

    def __get__(self, model: Model | None, owner: type | None = None) -> Value:
        return self if model is None else model._parameters[self._name]  # type: ignore

    def __set__(self, model: Model, value: Any) -> None:
        model._parameters[self._name] = self._check(self._name, value)


def snapshot(array: np.ndarray) -> np.ndarray:
    """A read-only copy: editing it in place fails loudly, where a plain copy would do nothing."""
    result = array.copy()
    result.flags.writeable = False
    return result


def batches(count: int, work: int) -> Iterator[int]:
    """Split `count` jobs of `work` inner-loop steps each into calls short enough to interrupt."""
    most = max(1, _WORK_PER_CALL // work)
    for done in range(0, count, most):
        yield min(most, count - done)


def _storable(value: Any) -> Any:
    """`value` in a form that a netCDF 3 attribute can hold."""
    if isinstance(value, np.ndarray):
        return value.flatten()
    if value is None or isinstance(value, bool) or (isinstance(value, int) and value >= 2**31):
        return str(value)
    return value


class Model(ABC):
    """A network with a state, a rule that moves it, and quantities to observe."""

    def __init__(self, neuron_count: int, seed: int | None) -> None:
        self._parameters: dict[str, Any] = {}
        self._neuron_count = neuron_count
        self._seed = _checks.seed(seed)
        self._stream = np.random.SeedSequence(self._seed).generate_state(1, np.uint64)

    @abstractmethod
    def _sweep(self, sweeps: int) -> None:
        """Advance by a checked number of sweeps, calling kernels in `batches`."""

    @abstractmethod
    def observe(self) -> dict[str, Any]:
        """Return the order parameters now. An array among them has one entry a pattern."""

    @property
    def seed(self) -> int:
        """The seed that was given or drawn. It reproduces the whole run."""
        return self._seed

    @property
    def neuron_count(self) -> int:
        """The number of neurons, N."""
        return self._neuron_count

    def step(self, sweeps: int = 1) -> None:
        """Advance by `sweeps` sweeps. A sweep is one attempted update per variable."""
        self._sweep(_checks.integer("sweeps", sweeps))

    def run(self, sweeps: int, every: int = 1) -> xr.Dataset:
        """Advance by `sweeps`, and return `observe()` at the start and each `every` sweeps.

        The last sweep is recorded even if `every` does not divide it.
        """
        import xarray as xr

        sweeps = _checks.integer("sweeps", sweeps)
        every = _checks.integer("every", every, 1)
        count, rest = divmod(sweeps, every)
        parts = [{name: np.array([value]) for name, value in self.observe().items()}]
        parts.append(self._series(count, every))
        if rest:
            parts.append(self._series(1, rest))
        data = {name: np.concatenate([part[name] for part in parts]) for name in parts[0]}
        coords = {"sweep": np.append(np.arange(0, sweeps, every), sweeps)}
        for values in data.values():
            if values.ndim == 2:
                coords["pattern"] = np.arange(values.shape[1])
        variables = {name: (("sweep", "pattern")[: v.ndim], v) for name, v in data.items()}
        return xr.Dataset(variables, coords, self._attrs())

    def _series(self, count: int, every: int) -> dict[str, np.ndarray]:
        """Observe after each of `count` stretches of `every` sweeps."""
        shapes = {name: np.shape(value) for name, value in self.observe().items()}
        self._check_record(count, sum(int(np.prod(shape)) for shape in shapes.values()))
        series = {name: np.empty((count, *shape)) for name, shape in shapes.items()}
        for row in range(count):
            self._sweep(every)
            for name, value in self.observe().items():
                series[name][row] = value
        return series

    @staticmethod
    def _check_record(count: int, width: int) -> None:
        _checks.memory(f"a record of {count} observations (raise `every`)", 16 * count * width)

    def _attrs(self) -> dict[str, Any]:
        """What a Dataset says about where it came from."""
        facts = {"neuron_count": self.neuron_count, **self._parameters, "seed": self.seed}
        stored = {name: _storable(value) for name, value in facts.items()}
        return {"model": type(self).__name__, **stored, "version": __version__}

    def _generator(self) -> np.random.Generator:
        """A NumPy generator seeded from the model's stream, for draws outside kernels."""
        words = np.empty(1, np.uint64)
        random.fill(self._stream, words)
        return np.random.default_rng(int(words[0]))

    def _random_signs(self, shape: int | tuple[int, ...]) -> np.ndarray:
        return 2 * self._generator().integers(0, 2, shape, dtype=np.int8) - 1

    def _noisy(self, signs: np.ndarray, noise: float) -> np.ndarray:
        """A copy of `signs` in which the fraction `noise`, picked at random, is flipped."""
        count = round(_checks.number("noise", noise, 0, 1) * signs.size)
        result = signs.copy()
        result.reshape(-1)[self._generator().choice(signs.size, count, replace=False)] *= -1
        return result

    def __setattr__(self, name: str, value: Any) -> None:
        # A misspelt parameter would otherwise be stored and silently ignored.
        if not name.startswith("_") and name not in self._settable():
            allowed = self._settable()
            close = difflib.get_close_matches(name, allowed, 1)
            hint = f" (did you mean {close[0]!r}?)" if close else ""
            raise AttributeError(
                f"cannot set {name!r} on {type(self).__name__}{hint}; "
                f"you can set {', '.join(allowed)}"
            )
        super().__setattr__(name, value)

    @classmethod
    def _settable(cls) -> list[str]:
        members = {k: v for base in reversed(cls.__mro__) for k, v in vars(base).items()}
        return [
            k for k, v in members.items() if isinstance(v, Parameter) or getattr(v, "fset", None)
        ]

    def __repr__(self) -> str:
        shown = [
            f"{name}={'<matrix>' if isinstance(value, np.ndarray) else repr(value)}"
            for name, value in self._parameters.items()
        ]
        size = f"{self.neuron_count} neurons"
        return f"<{type(self).__name__}: {size}, {', '.join(shown)}, seed={self.seed}>"
