import asyncio
import csv

import ipywidgets
import numpy as np
import pytest

import spinlab as sl
from spinlab.widgets.journal import Journal, literal
from spinlab.widgets.phase_map import PhaseMap
from spinlab.widgets.picture import Picture
from spinlab.widgets.player import Clock
from spinlab.widgets.recording import Recording
from spinlab.widgets.survey import Survey
from spinlab.widgets.time_chart import TimeChart


class Counter:
    def __init__(self, seed):
        self.state, self.count, self.stride = np.zeros(10), 0, 1.0

    def step(self, sweeps):
        if self.stride > 5:
            raise RuntimeError("<too fast>")
        self.count += self.stride * sweeps

    def observe(self):
        return {"count": self.count, "pair": np.array([1, 2])}


def test_a_students_model_gets_a_lab():
    lab = sl.live(Counter, {"stride": (0, 10)}, theory=lambda model: model.stride)
    lab.set(stride=2)
    lab.step(3)
    assert lab.status == "sweep 3, count 6.00, pair 0 1.00, pair 1 2.00"
    assert "net = Counter(seed=0)\nnet.stride = 2.0\nnet.step(3)\n" in lab.code


def test_an_error_stops_the_player_and_shows_but_raises_in_a_cell():
    lab = sl.live(Counter, {"stride": (0, 10)})
    lab.set(stride=9)
    lab._clock.playing = True
    lab._clock.value += 1
    assert not lab._clock.playing
    assert lab._notice.value == "&lt;too fast&gt;"
    with pytest.raises(RuntimeError):
        lab.step()


@pytest.mark.parametrize(
    ("make", "sliders", "words"),
    [
        (Counter(0), {}, "class or a function"),
        (lambda seed: 3, {}, "state is missing"),
        (Counter, {"strid": (0, 1)}, "no 'strid'"),
        (Counter, {"stride": (2, 3)}, "from 2 to 3"),
        (Counter, {"stride": (1, 1)}, "above 1"),
    ],
)
def test_live_says_what_a_model_lacks(make, sliders, words):
    with pytest.raises((TypeError, ValueError), match=words):
        sl.live(make, sliders)


@pytest.mark.parametrize("value", [np.eye(9, dtype=bool), np.linspace(0, 1, 50), np.eye(2), "it's"])
def test_a_literal_gives_its_value_back(value):
    journal, names = Journal(), {}
    journal.run(f"value = {literal(value)}")
    exec(journal.script().rpartition("print")[0], names)
    assert np.array_equal(names["value"], value)


def test_beats_do_not_pile_up_and_pause_acts_at_once():
    async def ticks(beats, pause):
        calls = []
        clock = Clock(lambda: calls.append(1))
        clock.playing = True
        for _ in range(beats):
            clock.value += 1
        clock.playing = not pause
        while clock._timer:
            await asyncio.sleep(0.01)
        return len(calls)

    assert [asyncio.run(ticks(*case)) for case in [(1, False), (50, False), (50, True)]] == [
        4,
        5,
        1,
    ]


@pytest.mark.parametrize(("pause", "expected"), [(False, ["4"]), (True, ["1"])])
def test_an_unhurried_widget_sends_only_its_last_value_of_a_beat(pause, expected):
    text, sent = ipywidgets.HTML("0"), []
    text.send_state = lambda keys: keys and sent.append(text.value)

    def tick():
        text.value = str(int(text.value) + 1)

    async def beat():
        clock = Clock(tick, unhurried=lambda: [text])
        clock.playing = True
        clock.value += 1
        clock.playing = not pause
        while clock._timer:
            await asyncio.sleep(0.01)

    asyncio.run(beat())
    assert sent == expected


def test_a_long_run_is_thinned_evenly_and_keeps_both_ends():
    recording = Recording()
    for time in range(10_002):
        recording.add(time, {"m": np.array([time, 0])}, [])
    rows = list(csv.DictReader(recording.csv().decode().splitlines()))
    times = [int(row["sweep"]) for row in rows]
    assert times == [*range(0, 10_001, 8), 10_001]
    assert [int(row["m_0"]) for row in rows] == times


@pytest.mark.parametrize("step", [0.001, 1, 1000])
def test_a_time_chart_stays_bounded_and_shows_the_present(step):
    chart = TimeChart("", ("", 0, 1), span=100)
    chart.series("m", "red")
    for frame in range(1500):
        chart.add(frame * step, {"m": 1})
        assert len(chart._marks["_curves"].x) <= 600
        assert chart._scales["x"].min <= frame * step <= chart._scales["x"].max * (1 + 1e-9)


def test_a_level_theory_line_keeps_its_history_and_stops_changing():
    chart = TimeChart("", ("", 0, 1), span=100)
    chart.series("theory", "red", dashed=True)
    for time, value in enumerate([1, 1, 1, 1, 0.5, 0.5, 0.5]):
        chart.add(time, {"theory": value})
    line = chart._marks["theory"]
    assert (line.x.tolist(), line.y.tolist()) == ([0, 3, 4, 100], [1, 1, 0.5, 0.5])


def test_a_stroke_lands_under_the_mouse():
    picture, masks = Picture(""), []
    picture.show(np.ones((40, 40)))
    picture.on_stroke(masks.append)
    box = {"boundingRectWidth": 200, "boundingRectHeight": 400}  # the picture is at y = 100..300
    for kind, x in [("mousemove", 7), ("mousedown", 52), ("mousemove", 100), ("mouseup", 152)]:
        picture._mouse({"type": kind, "relativeX": x, "relativeY": 152, **box})
    rows, columns = np.nonzero(masks[0])
    assert (rows.min(), rows.max(), columns.min(), columns.max()) == (9, 11, 9, 31)


def test_a_survey_fills_its_map_and_stops():
    chart = PhaseMap("", ("x", 0, 1), ("y", 0, 1))
    survey = Survey(chart, {"product": lambda x, y: x * y}, lambda action: action, count=4)
    survey.children[0].click()
    while survey._clock.playing:
        survey._clock.value += 1
    dots = chart._marks["product"]
    assert len(dots.x) == 16
    assert np.allclose(dots.size, dots.x * dots.y)
    survey.children[0].click()
    assert len(dots.x) == 0
