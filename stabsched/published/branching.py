"""Branch and bound on conflict edges: B&B1, B&B2 and their starred variants, from section 4 of 2004."""

from __future__ import annotations

import heapq
import math
from collections.abc import Iterable, Iterator
from itertools import chain, combinations, count, islice, pairwise

from ..model.errors import InputError
from ..model.exact import Extended
from ..model.inputs import ScenarioLike
from ..model.instance import Instance
from ..model.schedule import Schedule
from . import limits
from .digraphs import Digraph, Problem
from .limits import held, too_large
from .solutions import sifted

Edge = tuple[int, int]


def open_edges(node: Digraph) -> list[Edge]:
    """Pairs of operations on one machine that no path orders yet."""
    later: list[set[int]] = [set() for _ in node.order]
    for op in reversed(node.order):
        later[op].update(node.after[op], *(later[head] for head in node.after[op]))
    pairs = chain.from_iterable(combinations(ops, 2) for ops in node.problem.machines)
    return [(i, j) for i, j in pairs if j not in later[i] and i not in later[j]]


def conflict(node: Digraph) -> Edge | None:
    """Step 3: of the edges that Lemma 3 does not clear, the one with the largest measure (17)."""
    p, upper = node.problem.p, node.problem.upper
    soonest, start, latest = map(node.starts, (node.problem.lower, p, upper))
    tail = list(p)
    for op in reversed(node.order):
        tail[op] += max((tail[head] for head in node.after[op]), default=0)

    def delay(i: int, j: int) -> Extended:  # (17), less the critical length, which is the same for every edge
        return start[i] + p[i] + tail[j]

    edges = [
        (i, j)
        for i, j in open_edges(node)
        if soonest[j] < latest[i] + upper[i] and soonest[i] < latest[j] + upper[j]
    ]
    return max(edges, key=lambda edge: min(delay(*edge), delay(*edge[::-1])), default=None)


def children(node: Digraph, edge: Edge) -> Iterator[Digraph]:
    """Step 5: both orientations of the edge, as the paper's text has it, less any that closes a circuit."""
    node.problem.spend(len(node.order))  # a node costs about that many passes
    return filter(None, (node.problem.orient((*node.arcs, arc)) for arc in (edge, edge[::-1])))


def leaves(problem: Problem, bounded: bool) -> Iterator[Digraph]:
    """Steps 1 to 7: mixed graphs without a conflict edge, by rising value at `p`.

    With `bounded` (steps 6′ and 7′), a node is pruned if it cannot beat what some leaf guarantees.
    """
    bound: Extended = math.inf
    turn = count()  # so that nodes of equal value leave the queue in the order in which they came
    queue = [(root.at_p, next(turn), root) for root in filter(None, [problem.orient(())])]
    while queue:
        node = heapq.heappop(queue)[2]
        if bounded and node.at_lower >= bound:
            continue
        if edge := conflict(node):
            for child in children(node, edge):
                heapq.heappush(queue, (child.at_p, next(turn), child))
            if len(queue) > limits.MOST_KEPT:
                raise too_large(f"they would hold over {limits.MOST_KEPT:,} mixed graphs")
        else:
            bound = min(bound, node.at_upper)
            yield node


def settled(leaf: Digraph) -> Digraph:
    """The schedule that orients a leaf's edges by Lemma 3, and so delays nothing in any scenario."""
    problem = leaf.problem
    soonest, latest = leaf.starts(problem.lower), leaf.starts(problem.upper)
    # One stable sort of a topological order, so that operations of length zero close no circuit.
    order = sorted(leaf.order, key=lambda op: (soonest[op], latest[op] + problem.upper[op]))
    queues = (sorted(ops, key=order.index) for ops in problem.machines)
    graph = problem.orient(chain.from_iterable(map(pairwise, queues)))
    assert graph is not None
    return graph


def completions(nodes: Iterable[Digraph]) -> Iterator[Digraph]:
    """Step 8: every schedule of these mixed graphs."""
    for node in nodes:
        edges = open_edges(node)
        yield from completions(children(node, edges[0])) if edges else [node]


def _best_leaves(problem: Problem, k: int) -> list[Digraph]:
    """Steps 6 and 7 of B&B1: the `k` leaves with the least values at `p`."""
    if not isinstance(k, int) or k < 1:
        raise InputError(f"k is {k!r}. Give the number of schedules to keep, 1 or more.")
    return held(islice(leaves(problem, bounded=False), k), "mixed graphs")


def bb1(
    instance: Instance, p: ScenarioLike | None = None, *, k: int = 150, objective: str | None = None
) -> list[Schedule]:
    """Algorithm B&B1: the `k` best schedules at `p`, less those that inequality (11) rules out.

    They need not cover the box. The paper found 150 enough for its Table 1, and leaves `k` open in general.

    Examples
    --------
    >>> [plan.value() for plan in bb1(ss.load("three-jobs"), k=4)]
    [18, 18, 18, 19]
    """
    graphs = completions(_best_leaves(Problem(instance, objective, p), k))
    return sifted(heapq.nsmallest(k, graphs, key=lambda graph: graph.at_p))


def bb1_star(
    instance: Instance, p: ScenarioLike | None = None, *, k: int = 150, objective: str | None = None
) -> list[Schedule]:
    """Algorithm B&B1*: B&B1 without steps 8 and 9, so one schedule for each of the `k` best leaves.

    Examples
    --------
    >>> bb1_star(ss.load("three-jobs"), k=1)[0].value()
    18
    """
    return sifted(map(settled, _best_leaves(Problem(instance, objective, p), k)))


def bb2(instance: Instance, p: ScenarioLike | None = None, *, objective: str | None = None) -> list[Schedule]:
    """Algorithm B&B2: every schedule that inequality (11) does not rule out. They cover the box.

    Step 5 prunes on the value at the lower bounds, as step 6′ does, and step 9 keeps all, not the `k` best.

    Examples
    --------
    >>> shop = ss.load("three-jobs")
    >>> set(bb2(shop)) == set(ss.published.expl(shop))
    True
    """
    return sifted(completions(leaves(Problem(instance, objective, p), bounded=True)))


def bb2_star(
    instance: Instance, p: ScenarioLike | None = None, *, objective: str | None = None
) -> list[Schedule]:
    """Algorithm B&B2*: B&B2 without steps 8 and 9, so one schedule for each leaf.

    The paper offers it as a heuristic. Here each leaf's schedule is the one that Lemma 3 gives, which
    dominates the rest of its leaf, so these cover the box too.

    Examples
    --------
    >>> shop = ss.load("three-jobs")
    >>> set(bb2_star(shop)) <= set(bb2(shop))
    True
    """
    return sifted(map(settled, leaves(Problem(instance, objective, p), bounded=True)))
