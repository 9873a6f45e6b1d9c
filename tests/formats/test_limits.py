"""Any bytes give a shop or an InputError, and what is too large is refused in little memory and time."""

import io
import random
import subprocess
import sys
import zipfile
from contextlib import suppress

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import stabsched as ss
from stabsched.formats import bundled, reading, source, workbook
from stabsched.formats.table import grid

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")

SHOP = ss.load("three-jobs")
SEEDS = [
    (bundled("data") / "bakery.csv").read_bytes(),
    "Plan\n;Saw;;Drill;\njob;min;max;min;max;w\nTür;1,5;2;-;-;3\nB;1;2;3;4;1".encode(),
    "job\tstep\tmachine\ttime\t±\nA\t2\tSaw\t5\t10%\nA\t1\t-\t1/3\t0".encode("utf-16"),
    b'job,Saw,Drill,due\nA,4-6,"[1, 2]",3\nB,5+/-1,2,4',
    b"instance a\n2 2\n0 4 1 3\n1 5 0 1\ninstance b\n2 2\n4 3\n5 1\n1 2\n2 1",
    b"2 2\n4 3\n5 1\n1 2\n2 1",
    b"3 2 77 16 16\n1 2 3\n4 5 6",
    b"1\n2\n1 0\n(4,5) (3, 7)\n(9,9)",
    b"2 2\n7\n8\n1 2\n3 4\n#P_hat\n0.10 2.5\n0 0.2",
    b"job,machine,start,end\nJ1,M1,0,1\nJ2,M1,8:00,2\nJ3,M2,2025-03-01 08:00,3",
    b"M1: J3, J1, J2\nM2: J2, J3, J1",
    b'{"schedule": {"M1": ["J3", "J1", "J2"], "M2": ["J2", "J3", "J1"]}}',
]
PIECES = [bytes([byte]) for byte in b"\n\n,,;\t \"'-./%()[]{}:#019e\x00\xff\xe4"]
PIECES += [
    piece.encode() for piece in ("job", "machine", "max", "after", "1e99", "9" * 5000, "±", "²", "٣", "nan")
]


def mutated(data, rng):
    data = bytearray(data)
    for _ in range(rng.randint(1, 4)):
        at, other = rng.randrange(len(data) + 1), rng.randrange(len(data) + 1)
        data[at : at + rng.choice([0, 0, 1, 1, 3, 20])] = rng.choice([b"", data[other : other + 9], *PIECES])
    return bytes(data)


def survives(data, format=None):
    """Whether the bytes are a shop. Only an InputError may say that they are not."""
    with suppress(ss.InputError):
        assert isinstance(ss.read_schedule(io.BytesIO(data), SHOP), ss.Schedule)
    with suppress(ss.InputError):
        return isinstance(ss.read(io.BytesIO(data), format, 1), ss.Instance)
    return False


@settings(max_examples=200)
@given(st.binary() | st.lists(st.sampled_from(PIECES)).map(b"".join) | st.text().map(str.encode))
def test_any_bytes_give_a_shop_or_an_input_error(data):
    survives(data)  # it fails on any other exception


def test_damaged_files():
    rng = random.Random(1)
    formats = [None] * 20 + [*reading.TABLES, *reading.benchmarks.FORMATS]
    assert sum(survives(mutated(rng.choice(SEEDS), rng), rng.choice(formats)) for _ in range(3000)) > 100


def repacked(path, name, change):
    result = io.BytesIO()
    with (
        zipfile.ZipFile(path) as old,
        zipfile.ZipFile(result, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as new,
    ):
        for part in old.namelist():
            with new.open(part, "w") as file:
                file.writelines(change(old.read(part)) if part.endswith(name) else [old.read(part)])
    return result.getvalue()


def test_damaged_workbooks(tmp_path):
    rng, path = random.Random(2), tmp_path / "shop.xlsx"
    ss.write(ss.load("bakery"), path)
    parts = ["sheet1.xml", "sheet1.xml", "sharedStrings.xml", "styles.xml", "workbook.xml"]
    files = [repacked(path, rng.choice(parts), lambda xml: [mutated(xml, rng)]) for _ in range(100)]
    files += [mutated(path.read_bytes(), rng) for _ in range(50)]
    assert {survives(data) for data in files} == {True, False}


CAPPED = """
import resource, sys
import stabsched as ss
used = int(open("/proc/self/statm").read().split()[0]) * resource.getpagesize()
resource.setrlimit(resource.RLIMIT_AS, (used + 2**30,) * 2)
resource.setrlimit(resource.RLIMIT_CPU, (60, 60))
for path in sys.argv[1:]:
    try:
        print(ss.read(path))
    except ss.InputError as error:
        print(str(error)[:300])
"""


@pytest.mark.skipif(sys.platform != "linux", reason="needs Linux's resource limits")
def test_past_the_limits_under_a_cap_on_memory_and_time(tmp_path):
    small = tmp_path / "small.xlsx"
    ss.write(SHOP, small)

    def sheet(*pieces):
        return repacked(small, "sheet1.xml", lambda xml: [xml.split(b"</sheetData>")[0], *pieces])

    cases = [
        (b"", "over 256 MB"),
        (b"job,time\n" + b"A,1\n" * (grid.MAX_OPERATIONS + 1000), "operations"),
        (b"\n" * (source.MAX_LINES + 1), "lines"),
        (b"job,time\nA,1\n" + b"," * (grid.MAX_CELLS + 1), "cells"),
        (b"job,time" + b",x" * 16_000 + b"\n" + b"A,1\n" * 100_000, "cells"),
        (b"1 1\n" + b"0 1 " * 8_000_000, "numbers"),
        (b"time\n" + b"".join(b"1/%d\n" % n for n in range(1, 100_000)), "denominators"),
        (b"job,time\nA," + b"9" * 100_000, "characters"),
        (b"job,time\nA," + b"9" * 10_000_000, "endless"),
        (sheet(*[b" " * 10**6] * (workbook.MAX_UNPACKED // 10**6)), "unpacked"),
        (sheet(b"<row>", *[b"<c/>" * 10**6] * 10), "too large"),
        (sheet(b'<row r="99999999999"/></sheetData></worksheet>'), "rows in the sheet"),
    ]
    paths = [tmp_path / str(i) for i in range(len(cases))]
    for path, (data, _) in zip(paths, cases):
        path.write_bytes(data)
    with open(paths[0], "wb") as file:
        file.truncate(source.MAX_BYTES + 1)
    run = subprocess.run([sys.executable, "-c", CAPPED, *paths], capture_output=True, text=True, check=True)
    for line, (_, expected) in zip(run.stdout.splitlines(), cases, strict=True):
        assert expected in line.split(": ", 1)[1]
