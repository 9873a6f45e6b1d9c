"""Survey Theorem 3: which job shops have a schedule that is optimal whatever the times."""

from __future__ import annotations

from collections import defaultdict

from ..model.errors import InputError
from ..model.instance import Instance
from .limits import check_no_setups


def theorem_3(instance: Instance) -> bool:
    """Whether some schedule has an infinite stability radius for makespan, judged from the routes alone.

    Only a machine that several jobs share leaves a choice. For such a machine, A holds the operations
    elsewhere that come directly before one of its own on a route, and B those that come directly after.
    The answer is yes exactly when, on every shared machine,

    1. A and B have at most one operation each; and
    2. if both belong to one job, that job leaves the machine before it comes back: B's is not after A's.

    Then the job that must go on can be served first, and the job that comes from elsewhere last. The survey
    allows O(q²) steps for q operations; one pass over the routes is enough.

    Examples
    --------
    >>> crossing = ss.Instance.job_shop([["M1", "M2"], ["M2", "M1"]], [[3, 1], [2, 5]])
    >>> theorem_3(crossing), theorem_3(ss.Instance.flow_shop([[3, 1], [2, 5]]))
    (True, False)

    References
    ----------
    Sotskov and Werner (2013), Theorem 3.
    """
    check_no_setups(instance, "Theorem 3 looks at the routes only")
    if instance.arcs or any(instance.release):
        raise InputError("Theorem 3 takes a job shop without release dates or added precedences.")
    job_of, machine_of = instance.job_of.tolist(), instance.machine_of.tolist()
    jobs_on: dict[int, set[int]] = defaultdict(set)
    before: dict[int, list[int]] = defaultdict(list)  # the set A of each machine
    after: dict[int, list[int]] = defaultdict(list)  # the set B
    for op, machine in enumerate(machine_of):
        jobs_on[machine].add(job_of[op])
        if op > 0 and job_of[op - 1] == job_of[op] and machine_of[op - 1] != machine:
            before[machine].append(op - 1)
            after[machine_of[op - 1]].append(op)
    shared = [machine for machine in range(len(instance.machines)) if len(jobs_on[machine]) > 1]
    if any(len(before[machine]) > 1 or len(after[machine]) > 1 for machine in shared):
        return False
    # A job's operations are numbered along its route, so a path leads from b to a when b <= a.
    return all(
        b <= a
        for machine in shared
        for a in before[machine]
        for b in after[machine]
        if job_of[a] == job_of[b]
    )
