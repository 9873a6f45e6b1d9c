"""The papers' computational studies, and the generators of their random shops."""

from .generators import (
    SERIES,
    TABLE_1,
    TABLE_2,
    random_flow_shop,
    random_job_shop,
    random_scenario,
    random_single_machine,
)
from .run import experiment
from .tables import saved

__all__ = [
    "SERIES",
    "TABLE_1",
    "TABLE_2",
    "experiment",
    "random_flow_shop",
    "random_job_shop",
    "random_scenario",
    "random_single_machine",
    "saved",
]
