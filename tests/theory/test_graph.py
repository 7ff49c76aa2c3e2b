import numpy as np
import pytest
from scipy.special import entr

import spinlab as sl
from spinlab.theory import graph
from tests.exact import LIMIT, all_states, boltzmann
from tests.exact_graph import enumerate_graph


def test_reference_transitions():
    lines = graph.boundaries(64, [0, 1.4, 10])
    assert lines.higgs_c1[0] == pytest.approx(0.2099, abs=5e-5)
    assert lines.coulomb_c2 == pytest.approx(2.081, abs=5e-4)
    assert lines.higgs_c1[2] == pytest.approx(1 / 63, rel=1e-4)
    assert lines.higgs_order.values.tolist() == [1, 1, 2] and lines.coulomb_order == 1
    # At the jump m ≈ 1, so the neurons' entropy pays for the links' gain.
    assert np.log(np.cosh(lines.higgs_c1[0])) == pytest.approx(2 * np.log(2) / 63, rel=0.01)


@pytest.mark.parametrize("c1, c2", [(0.1, 0.5), (0.9, 0), (0.05, 4), (-0.7, -2), (0.8, -5)])
def test_mean_field_is_the_best_product_distribution(c1, c2):
    size, (m, big_m) = 6, np.meshgrid(np.linspace(0, 1, 501), np.linspace(-1, 1, 1001))
    entropies = [entr((1 + x) / 2) + entr((1 - x) / 2) for x in (m, big_m)]
    f = -15 * c1 * m**2 * big_m - 20 * c2 / size * big_m**3 - 6 * entropies[0] - 15 * entropies[1]
    found, best = graph.mean_field(size, c1=c1, c2=c2), f.argmin()
    assert 0 <= f.min() / size - found.free_energy + 1e-12 < 1e-3
    assert (found.neuron, found.synapse) == pytest.approx(
        (m.flat[best], big_m.flat[best]), abs=0.01
    )


def test_mean_field_bounds_the_exact_free_energy():
    _, links, triangles = enumerate_graph(np.ones((5, 5)))
    for c1, c2 in [(0, 0), (0.3, 1), (1.5, 4)]:
        exact = -np.logaddexp.reduce(c1 * links + c2 / 5 * triangles, axis=None) / 5
        # It counts one ordered state, where the true sum has all 2^N gauge copies.
        assert -1e-12 <= graph.mean_field(5, c1=c1, c2=c2).free_energy - exact <= 1.1 * np.log(2)


@pytest.mark.parametrize("connectivity, c2", [(1, 0.5), (0.5, 2)])
def test_mean_field_gives_the_link_of_a_large_network(connectivity, c2):
    net = sl.GaugeGraph(300, c1=0.7, c2=c2, connectivity=connectivity, synapse_rate=1, seed=0)
    net.step(100)
    found = graph.mean_field(300, c1=0.7, c2=c2, connectivity=connectivity)
    assert net.run(200).link.mean() == pytest.approx(found.synapse, abs=1 / 300)


def test_phase_diagram_agrees_with_points_and_boundaries():
    c1, c2 = np.linspace(0.001, 0.3, 12), np.linspace(0, 3, 9)
    diagram, lines = graph.phase_diagram(64, c1, c2), graph.boundaries(64, c2)
    assert ((diagram.phase == "Higgs") == (diagram.c1 > lines.higgs_c1)).all()
    assert diagram.synapse[7, 4] == graph.mean_field(64, c1=c1[7], c2=c2[4]).synapse


def test_single_link_matches_enumeration():
    wiring = sl.GaugeGraph(5, c1=0, connectivity=0.6, seed=0).synapses
    energies = -0.8 * enumerate_graph(wiring)[1]
    weights, exact = boltzmann(energies, 1), graph.single_link(5, [0.8], connectivity=0.6)
    mean = np.sum(weights * energies)
    assert 5 * exact.energy.item() == pytest.approx(mean)
    assert 5 * exact.specific_heat.item() == pytest.approx(np.sum(weights * energies**2) - mean**2)


def test_ising_limit_matches_enumeration_and_its_saddle_point():
    sums = all_states(9).sum(axis=1)
    energies = -0.2 * (sums**2 - 9) / 2
    weights, found = boltzmann(energies, 1), graph.infinite_range_ising(9, [0.2])
    assert 9 * found.neuron.item() == pytest.approx(weights @ np.abs(sums))
    assert 9 * found.specific_heat.item() == pytest.approx(
        np.cov(energies, aweights=weights, ddof=0)
    )
    c1 = np.array([0.5, 1.3, 2, 50]) / 10**5
    large, saddle = (graph.infinite_range_ising(10**5, c1, exact=e) for e in (True, False))
    for name in large:
        np.testing.assert_allclose(large[name], saddle[name], atol=0.005)


def test_simulation_reaches_the_ising_limit():
    net = sl.GaugeGraph(24, c1=0.06, c2=20, neuron_rate=1, start="ordered", seed=1)
    found, exact = (
        sl.measure(net, sweeps=20_000, warmup=100),
        graph.infinite_range_ising(24, [0.06]),
    )
    assert abs(found.energy_c1 - exact.energy.item()) < LIMIT * found.energy_c1_error


@pytest.mark.parametrize("connectivity", [1, 0.5])
def test_replicas_lock_only_beyond_the_glass_transition(connectivity):
    critical = graph.glass_transition(200, connectivity=connectivity)
    below, above = (
        sl.quench(
            sl.GaugeGraph(200, c1=x * critical, connectivity=connectivity, seed=2),
            samples=8,
            sweeps=400,
            warmup=400,
            synapse_sweeps=2,
        ).q
        for x in (0.7, 1.6)
    )
    assert below < 0.1 < 0.2 < above


def test_bad_input_is_named():
    with pytest.raises(ValueError, match="size"):
        graph.mean_field(1, c1=1, c2=1)
    with pytest.raises(ValueError, match="connectivity"):
        graph.glass_transition(10, connectivity=0)
    with pytest.raises(ValueError, match="c2_values"):
        graph.boundaries(10, [-1])


def test_glass_overlap_has_the_known_ends():
    assert graph.glass_overlap(100, c1=0.1) == 0
    assert graph.glass_overlap(100, c1=0.1001) == pytest.approx(0.001, rel=0.01)  # 1 - T/T_g
    assert 1 - graph.glass_overlap(100, c1=100) == pytest.approx(
        np.sqrt(2 / np.pi) / 1000, rel=0.01
    )
