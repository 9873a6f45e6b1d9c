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
SEARCHES = ("map", "dominant_set")  # views without a target
TIME_LIMIT = 2  # seconds for each search, so that the largest shop's do not take up the run
OVERALL, ONE_TIME = (
    ".ss-uncertainty .noUi-handle",
    ".ss-controls > :not(.ss-tolerance) .ss-track input:last-child",
)

# The answer to a move is the first frame after it that has a result, not the one to look at while waiting.
MOVE = """async ([panel, selector, direction]) => {
    const canvas = panel.querySelector(".ss-canvas"), slider = panel.querySelector(selector);
    const answered = new Promise(done => new MutationObserver((_, watcher) => {
        if (canvas.dataset.answer != "true") return;
        watcher.disconnect();
        requestAnimationFrame(() => setTimeout(() => done(performance.now())));
    }).observe(canvas, { attributeFilter: ["data-drawn"] }));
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


def median(lab, panel, selector, moves):
    """Milliseconds for a move of one slider, in a run of moves like a slow drag. The first warms up."""
    times = [lab.page.evaluate(MOVE, [panel.element_handle(), selector, 1]) for _ in range(moves + 1)]
    return statistics.median(times[1:])


def cases(name):
    """Each widget and view of a bundled shop: its name, its code, and its sliders."""
    shop = f'ss.load("{name}")'
    for view in offered(ss.load(name)):
        code = f'ss.explore({shop}, view="{view}", time_limit={TIME_LIMIT})'
        yield view, code, {"overall": OVERALL, "one time": ONE_TIME}
    if ss.load(name).uncertain.any():
        yield "beat the plan", f"ss.beat_the_plan({shop}, time_limit={TIME_LIMIT})", {"one time": ONE_TIME}
    yield "day player", f"ss.play({shop})", {"step": ".ss-step .noUi-handle"}


def rows(names=None):
    try:
        with tempfile.TemporaryDirectory() as scratch, workbench(Path(scratch)) as lab:
            notebook = lab.run("bench.ipynb", "import stabsched as ss; widget = None", "")
            for name in names or ss.examples():
                for view, code, sliders in cases(name):
                    output = lab.show(
                        notebook, f"widget and widget.close(); widget = {code}; widget.wait(); widget"
                    )
                    panel = output.locator(".ss-panel")
                    panel.locator("[data-drawn]").wait_for()
                    panel.evaluate("panel => panel.scrollIntoView()")
                    moves = 1 if view in SEARCHES else 5
                    times = {label: median(lab, panel, css, moves) for label, css in sliders.items()}
                    measured = ", ".join(f"{label} {time:.0f} ms" for label, time in times.items())
                    if view in SEARCHES:
                        yield f"Redraw, {name}, {view}", "none", measured, True
                    else:
                        yield (
                            f"Redraw, {name}, {view}",
                            f"{TARGET} ms",
                            measured,
                            max(times.values()) <= TARGET,
                        )
    except NoBrowser as reason:
        yield "Redraw", f"{TARGET} ms", f"not measured: {reason}", False
