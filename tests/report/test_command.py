"""``stabsched analyze``: how the file was read, the flags that overrule it, and the page."""

import io
import json
import shlex
import sys
from contextlib import suppress

import pytest

import stabsched as ss
from stabsched import cli
from stabsched.cli import analyze as command
from stabsched.cli.commands import parser
from stabsched.formats import bundled
from stabsched.formats.advice import column_roles
from stabsched.report.flags import as_flags


@pytest.fixture
def analyze(capsys, tmp_path):
    def run(table, *words):
        (tmp_path / "shop.csv").write_text(table, encoding="utf-8")
        status = cli.main(["analyze", str(tmp_path / "shop.csv"), *map(str, words)])
        return status, *capsys.readouterr()

    return run


def test_the_reading_stands_at_the_top_of_text_page_and_json(analyze, tmp_path):
    table, page = "Job,Saw,Drill\nDoor,4-6,5\nLid,2,3-4\n", tmp_path / "out.html"
    _, text, _ = analyze(table, "--widen", "5%", "--html", page)
    reading = str(ss.read(tmp_path / "shop.csv").reading)
    assert "Saw, Drill" in reading and text.startswith(
        f"{reading}\nAll bounds were widened by 5%.\n\nVerdict"
    )
    html = page.read_text(encoding="utf-8")
    assert html.index(reading) < html.index("widened by 5%") < html.index("Verdict")
    data = json.loads(analyze(table, "--widen", "5%", "--json")[1])
    assert next(iter(data.items())) == ("reading", reading) and data["widened"] == 0.05


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (["--column", "Saw"], "needs a heading and a role"),
        (["--column", "Saw=due", "--column", "Saw=none"], "two roles"),
        (["--objective", "max_lateness"], "--column HEADING=due"),
        (["--jobs", "4"], "Leave --jobs out"),
    ],
)
def test_errors_name_flags(analyze, words, message):
    status, out, error = analyze("Job,Saw,Drill\nDoor,4,5\nLid,2,3\n", *words)
    assert (status, out) == (2, "") and message in error


@pytest.mark.parametrize("heading", ["Qty", "Batch size", 'a "b" jobs=3', "$ it's", "Größe}", "a\\b", "-5"])
def test_a_suggested_flag_can_be_pasted_into_a_shell(heading):
    words = shlex.split(as_flags(column_roles({heading: None, "Line": "machine"})))
    flags = parser().parse_args(["analyze", "shop.csv", *words])
    assert command.column_roles(flags.column) == {heading: None, "Line": "machine"}


def test_the_page_is_written_before_anything_is_printed(monkeypatch, tmp_path):
    class ClosedPipe(io.StringIO):
        def write(self, text):
            raise BrokenPipeError

    monkeypatch.setattr(sys, "stdout", ClosedPipe())
    words = ["analyze", str(bundled("data") / "three-jobs.csv"), "--html", str(tmp_path / "out.html")]
    with suppress(BrokenPipeError):
        command.run(parser().parse_args(words))
    assert "Verdict" in (tmp_path / "out.html").read_text(encoding="utf-8")
