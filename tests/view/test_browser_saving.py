"""A notebook that is saved from JupyterLab, and opened again once its kernel is gone."""

import pytest
from playwright.sync_api import expect

from tests.view.lab import NoBrowser, workbench

CELLS = ['import stabsched as ss; shop = ss.load("example-2009"); ss.explore(shop)', "ss.play(shop)"]


@pytest.fixture
def lab(tmp_path):
    try:
        with workbench(tmp_path, width=1280, height=720) as running:
            yield running
    except NoBrowser as reason:
        pytest.skip(str(reason))


def test_a_saved_notebook_reopens_with_pictures_that_come_to_life_when_run(lab):
    notebook = lab.run("saved.ipynb", *CELLS)
    expect(notebook.locator(".ss-panel")).to_have_count(2)
    lab.page.evaluate("async () => { await jupyterapp.shell.currentWidget.context.save() }")
    expect(notebook.locator(".ss-panel")).to_have_count(2)  # saving leaves the open notebook alive
    lab.close_all()

    notebook = lab.open("saved.ipynb")
    pictures = notebook.locator(".jp-RenderedImage img")
    expect(pictures).to_have_count(2)
    expect(pictures.first).to_be_visible()
    assert "model not found" not in notebook.inner_text()

    lab.page.evaluate("async () => { await jupyterapp.commands.execute('notebook:run-all-cells') }")
    expect(notebook.locator(".ss-panel")).to_have_count(2)
    assert lab.blocked == []
