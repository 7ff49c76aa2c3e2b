"""A scan's checkpoint: its Dataset so far, in a netCDF file. docs/experiments.md has the format."""

from __future__ import annotations

import ast
import dis
import functools
import hashlib
import inspect
import json
import os
import textwrap
import time
import warnings
from collections.abc import Iterator
from pathlib import Path
from types import CodeType
from typing import TYPE_CHECKING, Any
from urllib.parse import quote, unquote

import numpy as np

from spinlab.experiments._table import Table

if TYPE_CHECKING:
    import xarray as xr

FORMAT = 1


class Checkpoint:
    """The file at `path`, for the scan that calls `function` over `grid`."""

    def __init__(self, path: Any, function: Any, grid: dict[str, list[Any]], repeats: int) -> None:
        if not isinstance(path, str | os.PathLike):
            raise TypeError(f"checkpoint must be a file name such as 'scan.nc', not {path!r:.60}")
        self._path = Path(path).expanduser().resolve()
        if self._path.is_dir() or not self._path.parent.is_dir():
            raise ValueError(f"checkpoint must name a file in a folder that exists, not '{path}'")
        self._scan = {
            "function": fingerprint(function),
            "grid": json.loads(json.dumps(list(grid.items()))),
            "repeats": repeats,
        }
        self._saved, self._next_save, self._warned = -1, 0.0, False

    def load(self, seed: int | None) -> xr.Dataset | None:
        """What the file holds, if it exists. A file of anything else is refused, and kept."""
        import xarray as xr

        if not self._path.exists() or not self._path.stat().st_size:
            return None
        remedy = "Choose another file name, or delete the file to start again"
        try:
            with self._path.open("rb") as file:
                stored = xr.load_dataset(file, engine="scipy", decode_timedelta=False)
            version = int(stored.attrs.pop("checkpoint_format"))
            if version <= FORMAT:
                scan = json.loads(stored.attrs.pop("checkpoint_scan"))
                scan["seed"] = int(stored.attrs["seed"])
        except OSError:
            raise
        except Exception as error:  # a damaged file can fail in any way
            message = f"'{self._path}' is not the checkpoint of a scan, or is damaged. {remedy}"
            raise ValueError(message) from error
        if version > FORMAT:
            raise ValueError(
                f"the checkpoint '{self._path}' has format version {version}, and this release "
                f"reads up to version {FORMAT}; upgrade spinlab"
            )
        ours = {**self._scan, "seed": scan["seed"] if seed is None else seed}
        if changed := [name for name in ours if scan.get(name) != ours[name]]:
            raise ValueError(
                f"the checkpoint '{self._path}' belongs to a different scan: they differ in "
                f"{' and '.join(changed)}. {remedy}"
            )
        return stored.rename(
            {name: unquote(str(name)) for name in stored.variables if "%" in str(name)}
        )

    def write(self, dataset: xr.Dataset) -> None:
        """Replace the file in one step, so that a kill leaves either the old one or the new."""
        marks = {"checkpoint_format": FORMAT, "checkpoint_scan": json.dumps(self._scan)}
        # netCDF 3 cannot hold a name such as β.
        names = {name: quote(str(name)) for name in dataset.variables if quote(str(name)) != name}
        content = dataset.rename(names).assign_attrs(marks).to_netcdf(engine="scipy")
        draft = self._path.with_name(f".{self._path.name}.{os.getpid()}.tmp")
        try:
            with draft.open("wb") as file:
                file.write(content)
                file.flush()
                os.fsync(file.fileno())
            draft.replace(self._path)
        finally:
            draft.unlink(missing_ok=True)

    def update(self, table: Table, attrs: dict[str, Any], *, last: bool = False) -> None:
        """Save any new points, as often as a twentieth of the time allows."""
        start, count = time.monotonic(), len(table.records) + len(table.errors)
        if count == self._saved or (start < self._next_save and not last):
            return
        try:
            self.write(table.dataset(attrs))
            self._saved = count
        except (OSError, ValueError) as error:  # a full disk must not lose the scan as well
            if not self._warned:
                message = f"the checkpoint '{self._path}' could not be written: {error}"
                warnings.warn(message, stacklevel=3)
            self._warned = True
        self._next_save = start + 20 * (time.monotonic() - start)


def fingerprint(function: Any) -> str:
    """A hash of a function's code, and of the constants and the neighbouring functions it uses.

    It is part of the file format: a change here makes earlier checkpoints unusable.
    """
    return hashlib.sha256("\n".join(_describe(function, set())).encode()).hexdigest()


def _describe(value: Any, seen: set[Any]) -> Iterator[str]:
    if isinstance(value, functools.partial):
        parts = [*value.args, *sorted(value.keywords.items())]
        yield from _describe((value.func, *parts), seen)
    elif isinstance(value, np.ndarray | np.generic) and value.dtype != object:
        yield f"{value.shape} {hashlib.sha256(value.tobytes()).hexdigest()}"
    elif value is None or isinstance(value, int | float | str):
        yield repr(value)
    elif isinstance(value, tuple):
        for item in value:
            yield from _describe(item, seen)
    elif not inspect.isfunction(value):
        yield getattr(value, "__qualname__", type(value).__qualname__)
    elif value not in seen:
        seen.add(value)
        yield _source(value)
        for used in _used(value):
            # A library's functions change with its releases, and should not void a checkpoint.
            if not inspect.isfunction(used) or used.__globals__ is value.__globals__:
                yield from _describe(used, seen)


def _instructions(code: CodeType) -> Iterator[dis.Instruction]:
    for instruction in dis.get_instructions(code):
        nested = isinstance(instruction.argval, CodeType)
        yield from _instructions(instruction.argval) if nested else [instruction]


def _source(function: Any) -> str:
    """The source without comments and layout, which every Python agrees on; or the bytecode."""
    try:
        if function.__name__ != "<lambda>":  # its source is the whole line around it
            return ast.unparse(ast.parse(textwrap.dedent(inspect.getsource(function))))
    except (OSError, SyntaxError):
        pass
    steps = [(step.opname, step.argval) for step in _instructions(function.__code__)]
    return repr([(op, sorted(map(repr, v)) if type(v) is frozenset else v) for op, v in steps])


def _used(function: Any) -> list[Any]:
    """The defaults, and the values from outside that a function reads and does not assign."""
    steps = list(_instructions(function.__code__))
    outside = {
        step.argval: function.__globals__[step.argval]
        for step in steps
        if step.opname == "LOAD_GLOBAL" and step.argval in function.__globals__
    }
    cells = zip(function.__code__.co_freevars, function.__closure__ or (), strict=True)
    outside.update({name: cell.cell_contents for name, cell in cells})
    assigned = {step.argval for step in steps if step.opname in ("STORE_GLOBAL", "STORE_DEREF")}
    values = [outside[name] for name in sorted(outside.keys() - assigned)]
    defaults = [*(function.__defaults__ or ()), *(function.__kwdefaults__ or {}).values()]
    return [*defaults, *values]
