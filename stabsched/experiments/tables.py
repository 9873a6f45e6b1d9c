"""The full results that ship with the package, and the published figures that they are set beside."""

import pandas as pd

from ..formats.bundle import bundled
from ..model.errors import InputError
from .studies import STUDIES


def saved(name: str) -> pd.DataFrame:
    """The saved rows of a full study, or a paper's table.

    Parameters
    ----------
    name : str
        A name that `experiment` takes, or "published-2004-table-1", "published-2004-table-2" or
        "published-2010-table-2".

    Examples
    --------
    >>> saved("published-2004-table-1").tail(1)[["jobs", "machines", "series", "after_minsol"]]
        jobs  machines series  after_minsol
    23     4         4      A          30.1
    """
    files = {path.stem: path for path in sorted((bundled("data") / "experiments").glob("*.csv"))}
    if not isinstance(name, str) or name not in files:
        raise InputError(f"No table {name!r} is saved. Choose from {', '.join(files)}.")
    return pd.read_csv(files[name], dtype=STUDIES[name].columns if name in STUDIES else None)
