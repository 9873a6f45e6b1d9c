"""The widgets as a reader meets them: in JupyterLab, in Chromium, with no network."""

import re

import pytest
from playwright.sync_api import expect

import stabsched as ss
from tests.view.lab import NoBrowser, workbench

HOSTILE = "</script><b>x</b><img src=x onerror=window.hacked=1>"


@pytest.fixture(scope="module")
def running(tmp_path_factory):
    try:
        with workbench(tmp_path_factory.mktemp("lab")) as lab:
            yield lab
    except NoBrowser as reason:
        pytest.skip(str(reason))


@pytest.fixture
def lab(running):
    yield running
    running.close_all()
    assert running.blocked == []


def figure(panel, label):
    return panel.locator(".ss-figure").filter(has=panel.page.get_by_text(label, exact=True)).locator("b")


def press(panel, label):
    panel.get_by_role("button", name=label).click()


def drag(handle, pixels):
    handle.scroll_into_view_if_needed()
    handle.hover()
    box, mouse = handle.bounding_box(), handle.page.mouse
    mouse.down()
    mouse.move(box["x"] + box["width"] / 2 + pixels, box["y"] + box["height"] / 2, steps=8)
    mouse.up()


def shown(notebook, number=0):
    panel = notebook.locator(".ss-panel").nth(number)
    panel.scroll_into_view_if_needed()
    expect(panel.locator("svg.marks")).to_be_visible()
    return panel


def test_notebook_01(lab):
    notebook = lab.open("01-introduction.ipynb")
    expect(notebook.locator(".jp-RenderedImage img").first).to_be_attached()  # before anything has run
    lab.run("01-introduction.ipynb")
    expect(notebook.locator(".jp-RenderedVegaCommon5 :is(canvas, svg.marks)").first).to_be_attached()
    cases = [("radius within the bounds", "0.15", "∞"), ("dimension", "6", "8"), ("conflict sets", "2", "0")]
    for number, (label, given, certain) in enumerate(cases):
        panel = shown(notebook, number)
        expect(figure(panel, label)).to_have_text(given)
        chart, times = panel.locator(".ss-chart").inner_html(), panel.locator(".ss-time").all_inner_texts()
        drag(panel.locator(".ss-uncertainty .noUi-handle"), -120)
        expect(figure(panel, label)).to_have_text(certain)
        assert panel.locator(".ss-chart").inner_html() != chart
        press(panel, "Reset")
        expect(figure(panel, label)).to_have_text(given)
        expect(panel.locator(".ss-time")).to_have_text(times, use_inner_text=True)

    menus = panel.locator(".ss-time", has_text="Menus on Press")
    drag(menus.locator(".noUi-handle-lower"), 12)
    expect(figure(panel, "size of the J-solution")).to_have_text("2")

    bench = shown(notebook, 1)
    press(bench, "Largest box")
    expect(figure(bench, "dimension")).to_have_text("7")
    bench.locator("select[size]").select_option("Radio")
    press(bench, "Earlier")
    expect(figure(bench, "dimension")).to_have_text("empty")

    joinery = shown(notebook, 0)
    press(joinery, "Regret")
    expect(figure(joinery, "maximum regret")).to_have_text("2")
    press(joinery, "Map")
    expect(joinery.locator(".ss-chart")).to_contain_text("stability ball")
    press(joinery, "Dominant set")
    expect(joinery.locator(".ss-chart")).to_contain_text("Member 1,")
    drag(joinery.locator(".ss-member .noUi-handle"), 60)
    expect(joinery.locator(".ss-chart")).to_contain_text(re.compile(r"Member [2-9],"))
    expect(notebook.locator(".jp-OutputArea-output", has_text=re.compile("Traceback|Warning"))).to_have_count(
        0
    )


