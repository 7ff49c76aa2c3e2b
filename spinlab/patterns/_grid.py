"""Read grids of cells, from text and from .npy files, as masks of ink."""

import codecs
import csv
import io
import re
import unicodedata
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from spinlab import _checks
from spinlab.patterns._picture import check_pixels

_ALLOWED = "a grid holds only 0 and 1, or -1 and 1, or . and #"
_SYMBOLS = {"#": 1.0, ".": 0.0, "true": 1.0, "false": 0.0}
_NUMBER = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?")
_SPELLINGS = str.maketrans({",": ".", "−": "-", "–": "-"})
_SEPARATORS = (";", "\t", "|", ",", " ", "")  # "" is one character a cell


class _Row(NamedTuple):
    line: int
    cells: list[str]


def _decode(data: bytes) -> str:
    start = data[:200]
    if start.startswith((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)):
        encoding = "utf-32"
    elif start.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        encoding = "utf-16"
    elif start.count(0) > len(start) / 4:  # UTF-16 without its mark
        encoding = "utf-16-le" if start[1::2].count(0) > start[::2].count(0) else "utf-16-be"
    else:
        encoding = "utf-8"
    # Cells are ASCII, so a legacy code page can only garble a title, which is skipped anyway.
    text = data.decode(encoding, "replace").replace("\ufeff", "").rstrip("\x1a")
    if re.search(r"[\x00-\x08\x0e-\x1f]", text):
        raise ValueError(
            "its format is not supported, or it is damaged; use PNG, JPEG, GIF, BMP, WebP, TIFF, "
            "CSV, TSV, plain text or .npy"
        )
    return text


@lru_cache(maxsize=256)
def _value(cell: str) -> float | None:
    """The number that a cell stands for, or None if it is a word."""
    cell = unicodedata.normalize("NFKC", cell).lower().lstrip("'").translate(_SPELLINGS)
    return float(cell) if _NUMBER.fullmatch(cell) else _SYMBOLS.get(cell)


def _cells(line: str, separator: str) -> list[str]:
    if not separator:
        return list(line.strip().strip('"'))
    if separator == " ":
        line = " ".join(line.split())
    try:
        cells = next(csv.reader([line], delimiter=separator, skipinitialspace=True), [])
    except csv.Error:  # one enormous cell: this is not the separator
        return [line]
    return [cell.strip() for cell in cells]


def _is_data(cells: list[str]) -> bool:
    """Whether this is a row of the grid, perhaps with a label or a slip in it, and no title."""
    values = [_value(cell) for cell in cells if cell]
    return 2 * values.count(None) < len(values)


def _separator(lines: list[str]) -> str:
    """The separator that makes rows of the most lines."""

    def score(separator: str) -> int:
        if not separator:
            return sum(bool(re.fullmatch(r'\s*"?([01]{2,}|[#.]{2,})"?\s*', s)) for s in sample)
        rows = [_cells(line, separator) for line in sample]
        return sum(len(cells) > 1 and _is_data(cells) for cells in rows)

    sample = [line[:2000] for line in lines if line.strip()][-100:]
    return max(_SEPARATORS, key=score)


def _counts(cells: list[str]) -> bool:
    """Whether these are row or column numbers: 0, 1, 2, ... or 1, 2, ..."""
    values = [_value(cell) for cell in cells]
    return (
        2 in values[:3]
        and values[0] in (0, 1)
        and all(value == n + (values[0] == 1) for n, value in enumerate(values))
    )


def _start(rows: list[_Row]) -> int:
    """How many rows of titles and headers stand above the grid."""
    width = sum(map(bool, rows[-1].cells)) if rows else 0
    for start, (_, cells) in enumerate(rows):
        filled = [cell for cell in cells if cell]
        numbered = _counts(filled) or (_value(filled[0]) is None and _counts(filled[1:]))
        # A first row with slips in it must not pass for a header, and silently go missing.
        slip = len(filled) == width and 2 * sum(_value(c) in (-1, 0, 1) for c in filled) >= width
        if not numbered and (_is_data(cells) or slip):
            return start
    raise ValueError(f"found neither a picture nor a grid in it; {_ALLOWED}")


