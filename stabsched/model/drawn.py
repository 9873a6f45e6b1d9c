"""How results reach their pictures."""

from typing import Any

from .late import late


class Drawn:
    """Something that prints as a sentence and draws itself in a notebook."""

    def chart(self, **options: Any) -> Any:
        """The picture of this result: an Altair chart that also shows offline.

        Examples
        --------
        >>> "layer" in ss.dominance(ss.load("example-2009")).chart().to_dict()
        True
        """
        return late("draw").chart(self, **options)

    def _repr_mimebundle_(self, include: Any = None, exclude: Any = None) -> dict[str, Any]:
        return late("draw").bundle(self)

    def __repr__(self) -> str:
        return str(self)
