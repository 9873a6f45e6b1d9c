"""The command line. Each command is a module with a ``SUMMARY``, ``add_flags(parser)`` and ``run(args)``."""

from __future__ import annotations

import argparse
import os
import sys
import threading
import warnings
from collections.abc import Sequence
from typing import NoReturn

import stabsched as ss

from ..model.clock import BACKGROUND
from . import analyze, experiment, lab

COMMANDS = {"lab": lab, "analyze": analyze, "experiment": experiment}


class Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise ss.InputError(f"{message}. See {self.prog} --help.")


def parser() -> Parser:
    top = Parser(prog="stabsched", description=ss.__doc__)
    top.add_argument("--version", action="version", version=f"stabsched {ss.__version__}")
    commands = top.add_subparsers(dest="command", required=True)

    for name, command in COMMANDS.items():
        command.add_flags(commands.add_parser(name, help=command.SUMMARY))
    return top


def main(argv: Sequence[str] | None = None) -> int:
    """Run a command. Bad input gets one line on standard error, and status 2."""
    words = list(sys.argv[1:] if argv is None else argv)
    try:
        if words[:1] == ["lab"] and not {"-h", "--help"} & set(words):
            lab.launch(words[1:])
        else:
            args = parser().parse_args(words)
            if hasattr(sys.stdout, "reconfigure"):
                sys.stdout.reconfigure(errors="backslashreplace")  # a console that lacks a job name's letters
            with warnings.catch_warnings(record=True) as caught:
                COMMANDS[args.command].run(args)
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
