"""Theory of the gauge graph (Takafuji, Nakano and Matsui, Appendices B to E).

Every coupling here is divided by the temperature: `c1` stands for βc1, and so on.
"""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from spinlab import _checks
from spinlab._version import __version__
from spinlab.theory._mean_field import Landscape, MeanField, _curie_weiss, axis, coupling, onset
from spinlab.theory._roots import root

if TYPE_CHECKING:
    import xarray as xr

__all__ = [
    "boundaries",
    "glass_overlap",
    "glass_transition",
    "infinite_range_ising",
    "mean_field",
    "phase_diagram",
    "single_link",
]


def _size(size: Any) -> int:
    return _checks.integer("size", size, 2, 10**6)


def _share(connectivity: Any) -> float:
    return _checks.number("connectivity", connectivity, 1e-6, 1)


def _landscape(size: int, c1: Any, c2: Any, p: float = 1) -> Landscape:
    links = p * (size - 1) / 2
    return Landscape(links, 3, direct=c1 * links, loop=c2 * links * p**2 * (size - 2) / (3 * size))


def _along_c1(c1: np.ndarray, variables: dict[str, np.ndarray], **attrs: Any) -> xr.Dataset:
    import xarray as xr

    labelled = {name: ("c1", values) for name, values in variables.items()}
    return xr.Dataset(labelled, {"c1": c1}, {**attrs, "version": __version__})


def mean_field(size: int, *, c1: float, c2: float, connectivity: float = 1) -> MeanField:
    """Return the lowest minimum of the variational free energy per neuron (Eq. D.3).

    With s the entropy of a spin, and l = p (N - 1) / 2 synapses to a neuron,

        βf = -l [c1 m² M + p² c2 (N - 2) / 3N · M³ + s(M)] - s(m),
        m = tanh(2 l c1 m M),    M = tanh(c1 m² + p² c2 (N - 2) / N · M²).

    Returns
    -------
    A named tuple of `neuron` (m ≥ 0), `synapse` (M), `free_energy` (βf per neuron) and `phase`:
    "Higgs", "Coulomb" or "confinement".

    Examples
    --------
    >>> result = mean_field(64, c1=0.01, c2=2.5)
    >>> result.phase, round(result.synapse, 3)
    ('Coulomb', 0.981)
    """
    c1, c2 = coupling("c1", c1), coupling("c2", c2)
    return _landscape(_size(size), c1, c2, _share(connectivity)).minimize().point()


def phase_diagram(
    size: int, c1_values: ArrayLike, c2_values: ArrayLike, *, connectivity: float = 1
) -> xr.Dataset:
    """Return `mean_field` on a grid: `neuron`, `synapse`, `free_energy` and `phase` over (c1, c2).

    Examples
    --------
    >>> phase_diagram(64, [0.01, 0.3], [1, 3]).phase.values.tolist()
    [['confinement', 'Coulomb'], ['Higgs', 'Higgs']]
    """
    size, p = _size(size), _share(connectivity)
    c1, c2 = axis("c1_values", c1_values), axis("c2_values", c2_values)
    found = _landscape(size, c1[:, None], c2, p).minimize()
    return found.dataset({"c1": c1, "c2": c2}, size=size, connectivity=p)


def boundaries(size: int, c2_values: ArrayLike, *, connectivity: float = 1) -> xr.Dataset:
    """Return the mean field's phase boundaries for c1, c2 ≥ 0, with the order of each transition.

    Returns
    -------
    xarray.Dataset
        Along `c2`: `higgs_c1`, above which the Higgs phase lies; `higgs_order`, 1 or 2; and the
        `neuron_jump` and `synapse_jump` there. Below that line, confinement gives way to the
        Coulomb phase at `coulomb_c2`, with `coulomb_order`. The two lines meet at `triple_c1`.

    Examples
    --------
    >>> lines = boundaries(64, [0, 3])
    >>> lines.higgs_c1.values.round(4), lines.higgs_order.values
    (array([0.2099, 0.016 ]), array([1, 2]))
    >>> round(float(lines.coulomb_c2), 3)
    2.081
    """
    import xarray as xr

    size, p = _checks.integer("size", size, 3, 10**6), _share(connectivity)
    c2 = axis("c2_values", c2_values)
    _checks.number("each of c2_values", c2.min(), 0)
    coulomb = onset(lambda c2: _landscape(size, 0, c2, p), lambda found: found.synapse > 0)
    higgs = onset(
        lambda c1: _landscape(size, np.maximum(c1, 0), np.append(c2, coulomb.coupling), p),
        lambda found: found.neuron > 0,
    )
    names = "higgs_c1", "higgs_order", "neuron_jump", "synapse_jump"
    variables = {
        **{name: ("c2", values[:-1]) for name, values in zip(names, higgs, strict=True)},
        "coulomb_c2": coulomb.coupling,
        "coulomb_order": coulomb.order,
        "triple_c1": higgs.coupling[-1],
    }
    attrs = {"size": size, "connectivity": p, "version": __version__}
    return xr.Dataset(variables, {"c2": c2}, attrs)


