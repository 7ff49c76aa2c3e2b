import functools

import numpy as np
import pytest

import spinlab as sl
from spinlab.kernels import lattice as kernel
from spinlab.kernels.lattice_layout import NEURON
from spinlab.models import lattice
from tests.exact import LIMIT, all_states, boltzmann, sigmas
from tests.kernels import plain_lattice as plain

FAST = {"neuron_rate": 1, "synapse_rate": 1}


@functools.cache
def census():
    """The three sums of the 2³ lattice, with how often each triple occurs.

    Every gauge orbit has one member with all S = +1, which leaves 2²⁴ states.
    A state is an integer, with a set bit for each J = -1.
    """
    link = np.arange(24).reshape(3, 2, 2, 2)
    squares = [
        np.stack([link[m], np.roll(link[n], -1, m), np.roll(link[m], -1, n), link[n]], -1)
        for m, n in [(0, 1), (0, 2), (1, 2)]
    ]
    counts = np.zeros(25 * 25 * 97, int)
    for high in range(64):
        states = np.arange(high << 18, high + 1 << 18, dtype=np.uint32)
        loops = detours = 0
        for square in np.reshape(squares, (24, 4)):
            minus = np.bitwise_count(states & np.uint32(np.sum(1 << square)))
            loops = loops + (minus & 1)
            detours = detours + np.where(minus & 1, 4 - minus, minus)
        index = (np.bitwise_count(states).astype(int) * 25 + loops) * 97 + detours
        counts += np.bincount(index, minlength=counts.size)
    negative = np.transpose(np.unravel_index(np.flatnonzero(counts), (25, 25, 97)))
    return [24, 24, 96] - 2 * negative, counts[counts > 0]


def exact(c1, c2, c3, temperature=1):
    sums, counts = census()
    energies = -sums @ [c1, c2, c3]
    weights = counts * boltzmann(energies, temperature)
    values = {"energy": energies / 8, "link": sums[:, 0] / 24, "plaquette": sums[:, 1] / 24}
    values["link²"] = values["link"] ** 2
    return {name: weights @ value / weights.sum() for name, value in values.items()}


def worst(net, sweeps=60_000):
    trace = net.run(sweeps).isel(sweep=slice(1000, None))
    trace["link²"] = trace.link**2
    values = exact(net.c1, net.c2, net.c3, net.temperature)
    return max(sigmas(trace[name], value) for name, value in values.items())


@pytest.mark.parametrize("rates", [(1, 1), (0.1, 0.3), (0.7, 0.9), (0, 1)])
@pytest.mark.parametrize(
    "couplings", [(0.3, 0.4, 0.05), (0.5, -0.6, 0), (-0.4, 0.2, -0.15), (0, 0.5, 0), (0, 0, 0)]
)
def test_matches_enumeration(couplings, rates):
    c1, c2, c3 = couplings
    options = {"neuron_rate": rates[0], "synapse_rate": rates[1], "start": "ordered", "seed": 3}
    assert worst(sl.GaugeLattice(2, c1=c1, c2=c2, c3=c3, temperature=1.3, **options)) < LIMIT


def plain_metropolis(change, temperature, rate):
    return (2.0**31 * rate * np.exp(-np.maximum(change, 0) / temperature)).astype(np.uint32)


def half_the_change(change, temperature, rate, right=lattice.flip_thresholds):
    return right(change / 2, temperature, rate)


@pytest.mark.parametrize(("wrong", "c1"), [(plain_metropolis, 0), (half_the_change, 0.3)])
def test_wrong_samplers_are_rejected(monkeypatch, wrong, c1):
    monkeypatch.setattr(lattice, "flip_thresholds", wrong)
    monkeypatch.setattr(lattice, "_acceptance", lattice._acceptance.__wrapped__)
    assert worst(sl.GaugeLattice(2, c1=c1, start="ordered", seed=3, **FAST)) > LIMIT


@pytest.mark.parametrize("c3", [0, 0.1])
def test_neurons_on_frozen_synapses_match_enumeration(c3):
    net = sl.GaugeLattice(2, c1=0.4, c3=c3, neuron_rate=1, synapse_rate=0, seed=5)
    energies = -np.array([0.4, 0, c3]) @ np.transpose(
        [plain.sums(state.reshape(2, 2, 2), net.synapses) for state in all_states(8)]
    )
    assert sigmas(net.run(50_000).energy, boltzmann(energies, 1) @ energies / 8) < LIMIT


@pytest.mark.parametrize("size", [2, 3, 4, 5, 16, 21, 22])
def test_observables_equal_the_plain_sums_after_sweeps(size):
    net = sl.GaugeLattice(size, c1=0.3, c2=-0.7, c3=0.11, seed=size, **FAST)
    net.step(5)
    links, loops, _ = plain.sums(net.state, net.synapses) / (3 * size**3)
    energy = plain.energy(net.state, net.synapses, 0.3, -0.7, 0.11)
    assert net.observe() == pytest.approx({"energy": energy, "link": links, "plaquette": loops})
    assert sum(net.energy_terms().values()) == pytest.approx(energy)
    assert net.links().mean() == pytest.approx(links)
    assert net.wilson_loop(1, 1) == pytest.approx(loops)


