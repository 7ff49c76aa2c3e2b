"""The clock that drives frames, and plain buttons."""

import asyncio
import contextlib
import time
from collections.abc import Callable, Iterable
from functools import cache
from typing import Any

import ipywidgets as w
from IPython import get_ipython

_BEAT = 100  # ms between the browser's beats, at the least
_FRAME = 0.032  # seconds between ticks, at the least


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

    The browser sends a beat only when the kernel has answered the last one, and a beat pays for
    at most `ticks` calls. So no backlog builds up, and closing the tab stops the work. One beat
    a frame would halve the frame rate: JupyterLab redraws much of itself for each.

    Messages limit the frame rate, so the widgets that `unhurried` lists send theirs once a beat.
    """

    def __init__(
        self,
        tick: Callable[[], None],
        ticks: int = 4,
        unhurried: Callable[[], Iterable[w.Widget]] = tuple,
    ) -> None:
        super().__init__(max=10**9, interval=_BEAT, repeat=True, layout={"display": "none"})
        self._tick, self._ticks, self._credit = tick, ticks, 0
        self._unhurried, self._held = unhurried, contextlib.ExitStack()
        self._timer: asyncio.TimerHandle | None = None
        self.observe(self._beat, "value")
        # A reloaded page has lost its timer, so the clock stops, and the button says Play again.
        self._view_count = 0
        self.observe(lambda _: setattr(self, "playing", False), "_view_count")
        if cell := _current_cell():
            _clocks_by_cell().setdefault(cell, []).append(self)

    def _beat(self, _: Any) -> None:
        self._credit = self._ticks
        self._held.close()
        for widget in self._unhurried():
            self._held.enter_context(widget.hold_sync())
        if self._timer is None:
            self._spend()

    def _spend(self) -> None:
        self._timer = None
        if self.playing and self._credit:
            self._credit -= 1
            due = time.monotonic() + _FRAME
            self._tick()
            with contextlib.suppress(RuntimeError):  # outside a kernel there is no loop
                wait = max(due - time.monotonic(), 0.002)
                self._timer = asyncio.get_running_loop().call_later(wait, self._spend)
        if self._timer is None:
            self._held.close()


def button(label: str, action: Callable[[], None], tooltip: str = "") -> w.Button:
    result = w.Button(description=label, tooltip=tooltip or label, layout={"width": "auto"})
    result.on_click(lambda _: action())
    return result
