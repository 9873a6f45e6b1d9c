"""Rows depend on their seed alone, wherever they run and however often the run is killed."""

import os
import signal
import subprocess
import sys
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from pathlib import Path

import pandas as pd
import pytest
from pandas.testing import assert_frame_equal

import stabsched as ss
from stabsched.experiments import studies, workers

NAME = "single-machine"


def untimed(rows):
    return rows.drop(columns=rows.filter(like="seconds").columns)


def wait_for(condition):
    for _ in range(6000):
        if condition():
            return
        time.sleep(0.02)
    pytest.fail("waited two minutes")


def saved(path):
    return path.read_text().count("\n") - 1 if path.exists() else 0


@pytest.fixture(scope="module")
def expected():
    return untimed(ss.experiment(NAME, quick=True, workers=1))


@pytest.fixture
def measured(monkeypatch):
    """The keys of the rows that this process computes."""
    keys, study = [], studies.STUDIES[NAME]
    spy = replace(study, measure=lambda *key: keys.append(key) or study.measure(*key))
    monkeypatch.setitem(studies.STUDIES, NAME, spy)
    return keys


def test_rows_do_not_depend_on_where_they_run(expected):
    assert_frame_equal(untimed(ss.experiment(NAME, quick=True, workers=2)), expected)
    with ThreadPoolExecutor(3) as pool:
        assert_frame_equal(untimed(ss.experiment(NAME, quick=True, executor=pool)), expected)
        assert pool.submit(int, "7").result() == 7


def test_a_file_keeps_the_rows_of_other_seeds(expected, tmp_path):
    out = tmp_path / "rows.csv"
    first = ss.experiment(NAME, quick=True, workers=1, out=out)
    second = ss.experiment(NAME, quick=True, workers=1, out=out, seed=1)
    assert list(second.seed) == list(expected.seed + 1000)
    assert list(second.dimension) != list(first.dimension)
    assert_frame_equal(pd.read_csv(out), pd.concat([first, second], ignore_index=True))


