"""A notebook that is saved from JupyterLab, and opened again once its kernel is gone."""

import pytest
from playwright.sync_api import expect

from tests.view.lab import NoBrowser, workbench

# However slow the machine is, each cell waits for its picture.
OPENING = '%env STABSCHED_FINAL_PICTURES=1\nimport stabsched as ss; shop = ss.load("example-2009")'
WIDGETS = [
    "ss.explore(shop)",
    "ss.play(shop)",
    "ss.beat_the_plan(ss.Instance.single_machine([2, 3], [6, 7]))",
]


@pytest.fixture
def lab(tmp_path):
    try:
        with workbench(tmp_path, width=1280, height=720) as running:
            yield running
    except NoBrowser as reason:
        pytest.skip(str(reason))


def expect_each_widget_as(lab, notebook, selector):
    for code in WIDGETS:
        output = lab.output(notebook, code)
        expect(output.locator(selector)).to_be_visible()
        expect(output).not_to_contain_text("model not found")


def test_a_saved_notebook_reopens_with_pictures_that_come_to_life_when_run(lab):
    notebook = lab.run("saved.ipynb", OPENING, *WIDGETS)
    expect_each_widget_as(lab, notebook, ".ss-panel svg.marks")
    lab.page.evaluate("async () => { await jupyterapp.shell.currentWidget.context.save() }")
    expect_each_widget_as(lab, notebook, ".ss-panel svg.marks")  # saving leaves the open notebook alive
    lab.close_all()

    notebook = lab.open("saved.ipynb")
    expect_each_widget_as(lab, notebook, ".jp-RenderedImage img")

    lab.perform("notebook:run-all-cells")
    expect_each_widget_as(lab, notebook, ".ss-panel svg.marks")
    assert lab.blocked == []