def single_link(size: int, c1_values: ArrayLike, *, connectivity: float = 1) -> xr.Dataset:
    """Return the exact solution at c2 = 0 (Eq. B.3), where the links SJS are independent.

    Along `c1`: `link` = tanh c1 and `triangle` = tanh³ c1; and per neuron, with l = p (N - 1) / 2,
    `energy` = -l c1 tanh c1 and `specific_heat` = l c1² / cosh² c1.

    Examples
    --------
    >>> exact = single_link(64, np.linspace(1, 1.5, 5001))
    >>> round(float(exact.specific_heat.idxmax()), 4)
    1.1997
    """
    size, p = _size(size), _checks.number("connectivity", connectivity, 0, 1)
    c1 = axis("c1_values", c1_values)
    link, links = np.tanh(c1), p * (size - 1) / 2
    variables = {
        "link": link,
        "triangle": link**3,
        "energy": -links * c1 * link,
        "specific_heat": links * c1**2 * (1 - link**2),
    }
    return _along_c1(c1, variables, size=size, connectivity=p)


def infinite_range_ising(size: int, c1_values: ArrayLike, *, exact: bool = True) -> xr.Dataset:
    """Return the limit c2 → ∞, in which J is a gauge copy of 1 and E = -c1 Σ_{i<j} S_i S_j.

    Along `c1`: `neuron`, the mean of |Σ S| / N in that gauge, and per neuron `energy` and
    `specific_heat`. They are summed exactly over the N + 1 values of Σ S. With `exact=False` they
    come from the saddle point m = tanh(N c1 m) (Eq. C.2), which orders at N c1 = 1.

    Examples
    --------
    >>> infinite_range_ising(100, [0.009, 0.02], exact=False).neuron.values.round(4)
    array([0.    , 0.9575])
    """
    size, c1 = _size(size), axis("c1_values", c1_values)
    if exact:
        _checks.memory(f"a sum over {size} neurons at {c1.size} couplings", 40 * size * c1.size)
        up = np.arange(size + 1)
        ways = np.append(0, np.cumsum(np.log(up[:0:-1] / up[1:])))  # ln (N choose up)
        energies = -c1[:, None] * ((2 * up - size) ** 2 - size) / 2
        weights = np.exp(ways - energies - np.max(ways - energies, axis=1, keepdims=True))
        weights /= weights.sum(axis=1, keepdims=True)
        m, energy = weights @ np.abs(2 * up / size - 1), np.sum(weights * energies, axis=1) / size
        heat = np.sum(weights * (energies - size * energy[:, None]) ** 2, axis=1) / size
    else:
        gain = size * c1
        m = _curie_weiss(gain)
        energy, slope = -gain * m**2 / 2, gain * (1 - m**2)
        heat = np.divide(gain * m**2 * slope, 1 - slope, out=np.zeros_like(m), where=m > 0)
    return _along_c1(c1, {"neuron": m, "energy": energy, "specific_heat": heat}, size=size)


def glass_transition(size: int, *, connectivity: float = 1) -> float:
    """Return the c1 = 1 / √(pN) at which neurons freeze in fixed random synapses (Eq. E.5).

    This is the transition of the Sherrington-Kirkpatrick model with the same variance of the
    couplings. It holds for large pN; a small network's specific heat peaks later.

    Examples
    --------
    >>> glass_transition(64)
    0.125
    """
    return float(1 / np.sqrt(_share(connectivity) * _size(size)))


def glass_overlap(size: int, *, c1: float) -> float:
    """Return Sherrington and Kirkpatrick's overlap q of two replicas in fixed random synapses.

        q = ⟨tanh²(c1 √(Nq) z)⟩,    with z a standard normal variable.

    This is the replica-symmetric solution. It is 0 up to `glass_transition`, and beyond that an
    approximation: the true overlap has a spread, which this one number stands for.

    Examples
    --------
    >>> round(glass_overlap(100, c1=0.2), 4)
    0.5304
    """
    gain = abs(coupling("c1", c1)) * np.sqrt(_size(size))
    if gain <= 1 + 1e-9:
        return 0.0

    def excess(q: float) -> float:
        width = gain * np.sqrt(q)
        # The trapezoid rule, out to where the Gaussian or sech² has died, converges very fast.
        z = np.linspace(-1, 1, 401) * min(9, 20 / width)
        weights = np.exp(-(z**2) / 2) * (z[1] - z[0]) / np.sqrt(2 * np.pi)
        squares = np.tanh(width * z) ** 2
        return float((weights @ squares if width < 1 else 1 - weights @ (1 - squares)) / q - 1)

    return root(excess, 1e-12, 1)
