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
from .box import Box
from .game import Game
from .graph import Graph
from .network import Network, Undecided

MOST_FORMS = 50_000
LOOKAHEAD = 4  # schedules compared before branching
# A half-space, and the forms of a kept schedule that can exceed the digraph only inside it.
Option = tuple[Array, list[int]]
# For a kept schedule, the forms that a branch relies on, and the position of the pick that chose them.
Claims = dict[int, tuple[Array, int]]


class Kept:
    """The schedules to beat in a box, each as all the forms that can attain its objective there."""

    def __init__(self, net: Network, box: Box, clock: Clock) -> None:
        self.net, self.box, self.clock = net, box, clock
        self.forms: list[Array] = []
        self.norm = max(net.total, 1)
        # Floats hold the weights exactly unless they are long; then they are scaled down, and slack is left.
        self.heavy = 1 if net.weights.dtype != object else net.total >> 10
        room = 2**50 // (self.norm // self.heavy + 1)
        low, high, self.step = net.coarse(box, room)
        self.finer = room // max(net.horizon(high), 1) or 1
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
        rows = [(a, b, net.setups.get((a, b), -1)) for b in graph.order for a in graph.before[b]]
        arcs = np.array(rows, dtype=np.int64).reshape(-1, 3)
        sinks = np.array([node for node in graph.order if net.weights[node]], dtype=np.int64)
        paths, choices = kernel.trees(np.array(graph.order), arcs, sinks, self.low, self.high, most)
        forms = np.zeros((len(choices), net.size), dtype=net.weights.dtype)
        for sink, chosen in zip(sinks, choices.T):
            forms += paths[chosen].astype(forms.dtype) * net.weights[sink]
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
        # The last row is kept for the form that is largest in the scenario at hand.
        self.bounds = np.concatenate([own, kept.net.loads, kept.net.weights[None]])
        self.bounds[:, -1] = 1
        self.floats = kept.floats(self.bounds)
        self.tables: dict[int, tuple[Array, Array]] = {}

    def find(self, hint: Box) -> Box | None:
        """A scenario in which the digraph beats all the kept schedules by more than the margin, or None."""
        kept = self.kept
        if kernel.dominated(kept.matrix, kept.starts, self.floats[:-1], kept.low, kept.high, -kept.slack):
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
        probe, unbeaten = self._standing(outcome)
        if not unbeaten:
            return outcome

        rows = kept.floats(np.array(picks, dtype=self.bounds.dtype).reshape(-1, len(probe)))
        choices = {}
        for k in sorted(unbeaten, key=lambda k: k not in claims)[:LOOKAHEAD]:
            choices[k] = options, reasons = self._options(k, claims, rows, probe)
            if not options:
                return reasons
        old = set(range(len(picks)))
        if forced := {tuple(only[0][0].tolist()): k for k, (only, _) in choices.items() if len(only) == 1}:
            outcome = self._search(picks + [choices[k][0][0][0] for k in forced.values()], claims)
            if isinstance(outcome, Box):
                return outcome
            used = (choices[k][1] for i, k in enumerate(forced.values(), len(picks)) if i in outcome)
            return (outcome & old).union(*used)
        k = min(choices, key=lambda k: len(choices[k][0]))
        options, blame = choices[k]
        for form, members in options:
            outcome = self._search([*picks, form], claims | {k: (np.array(members), len(picks))})
            if isinstance(outcome, Box) or outcome <= old:  # this pick played no part, so the rest fail too
                return outcome
            blame |= outcome & old
        return blame

    def _standing(self, times: Box) -> tuple[Array, list[int]]:
        """Note the digraph's largest form at `times`; return them in floats, and who is unbeaten there."""
        kept = self.kept
        critical = self.bounds[-1]
        critical[:] = self.graph.form(times)
        if len(kept.net.loads):
            critical[:] = max([critical, *kept.net.loads], key=lambda form: form @ times.low)
        critical[-1] = 1
        self.floats[-1] = kept.floats(critical)
        probe = kept.probe(times)
        ahead = kept.matrix @ probe - self.floats[-1] @ probe
        beaten = ahead > kept.tolerance
        close = np.flatnonzero(np.abs(ahead) <= kept.tolerance)
        if close.size:
            beaten[close] = (kept.exact[close] - critical) @ times.low > 0
        unbeaten = np.flatnonzero(~np.logical_or.reduceat(beaten, kept.starts[:-1]))
        values = np.maximum.reduceat(ahead, kept.starts[:-1])[unbeaten]
        return probe, unbeaten[np.argsort(values, kind="stable")].tolist()

    def _options(self, k: int, claims: Claims, picks: Array, probe: Array) -> tuple[list[Option], set[int]]:
        """The ways to beat a kept schedule, each of which cuts off `probe`, and the picks that bar others."""
        kept = self.kept
        floats = kept.matrix[kept.starts[k] : kept.starts[k + 1]]
        if k not in self.tables:
            self.tables[k] = kernel.leads(floats, self.floats[:-1], kept.low, kept.high, kept.slack)
        rows, table = self.tables[k]
        rows, reasons = (claims[k][0], {claims[k][1]}) if k in claims else (rows, set())
        pairs = kernel.partners(
            floats, rows, self.floats, table, picks, floats @ probe, self.floats @ probe - kept.tolerance,
            kept.low, kept.high, kept.slack,
        )  # fmt: skip
        groups: dict[tuple[int, ...], tuple[Array, list[int]]] = {}
        for _, row, partner, clash in sorted(pairs, reverse=True):
            if clash >= 0:
                reasons.add(clash)
            else:
                form = kept.forms[k][row] - self.bounds[partner]
                groups.setdefault(tuple(form.tolist()), (form, []))[1].append(row)
        return list(groups.values()), reasons
