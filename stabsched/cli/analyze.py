"""``stabsched analyze``: report on a shop."""

from __future__ import annotations

import argparse
from pathlib import Path

import stabsched as ss

from ..formats import save
from ..model.exact import Exact, exact, ratio
from ..model.objectives import OBJECTIVES

SUMMARY = "report on a shop"


def add_flags(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("file", help="a table (CSV, TSV, xlsx) or a benchmark file")
    add("--widen", metavar="SHARE", help="widen all bounds, by 5%% or 0.05 for example")
    add("--objective", choices=OBJECTIVES, help="default: flow_time on one machine, otherwise makespan")
    add("--time-limit", type=float, default=60, metavar="S", help="seconds for the whole report (default 60)")
    add("--schedule", metavar="FILE", help="judge this plan")
    add("--json", action="store_true", help="print JSON")
    add("--html", metavar="OUT", help="also write a self-contained page")
    add("--instance", help="a name, or a position from 1, in a file that holds several")
    add("--format", help="the file's layout, if it is not recognised")
    add("--jobs", type=int, help="the number of jobs, for a file that does not say")
    add("--decimal", choices=[".", ","], metavar="MARK", help="the decimal mark, where it is ambiguous")
    add("--encoding", help="the text encoding, where it is ambiguous")


def share(text: str) -> Exact:
    """The value of --widen."""
    value = exact(text.strip().removesuffix("%"), "--widen")
    if text.strip().endswith("%"):
        return ratio(value, 100)
    if value >= 1:
        raise ss.InputError(f"--widen {text} is ambiguous. Write {text}% for a percentage.")
    return value


def run(args: argparse.Namespace) -> None:
    options = {name: getattr(args, name) for name in ("format", "instance", "jobs", "decimal", "encoding")}
    shop = ss.read(args.file, **{name: value for name, value in options.items() if value is not None})
    shop = shop if args.widen is None else shop.widen(share(args.widen))
    plan = None if args.schedule is None else ss.read_schedule(args.schedule, shop)
    if args.html is not None:
        out = Path(args.html)
        if out.is_dir() or not out.parent.is_dir():
            raise ss.InputError(f"Cannot write {out}. Name a file in a folder that exists.")
        if out.exists() and any(out.samefile(source) for source in (args.file, args.schedule) if source):
            raise ss.InputError(f"--html would overwrite the input {out}. Choose another name.")
    report = ss.analyze(shop, schedule=plan, objective=args.objective, time_limit=args.time_limit)
    print(report.to_json() if args.json else report)
    if args.html is not None:
        save(out, report.to_html(f"Stability report: {Path(args.file).name}").encode(errors="replace"))
