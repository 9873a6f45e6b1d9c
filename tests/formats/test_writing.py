"""What is written reads back equal."""

import io
import os
from fractions import Fraction
from pathlib import Path

import openpyxl
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import stabsched as ss
from stabsched.formats import to_csv

ODD = [
    "-",
    "–",
    "'-",
    "=1+1",
    "'=1",
    "@a",
    "+1",
    " a",
    "a ",
    "a\r\nb",
    "007",
    "NA",
    "1,5",
    '"',
    "'",
    "#N/A",
    "# x",
]
ODD += [
    "Sa\u0308ge",
    "_x000D_",
    "x005F_",
    "\x00",
    "\ud800",
    "a; b",
    "a step 1",
    "job",
    "time",
    "</script><b>",
    "7",
]
ODD += ["\ue000", "a\tb", "a|b|c", "Order", "M1", "a: b", "\\", '\'"a"', "\u2028", "TRUE"]
labels = (st.sampled_from(ODD) | st.text(max_size=4)).filter(str.strip)
numbers = st.one_of(
    st.just(0),
    st.integers(0, 10**20),
    st.floats(1e-30, 1e30),
    st.fractions(0, 99, max_denominator=40),
    st.sampled_from([1.234, 0.1 + 0.2, 1000]),
)


@st.composite
def shops(draw):
    jobs = draw(st.lists(labels, min_size=1, max_size=4, unique=True))
    machine = st.sampled_from([*draw(st.lists(labels, min_size=1, max_size=3)), None])
    routes = [draw(st.lists(machine, min_size=1, max_size=3)) for _ in jobs]
    lower = [[draw(numbers) for _ in route] for route in routes]
    extra = {
        name: [draw(numbers) for _ in jobs] for name in ("weights", "release", "due") if draw(st.booleans())
    }
    steps = [(job, k + 1) for job, route in zip(jobs, routes) for k in range(len(route))]
    arcs = [(a, b) for i, a in enumerate(steps) for b in steps[i + 1 :] if draw(st.integers(0, 7)) == 7]
    shop = ss.Instance.job_shop(routes, lower, jobs=jobs, precedences=arcs, **extra)
    return shop.widen(draw(st.sampled_from([0, 0.1, Fraction(1, 3)])))


@pytest.mark.filterwarnings("ignore:.*are read as two")
@pytest.mark.parametrize("kind", ["csv", "tsv", "xlsx"])
@settings(max_examples=50)
@given(shop=shops(), data=st.data())
def test_shops_and_schedules_read_back_equal(tmp_path, kind, shop, data):
    path = tmp_path / f"file.{kind}"
    ss.write(shop, path)
    assert ss.read(path) == shop == ss.Instance.from_frame(shop.to_frame())
    plan = shop.schedule(shop.jobs if shop.arcs else data.draw(st.permutations(shop.jobs)))
    ss.write(plan, path)
    assert ss.read_schedule(path, shop) == plan


@pytest.mark.parametrize("kind", ["csv", "xlsx"])
def test_operations_of_length_zero_keep_their_order(tmp_path, kind):
    shop = ss.Instance.flow_shop([[0, 0]] * 3)
    plan = shop.schedule({"M1": ["J3", "J1", "J2"], "M2": ["J2", "J3", "J1"]})
    ss.write(plan, tmp_path / f"plan.{kind}")
    assert ss.read_schedule(tmp_path / f"plan.{kind}", shop) == plan


STORED = ss.Instance.job_shop(
    [["Säge", None, "-"], ["-", "Säge"]],
    [[Fraction(1, 3), 0, 0.1 + 0.2], [2, 1.234]],
    [[1, 0, 4], [2.5, 10**20]],
    jobs=["=1+1", " a; b"],
    weights=[2, 0.5],
    release=[0, 3],
    due=[-1, 9],
    precedences=[((" a; b", 1), ("=1+1", 3)), (("=1+1", 1), (" a; b", 2))],
)
STORED_PLAN = STORED.schedule({"Säge": ["=1+1", " a; b"], "-": [" a; b", "=1+1"]})


@pytest.mark.parametrize("kind", ["csv", "tsv", "xlsx"])
def test_files_written_by_version_0_1_still_read(kind):
    folder = Path(__file__).parent / "written"
    assert ss.read(folder / f"shop.{kind}") == STORED
    assert ss.read_schedule(folder / f"plan.{kind}", STORED) == STORED_PLAN


def test_no_name_becomes_a_formula(tmp_path):
    names = ["=1+1", "+1", "-2", "@SUM(A1)", "\t=1", "#N/A"]
    shop = ss.Instance.single_machine([1] * 6, jobs=names, precedences=[(("=1+1", 1), ("+1", 1))])
    ss.write(shop, tmp_path / "shop.xlsx")
    sheet = openpyxl.load_workbook(tmp_path / "shop.xlsx").active
    assert (sheet["A2"].value, sheet["C2"].value) == ("=1+1", 1)
    assert {cell.data_type for row in sheet for cell in row} == {"s", "n"}
    cells = pd.read_csv(io.StringIO(to_csv(shop)), dtype=str, keep_default_na=False).to_numpy().ravel()
    assert not any(cell.startswith(("=", "+", "-", "@", "\t")) for cell in cells)


@pytest.mark.parametrize("failing", ["fsync", "replace"])
def test_a_failed_write_leaves_the_old_file(tmp_path, monkeypatch, failing):
    def full(*_):
        raise OSError(28, "No space left on device")

    (tmp_path / "shop.csv").write_text("old")
    monkeypatch.setattr(os, failing, full)
    with pytest.raises(ss.InputError, match="No space left"):
        ss.write(STORED, tmp_path / "shop.csv")
    assert [path.read_text() for path in tmp_path.iterdir()] == ["old"]


@pytest.mark.skipif(os.name == "nt", reason="needs POSIX links and modes")
def test_writing_keeps_a_link_and_the_mode(tmp_path):
    real, link = tmp_path / "real.csv", tmp_path / "link.csv"
    real.touch(0o600)
    link.symlink_to(real)
    ss.write(STORED, link)
    assert link.is_symlink() and ss.read(real) == STORED and real.stat().st_mode & 0o777 == 0o600


def test_what_cannot_be_written(tmp_path):
    long = ss.Instance.single_machine([1], jobs=["x" * 40_000])
    cases = [
        (STORED, "a.xls", "End it with"),
        (STORED, "no/a.csv", "cannot be written"),
        (long, "a.xlsx", "too long"),
    ]
    for item, name, message in [*cases, (3, "a.csv", "Instance or a Schedule")]:
        with pytest.raises(ss.InputError, match=message):
            ss.write(item, tmp_path / name)
    assert not list(tmp_path.iterdir())
