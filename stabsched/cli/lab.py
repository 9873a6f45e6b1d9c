"""``stabsched lab``: open the notebooks in JupyterLab."""

from __future__ import annotations

import argparse
import os
import shutil
from collections.abc import Sequence
from pathlib import Path

from ..formats import bundled

SUMMARY = "open the notebooks"
JUPYTER_FLAGS = {"--no-browser", "--allow-root", "--debug", "--collaborative", "-y"}  # these take no value


def add_flags(parser: argparse.ArgumentParser) -> None:
    parser.epilog = "Other options go to JupyterLab."
    parser.add_argument("dir", nargs="?", help="where to copy the notebooks; files already there are kept")


def notebooks(folder: str | None) -> Path:
    """The folder to open: a clone's own, or a copy in which no file is ever replaced."""
    source = bundled("notebooks")
    if folder is None and source.parent != Path(__file__).resolve().parent.parent:
        return source
    target = Path(folder or "stabsched-notebooks").expanduser()
    target.mkdir(parents=True, exist_ok=True)
    for notebook in sorted(source.glob("*.ipynb")):
        if not os.path.lexists(target / notebook.name):
            shutil.copyfile(notebook, target / notebook.name)
    return target.resolve()


def lab_options(words: Sequence[str]) -> list[str]:
    """JupyterLab's command line, from the words after ``stabsched lab``."""
    words, folder = list(words), None
    for i, word in enumerate(words):
        before = words[i - 1] if i else "="
        if not word.startswith("-") and ("=" in before or before in JUPYTER_FLAGS or before[:1] != "-"):
            folder = words.pop(i)
            break
    if hasattr(os, "geteuid") and os.geteuid() == 0 and "--allow-root" not in words:
        words.append("--allow-root")
    start = "--LabApp.default_url=/lab/tree/01-introduction.ipynb"
    return [f"--ServerApp.root_dir={notebooks(folder)}", start, *words]


def launch(words: Sequence[str]) -> None:
    """Run JupyterLab until it is stopped."""
    options = lab_options(words)
    from jupyterlab.labapp import LabApp

    LabApp.launch_instance(options)
