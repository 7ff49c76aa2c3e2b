"""The labs in Chromium, through the real spinlab command."""

import contextlib
import shutil
import sys
import tempfile
import time
from pathlib import Path

import numpy as np

import spinlab as sl
from tests.benchmarks.scaling import LESSONS
from tests.benchmarks.timing import head, row
from tests.browser.harness import HOW_TO_GET_CHROMIUM, Panel, Server, chromium, run_cell, visit

# A frame counts if the curves changed between two of the browser's own repaints.
COUNT_FRAMES = """(lab, ms) => new Promise(done => {
    let changed = false, count = 0;
    const watcher = new MutationObserver(() => changed = true), end = performance.now() + ms;
    watcher.observe(lab, {subtree: true, attributeFilter: ["d"]});
    const paint = now => {
        count += changed;
        changed = false;
        if (now < end) return requestAnimationFrame(paint);
        watcher.disconnect();
        done(1000 * count / ms);
    };
    requestAnimationFrame(paint);
})"""
# Both the Pause button's label and the preset's name change only when the kernel has answered.
TIME_ANSWER = """(lab, [event, selector]) => {
    const shown = () => (part => part.value || part.textContent)(lab.querySelector(selector));
    const before = shown();
    lab.answer = new Promise(done => lab.addEventListener(event, ({timeStamp}) => {
        const look = () => shown() == before
            ? requestAnimationFrame(look) : done(performance.now() - timeStamp);
        look();
    }, {once: true, capture: true}));
}"""


@contextlib.contextmanager
def stack(**environment):
    with chromium() as browser, tempfile.TemporaryDirectory() as home:
        if browser is None:
            sys.exit(f"this part {HOW_TO_GET_CHROMIUM}")
        with Server(Path(home), **environment) as server:
            yield browser, server


def answer_time(lab, event, selector, act):
    lab.root.evaluate(TIME_ANSWER, [event, selector])
    act()
    return lab.root.evaluate("lab => lab.answer")


def frames():
    head("lab", "frames a second", "slider, ms", "Pause, ms")
    with stack() as (browser, server):
        for name in sl.labs.__all__:
            address = server.notebook(name, f"import spinlab as sl\nsl.labs.{name}()")
            with visit(browser, server, address) as page:
                run_cell(page)
                lab = Panel(page)
                lab.press("Play")
                lab.wait_for_frames(10)
                rate = lab.root.evaluate(COUNT_FRAMES, 8000)
                delays = [_delays(lab) for _ in range(5)]
                row(name, f"{rate:.0f}", *np.median(delays, axis=0).round().astype(int))


def _delays(lab):
    """How long the first slider that acts on the running network takes, and then Pause."""
    lab.root.get_by_label("preset").select_option(index=0)
    lab.page.wait_for_timeout(700)
    handle = (
        lab.root.locator(".widget-slider")
        .filter(has_text="temperature")
        .or_(lab.root.locator(".widget-slider").filter(has_text="c1"))
        .first.locator(".noUi-handle")
    )
    slider = answer_time(lab, "keydown", "select", lambda: handle.press("ArrowRight"))
    pause = answer_time(lab, "click", ".spinlab-play", lambda: lab.press("Pause"))
    lab.press("Play")
    return slider, pause


def start():
    """From running a lesson's first cell to the lab's first frame after Play."""
    head("lesson", "empty numba cache, s", "warm, s", "warm, not preloaded, s")
    with tempfile.TemporaryDirectory() as cache, stack(NUMBA_CACHE_DIR=cache) as (browser, server):
        for path in LESSONS:
            shutil.rmtree(cache)
            Path(cache).mkdir()
            # Only a notebook with a lesson's number is preloaded.
            shutil.copy(path, server.home / "spinlab-lessons" / f"copy_{path.name}")
            turns = {"cold": path.name, "warm": path.name, "plain": f"copy_{path.name}"}
            addresses = [f"/lab/workspaces/{k}{path.stem[:2]}/tree/{v}" for k, v in turns.items()]
            row(path.stem, *(f"{_first_frame(browser, server, a):.1f}" for a in addresses))


def _first_frame(browser, server, address):
    with visit(browser, server, address) as page:
        page.get_by_text("| Idle").wait_for()
        page.wait_for_timeout(3000)  # the page finishes drawing the lesson
        run_cell(page)
        begin = time.perf_counter()
        lab = Panel(page)
        lab.button("Play").dispatch_event("click")
        lab.wait_for_frames(1)
        return time.perf_counter() - begin
