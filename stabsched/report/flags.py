"""Messages for people who write no Python: where a reader names an argument, they get its flag."""

from __future__ import annotations

import json
import re

_TEXT = r'"(?:[^"\\]|\\.)*"'  # a string as JSON writes it
_ROLE = re.compile(rf"({_TEXT}): (None|{_TEXT})")
_NAMES = "format|instance|jobs_in|jobs|decimal|encoding|setups|columns"
_VALUE = rf"\{{(?:{_ROLE.pattern}(?:, )?)+\}}|{_TEXT}|\d+"
# An argument is a word of its own, so that a file named jobs=40.csv keeps its name.
_ARGUMENT = re.compile(rf"(?<![^\s(])(?P<name>{_NAMES})=(?P<value>{_VALUE})?(?=[.,;:)]*(?:\s|$))")


def as_flags(message: str) -> str:
    """A reader's error or warning, with each argument of `read` spelled as the flag of ``stabsched analyze``.

    Apply it once only: a heading that it has put after a flag may itself look like an argument.

    Examples
    --------
    >>> print(as_flags('Give columns={"Batch size": None, "Line": "machine"}, or jobs_in="columns".'))
    Give --column "Batch size=none" --column Line=machine, or --jobs-in columns.
    >>> print(as_flags("Leave format= and jobs= out."))
    Leave --format and --jobs out.
    """
    return _ARGUMENT.sub(_flags, message)


def cause(error: Exception) -> str:
    """An error's first sentence, which gives the cause. The remedy after it may name a function."""
    return str(error).partition(". ")[0].removesuffix(".") + "."


def _flags(argument: re.Match[str]) -> str:
    name, value = argument["name"], argument["value"]
    flag = "--column" if name == "columns" else "--" + name.replace("_", "-")
    if value is None:
        return flag
    pairs = [f"{_read(heading)}={_read(role)}" for heading, role in _ROLE.findall(value)]
    words = pairs if name == "columns" else [_read(value)]
    # A word that starts with a dash would be taken for another flag.
    return " ".join(f"{flag}{'=' if word.startswith('-') else ' '}{_for_shell(word)}" for word in words)


def _read(literal: str) -> str:
    """What a value in a message stands for, as it is typed after a flag."""
    if literal == "None":
        return "none"
    try:
        return str(json.loads(literal))
    except ValueError:  # the user's own text, which only looks like an argument
        return literal.strip('"')


def _for_shell(word: str) -> str:
    """Double quotes work on Windows too, so they are used unless a POSIX shell would expand the word."""
    if re.fullmatch(r"\w[\w=./-]*", word):
        return word
    if re.search(r'["$`\\!]', word):
        return "'" + word.replace("'", "'\\''") + "'"
    return f'"{word}"'
