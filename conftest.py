"""Settings shared by unit tests, docstring examples and notebooks."""

import os
import signal
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

import stabsched

# Kernels inherit this. Whether a bar appears depends on the machine's speed, so it cannot be a saved output.
os.environ["STABSCHED_PROGRESS"] = "0"

settings.register_profile(
    "quick", derandomize=True, deadline=None, database=None, suppress_health_check=list(HealthCheck)
)
settings.load_profile("quick")


def pytest_configure(config):
    # A shell starts background jobs with interrupts ignored, and some tests send one.
    signal.signal(signal.SIGINT, signal.default_int_handler)
    config.option.nbval_sanitize_with = str(Path(__file__).parent / "tests/nbval.cfg")


def pytest_collectstart(collector):
    # A saved notebook keeps a chart's picture but not its specification.
    if collector.path.suffix == ".ipynb":
        collector.skip_compare += ("application/vnd.vegalite.v5+json",)


@pytest.fixture(autouse=True)
def _names_for_docstrings(doctest_namespace):
    doctest_namespace["ss"] = stabsched


@pytest.fixture
def benchmark_files():
    """The folder of public benchmark instances, which is not part of this project."""
    folder = Path(os.environ.get("STABSCHED_INSTANCES", Path(__file__).parent.parent / "shared/instances"))
    if not folder.is_dir():
        pytest.skip("no benchmark instances: set STABSCHED_INSTANCES to their folder")
    return folder
