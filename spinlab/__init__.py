"""Simulators, theory and live labs for networks of spins that remember.

>>> import spinlab as sl
>>> net = sl.Hopfield(sl.patterns.random(5, 400, seed=0), seed=1)
>>> net.cue(0, noise=0.2)
>>> float(net.run(20).overlap.sel(pattern=0, sweep=20))
1.0
"""

from spinlab._lazy import loader as _loader
from spinlab._version import __version__ as __version__

_HOMES = {
    "Hopfield": "models.hopfield",
    "VectorHopfield": "models.vector",
    "ClockHopfield": "models.clock",
    "QuantumHopfield": "models.quantum",
    "Ring": "models.ring",
    "GaugeLattice": "models.lattice",
    "GaugeGraph": "models.graph",
    "measure": "experiments.measure",
    "scan": "experiments.scan",
    "hysteresis": "experiments.hysteresis",
    "quench": "experiments.quench",
    "multicanonical": "experiments.multicanonical",
    "check": "exercises.check",
    "live": "widgets.live",
    "Claims": "claims",
    "style": "_style",
    "plot": None,
    "patterns": None,
    "theory": None,
    "labs": None,
}
__all__ = list(_HOMES)
__getattr__ = _loader(__name__, _HOMES)


def __dir__() -> list[str]:
    return __all__
