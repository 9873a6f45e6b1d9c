"""Exact ranks of a million numbers, at about the cost of sorting their floats."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
import pandas as pd

from .exact import Array
from .vectors import CLOSE, Numbers, common


def ranks(*vectors: Numbers, per: Numbers | None = None, same: Array | None = None) -> Array:
    """Dense ranks of vectors of one length, all ranked together: a row for each. Equal numbers tie exactly.

    With `per`, the quotients ``vector / per`` are ranked. `same` marks positions at which the vectors are
    known to be equal, such as fixed times, and saves finding that out digit by digit.

    Examples
    --------
    >>> ranks(Numbers.of([0.3, 0.9, 0.1]), per=Numbers.of([0.1, 0.3, 1])).tolist()
    [[1, 1, 0]]
    """
    size = len(vectors[0])
    rough = np.concatenate([v.rough if per is None else v.rough / per.rough for v in vectors])
    wanted = np.ones((len(vectors), size), dtype=bool)
    if same is not None:
        wanted[1:] = ~same
    order, rough = _sorted(rough, np.flatnonzero(wanted))
    rises = np.ones(len(rough), dtype=bool)
    if per is None and all(vector.plain for vector in vectors):
        rises[1:] = rough[1:] > rough[:-1]
    else:
        rises[1:] = np.diff(rough) > CLOSE * np.abs(rough[1:])
        close = np.flatnonzero(~(rises & np.append(rises[1:], True)))
        if close.size:
            index = order[close]
            twin = _twins([*vectors] if per is None else [*vectors, per], index % size)
            which, distinct = pd.factorize(index // size * size + twin)
            key = _exact_keys(vectors, per, distinct // size, distinct % size)[which]
            settled = np.argsort(key, kind="stable")
            order[close], key = index[settled], key[settled]
            rises[close[1:]] = key[1:] > key[:-1]
    result = np.empty((len(vectors), size), dtype=np.int64)
    result.ravel()[order] = np.cumsum(rises) - 1
    if same is not None:
        result[1:, same] = result[0, same]
    return result


def _sorted(floats: Array, positions: Array) -> tuple[Array, Array]:
    """These positions by rising value, and their values.

    A large argsort waits on memory. So the positions ride in the floats' last bits through a plain sort, and
    only the floats that agree in all their other bits are sorted again.
    """
    mask = (1 << len(floats).bit_length()) - 1
    packed = floats[positions].view(np.int64)
    packed &= ~mask
    packed |= positions
    packed.view(float).sort()
    alike = np.zeros(len(packed) + 1, dtype=bool)
    alike[1:-1] = (packed[1:] ^ packed[:-1]).view(np.uint64) <= mask
    again = np.flatnonzero(alike[1:] | alike[:-1])
    packed &= mask
    floats = floats[packed]
    rest = again[np.argsort(floats[again], kind="stable")]
    packed[again], floats[again] = packed[rest], floats[rest]
    return packed, floats


def _twins(vectors: Sequence[Numbers], columns: Array) -> Array:
    """For each of these positions, one that stands for all those built from the very same numbers."""
    twin = np.zeros(len(vectors[0]), dtype=np.int64)
    twin[columns] = 1
    used = np.flatnonzero(twin)
    kind = np.zeros(len(used), dtype=np.int64)
    for base in {id(base): base for vector in vectors for _, base in vector._terms}.values():
        kind = pd.factorize(kind * len(used) + pd.factorize(base[used])[0])[0]
    first = np.empty_like(used)
    first[kind] = used
    twin[used] = first[kind]
    return twin[columns]


def _exact_keys(vectors: Sequence[Numbers], per: Numbers | None, row: Array, column: Array) -> Array:
    """Keys that sort and tie exactly as ``vectors[row][column] / per[column]`` do."""
    tops = np.empty(len(row), dtype=object)
    parts, _ = common(*(vector.take(column[row == i]) for i, vector in enumerate(vectors)))
    for i, part in enumerate(parts):
        tops[row == i] = part
    bottoms = np.ones(1, dtype=object) if per is None else per.take(column).scaled[0]
    largest = bottoms.max()
    if max(tops.max(), -tops.min(), 1) * largest < 2**51:  # then distinct quotients are distinct floats
        return tops.astype(float) / bottoms.astype(float)
    return tops * largest**2 // bottoms
