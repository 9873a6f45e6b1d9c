"""The examples and notebooks that come with the package."""

from __future__ import annotations

from dataclasses import replace
from pathlib import Path

from ..model.errors import InputError
from ..model.instance import Instance
from .reading import read


def bundled(folder: str) -> Path:
    """Where ``"data"`` or ``"notebooks"`` is: inside an installed package, or beside it in a clone.

    Examples
    --------
    >>> (bundled("data") / "joinery.csv").is_file()
    True
    """
    package = Path(__file__).resolve().parent.parent
    return package / folder if (package / folder).is_dir() else package.parent / folder


def examples() -> list[str]:
    """The names that `load` takes.

    Examples
    --------
    >>> "joinery" in ss.examples()
    True
    """
    return sorted(path.stem for path in bundled("data").glob("*.csv"))


def load(name: str) -> Instance:
    """A bundled example. `examples` lists them.

    Examples
    --------
    >>> ss.load("print-shop")
    A flow shop of 8 jobs on 2 machines; 16 of its 16 times are uncertain.
      Every job: Press, Bindery
    Times in minutes.
    """
    if name not in examples():
        raise InputError(f"There is no example {name!r}. Choose from {', '.join(examples())}.")
    return replace(read(bundled("data") / f"{name}.csv"), reading=None)
