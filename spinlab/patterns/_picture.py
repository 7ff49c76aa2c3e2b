"""Decode picture files, and scale pictures to a pattern's shape."""

import io
import warnings
from collections.abc import Iterator
from contextlib import contextmanager

import numpy as np
from PIL import Image, ImageOps

from spinlab import _checks

_FORMATS = ("PNG", "JPEG", "GIF", "BMP", "WEBP", "TIFF")
_TOO_LARGE = "more than the limit of 100 megapixels; save a smaller copy"
_WORKING_SIDE = 1024  # enough to keep a pencil line, when the pattern itself is small


def check_pixels(height: int, width: int) -> None:
    if height * width > 10**8:
        raise ValueError(f"it has {width} x {height} pixels, {_TOO_LARGE}")


@contextmanager
def _decoding() -> Iterator[None]:
    """Turn the many ways in which a decoder fails into one message."""
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # about metadata, or a size that we check ourselves
            yield
    except Image.DecompressionBombError:
        raise ValueError(f"it has {_TOO_LARGE}") from None
    except Exception:
        raise ValueError("the picture is truncated or damaged; save or copy it again") from None


def _plain(image: Image.Image) -> Image.Image:
    """The same picture in mode L, RGB or RGBA, or in mode F from 0 to 255."""
    if image.mode[0] not in "IF":
        grey = image.mode in ("1", "L")
        mode = "RGBA" if image.has_transparency_data else "L" if grey else "RGB"
        return image if image.mode == mode else image.convert(mode)
    # Pillow's own conversion clips deep pictures at 255, which would leave them all white.
    values = np.nan_to_num(np.array(image, np.float32), copy=False, posinf=0, neginf=0)
    clear = values == image.info.get("transparency", np.nan)
    values -= values.min(initial=0)
    white = 2 ** max(1, int(np.ceil(values.max())).bit_length()) - 1
    values *= 255 / white
    values[clear] = 255
    return Image.fromarray(values)


def read(data: bytes, shape: tuple[int, int] | None) -> tuple[np.ndarray, np.ndarray | None]:
    """The upright picture on white, (height, width, 1 or 3) from 0 to 1, and any opacity."""
    with _decoding():
        image: Image.Image = Image.open(io.BytesIO(data), formats=_FORMATS)  # the header only
    width, height = image.size
    check_pixels(height, width)
    side = max(width, height) if shape is None else max(_WORKING_SIDE, *shape)
    factor = max(1, max(width, height) // side)
    _checks.memory(
        f"reading {width} x {height} pixels" + ("" if shape else " without a `shape`"),
        width * height * (14 + 60 / factor**2),
    )
    with _decoding():
        image.draft(None, (-(-width // factor), -(-height // factor)))  # JPEG can decode less
        image.load()
        ImageOps.exif_transpose(image, in_place=True)
        image = _plain(image).reduce(max(1, max(image.size) // side))
    values = np.atleast_3d(np.asarray(image, np.float32) / 255)
    if image.mode != "RGBA":
        return values, None
    opacity = values[..., 3:]
    return 1 - opacity * (1 - values[..., :3]), opacity[..., 0]


def _scaled(plane: np.ndarray, shape: tuple[int, ...]) -> np.ndarray:
    """Area means of `plane`, at the largest size of the same proportions that fits in `shape`."""
    scale = min(shape[0] / plane.shape[0], shape[1] / plane.shape[1])
    height, width = (max(1, round(n * scale)) for n in plane.shape)
    image = Image.fromarray(plane.astype(np.float32))
    return np.asarray(image.resize((width, height), Image.Resampling.BOX))


def _centred(plane: np.ndarray, shape: tuple[int, ...], margin: float) -> np.ndarray:
    spare = np.subtract(shape, plane.shape)
    return np.pad(plane, [(n // 2, n - n // 2) for n in spare], constant_values=margin)


def fit_ink(ink: np.ndarray, shape: tuple[int, ...]) -> np.ndarray:
    """Scale a mask of ink to `shape`, without losing lines thinner than the new pixels."""
    if ink.shape == shape:
        return ink
    cover = _scaled(ink, shape)
    height, width = cover.shape
    padded = np.pad(cover, 1)
    nearby = np.zeros_like(cover)
    for i, j in np.ndindex(3, 3):
        np.maximum(nearby, padded[i : i + height, j : j + width], out=nearby)
    # Half of the densest neighbour is ½ at a solid edge, and less along a thin line. Specks
    # cover less than the thinnest line would.
    thinnest = min(0.5 * max(cover.shape) / max(ink.shape), cover.max())
    kept = (cover >= nearby / 2) & (cover >= min(thinnest, 0.5))
    if kept.all() or not cover.any():
        raise ValueError(f"it is blank at shape {shape}: its detail is too fine; crop it")
    return _centred(kept, shape, False)


def fit_colors(colors: np.ndarray, shape: tuple[int, ...]) -> np.ndarray:
    """Scale to (*shape, 3). The margins take the colour of the picture's border."""
    _checks.memory(f"a colour pattern of shape {shape}", 48 * shape[0] * shape[1])
    planes = []
    for plane in np.moveaxis(colors, -1, 0):
        plane = _scaled(plane, shape)
        border = np.concatenate([plane[0], plane[-1], plane[:, 0], plane[:, -1]])
        planes.append(_centred(plane, shape, np.median(border)).clip(0, 1))
    return np.stack(planes * (3 // len(planes)), axis=-1, dtype=float)
