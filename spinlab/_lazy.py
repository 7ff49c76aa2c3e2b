"""Import on first use, so that a script never pays for widgets or plots."""

from collections.abc import Callable
from importlib import import_module
from typing import Any


def loader(package: str, homes: dict[str, str | None]) -> Callable[[str], Any]:
    """Return a module `__getattr__`. `homes` maps a name to its module, or a submodule to None."""

    def load(name: str) -> Any:
        if name not in homes:
            raise AttributeError(f"{package} has no {name!r}; it offers {', '.join(homes)}")
        home = homes[name]
        module = import_module(f"{package}.{home or name}")
        return getattr(module, name) if home else module

    return load
