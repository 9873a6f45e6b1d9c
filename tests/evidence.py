"""Checking the evidence that comes with a result."""


def check_evidence(regret):
    """The rival gains the lower bound, in a scenario within the bounds. A bound of 0 needs no rival."""
    if regret.lower == 0:
        assert regret.competitor is regret.scenario is None
    else:
        day = regret.schedule.instance.inside(regret.scenario)
        assert regret.schedule.value(day) - regret.competitor.value(day) == regret.lower
