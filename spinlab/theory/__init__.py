"""Solvers for the large-network limit. They share no code with the simulators."""

from spinlab._lazy import loader as _loader

__all__ = ["hopfield", "vector", "quantum", "ring", "lattice", "graph", "ConvergenceError"]
__getattr__ = _loader(__name__, dict.fromkeys(__all__[:-1]))


class ConvergenceError(RuntimeError):
    """A solver did not reach its tolerance, so there is no result to trust."""


def __dir__() -> list[str]:
    return __all__
