"""Real JupyterLab on loopback, in a Chromium that can reach nothing else."""

import json
import os
import secrets
import shutil
import subprocess
import sys
import time
from contextlib import contextmanager
from pathlib import Path
from urllib.parse import urlsplit

import nbformat

PATIENCE = 240  # seconds; only a failure waits this long
NAMES = ("chromium", "chromium-browser", "google-chrome", "google-chrome-stable")


class NoBrowser(Exception):
    """Chromium is not installed."""


class Lab:
    def __init__(self, page, folder, blocked, errors):
        self.page, self.folder, self.blocked, self.errors = page, folder, blocked, errors

    def command(self, name, **arguments):
        self.page.evaluate("([name, args]) => { jupyterapp.commands.execute(name, args) }", [name, arguments])

    def perform(self, name):
        """Run a command of JupyterLab to its end."""
        self.page.evaluate(
            "name => { window.performed = false; "
            "jupyterapp.commands.execute(name).then(() => { window.performed = true }) }",
            name,
        )
        self.page.wait_for_function("window.performed", polling=50)

    def open(self, name, **options):
        """Open a notebook, and return the locator of its panel once its kernel is ready."""
        self.command("docmanager:open", path=name, options=options)
        ready = """name => {
            const panel = jupyterapp.shell.currentWidget, kernel = panel?.sessionContext?.session?.kernel;
            return panel?.context?.path == name && kernel?.status == "idle"
                && kernel.connectionStatus == "connected" && panel.id;
        }"""
        return self.page.locator(f'[id="{self.page.wait_for_function(ready, arg=name).json_value()}"]')

    def run(self, name, *cells, **options):
        """Run a notebook from the top. Given `cells`, write it first."""
        if cells:
            notebook = nbformat.v4.new_notebook(cells=list(map(nbformat.v4.new_code_cell, cells)))
            notebook.metadata.kernelspec = {"name": "python3", "display_name": "Python 3"}
            nbformat.write(notebook, self.folder / name)
        panel = self.open(name, **options)
        self.perform("notebook:run-all-cells")
        return panel

    def show(self, notebook, code):
        """Put `code` into the last cell of an open notebook, run it, and return its output."""
        self.page.evaluate(
            """([id, code]) => {
                jupyterapp.shell.activateById(id);
                const { content } = [...jupyterapp.shell.widgets("main")].find(panel => panel.id == id);
                content.activeCellIndex = content.widgets.length - 1;
                content.activeCell.model.sharedModel.setSource(code);
            }""",
            [notebook.get_attribute("id"), code],
        )
        self.perform("notebook:run-cell")
        return notebook.locator(".jp-Cell").last.locator(".jp-OutputArea")

    def output(self, notebook, code):
        """Scroll to the cell whose last line begins with `code`, and return its output.

        JupyterLab may leave cells out of the page while they are far from view.
        """
        place = self.page.evaluate(
            """([id, code]) => {
                const { content } = [...jupyterapp.shell.widgets("main")].find(panel => panel.id == id);
                const place = content.widgets.findIndex(
                    cell => cell.model.sharedModel.getSource().split("\\n").at(-1).startsWith(code));
                content.activeCellIndex = place;
                content.scrollToItem(place, "start");
                return place;
            }""",
            [notebook.get_attribute("id"), code],
        )
        assert place >= 0, f"no cell ends with {code}"
        return notebook.locator(f'.jp-Cell[data-windowed-list-index="{place}"] .jp-OutputArea')

    def close(self, notebook):
        """Close a notebook without saving it, and end its kernel."""
        self.page.evaluate(
            """async id => {
                const panel = [...jupyterapp.shell.widgets("main")].find(panel => panel.id == id);
                await panel.sessionContext.shutdown();
                panel.dispose();
            }""",
            notebook.get_attribute("id"),
        )


def eventually(check):
    """Call `check` until its assertions hold. If they never do, the last failure is raised."""
    deadline = time.monotonic() + PATIENCE
    while True:
        try:
            return check()
        except AssertionError:
            if time.monotonic() > deadline:
                raise
            time.sleep(0.2)


@contextmanager
def server(folder, home):
    """Start `stabsched lab` with settings of its own, and yield its address."""
    token = secrets.token_hex(16)
    places = ("CONFIG", "DATA", "RUNTIME")
    env = os.environ | {f"JUPYTER_{place}_DIR": str(home / place) for place in places}
    env |= {"JUPYTER_TOKEN": token, "IPYTHONDIR": str(home / "ipython")}
    for setting in ("STABSCHED_PROGRESS", "STABSCHED_FINAL_PICTURES"):  # the tests' own, and not a reader's
        env.pop(setting, None)
    options = [
        "--no-browser",
        "--ip=127.0.0.1",
        "--port=0",
        "--LabApp.expose_app_in_browser=True",
        "--LabApp.extension_manager=readonly",  # these three would have the server call out
        "--LabApp.news_url=None",
        "--LabApp.check_for_updates_class=jupyterlab.NeverCheckForUpdate",
    ]
    settings = home / "CONFIG/lab/user-settings/@jupyterlab/apputils-extension"
    settings.mkdir(parents=True)
    (settings / "notification.jupyterlab-settings").write_text('{"fetchNews": "false"}')
    command = [sys.executable, "-m", "stabsched", "lab", str(folder), *options]
    with (
        open(home / "log", "w") as log,
        subprocess.Popen(command, env=env, stdout=log, stderr=log) as process,
    ):
        try:
            deadline = time.monotonic() + PATIENCE
            while not (found := [f for f in (home / "RUNTIME").glob("jpserver-*.json") if f.stat().st_size]):
                assert process.poll() is None and time.monotonic() < deadline, (home / "log").read_text()
                time.sleep(0.2)
            yield f"http://127.0.0.1:{json.loads(found[0].read_text())['port']}/lab?token={token}"
        finally:
            process.terminate()
            try:
                process.wait(30)
            except subprocess.TimeoutExpired:
                process.kill()


@contextmanager
def workbench(scratch, width=1280, height=720):
    """A Lab on the copies of the notebooks that `stabsched lab` makes in `scratch`, with its sidebar open."""
    from playwright.sync_api import expect, sync_playwright

    folder, blocked, errors = scratch / "notebooks", [], []

    def note(request):
        if urlsplit(request.url).hostname not in ("127.0.0.1", None):
            blocked.append(request.url)

    with sync_playwright() as playwright:
        path = next(filter(None, map(shutil.which, NAMES)), playwright.chromium.executable_path)
        if not Path(path).exists():
            raise NoBrowser("no Chromium: install it, or run `playwright install chromium`")
        with server(folder, scratch / "home") as address:
            # Chromium does the blocking. To intercept requests would slow each one, and turn its cache off.
            rules = ["--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1", "--no-proxy-server"]
            browser = playwright.chromium.launch(executable_path=path, args=rules, timeout=PATIENCE * 1000)
            page = browser.new_page(viewport={"width": width, "height": height})
            page.set_default_timeout(PATIENCE * 1000)
            expect.set_options(timeout=PATIENCE * 1000)
            page.on("request", note)
            page.on("pageerror", lambda error: errors.append(str(error)))
            page.goto(address)
            page.wait_for_function("window.jupyterapp?.restored.then(() => true)")
            yield Lab(page, folder, blocked, errors)
            browser.close()
