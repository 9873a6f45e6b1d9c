"""The command line: ``stabsched lab``, ``stabsched analyze`` and ``stabsched experiment``."""

from __future__ import annotations

import argparse
import os
import shutil
import sys
import threading
import warnings
from collections.abc import Sequence
from pathlib import Path
from typing import NoReturn

import stabsched as ss

from .formats import bundled
from .formats.writing import save
from .model.clock import BACKGROUND
from .model.exact import Exact, exact, ratio
from .model.objectives import OBJECTIVES

JUPYTER_FLAGS = {"--no-browser", "--allow-root", "--debug", "--collaborative", "-y"}  # these take no value


class Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise ss.InputError(f"{message}. See {self.prog} --help.")


def parser() -> Parser:
    top = Parser(prog="stabsched", description=ss.__doc__)
    top.add_argument("--version", action="version", version=f"stabsched {ss.__version__}")
    commands = top.add_subparsers(dest="command", required=True)

    lab = commands.add_parser("lab", help="open the notebooks", epilog="Other options go to JupyterLab.")
    lab.add_argument("dir", nargs="?", help="where to copy the notebooks; files already there are kept")

    add = commands.add_parser("analyze", help="report on a shop").add_argument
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

    add = commands.add_parser("experiment", help="repeat a study from the papers").add_argument
    add("name", help="job-shop, two-machines or single-machine")
    add("--quick", action="store_true", help="a small sample")
    add("--seed", type=int, default=0, metavar="N")
    add("--workers", type=int, metavar="N", help="local processes")
    add("--scheduler", metavar="ADDRESS", help="a Dask scheduler to use instead")
    add("--out", metavar="FILE.csv", help="save rows here as they finish, and resume from it")
    return top


def share(text: str) -> Exact:
    """The value of --widen."""
    value = exact(text.strip().removesuffix("%"), "--widen")
    if text.strip().endswith("%"):
        return ratio(value, 100)
    if value >= 1:
        raise ss.InputError(f"--widen {text} is ambiguous. Write {text}% for a percentage.")
    return value


def analyze(args: argparse.Namespace) -> None:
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


def experiment(args: argparse.Namespace) -> None:
    options = {name: getattr(args, name) for name in ("quick", "seed", "workers", "scheduler", "out")}
    rows = ss.experiment(args.name, **options)
    print(f"{len(rows):,} rows are in {args.out}." if args.out else rows.to_csv(index=False).rstrip())


def notebooks(folder: str | None) -> Path:
    """The folder to open: a clone's own, or a copy in which no file is ever replaced."""
    source = bundled("notebooks")
    if folder is None and source.parent != Path(__file__).resolve().parent:
        return source
    target = Path(folder or "stabsched-notebooks").expanduser()
    target.mkdir(parents=True, exist_ok=True)
    for notebook in sorted(source.glob("*.ipynb")):
        if not os.path.lexists(target / notebook.name):
            shutil.copyfile(notebook, target / notebook.name)
    return target.resolve()


def lab_options(words: Sequence[str]) -> list[str]:
    """JupyterLab's command line, from the words after ``stabsched lab``."""
    words, folder = list(words), None
    for i, word in enumerate(words):
        before = words[i - 1] if i else "="
        if not word.startswith("-") and ("=" in before or before in JUPYTER_FLAGS or before[:1] != "-"):
            folder = words.pop(i)
            break
    if hasattr(os, "geteuid") and os.geteuid() == 0 and "--allow-root" not in words:
        words.append("--allow-root")
    start = "--LabApp.default_url=/lab/tree/01-introduction.ipynb"
    return [f"--ServerApp.root_dir={notebooks(folder)}", start, *words]


def main(argv: Sequence[str] | None = None) -> int:
    """Run a command. Bad input gets one line on standard error, and status 2."""
    words = list(sys.argv[1:] if argv is None else argv)
    try:
        if words[:1] == ["lab"] and not {"-h", "--help"} & set(words):
            options = lab_options(words[1:])
            from jupyterlab.labapp import LabApp

            LabApp.launch_instance(options)
        else:
            args = parser().parse_args(words)
            if hasattr(sys.stdout, "reconfigure"):
                sys.stdout.reconfigure(errors="backslashreplace")  # a console that lacks a job name's letters
            with warnings.catch_warnings(record=True) as caught:
                (analyze if args.command == "analyze" else experiment)(args)
            for warning in caught:
                print("stabsched: warning:", *str(warning.message).split(), file=sys.stderr)
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    except (ss.InputError, OSError) as error:
        print("stabsched:", *str(error).split(), file=sys.stderr)
        return 2
    except KeyboardInterrupt:
        print("stabsched: interrupted.", file=sys.stderr)
        return 130
    return 0


def script() -> NoReturn:
    """The installed command. It does not wait for work that a time limit has abandoned, such as compiling."""
    status = main()
    if any(thread.name == BACKGROUND for thread in threading.enumerate()):
        sys.stdout.flush()
        os._exit(status)
    sys.exit(status)
