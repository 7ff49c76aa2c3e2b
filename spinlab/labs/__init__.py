"""One live panel a model: `hopfield()`, `vector()`, `quantum()`, `ring()` and so on.

Each takes `preset`, the name of the preset to start from, and `seed`, which picks the sample.
"""

import sys as _sys
from types import ModuleType as _ModuleType

from spinlab._lazy import loader as _loader

__all__ = ["hopfield", "vector", "quantum", "ring", "lattice", "graph", "quenched"]
__getattr__ = _loader(__name__, {name: name for name in __all__})


def __dir__() -> list[str]:
    return __all__


class _Package(_ModuleType):
    def __setattr__(self, name: str, value: object) -> None:
        # Importing the file labs/ring.py must not hide the function labs.ring.
        if not (name in __all__ and isinstance(value, _ModuleType)):
            super().__setattr__(name, value)


_sys.modules[__name__].__class__ = _Package
