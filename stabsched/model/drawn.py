"""How results reach their pictures."""

from __future__ import annotations

from .inputs import Chart
from .late import late


class Drawn:
    """Something that prints as a sentence and draws itself in a notebook."""

    def chart(self, **options: object) -> Chart:
        """The picture of this result: an Altair chart that also shows offline.

        Examples
        --------
        >>> "layer" in ss.dominance(ss.load("example-2009")).chart().to_dict()
        True
        """
        return late("draw").chart(self, **options)

    def _repr_mimebundle_(self, include: object = None, exclude: object = None) -> dict[str, object]:
        return late("draw").bundle(self)

    def __repr__(self) -> str:
        return str(self)
