"""Settings shared by unit tests and docstring examples. The notebooks have their own conftest.py."""

import os
import signal
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

import stabsched

# Whether a bar appears depends on the machine's speed.
os.environ["STABSCHED_PROGRESS"] = "0"

pytest.register_assert_rewrite("tests.evidence")
settings.register_profile(
    "quick", derandomize=True, deadline=None, database=None, suppress_health_check=list(HealthCheck)
)
settings.load_profile("quick")


def pytest_configure(config):
    # A shell starts background jobs with interrupts ignored, and some tests send one.
    signal.signal(signal.SIGINT, signal.default_int_handler)


def pytest_collection_modifyitems(items):
    # Workers take whole files, in this order. The slow ones go first, so that none is left to run alone.
    slow = ("browser", "released", ".ipynb")
    items.sort(key=lambda item: not any(word in item.nodeid.partition("::")[0] for word in slow))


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
