"""The student's own picture: uploaded, or drawn with the mouse."""

import io
from collections.abc import Callable
from typing import Any

import ipywidgets as w
import numpy as np

from spinlab import patterns
from spinlab.widgets.picture import Picture, pixels
from spinlab.widgets.player import button


class OwnPicture:
    """Buttons that fetch a picture of `shape`, and a pad that covers the view `screen` to draw on.

    `value` is None, or what `patterns.load(file, shape, color=color)` gives.
    """

    def __init__(self, screen: Picture, shape: tuple[int, int], *, color: bool = False) -> None:
        self.screen, self.shape, self.color = screen, shape, color
        self.value: np.ndarray | None = None
        self.pad = Picture("Draw here, then press Store", weight=screen.weight)
        self.pad.on_stroke(self._ink)
        self._upload = w.FileUpload(description="Upload", layout={"width": "auto"})
        self._upload.tooltip = "Store a picture of your own"

    def buttons(
        self, guard: Callable[..., Callable[..., None]], arrived: Callable[[], None]
    ) -> Any:
        """The buttons. `guard` wraps what they do, and `arrived` hears of a new `value`."""
        self._arrived = arrived
        self._upload.observe(guard(self._uploaded), "value")
        self._draw = button("Draw", guard(self._toggle_pad), "Draw a pattern with the mouse")
        self._drop = button("Remove mine", guard(lambda: self._store(None)))
        self._drop.layout.display = "none"
        self._show_pad(False)
        return [self._upload, self._draw, self._drop]

    def load(self, file: Any) -> None:
        self._store(patterns.load(file, self.shape, color=self.color))

    def _store(self, value: np.ndarray | None) -> None:
        before, self.value = self.value, value
        try:
            self._arrived()
        except Exception:
            self.value = before
            raise
        self._drop.layout.display = "none" if value is None else None
        self._show_pad(False)

    def _uploaded(self, change: Any) -> None:
        if change["new"]:
            (upload,) = change["new"]
            self._upload.value = ()  # frees the bytes, and lets the same file come again
            file = io.BytesIO(upload["content"])
            file.name = upload["name"]
            self.load(file)

    def _show_pad(self, shown: bool) -> None:
        self._canvas = -np.ones(self.shape, np.int8)
        self.pad.show(self._canvas)
        self.pad.layout.display = None if shown else "none"
        self.screen.layout.display = "none" if shown else None
        self._draw.description = "Store" if shown else "Draw"
        self._draw.button_style = "warning" if shown else ""

    def _ink(self, mask: np.ndarray) -> None:
        self._canvas[mask] = 1
        self.pad.show(self._canvas)

    def _toggle_pad(self) -> None:
        if (self._canvas > 0).any():
            self._store(pixels(self._canvas) / 255 if self.color else self._canvas)
        else:
            self._show_pad(self._draw.description == "Draw")