def test_a_file_cut_anywhere_resumes(expected, tmp_path, measured):
    out = tmp_path / "rows.csv"
    ss.experiment(NAME, quick=True, workers=1, out=out)
    whole = out.read_text()
    for cut in (0, 9, whole.index("\n") + 1, len(whole) // 2, len(whole) - 2, len(whole)):
        out.write_text(whole[:cut])
        measured.clear()
        kept = max(saved(out), 0)
        assert_frame_equal(untimed(ss.experiment(NAME, quick=True, workers=1, out=out)), expected)
        assert_frame_equal(untimed(pd.read_csv(out)), expected)
        assert len(measured) == len(expected) - kept
        assert out.read_text().startswith(whole[: whole.rfind("\n", 0, cut) + 1])


@pytest.mark.skipif(os.name != "posix", reason="sends POSIX signals")
@pytest.mark.parametrize("how", ["SIGKILL", "SIGINT"])
def test_a_killed_script_leaves_no_workers_and_resumes(how, tmp_path, monkeypatch, measured):
    out, script = tmp_path / "rows.csv", tmp_path / "no_main_guard.py"
    script.write_text(
        "import signal, stabsched as ss\nsignal.signal(signal.SIGINT, signal.default_int_handler)\n"
        f"ss.experiment({NAME!r}, workers=2, out={str(out)!r})"
    )
    run = subprocess.Popen([sys.executable, script], stdout=subprocess.PIPE, stderr=subprocess.PIPE)
    try:
        wait_for(lambda: saved(out) >= 20)
    finally:
        run.send_signal(getattr(signal, how))
    run.communicate(timeout=60)  # the workers share these pipes, so it returns only once they are gone too
    before, study = out.read_text().split("\n")[:-1], studies.STUDIES[NAME]
    assert len(before) < len(study.full[0]) * study.full[1]
    shops = max(int(line.split(",")[2]) for line in before[1:]) + 2
    monkeypatch.setitem(studies.STUDIES, NAME, replace(study, full=(study.full[0], shops)))
    rows = ss.experiment(NAME, workers=1, out=out)
    assert len(measured) + len(before) - 1 == len(rows) == saved(out)
    assert not rows.duplicated(["jobs", "percent", "seed"]).any()
    assert set(before) <= set(out.read_text().split("\n"))


@pytest.mark.skipif(os.name != "posix", reason="sends POSIX signals")
def test_dask_survives_a_killed_worker(expected, tmp_path):
    distributed = pytest.importorskip("distributed")
    out, rows = tmp_path / "rows.csv", []
    options = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0", "local_directory": str(tmp_path)}
    with (
        distributed.LocalCluster(n_workers=2, threads_per_worker=1, silence_logs=50, **options) as cluster,
        distributed.Client(cluster, set_as_default=False) as client,
    ):
        address, pid = next(iter(client.run(os.getpid).items()))
        run = threading.Thread(
            target=lambda: rows.append(
                ss.experiment(NAME, quick=True, scheduler=cluster.scheduler_address, out=out)
            )
        )
        os.kill(pid, signal.SIGSTOP)  # so that it is sure to die with rows in hand
        try:
            run.start()
            wait_for(lambda: saved(out) >= 3 and cluster.scheduler.workers[address].processing)
            assert saved(out) < len(expected)
        finally:
            os.kill(pid, signal.SIGKILL)
        run.join(120)
        assert_frame_equal(untimed(rows[0]), expected)
        assert_frame_equal(untimed(pd.read_csv(out)), expected)
        assert_frame_equal(untimed(ss.experiment(NAME, quick=True, executor=client)), expected)


def test_a_scheduler_that_does_not_answer(monkeypatch):
    import socket

    pytest.importorskip("distributed")
    monkeypatch.setattr(workers, "CONNECT_SECONDS", 0.2)
    with socket.socket() as ours:
        ours.bind(("127.0.0.1", 0))  # held, but not listening
        with pytest.raises(ss.InputError, match="No Dask scheduler answers"):
            ss.experiment(NAME, quick=True, scheduler=f"tcp://127.0.0.1:{ours.getsockname()[1]}")


def test_without_dask_the_error_names_the_extra(monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    with pytest.raises(ss.InputError, match="pip install distributed"):
        ss.experiment(NAME, quick=True, scheduler="unused")


def test_progress_shows(monkeypatch, capsys):
    monkeypatch.delenv("STABSCHED_PROGRESS")
    ss.experiment(NAME, quick=True, workers=1)
    printed = capsys.readouterr()
    assert "36/36" in printed.err
    assert not printed.out


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("job,machine,lower,upper\nJ1,M1,1,2\n", "something other"),
        ("my only copy", "something other"),
        ("{header}\n1,2\n", "damaged row"),
        ("{header}\n" + "x," * 10 + "x\n", "damaged row"),
    ],
)
def test_other_files_are_left_alone(text, message, tmp_path):
    out, text = tmp_path / "mine.csv", text.format(header=",".join(studies.STUDIES[NAME].columns))
    out.write_text(text)
    with pytest.raises(ss.InputError, match=message):
        ss.experiment(NAME, quick=True, out=out)
    assert out.read_text() == text


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"name": "open-shop"}, "job-shop, two-machines, single-machine"),
        ({"workers": 0}, "number of workers is 0"),
        ({"seed": -1}, "seed is -1"),
        ({"seed": 10**30}, "below"),
        ({"workers": 2, "scheduler": "unused"}, "only one of"),
        ({"executor": 4}, "Executor"),
        ({"out": "rows.xlsx"}, "ends in .csv"),
        ({"out": Path("no", "such", "folder.csv")}, "Cannot use"),
    ],
)
def test_bad_input(options, message):
    with pytest.raises(ss.InputError, match=message):
        ss.experiment(**{"name": NAME, "quick": True} | options)
