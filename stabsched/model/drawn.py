"""How results reach their pictures."""

from types import ModuleType
from typing import Any


def _view() -> ModuleType:
    from ..view import draw  # the one import against the grain, made late so that Altair loads on demand

    return draw


class Drawn:
    """Something that prints as a sentence and draws itself in a notebook."""

    def chart(self, **options: Any) -> Any:
        """The picture of this result: an Altair chart that also shows offline.

        Examples
        --------
        >>> "layer" in ss.dominance(ss.load("example-2009")).chart().to_dict()
        True
        """
        return _view().chart(self, **options)

    def _repr_mimebundle_(self, include: Any = None, exclude: Any = None) -> dict[str, Any]:
        return _view().bundle(self)

    def __repr__(self) -> str:
        return str(self)
