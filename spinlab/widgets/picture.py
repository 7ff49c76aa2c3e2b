"""An array as a picture, on which the mouse can draw."""

import io
from collections.abc import Callable
from typing import Any

import ipywidgets as w
import numpy as np
from ipyevents import Event
from PIL import Image, ImageDraw

from spinlab.widgets.view import View

PAPER, INK, PEN = (244, 240, 230), (24, 48, 84), (213, 94, 0)
_SHADES = np.linspace(PAPER, INK, 255).round().astype(np.uint8)


def pixels(values: np.ndarray) -> np.ndarray:
    """RGB bytes for (h, w) from -1 (paper) to +1 (ink), or for (h, w, 3) colours from 0 to 1."""
    if values.ndim == 3:
        return values if values.dtype == np.uint8 else (255 * values.clip(0, 1)).astype(np.uint8)
    return _SHADES.take((127.5 + 127.0 * values.clip(-1, 1)).astype(np.uint8), axis=0)


def png(rgb: np.ndarray) -> bytes:
    file = io.BytesIO()
    Image.fromarray(rgb).save(file, "png", compress_level=1)
    return file.getvalue()


class Picture(View):
    """Shows arrays as `pixels` colours them. With `stretch` it fills the view's whole area.

    A `minor` picture may skip frames.
    """

    def __init__(
        self, title: str, *, weight: float = 1, stretch: bool = False, minor: bool = False
    ) -> None:
        self._image = w.Image(format="png").add_class("spinlab-picture")
        if stretch:
            self._image.add_class("spinlab-stretch")
        super().__init__(title, self._image, weight)
        self._stretch, self._minor = stretch, minor
        self._stroke: list[tuple[float, float]] = []
        self.show(-np.ones((1, 1)))

    def show(self, values: np.ndarray) -> None:
        self.rgb = pixels(values)
        self._paint()

    def unhurried(self) -> list[w.Widget]:
        return [self._image] * self._minor

    def on_stroke(self, finished: Callable[[np.ndarray], None]) -> None:
        """Let the mouse draw. When it lets go, `finished` gets a mask of the pixels covered."""
        self._finished = finished
        self._image.add_class("spinlab-drawable")
        watched = ["mousedown", "mousemove", "mouseup", "mouseleave", "dragstart"]
        self._events = Event(
            source=self._image, watched_events=watched, prevent_default_action=True, wait=15
        )
        self._events.on_dom_event(self._mouse)

    def _mouse(self, event: dict[str, Any]) -> None:
        kind = event["type"]
        if kind == "dragstart" or not (kind == "mousedown" or self._stroke):
            return
        box = np.array([event["boundingRectWidth"], event["boundingRectHeight"]])
        size = np.array(self.rgb.shape[1::-1])
        zoom = box / size if self._stretch else min(box / size)
        # The picture is centred in its box.
        x, y = (np.array([event["relativeX"], event["relativeY"]]) - box / 2) / zoom + size / 2
        self._stroke.append((x // 1, y // 1))
        if kind in ("mouseup", "mouseleave"):
            mask, self._stroke = self._mask(), []
            self._finished(mask)
        self._paint()

    def _mask(self) -> np.ndarray:
        canvas = Image.new("1", self.rgb.shape[1::-1])
        pen, radius = ImageDraw.Draw(canvas), max(1, min(canvas.size) // 28)
        pen.line(self._stroke, 1, 2 * radius + 1)
        for x, y in self._stroke:
            pen.ellipse((x - radius, y - radius, x + radius, y + radius), 1)
        return np.array(canvas)

    def _paint(self) -> None:
        rgb = self.rgb
        if self._stroke:
            rgb = np.where(self._mask()[..., None], np.array(PEN, np.uint8), rgb)
        self._image.value = png(rgb)

    def draw_still(self, axes: Any) -> None:
        axes.imshow(self.rgb, interpolation="nearest", aspect="auto" if self._stretch else "equal")
        axes.set_axis_off()