def test_the_player_and_an_explorer_in_two_notebooks_at_once(lab):
    left = lab.run("day.ipynb", 'import stabsched as ss; s = ss.load("example-2009"); ss.play(s, s.upper)')
    player = shown(left)
    code = 'import stabsched as ss; ss.explore(ss.load("example-2009"))'
    explorer = shown(lab.run("plan.ipynb", code, mode="split-right"))
    shop = ss.load("example-2009")
    day = ss.simulate(shop, shop.upper)

    press(player, "Next")
    expect(figure(player, "time")).to_have_text("3")
    drag(explorer.locator(".ss-uncertainty .noUi-handle"), -120)
    expect(figure(explorer, "size of the J-solution")).to_have_text("1")
    expect(figure(player, "time")).to_have_text("3")
    press(player, "Go to the proof")
    expect(player.locator(".ss-chart")).to_contain_text(f"proven at {day.proven_at}")
    drag(player.locator(".ss-step .noUi-handle"), 300)
    expect(figure(player, "time")).to_have_text(str(day.value))
    press(player, "Back")
    expect(figure(player, "its possible makespan")).to_be_visible()
    player.locator(".widget-play button").first.click()
    expect(figure(player, "optimum, with hindsight")).to_have_text(str(day.optimum))
    expect(figure(explorer, "size of the J-solution")).to_have_text("1")


def test_a_search_leaves_the_sliders_live_and_can_be_cancelled(lab):
    code = """
import numpy as np, stabsched as ss
random = np.random.default_rng(1)
routes = [[f"M{m}" for m in random.permutation(15)] for _ in range(20)]
shop = ss.Instance.job_shop(routes, random.integers(1, 100, (20, 15)))
ss.explore(shop, time_limit=None)
"""
    panel = lab.run("search.ipynb", code).locator(".ss-panel")
    expect(panel.locator(".ss-progress")).to_contain_text("Searching")
    readout = panel.locator(".ss-time .widget-readout")
    fixed = readout.inner_text()
    panel.locator(".ss-uncertainty .noUi-handle").press("End")
    expect(readout).not_to_have_text(fixed)  # the kernel has answered, though the search goes on
    expect(panel.locator(".ss-progress")).to_contain_text(re.compile("Searching for [12] s"))
    press(panel, "Cancel")
    expect(panel.locator(".ss-sentence")).to_contain_text("Not proven")
    expect(panel.get_by_role("button", name="Cancel")).to_be_hidden()
    expect(panel.locator("svg.marks")).to_be_visible()


def test_upload_and_save_keep_names_as_text(lab, tmp_path):
    panel = shown(lab.run("own.ipynb", 'import stabsched as ss; ss.explore(ss.load("three-jobs"))'))

    def upload(path):
        with lab.page.expect_file_chooser() as chooser:
            panel.locator(".widget-upload").click()
        chooser.value.set_files(path)

    (tmp_path / "wrong.csv").write_text(f"job,lower,upper\n{HOSTILE},5,3\n")
    upload(tmp_path / "wrong.csv")
    expect(panel.locator(".ss-problem")).to_contain_text("</script><b>")

    shop = ss.Instance.single_machine([1, 2, 7], [3, 4, 9], jobs=[HOSTILE, "$x^2$", "__proto__"])
    ss.write(shop, tmp_path / "mine.xlsx")
    upload(tmp_path / "mine.xlsx")
    expect(figure(panel, "dimension")).to_have_text("3")
    expect(panel.locator(".ss-problem")).to_be_hidden()
    for name in ("</script><b>", "$x^2$", "__proto__"):
        expect(panel.locator(".ss-chart")).to_contain_text(name)
        expect(panel.locator(".ss-controls")).to_contain_text(name)
    panel.locator('.ss-chart path[aria-label*="script"]').first.hover(force=True)
    expect(lab.page.locator("#vg-tooltip-element")).to_contain_text(HOSTILE)
    assert panel.locator("img, .ss-controls b").count() == 0
    assert lab.page.evaluate("window.hacked") is None

    with lab.page.expect_download() as download:
        press(panel, "Save bounds")
    download.value.save_as(tmp_path / "saved.csv")
    assert ss.read(tmp_path / "saved.csv") == shop