@pytest.mark.parametrize("size", [3, 4, 5])
def test_agrees_with_the_plain_twin_on_odd_and_even_sides(size):
    couplings = {"c1": 0.25, "c2": 0.3, "c3": 0.04}
    net = sl.GaugeLattice(size, **couplings, seed=1, **FAST)
    state, generator, energies = (
        (net.state.copy(), net.synapses.copy()),
        np.random.default_rng(1),
        [],
    )
    for _ in range(1500):
        plain.sweep(*state, *couplings.values(), 1.0, 0.9, 4, generator)
        energies.append(plain.energy(*state, **couplings))
    # Ours runs twenty times as long, so its own error hardly counts.
    assert sigmas(energies[50:], float(net.run(120_000, 4).energy[50:].mean())) < LIMIT


@pytest.mark.parametrize("size", [3, 4, 21])
def test_a_cold_sweep_never_raises_the_energy_and_reaches_every_variable(size):
    net = sl.GaugeLattice(size, c1=0.31, c2=0.5, c3=-0.07, temperature=0, seed=0, **FAST)
    assert (np.diff(net.run(10).energy) <= 1e-12).all()
    free = sl.GaugeLattice(size, c1=0, start="ordered", seed=0, **FAST)
    moved = np.zeros((4, size, size, size), bool)
    for _ in range(40):
        free.step()
        moved |= np.concatenate([free.synapses, free.state[None]]) < 0
    assert moved.all()


def test_codes_name_all_the_terms():
    assert kernel.negative_terms(NEURON)[1][6 + 8 * 24].tolist() == [6, 0, 24]
    assert kernel.negative_terms(0)[1][1 + 2 * 4 + 16 * 12].tolist() == [1, 4, 12]


@pytest.mark.parametrize(
    ("couplings", "energy"),
    [((0.3, 0.5, 0.05), -2.889), ((0.1, 0.9, 0), -2.708), ((0.6, 0.2, 0), -1.417)],
)
def test_reference_energies(couplings, energy):
    c1, c2, c3 = couplings
    net = sl.GaugeLattice(8, c1=c1, c2=c2, c3=c3, start="ordered", seed=0, **FAST)
    found = sl.measure(net, sweeps=30_000, warmup=1000)
    assert abs(found.energy - energy) < 0.003 + LIMIT * found.energy_error


def test_a_gauge_transformation_scrambles_the_variables_and_no_observable():
    net = sl.GaugeLattice(5, c1=0.7, c2=-0.3, c3=0.2, seed=0)
    net.learn(net.state, 20)
    net.step(10)
    seen, state, links, loop = net.observe(), net.state, net.links(), net.wilson_loop(2, 3)
    net.gauge_transform()
    assert net.observe() == seen
    assert np.array_equal(net.links(), links)
    assert net.wilson_loop(2, 3) == loop
    assert 0.3 < np.mean(net.state != state) < 0.7


def test_wilson_loops_of_independent_links_follow_the_perimeter():
    net, loops = sl.GaugeLattice(8, c1=1.2, seed=0, **FAST), []
    for _ in range(200):
        net.step(3)
        loops.append(net.wilson_loop(2, 3))
    assert sigmas(loops[10:], np.tanh(1.2) ** 10, blocks=19) < LIMIT


@pytest.mark.parametrize(
    ("couplings", "learning", "rate", "expected"),
    [
        ({"c1": 1}, 50, 0, 0.957),
        ({"c1": 1}, 10, 0, 0.635),
        ({"c1": 1, "c2": 0.4}, 50, 0, 0.993),
        ({"c1": 1, "c2": 1}, 50, 0, 0.48),
        ({"c1": 1}, 50, 0.01, 0.76),
        ({"c1": 1}, 50, 0.1, 0.37),
        ({"c1": 0, "c2": 1}, 50, 0, 0),
        ({"c1": 0, "c3": 1}, 50, 0, 0.91),
    ],
)
def test_recall_table(couplings, learning, rate, expected):
    """O_S from a separate implementation, good to ±0.02."""
    overlaps = []
    for seed in range(24):
        net = sl.GaugeLattice(16, **couplings, seed=seed)
        net.learn(sl.patterns.random(1, 16**3, seed=seed)[0], learning)
        net.synapse_rate = rate
        net.cue(noise=0.1)
        net.step(250)
        overlaps.append(net.observe()["neuron_overlap"])
    assert abs(np.mean(overlaps) - expected) < 0.02 + 2 * np.std(overlaps) / np.sqrt(23)


def test_learning_holds_the_picture_and_follows_the_exact_curve():
    cat = sl.patterns.gallery(["cat"])[0]
    net = sl.GaugeLattice(16, c1=1, seed=0)
    net.learn(cat, 10)
    assert np.array_equal(net.picture, cat)
    assert np.array_equal(net.state[1], cat[:16, 16:32])
    assert net.neuron_rate == 0.1
    kept = (1 - 0.1 * (1 + np.exp(-2))) ** 10  # each link is a chain of two states
    seen, error = net.observe(), 1 / np.sqrt(3 * 16**3)
    assert seen["link"] == pytest.approx(np.tanh(1) * (1 - kept), abs=LIMIT * error)
    assert seen["synapse_overlap"] == pytest.approx(kept, abs=LIMIT * error)


def test_the_protocol_explains_its_misuse():
    net = sl.GaugeLattice(4, c1=1, synapse_rate=0)
    with pytest.raises(ValueError, match="call learn"):
        net.cue(noise=0.1)
    with pytest.raises(ValueError, match="64 entries"):
        net.learn(np.ones(65), 1)
    with pytest.raises(ValueError, match="synapse_rate is 0"):
        net.learn(np.ones(64), 1)
    assert "neuron_overlap" not in net.observe()
