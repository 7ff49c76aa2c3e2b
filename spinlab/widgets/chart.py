"""Curves and points, updated in place."""

from collections.abc import Callable
from html import escape
from typing import Any

import bqplot as bq
import numpy as np
from matplotlib.ticker import MaxNLocator
from numpy.typing import ArrayLike

from spinlab._style import BLUE
from spinlab.widgets.view import View

Axis = tuple[str, float, float]  # a label, and the two ends
FOREGROUND = "var(--jp-ui-font-color0)"  # black in the light theme, white in the dark one
_SYMBOLS = {"circle": ("●", "o"), "square": ("■", "s"), "cross": ("✚", "P"), "diamond": ("◆", "D")}


def _still_color(color: str) -> str:
    return "black" if color == FOREGROUND else color


class Chart(View):
    """A plot whose marks have names. Using a name again moves that mark.

    A name appears in the legend while its mark has data, unless it starts with an underscore.
    """

    def __init__(self, title: str, x: Axis, y: Axis, *, weight: float = 1) -> None:
        self._scales = {"x": bq.LinearScale(allow_padding=False)}
        self._scales["y"] = bq.LinearScale(allow_padding=False)
        self._axes = {
            name: bq.Axis(scale=self._scales[name], grid_lines="none", tick_format="~g", **options)
            for name, options in {
                "x": {"label_offset": "2.3em"},
                "y": {"label_offset": "3.1em", "side": "left"},
            }.items()
        }
        self._figure = bq.Figure(
            axes=list(self._axes.values()),
            fig_margin={"top": 8, "bottom": 40, "left": 52, "right": 14},
            padding_y=0,
            display_toolbar=False,
            layout={"width": "100%", "height": "auto", "flex": "1 1 0", "min_height": "0"},
        )
        super().__init__(title, self._figure, weight)
        self._marks: dict[str, bq.Mark] = {}
        self._legend: dict[str, str] = {}
        self.set_axes(x=x, y=y)

    def enlarge(self) -> None:
        self._figure.fig_margin = {side: 1.55 * px for side, px in self._figure.fig_margin.items()}

    def set_axes(self, **axes: Axis) -> None:
        """Change the label and the ends of `x`, `y` or both."""
        for name, (label, low, high) in axes.items():
            with self._scales[name].hold_sync():
                self._scales[name].min, self._scales[name].max = float(low), float(high)
            ticks = np.round(MaxNLocator(5, steps=[1, 2, 5, 10]).tick_values(low, high), 9) + 0
            self._axes[name].tick_values = ticks[(low <= ticks) & (ticks <= high)]
            self._axes[name].label = label

    def line(
        self,
        name: str,
        x: ArrayLike,
        y: ArrayLike,
        color: str = BLUE,
        *,
        dashed: bool = False,
        width: float = 2,
    ) -> None:
        """Draw a curve; NaN breaks it. By custom, theory is dashed and simulation is solid."""
        style = {"line_style": "dashed" if dashed else "solid", "stroke_width": width}
        self._move(name, bq.Lines, x, y, color, "╍" if dashed else "━", style)

    def points(
        self,
        name: str,
        x: ArrayLike,
        y: ArrayLike,
        color: str = BLUE,
        *,
        marker: str = "circle",
        area: int = 36,
    ) -> None:
        """Draw dots, or "square", "cross" or "diamond" markers."""
        style = {"marker": marker, "default_size": area}
        self._move(name, bq.Scatter, x, y, color, _SYMBOLS[marker][0], style)

    def texts(self, places: dict[str, tuple[float, float]]) -> None:
        """Write words at these places, in place of those written before."""
        x, y = np.reshape(list(places.values()), (-1, 2)).T
        style = {"text": list(places), "align": "middle", "default_size": 12}
        self._move("_texts", bq.Label, x, y, FOREGROUND, "", style)

    def on_drag(self, name: str, moved: Callable[[float, bool], None]) -> None:
        """Let the mouse drag these `points` sideways. `moved` gets x, and whether it let go."""
        mark = self._marks[name]
        mark.enable_move = mark.restrict_x = True
        mark.on_drag(lambda _, event: moved(event["point"]["x"], False))
        mark.on_drag_end(lambda _, event: moved(event["point"]["x"], True))
        self.add_class("spinlab-draggable")

    def _move(
        self, name: str, kind: type, x: Any, y: Any, color: str, symbol: str, style: dict[str, Any]
    ) -> None:
        data = {"x": np.array(x, float, ndmin=1), "y": np.array(y, float, ndmin=1)}
        traits = {**data, "colors": [color], **style}
        if name not in self._marks:
            self._add(name, kind(scales=self._scales, **traits))
        with self._marks[name].hold_sync():
            for trait, value in traits.items():
                setattr(self._marks[name], trait, value)
        self._list(name, symbol, color, bool(np.isfinite(data["y"]).any()))

    def _add(self, name: str, mark: bq.Mark) -> None:
        self._marks[name] = mark
        self._figure.marks = list(self._marks.values())

    def _list(self, name: str, symbol: str, color: str, shown: bool) -> None:
        entry = f'<span><i style="color:{color}">{symbol}</i>{escape(name)}</span> '
        entry = entry if shown and not name.startswith("_") else ""
        if self._legend.get(name) != entry:
            self._legend[name] = entry
            self._set_key("".join(self._legend.values()))

    def draw_still(self, axes: Any) -> None:
        for name, mark in self._marks.items():
            label = name if self._legend.get(name) else None
            if isinstance(mark, bq.Lines):
                curves = np.atleast_2d(mark.y), mark.colors, mark.labels or [name]
                for y, color, each in zip(*curves, strict=True):
                    style = {"ls": mark.line_style, "lw": 0.75 * mark.stroke_width}
                    style["label"] = each if self._legend.get(each) else None
                    axes.plot(mark.x, y, color=_still_color(color), **style)
            elif isinstance(mark, bq.Scatter):
                area = mark.default_size * (1 if mark.size is None else mark.size) / 2
                style = {"marker": _SYMBOLS[mark.marker][1], "lw": 0, "label": label, "zorder": 3}
                axes.scatter(mark.x, mark.y, area, _still_color(mark.colors[0]), **style)
            elif isinstance(mark, bq.Label):
                for x, y, text in zip(mark.x, mark.y, mark.text, strict=True):
                    axes.text(x, y, text, ha="center", va="center", fontsize=8, weight="bold")
        for name, scale in self._scales.items():
            axes.set(
                **{f"{name}lim": (scale.min, scale.max), f"{name}label": self._axes[name].label}
            )
        if any(self._legend.values()):
            axes.legend(fontsize=7, frameon=True, framealpha=0.7, edgecolor="none")