def _columns(rows: list[_Row], header: list[str]) -> range:
    """The columns that hold the grid, without empty margins and row labels."""
    first = min(next(i for i, cell in enumerate(row.cells) if cell) for row in rows)
    last = max(max(i for i, cell in enumerate(row.cells) if cell) for row in rows)
    if len(header) == len(rows[0].cells) and all(header[last:]):  # a named column is no margin
        last = max(last, len(header) - 1)
    labels = [row.cells[first] for row in rows]
    named = len(rows) > 1 and all(label and _value(label) is None for label in labels)
    corner = len(header) > last and not header[first] and all(header[first + 1 : last + 1])
    numbered = _counts(labels) or (corner and len(rows) < 3)
    return range(first + (last > first and (named or numbered)), last + 1)


def read_text(data: bytes) -> np.ndarray:
    _checks.memory("reading this grid", 30 * len(data))
    lines = _decode(data).splitlines()
    separator = _separator(lines)
    rows = [_Row(n, _cells(line, separator)) for n, line in enumerate(lines, 1)]
    rows = [row for row in rows if any(row.cells) and "```" not in lines[row.line - 1]]
    start = _start(rows)
    rows, header = rows[start:], rows[start - 1].cells if start else []
    columns = _columns(rows, header)
    grid = []
    for line, cells in rows:
        if len(cells) < columns.stop:
            longer = next(row for row in rows if len(row.cells) >= columns.stop)
            raise ValueError(
                f"line {line} has {len(cells)} cells, but line {longer.line} has "
                f"{len(longer.cells)}; all rows must have the same length, and {_ALLOWED}"
            )
        values = [_value(cell) for cell in cells[columns.start : columns.stop]]
        if not {-1, 0, 1}.issuperset(values):
            at = columns.start + next(i for i, v in enumerate(values) if v not in (-1, 0, 1))
            found = f"holds {cells[at][:20]!r}" if cells[at] else "is empty"
            raise ValueError(f"line {line}, column {at + 1} {found}; {_ALLOWED}")
        grid.append(np.array(values, np.int8))
    return _ink(np.array(grid), "line", [row.line for row in rows])


def _ink(grid: np.ndarray, word: str, numbers: list[int] | range) -> np.ndarray:
    zero, minus = (grid == 0).any(axis=1), (grid == -1).any(axis=1)
    if zero.any() and minus.any():
        raise ValueError(
            f"{word} {numbers[zero.argmax()]} holds 0 and {word} {numbers[minus.argmax()]} "
            f"holds -1, so it is unclear which is paper; {_ALLOWED}"
        )
    return grid == 1


def read_array(data: bytes) -> np.ndarray:
    """Check a .npy file's header, then view its bytes: nothing is ever unpickled."""
    file, npy = io.BytesIO(data), np.lib.format
    try:
        old = npy.read_magic(file) == (1, 0)
        read_header = npy.read_array_header_1_0 if old else npy.read_array_header_2_0
        shape, fortran, dtype = read_header(file)
    except Exception:  # the header is Python source, whose parser fails in many ways
        raise ValueError("the .npy file is truncated or damaged") from None
    if dtype.kind not in "biuf":
        raise ValueError(
            f"the array must hold plain numbers, not {dtype!s:.40}; pickled objects are never read"
        )
    if len(shape) != 2 or min(shape) < 1:
        raise ValueError(f"the array must be one pattern of shape (height, width), not {shape}")
    check_pixels(*shape)
    if len(data) - file.tell() < shape[0] * shape[1] * dtype.itemsize:
        raise ValueError("the .npy file is truncated")
    grid = np.ndarray(shape, dtype, data, file.tell(), order="F" if fortran else "C")
    wrong = (grid != 1) & (grid != 0) & (grid != -1)
    if wrong.any():
        raise ValueError(f"the array holds {grid[wrong][0]}, and must hold 0 and 1, or -1 and 1")
    return np.ascontiguousarray(_ink(grid, "row", range(len(grid))))
