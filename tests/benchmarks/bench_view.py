"""From a key press on a slider to the painted answer, in JupyterLab in Chromium at 1280 × 720.

Each row gives the median for each slider of one view. The clock stops at the first whole answer to the new
settings; the search for the recommended schedule, which may replace it, begins once the slider rests.
"""

import statistics
import tempfile
from pathlib import Path

import stabsched as ss
from stabsched.view.widgets.views import offered
from tests.view.lab import NoBrowser, workbench

TARGET = 100  # milliseconds
SEARCHES = ("map", "dominant_set")  # views without a target, which are left out
TIME_LIMIT = 1  # seconds for each search, which is also all that a first answer gets
DIRECTIONS = (1, 1, 1, 1, -1, -1)  # few enough steps up for the shortest track, and not back to the start
OVERALL, STEP = ".ss-uncertainty .noUi-handle", ".ss-step .noUi-handle"
ONE_TIME = ".ss-controls > :not(.ss-tolerance) .ss-track input:last-child"

# Compiling is done first, and no time goes into the pictures that would be saved with the widgets.
OPENING = """
import stabsched as ss
from stabsched.view.charts import render
render.mimebundle = lambda spec, text: ({}, {})
ss.least_regret(ss.load("joinery"), time_limit=None)
widget = None
"""

# The answer to a move is the first frame for it that has a result, not the one to look at while waiting.
MOVE = """async ([panel, selector, direction]) => {
    const canvas = panel.querySelector(".ss-canvas"), slider = panel.querySelector(selector);
    const before = canvas.dataset.answered;
    const answered = new Promise(done => new MutationObserver((_, watcher) => {
        if (canvas.dataset.answered == before) return;
        watcher.disconnect();
        requestAnimationFrame(() => setTimeout(() => done(performance.now())));
    }).observe(canvas, { attributeFilter: ["data-answered"] }));
    const started = performance.now();
    if (slider.stepUp) {
        slider.stepUp(direction);
        slider.dispatchEvent(new Event("input"));
    } else {
        const key = direction > 0 ? "ArrowRight" : "ArrowLeft";
        slider.dispatchEvent(new KeyboardEvent("keydown", { key, bubbles: true }));
    }
    const late = new Promise(done => setTimeout(() => done(Infinity), 10000));
    const time = await Promise.race([answered, late]) - started;
    await new Promise(done => setTimeout(done, 60));
    return time;
}"""


def median(panel, selector):
    """Milliseconds for a move of one slider, in a run of moves like a slow drag. The first warms up."""
    handle = panel.element_handle()
    moves = [panel.page.evaluate(MOVE, [handle, selector, direction]) for direction in DIRECTIONS]
    return statistics.median(moves[1:])


def redraws(lab, notebook, name):
    """For each view and widget of a bundled shop, its name and the median for each of its sliders."""
    shop, arguments = ss.load(name), f'ss.load("{name}"), time_limit={TIME_LIMIT}'

    def show(code):
        """The widget of this code, once its search has ended."""
        cell = f"widget and widget.close(); widget = {code}; widget.wait(); widget"
        panel = lab.show(notebook, cell).locator(".ss-panel")
        panel.locator("svg.marks").wait_for()
        panel.evaluate("panel => panel.scrollIntoView()")
        panel.page.wait_for_timeout(300)  # the chart is drawn again for its width
        return panel

    for view in offered(shop):
        if view not in SEARCHES:
            panel = show(f'ss.explore({arguments}, view="{view}")')
            yield view, {"overall": median(panel, OVERALL), "one time": median(panel, ONE_TIME)}
    if shop.uncertain.any():
        yield "beat the plan", {"one time": median(show(f"ss.beat_the_plan({arguments})"), ONE_TIME)}
    yield "day player", {"step": median(show(f"ss.play({arguments})"), STEP)}


def rows(names=None):
    medians = []
    try:
        with tempfile.TemporaryDirectory() as scratch, workbench(Path(scratch)) as lab:
            notebook = lab.run("bench.ipynb", OPENING, "")
            for name in names or ss.examples():
                for view, times in redraws(lab, notebook, name):
                    medians += times.values()
                    measured = ", ".join(f"{label} {time:.0f} ms" for label, time in times.items())
                    yield f"Redraw, {name}, {view}", f"{TARGET} ms", measured, max(times.values()) <= TARGET
    except NoBrowser as reason:
        yield "Redraw", f"{TARGET} ms", f"not measured: {reason}", False
        return
    met = sum(time <= TARGET for time in medians)
    spread = f"least {min(medians):.0f}, middle {statistics.median(medians):.0f}, largest {max(medians):.0f}"
    summary = f"{met} of {len(medians)} controls meet the target; their medians in ms: {spread}"
    yield "Redraw, all controls", f"{TARGET} ms", summary, met == len(medians)
