"""The members of a dominant set, one above the other."""

from __future__ import annotations

from itertools import islice

from ...model.sets import DominantSet
from . import vega
from .gantt import job_colours
from .vega import INK, Spec, along, layer


def members(
    found: DominantSet, *, limit: int = 16, width: float = 680, chosen: int | None = None, legend: bool = True
) -> Spec:
    """A row for each of `limit` members, faded where it agrees with the first or the `chosen` one."""
    shop = found.instance
    vega.check_size(shop.size, "operations", 400)
    first = 0 if chosen is None else chosen // limit * limit
    shown = list(islice(found, first, first + limit + 1))
    more, shown = len(shown) > limit, shown[:limit]
    base = shown[0 if chosen is None else chosen - first]
    shared = all(member.order for member in shown)
    machines = shop.machines[:1] if shared else shop.machines
    cells, heads, left = [], [], 0.0
    for machine in machines:
        usual = base.sequences[machine]
        heads.append({"x": left, "label": "Every machine" if shared and shop.machines[1:] else machine})
        for number, member in enumerate(shown, first + 1):
            for k, job in enumerate(member.sequences[machine]):
                place = {"x": left + k, "x2": left + k + 1, "mid": left + k + 0.5, "Position": k + 1}
                strength = 1 if member is base or job != usual[k] else 0.3
                cells.append(
                    {"Member": str(number), "Job": job, "Machine": machine, "opacity": strength} | place
                )
        left += len(usual) + 0.5
    left = max(left - 0.5, 1)
    width = min(width, left * (min(max(map(len, shop.jobs)), 16) * vega.LETTER + 34))
    x = along("x", "Order of work", domain=[0, left], nice=False)
    x["axis"] |= {"labels": False, "ticks": False, "grid": False, "domain": False}
    y = vega.lanes("Member", "Member", [str(first + k + 1) for k in range(len(shown))], 0.15)
    tips, opacity = ["Member", "Machine", "Position", "Job"], vega.raw("opacity", "quantitative")
    text = {"color": INK, "fontSize": 10, "limit": width / left - 2}
    colour = job_colours(shop, legend, max(width, 300))
    layers = [
        layer(
            cells, "bar", {"stroke": "white"}, x=x, x2="x2", y=y, color=colour, opacity=opacity, tooltip=tips
        ),
        layer(cells if width / left > 15 else [], "text", text, x=x | {"field": "mid"}, y=y, text="Job"),
        layer(
            heads,
            "text",
            {"align": "left", "limit": width / len(heads or [0])},
            x=x,
            y={"value": -7},
            text="label",
        ),
    ]
    title = f"Members {first + 1} to {first + len(shown)}" if more or first else "The members"
    note = f"Faded: as in member {first + shown.index(base) + 1}."
    return vega.figure(layers, title, note if shown[1:] else None, width, 21 * len(shown))
