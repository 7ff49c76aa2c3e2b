import pytest

import spinlab as sl


@pytest.fixture(scope="module")
def lab():
    return sl.labs.quenched()


def test_the_replicas_share_frozen_synapses_in_any_gauge(lab):
    lab.preset("Graph SG1 (Fig. 11)")
    net, twin, synapses = lab.model, lab._journal.names["twin"], lab.model.synapses
    lab.set(c1=0.3)
    lab.step(5)
    assert (net.synapses == synapses).all() and twin.c1 == 0.3
    agreement = net.state * twin.state
    lab._regauge()
    assert (net.synapses == twin.synapses).all() and (net.synapses != synapses).any()
    assert (net.state * twin.state == agreement).all()


def test_the_map_finds_the_two_scales_of_the_graph(lab):
    lab.preset("Graph, Coulomb phase")
    between = 0.03**0.5  # above 1/N, below 1/√N
    assert lab._probe(1.9, between)["q"] < 0.2 < 0.9 < lab._probe(2.1, between)["q"]
