"""Readers and writers: tables, benchmark files and other libraries' instances."""

from .bundle import bundled, examples, load
from .reading import read
from .writing import to_csv, write

__all__ = ["bundled", "examples", "load", "read", "to_csv", "write"]
