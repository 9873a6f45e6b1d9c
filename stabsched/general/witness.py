"""Is there a scenario in which a digraph beats every kept schedule?

To beat a kept schedule the digraph must fall below one of its forms. Pairing each such form with the
digraph's most similar one cancels whatever the two have in common, and hundreds of forms collapse into a few
half-spaces. The search picks one half-space for each schedule that stands in the way, and a linear programme
says whether the picks still meet.
"""

from __future__ import annotations

import numpy as np

from ..model.clock import Clock
from ..model.exact import Array
from . import kernel
from .game import Game
from .network import Box, Graph, Network, Undecided

MOST_FORMS = 50_000
LOOKAHEAD = 4  # schedules compared before branching
Option = tuple[Array, Array]  # a half-space, and the forms of a kept schedule that can win only inside it
Claims = dict[
    int, tuple[Array, int]
]  # a kept schedule's largest form is among these, by the pick at this position


class Kept:
    """The schedules to beat in a box, each as all the forms that can attain its objective there."""

    def __init__(self, net: Network, box: Box, clock: Clock) -> None:
        self.net, self.box, self.clock = net, box, clock
        self.forms: list[Array] = []
        self.norm = max(net.total, 1)
        # Floats hold the weights exactly unless they are long; then they are scaled down, and slack is left.
        self.heavy = 1 if net.weights.dtype != object else net.total >> 10
        room = 2**50 // (self.norm // self.heavy + 1)
        low, high, self.step = box.coarse(room)
        self.finer = room // max(int(high.sum()), 1) or 1
        self.low, self.high = (low * self.finer).astype(float), (high * self.finer).astype(float)
        self.tolerance = 2.0**50 * 1e-12
        self.slack = 0.0 if self.heavy == 1 else self.tolerance

    def require(self, margin: int) -> None:
        """From now on, count only leads above this many units."""
        self.box.low[-1] = self.box.high[-1] = margin
        self.low[-1] = self.high[-1] = margin * self.finer // self.step

    def floats(self, forms: Array) -> Array:
        return (forms / self.heavy).astype(float) if self.heavy > 1 else forms.astype(float)

    def probe(self, times: Box) -> Array:
        return (times.low * (self.finer * self.box.unit) / (times.unit * self.step)).astype(float)

    def forms_of(self, graph: Graph, most: int = MOST_FORMS) -> Array:
        """Forms whose maximum is the graph's objective throughout the box; none if there are too many."""
        net = self.net
        arcs = np.array([(a, b) for b in graph.order for a in graph.before[b]], dtype=np.int64).reshape(-1, 2)
        sinks = np.array([node for node in graph.order if net.weights[node]], dtype=np.int64)
        parents = kernel.trees(np.array(graph.order), arcs, sinks, self.low, self.high, most)
        forms, rows = np.tile(net.weights, (len(parents), 1)), np.arange(len(parents))
        for node in reversed(graph.order):
            forms[rows, parents[:, node]] += forms[:, node]
        forms[:, -1] = 0  # the margin's column has collected what the roots carried
        return forms

    def set(self, forms: list[Array]) -> None:
        if not all(map(len, forms)) or sum(part.size for part in forms) > 30_000_000:
            raise Undecided
        self.forms = forms
        self.starts = np.cumsum([0, *map(len, forms)])
        self.exact = np.concatenate(forms)
        self.matrix = self.floats(self.exact)

    def values(self, probe: Array) -> Array:
        return np.maximum.reduceat(self.matrix @ probe, self.starts[:-1])


