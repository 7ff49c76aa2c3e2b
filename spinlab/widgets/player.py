"""The clock that drives frames, and plain buttons."""

from collections.abc import Callable
from functools import cache
from typing import Any

import ipywidgets as w
from IPython import get_ipython

_INTERVAL = 25  # ms between frames, at the least


@cache
def _clocks_by_cell() -> dict[str, list["Clock"]]:
    """The clocks that each notebook cell made. Running the cell again stops them."""
    clocks: dict[str, list[Clock]] = {}

    def stop(info: Any) -> None:
        for clock in clocks.pop(getattr(info, "cell_id", ""), []):
            clock.playing = False  # closing a running Play would flood the page with errors

    get_ipython().events.register("pre_run_cell", stop)
    return clocks


def _current_cell() -> str | None:
    kernel = getattr(get_ipython(), "kernel", None)
    return kernel.get_parent().get("metadata", {}).get("cellId") if kernel else None


class Clock(w.Play):
    """Calls `tick` while `playing`. It must be displayed, but it does not show.

    The browser sets the pace, and sends a tick only when the kernel has finished the last one.
    So no backlog builds up, and closing the tab stops the work.
    """

    def __init__(self, tick: Callable[[], None]) -> None:
        super().__init__(max=10**9, interval=_INTERVAL, repeat=True, layout={"display": "none"})
        self.observe(lambda _: tick() if self.playing else None, "value")
        # A reloaded page has lost its timer, so the clock stops, and the button says Play again.
        self._view_count = 0
        self.observe(lambda _: setattr(self, "playing", False), "_view_count")
        if cell := _current_cell():
            _clocks_by_cell().setdefault(cell, []).append(self)


def button(label: str, action: Callable[[], None], tooltip: str = "") -> w.Button:
    result = w.Button(description=label, tooltip=tooltip or label, layout={"width": "auto"})
    result.on_click(lambda _: action())
    return result
