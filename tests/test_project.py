"""The project's own rules: dependencies, the direction of imports, and docstrings."""

import ast
import inspect
import re
import subprocess
import sys
import tomllib
from importlib.util import resolve_name
from pathlib import Path

import pytest
import yaml

import stabsched as ss

ROOT = Path(__file__).parent.parent
PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
LAYERS = [
    {"model"},
    {"general", "two_machines", "single_machine", "published", "formats"},
    {"method"},
    {"view", "experiments"},
    {"__init__"},
    {"cli"},
    {"__main__"},
]
LEVEL = {part: level for level, parts in enumerate(LAYERS) for part in parts}


def test_environment_and_pyproject_agree():
    listed = yaml.safe_load((ROOT / "environment.yml").read_text(encoding="utf-8"))["dependencies"]
    assert f"python{PROJECT['requires-python']}" in listed
    wanted = PROJECT["dependencies"] + PROJECT["optional-dependencies"]["test"]
    assert sorted(listed[-1]["pip"]) == sorted([*wanted, "-e ."])


def test_one_version():
    citation = yaml.safe_load((ROOT / "CITATION.cff").read_text(encoding="utf-8"))
    assert ss.__version__ == PROJECT["version"] == citation["version"]


def test_imports_run_one_way():
    against = set()
    for path in (ROOT / "stabsched").rglob("*.py"):
        parts = path.relative_to(ROOT).with_suffix("").parts
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.Import | ast.ImportFrom):
                base = ""
                if isinstance(node, ast.ImportFrom):
                    base = resolve_name("." * node.level + (node.module or ""), ".".join(parts[:-1])) + "."
                for alias in node.names:
                    top, part = f"{base}{alias.name}.__init__".split(".")[:2]
                    if top == "stabsched" and part != parts[1] and LEVEL.get(part, 4) >= LEVEL[parts[1]]:
                        against.add(("/".join(parts[1:]), part))
    assert against == {("model/drawn", "view")}


def test_importing_loads_nothing_heavy():
    heavy = ["altair", "anywidget", "ipywidgets", "numba", "openpyxl", "ortools", "scipy", "vl_convert"]
    code = f"import sys, stabsched; print([name for name in {heavy} if name in sys.modules])"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "[]"


@pytest.mark.parametrize("name", [name for name in dir(ss) if not name.startswith("_")])
def test_public_names_have_examples_and_a_place_in_the_docs(name):
    thing = getattr(ss, name)
    if callable(thing) and getattr(thing, "__module__", "").startswith("stabsched"):
        assert ">>>" in inspect.getdoc(thing)
        assert f"`{name}" in (ROOT / "docs/interface.md").read_text(encoding="utf-8")
    else:
        assert inspect.ismodule(thing)


def test_links_in_the_docs_lead_somewhere():
    for page in [ROOT / "README.md", *ROOT.glob("docs/*.md"), *ROOT.glob("notebooks/*.ipynb")]:
        for target in re.findall(r"\]\((?!https?:|#)([\w./-]+)", page.read_text(encoding="utf-8")):
            assert (page.parent / target).exists(), f"{page.name} links to {target}"
