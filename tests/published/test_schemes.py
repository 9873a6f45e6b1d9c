"""The study of the 2004 paper's five schemes, and what the map of the papers points at."""

import re
from pathlib import Path

import pytest

import stabsched as ss
from stabsched import experiments, published
from stabsched.experiments import schemes
from tests.oracles import published as oracle

ROOT = Path(__file__).parents[2]
GOAL = "flow_time"


@pytest.mark.parametrize("seed", range(3))
def test_a_set_is_called_covering_only_if_it_covers(seed):
    shop = experiments.random_job_shop(3, 3, "A", seed)
    needed = list(ss.dominant_set(shop, objective=GOAL))
    kept = published.minsol_star(published.bb2_star(shop, objective=GOAL), objective=GOAL)
    assert schemes._matches_all(kept, needed)
    assert oracle.covers(shop, list(map(oracle.queues, kept)), GOAL)
    assert not schemes._matches_all(needed[1:], needed)


def test_the_saved_stages_shrink_and_stay_above_the_minimal_set():
    rows = experiments.saved("schemes")
    assert len(rows) == 120
    for scheme in schemes.FIRST_STAGES:
        first, sol, last = (rows[f"{stage}_{scheme}"] for stage in ("first", "sol", "last"))
        assert ((first >= sol) & (sol >= last) & (last >= rows["size"])).all()
    assert ((rows.sol_i >= rows.last_some_form) & (rows.last_some_form >= rows.last_i)).all()
    assert (rows.witnessed <= rows["size"]).all()


def test_the_2009_study_covers_the_papers_range():
    counts = experiments.saved("two-machines-2009").groupby(["jobs", "percent"]).size()
    assert (counts.index.min(), counts.index.max(), set(counts)) == ((50, 1), (5000, 9), {10})


def test_the_map_of_the_papers_names_tests_that_exist():
    named = re.findall(r"(?:\w+/)?test_\w+\.py", (ROOT / "docs/papers.md").read_text(encoding="utf-8"))
    assert len(named) > 50
    assert [name for name in named if not any((ROOT / "tests").glob(f"**/{name}"))] == []
