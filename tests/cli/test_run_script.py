"""What run.py asks of pip and of Python. Nothing is installed here."""

import os
import subprocess
import sys
from pathlib import Path

import pytest

import run


@pytest.fixture
def calls(tmp_path, monkeypatch):
    """Each command that run.py starts, without its Python."""
    made = []

    def record(command, **options):
        assert command[0] == run.PYTHON
        assert "pip" not in command or options["stdout"] is sys.stderr
        made.append(command[1:])
        return 0

    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(run, "HOME", tmp_path)
    monkeypatch.setattr(run.venv, "create", lambda *args, **options: None)
    monkeypatch.setattr(run, "hand_over", record)
    monkeypatch.setattr(subprocess, "call", record)
    monkeypatch.setattr(subprocess, "check_call", record)
    return made


@pytest.mark.parametrize("words", [["analyze", "my shop.csv", "--json"], ["lab"], ["--version"]])
def test_a_command_passes_through_where_the_user_is(words, calls, tmp_path, capsys):
    assert run.main(words) == 0
    assert calls[-1] == ["-m", "stabsched", *words] and Path.cwd() == tmp_path
    assert capsys.readouterr().out == ""


def test_each_extra_is_installed_once(calls):
    for word in ("test", "test", "lab", "lint", "benchmarks"):
        assert run.main([word]) == 0
    assert [call[-1] for call in calls if "pip" in call] == [".[test]", ".[lint]"]
    assert Path(os.getcwd()) == run.ROOT


@pytest.mark.parametrize(
    ("error", "status"), [(KeyboardInterrupt(), 130), (subprocess.CalledProcessError(7, ""), 7)]
)
def test_an_installation_that_stops_is_tried_again(error, status, calls, monkeypatch):
    def stop(*args, **options):
        raise error

    with monkeypatch.context() as patch:
        patch.setattr(subprocess, "check_call", stop)
        assert run.main(["lab"]) == status
    assert run.main(["lab"]) == 0 and "pip" in calls[0]
