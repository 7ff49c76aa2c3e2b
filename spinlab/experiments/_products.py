"""A model's energy, written out as a sum of products of its variables."""

import itertools
from typing import Any, NamedTuple

import numpy as np

from spinlab import _checks
from spinlab.models.graph import GaugeGraph
from spinlab.models.hopfield import Hopfield
from spinlab.models.lattice import GaugeLattice
from spinlab.models.memory import coupling_matrix

# Terms of one kind: their coefficients, and a row of variable numbers for each.
Family = tuple[Any, np.ndarray]


class Products(NamedTuple):
    """The terms that can change, as kernels/multicanonical.py takes them."""

    values: np.ndarray
    starts: np.ndarray
    terms: np.ndarray
    idle: int
    """How many variables may move, but are in no term."""


def products(model: Any) -> Products:
    """Write out the energy of `model` in its present state. Variables at rate 0 stay fixed."""
    if isinstance(model, Hopfield):
        signs, families = _hopfield(model)
        free = np.ones(signs.size, bool)
    elif isinstance(model, GaugeGraph | GaugeLattice):
        signs, families = _graph(model) if isinstance(model, GaugeGraph) else _lattice(model)
        is_neuron = np.arange(signs.size) < model.neuron_count
        free = np.where(is_neuron, model.neuron_rate, model.synapse_rate) > 0
    else:
        raise TypeError(
            f"model must be a GaugeGraph, a GaugeLattice or a Hopfield network, not {model!r:.60}"
        )
    values, owners, terms, count = [], [], [], 0
    for coefficient, factors in families:
        value = coefficient * signs[factors].prod(axis=1).astype(float)
        changing = (value != 0) & free[factors].any(axis=1)
        rows, columns = np.nonzero(free[factors[changing]])
        values.append(value[changing])
        owners.append(factors[changing][rows, columns])
        terms.append(count + rows)
        count += changing.sum()
    if not count:
        raise ValueError("this model's energy cannot change: its couplings or its rates are all 0")
    owner = np.concatenate(owners)
    degrees = np.unique(owner, return_counts=True)[1]
    return Products(
        np.concatenate(values),
        np.append(0, np.cumsum(degrees)).astype(np.uint64),
        np.concatenate(terms)[np.argsort(owner, kind="stable")].astype(np.uint32),
        int(free.sum()) - len(degrees),
    )


def _fits(terms: float) -> None:
    _checks.memory(f"a multicanonical run with {terms:.3g} terms in the energy", 250 * terms)


def _hopfield(model: Hopfield) -> tuple[np.ndarray, list[Family]]:
    size = model.neuron_count
    _fits(size**2 / 2)
    matrix = coupling_matrix(model.coupling, model.patterns)
    if not np.allclose(matrix, matrix.T):
        raise ValueError("coupling must be a symmetric matrix: otherwise there is no equilibrium")
    patterns = model.patterns.reshape(-1, size).astype(float)
    pairs = np.triu_indices(size, 1)
    couplings = (patterns.T @ matrix @ patterns)[pairs] / size
    return model.state.ravel(), [(-couplings, np.column_stack(pairs))]


def _graph(model: GaugeGraph) -> tuple[np.ndarray, list[Family]]:
    size, synapses = model.size, model.synapses
    _fits(model._link_count + model._triangle_count * bool(model.c2))
    upper = np.triu(synapses != 0)
    i, j = np.nonzero(upper)
    number = np.zeros((size, size), int)
    number[i, j] = size + np.arange(i.size)
    families = [(-model.c1, np.column_stack([i, j, number[i, j]]))]
    for a in range(size if model.c2 else 0):
        later = np.flatnonzero(upper[a])
        b, c = later[np.array(np.nonzero(upper[np.ix_(later, later)]))]
        triangles = np.column_stack([number[a, b], number[b, c], number[a, c]])
        families.append((-model.c2 / size, triangles))
    return np.append(model.state, synapses[i, j]), families


def _lattice(model: GaugeLattice) -> tuple[np.ndarray, list[Family]]:
    _fits(30 * model.neuron_count)
    site, *link = np.arange(4 * model.neuron_count).reshape(4, *model.state.shape)
    # Each link as (one end, the other end, its synapse).
    edges = [np.stack([site, np.roll(site, -1, mu), link[mu]], axis=-1) for mu in range(3)]
    families = [(-model.c1, np.reshape(edges, (-1, 3)))]
    for mu, nu in itertools.combinations(range(3), 2):
        around = edges[mu], np.roll(edges[nu], -1, mu), np.roll(edges[mu], -1, nu), edges[nu]
        sides = np.reshape(around, (4, -1, 3))
        loop = sides[..., 2].T
        families.append((-model.c2, loop))
        for k in range(4):  # a side's own J appears twice, and drops out
            families.append((-model.c3, np.hstack([sides[k, :, :2], np.delete(loop, k, axis=1)])))
    return np.append(model.state, model.synapses), families