class WitnessSearch:
    """One digraph against the kept schedules, which may grow between calls of `find`."""

    def __init__(self, graph: Graph, kept: Kept) -> None:
        self.graph, self.kept = graph, kept
        own = kept.forms_of(graph, 3000)  # any subset serves, since the critical form is added when needed
        self.bounds = np.concatenate([own, kept.net.loads])
        self.bounds[:, -1] = 1
        self.floats = kept.floats(self.bounds)
        self.tables: dict[int, Array] = {}

    def find(self, hint: Box) -> Box | None:
        """A scenario in which the digraph beats all the kept schedules by more than the margin, or None."""
        kept = self.kept
        if kernel.dominated(kept.matrix, kept.starts, self.floats, kept.low, kept.high, -kept.slack):
            return None
        self.tables.clear()
        self.game = Game(kept.box)
        times = hint.low.copy()
        times[-1] = kept.box.low[-1] * hint.unit // kept.box.unit
        try:
            found = self._search([], {}, Box(times, times, hint.unit))
        except RecursionError:
            raise Undecided from None
        return found if isinstance(found, Box) else None

    def _search(self, picks: list[Array], claims: Claims, times: Box | None = None) -> Box | set[int]:
        """A witness at which all the `picks` are positive, or the positions of those that rule one out."""
        kept = self.kept
        kept.clock.check()
        outcome = times or self.game.decide(picks, kept.norm)
        if isinstance(outcome, set):
            return outcome
        critical = max(
            [self.graph.form(outcome), *kept.net.loads], key=lambda form: form @ outcome.low
        ).copy()
        critical[-1] = 1
        probe = kept.probe(outcome)
        ahead = kept.matrix @ probe - kept.floats(critical) @ probe
        beaten = ahead > kept.tolerance
        close = np.flatnonzero(np.abs(ahead) <= kept.tolerance)
        beaten[close] = (kept.exact[close] - critical) @ outcome.low > 0
        unbeaten = np.flatnonzero(~np.logical_or.reduceat(beaten, kept.starts[:-1]))
        if not unbeaten.size:
            return outcome

        unbeaten = unbeaten[np.argsort(np.maximum.reduceat(ahead, kept.starts[:-1])[unbeaten], kind="stable")]
        unbeaten = sorted(unbeaten.tolist(), key=lambda k: k not in claims)[:LOOKAHEAD]
        choices = {k: self._options(k, claims, critical, probe) for k in unbeaten}
        k = min(choices, key=lambda k: len(choices[k]))
        forced = [(k, options[0][0]) for k, options in choices.items() if len(options) == 1]
        old = set(range(len(picks)))
        if forced and choices[k]:
            reasons = {tuple(form.tolist()): (form, c) for c, form in forced}
            outcome = self._search(picks + [form for form, _ in reasons.values()], claims)
            if isinstance(outcome, Box):
                return outcome
            used = [c for i, (_, c) in enumerate(reasons.values(), len(picks)) if i in outcome]
            return outcome & old | {claims[c][1] for c in used if c in claims}
        blame = {claims[k][1]} if k in claims else set()
        for form, rows in choices[k]:
            outcome = self._search([*picks, form], claims | {k: (rows, len(picks))})
            if isinstance(outcome, Box) or outcome <= old:
                return outcome
            blame |= outcome & old
        return blame

    def _options(self, k: int, claims: Claims, critical: Array, probe: Array) -> list[Option]:
        """The ways to beat a kept schedule, each of which cuts off the scenario `probe`."""
        kept = self.kept
        floats = kept.matrix[kept.starts[k] : kept.starts[k + 1]]
        if k not in self.tables:
            self.tables[k] = kernel.leads(floats, self.floats, kept.low, kept.high)
        rows = claims[k][0] if k in claims else np.flatnonzero(np.all(self.tables[k] > -kept.slack, axis=1))
        floats = floats[rows]
        cuts_off = self.floats @ probe > (floats @ probe)[:, None] + kept.tolerance
        fallback = kernel.leads(floats, kept.floats(critical[None]), kept.low, kept.high)
        partner = np.hstack([np.where(cuts_off, self.tables[k][rows], np.inf), fallback]).argmin(axis=1)
        differences = kept.forms[k][rows] - np.vstack([self.bounds, critical])[partner]
        groups: dict[tuple[int, ...], list[int]] = {}
        for row, difference in zip(rows.tolist(), differences.tolist()):
            groups.setdefault(tuple(difference), []).append(row)
        distinct, members = (
            np.array(list(groups), dtype=critical.dtype).reshape(-1, len(probe)),
            list(groups.values()),
        )
        reach = kept.box.lead(distinct)
        order = np.argsort(-reach, kind="stable")[: np.count_nonzero(reach > 0)]
        return [(distinct[i], np.array(members[i])) for i in order]
