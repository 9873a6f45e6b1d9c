"""From a key press on a slider to the painted answer, in JupyterLab in Chromium."""

import statistics
import tempfile
from pathlib import Path

from tests.view.lab import NoBrowser, workbench

TARGET = 150  # milliseconds
SHOPS = [
    "example-2009",
    "example-2010",
    "three-jobs",
    "print-shop",
    "repair-bench",
    "dental-lab",
    "bike-paint",
    "joinery",
    "bakery",
]
SLIDERS = {"overall": ".ss-uncertainty .noUi-handle", "one time": ".ss-time .noUi-handle-upper"}

# The clock stops at the paint after the last redraw, which is known once the widget has been quiet a while.
MOVE = """async ([panel, selector, key]) => {
    const canvas = panel.querySelector(".ss-canvas"), busy = panel.querySelector(".ss-progress");
    let painted;
    const watcher = new MutationObserver(() =>
        requestAnimationFrame(() => setTimeout(() => { painted = performance.now() })));
    watcher.observe(canvas, { attributeFilter: ["data-drawn"] });
    const started = performance.now();
    panel.querySelector(selector).dispatchEvent(new KeyboardEvent("keydown", { key, bubbles: true }));
    do await new Promise(done => setTimeout(done, 100));
    while (busy?.innerText.trim() || performance.now() < (painted ? painted + 250 : started + 20000));
    watcher.disconnect();
    return (painted ?? Infinity) - started;
}"""


def measure(lab, panel, selector):
    panel.scroll_into_view_if_needed()
    panel.locator("svg.marks").wait_for()
    keys = ["ArrowRight"] * 4 + ["ArrowLeft"] * 3
    times = [lab.page.evaluate(MOVE, [panel.element_handle(), selector, key]) for key in keys][1:]
    median = statistics.median(times)
    return f"{TARGET} ms", f"median {median:.0f} ms, worst {max(times):.0f} ms", median <= TARGET


def rows():
    cells = [f'ss.explore(ss.load("{name}"))' for name in SHOPS]
    try:
        with tempfile.TemporaryDirectory() as scratch, workbench(Path(scratch)) as lab:
            notebook = lab.run(
                "bench.ipynb", "import stabsched as ss", *cells, 'ss.play(ss.load("print-shop"))'
            )
            panels = notebook.locator(".ss-panel")
            for number, name in enumerate(SHOPS):
                for slider, selector in SLIDERS.items():
                    yield f"Redraw, {name}, {slider}", *measure(lab, panels.nth(number), selector)
            yield (
                "Redraw, print-shop, day player",
                *measure(lab, panels.nth(len(SHOPS)), ".ss-step .noUi-handle"),
            )
    except NoBrowser as reason:
        yield "Redraw", f"{TARGET} ms", f"not measured: {reason}", False
