"""Sliders and menus, by name."""

import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Literal

import ipywidgets as w

from spinlab import _checks

# What a change does: set the model's attribute of that name, restart the run, or only tell the lab.
Effect = Literal["model", "restart", "lab"]


@dataclass(frozen=True)
class Slider:
    """A number from `low` to `high`; a whole one if `step` is an int.

    A `heavy` slider, like one that restarts the run, acts only when the mouse lets go.
    """

    name: str
    label: str
    value: float
    low: float
    high: float
    step: float
    effect: Effect = "model"
    heavy: bool = False

    def widget(self) -> w.ValueWidget:
        options = {"min": self.low, "max": self.high, "step": self.step, "value": self.value}
        options["continuous_update"] = self.effect != "restart" and not self.heavy
        if isinstance(self.step, int):
            return w.IntSlider(**options)
        digits = max(1, -math.floor(math.log10(self.step) + 1e-9))
        return w.FloatSlider(readout_format=f".{digits}f", **options)

    def check(self, value: Any) -> float:
        check = _checks.integer if isinstance(self.step, int) else _checks.number
        return check(self.name, value, self.low, self.high)


@dataclass(frozen=True)
class Choice:
    """One of `options`, which maps what the menu shows to values. None is not a value."""

    name: str
    label: str
    value: Any
    options: Mapping[str, Any]
    effect: Effect = "model"

    def widget(self) -> w.ValueWidget:
        return w.Dropdown(options=list(self.options.items()), value=self.value)

    def check(self, value: Any) -> Any:
        if value in self.options.values():
            return value
        allowed = ", ".join(map(repr, self.options.values()))
        raise ValueError(f"{self.name} must be one of {allowed}, not {value!r}")


def _echo(change: Any) -> bool:
    """Whether the browser only sent back the value that we set, with a rounding error."""
    return isinstance(change["new"], float) and abs(change["new"] - change["old"]) < 1e-9


class Controls(Mapping[str, Any]):
    """The controls' values by name. `changed` hears of each change that the user makes."""

    def __init__(
        self, specs: Sequence[Slider | Choice], changed: Callable[[set[str]], None]
    ) -> None:
        self.specs = {spec.name: spec for spec in specs}
        self.widgets = {spec.name: spec.widget() for spec in specs}
        self._quiet = False
        for name, widget in self.widgets.items():
            widget.description = self.specs[name].label
            widget.style.description_width = "initial"  # never cut; the style sheet aligns them
            widget.layout.width = "auto"
            widget.observe(
                lambda c, n=name: None if self._quiet or _echo(c) else changed({n}), "value"
            )

    def assign(self, values: Mapping[str, Any]) -> None:
        """Move several controls, or none if a value is bad, without calling `changed`."""
        clean = {
            name: self.specs[_checks.choice("a control's name", name, self.specs)].check(value)
            for name, value in values.items()
        }
        self._quiet = True
        try:
            for name, value in clean.items():
                self.widgets[name].value = value
        finally:
            self._quiet = False

    def clip(self, name: str, value: float) -> float:
        """The slider's position nearest to `value`."""
        spec = self.specs[name]
        assert isinstance(spec, Slider)
        return min(max(round(round(value / spec.step) * spec.step, 9), spec.low), spec.high)

    def __getitem__(self, name: str) -> Any:
        value = self.widgets[name].value
        return round(value, 9) if isinstance(value, float) else value

    def __iter__(self) -> Iterator[str]:
        return iter(self.widgets)

    def __len__(self) -> int:
        return len(self.widgets)
