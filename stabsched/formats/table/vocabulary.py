"""Looking words up in vocabulary.toml."""

from __future__ import annotations

import re
import tomllib
import unicodedata
from functools import cache, lru_cache
from importlib.resources import files

LONGEST_HEADING = 80  # longer text is a remark, and is not looked up


def squash(text: str) -> str:
    """Text without case, accents, spaces and punctuation."""
    return re.sub(r"[^\w±]|_", "", re.sub(r"\+/?-", "±", unicodedata.normalize("NFKD", text).casefold()))


@cache
def _vocabulary() -> dict[str, dict[str, str]]:
    return tomllib.loads((files(__package__) / "vocabulary.toml").read_text(encoding="utf-8"))


def spellings(meaning: str) -> list[str]:
    """The words for a meaning in all languages, as the vocabulary spells them."""
    return [entry.strip() for line in _vocabulary()[meaning].values() for entry in line.split(",")]


@cache
def entries(*meanings: str) -> frozenset[str]:
    """The squashed words for these meanings."""
    return frozenset(squash(word) for meaning in meanings for word in spellings(meaning))


@lru_cache(4096)
def word_spans(text: str) -> tuple[tuple[int, int], ...]:
    """Where each word of a heading starts and ends. ``SawMin2`` has three."""
    spans: list[tuple[int, int]] = []
    for run in re.finditer(r"[^\W\d_]+|\d+|±|\+/?-", text[:LONGEST_HEADING]):
        humps = [i for i in range(run.start() + 1, run.end()) if text[i - 1].islower() and text[i].isupper()]
        spans += zip([run.start(), *humps], [*humps, run.end()])
    return tuple(spans)


@lru_cache(4096)
def words(text: str) -> tuple[str, ...]:
    """The squashed words of a heading."""
    return tuple(squash(text[start:end]) for start, end in word_spans(text))


def means(text: str, *meanings: str, beside: tuple[str, ...] = ()) -> bool:
    """Whether the text is a word for one of `meanings`, with nothing around it but words for `beside`.

    Examples
    --------
    >>> means("Auftragsnummer", "order", beside=("number",)), means("Order size", "order", beside=("number",))
    (True, False)
    """
    if len(text) > LONGEST_HEADING:
        return False
    return bool(_pattern(meanings, beside, len(words(text)) < 2).fullmatch(_squashed(text)))


def mentions(text: str, *meanings: str) -> bool:
    """Whether a word of the text, or two in a row, has one of these meanings.

    Examples
    --------
    >>> mentions("Days until due", "due"), mentions("Residue", "due")
    (True, False)
    """
    found = words(text)
    return not entries(*meanings).isdisjoint([*found, *map(str.__add__, found, found[1:])])


_squashed = lru_cache(4096)(squash)


@cache
def _pattern(meanings: tuple[str, ...], beside: tuple[str, ...], one_word: bool) -> re.Pattern[str]:
    """Words of three letters or more may take an s, as plurals and German compounds do.

    One word may begin with a symbol, as "tmin" does, but not end in one: "Lot" is no low t.
    """

    def either(found: frozenset[str]) -> str:
        return "(?:" + "|".join(f"{word}s?" if len(word) > 2 else word for word in sorted(found)) + ")"

    before = entries(*beside)
    after = frozenset(word for word in before if len(word) > 1 or not one_word)
    return re.compile(f"{either(before)}{{0,4}}{either(entries(*meanings))}{either(after)}{{0,4}}")
