"""The choices that a day offers to one who wants to make them."""

from __future__ import annotations

from collections.abc import Container
from typing import NamedTuple

from .execution import Execution


class Choice(NamedTuple):
    """A free machine and the jobs that it could take next, each list in the order of the shop's table."""

    machine: str
    ready: list[str]  # these can start now
    later: list[str]  # for these it would have to wait
    planned: str
    turn: int  # how many operations the machine has finished


def open_choice(day: Execution, settled: Container[tuple[str, int]]) -> Choice | None:
    """The first machine at which a job has arrived and that has several jobs left, unless it is at work.

    A machine that has only just been told what to start still has its choice. `settled` holds the choices
    that have been made, each as its `machine` and its `turn`.
    """
    shop, record = day.instance, day._dispatcher.record
    for number, (machine, queue) in enumerate(zip(shop.machines, day.plan.queues)):
        left = [op for op in queue.tolist() if op not in record.end]
        turn = len(queue) - len(left)
        if not left or (machine, turn) in settled:
            continue
        at_work = record.start.get(left[0], record.now) < record.now
        first_visits = sorted({shop.job_of[op]: op for op in sorted(left, reverse=True)}.values())
        if at_work or len(first_visits) < 2 or not (record.arrived[number] or left[0] in record.running):
            continue
        ready = [op for op in first_visits if record.has_arrived(op) and record.earliest(op) <= record.now]
        later = [op for op in first_visits if op not in ready]
        names = [[shop.step(op)[0] for op in ops] for ops in (ready, later)]
        return Choice(machine, names[0], names[1], shop.step(left[0])[0], turn)
    return None
