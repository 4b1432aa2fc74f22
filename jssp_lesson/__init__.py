"""The package behind a course on strengthening the job shop MILP. The names in `__all__` are kept in every release.

For a student to read, in this order: instance, schedule, model, bounds, cuts, solve and result. The rest is machinery.
"""

from importlib import import_module
from typing import TYPE_CHECKING

from .bounds import (
    average_load_bound,
    heads,
    loads,
    longest_job_bound,
    machine_bounds,
    machine_critical_path_bound,
    one_machine_bound,
    subset_bound,
    tails,
)
from .cuts import FORMULATIONS, average_load_cut, longest_job_cut, machine_critical_path_cut, one_machine_cut, queue_cut
from .engine.close_gap import close_gap
from .engine.tabu import tabu_search
from .engine.tighten import tighten
from .files.library import benchmark_names, best_known, load
from .files.read import read
from .files.taillard import random_instance, taillard_instance
from .files.unused import IgnoredDataWarning
from .files.write import schedule_table, write
from .instance import Instance, InstanceError
from .methods.cutting_planes import cutting_planes
from .methods.dispatch import DISPATCH_RULES, dispatch
from .methods.lp_tree import branch_and_bound
from .methods.nodes import heads_and_tails
from .methods.separators import midpoint_separator, queue_separator
from .methods.time_indexed import start_windows
from .model import Model, build_model, build_tight_model
from .result import Result, SolveError
from .schedule import DeadlockError, Schedule
from .solve import lp_bound, solve, solve_relaxation
from .study.check_cut import check_cut
from .study.compare import compare
from .study.records import read_study, recorded_study
from .study.summary import shifted_geometric_mean, summarise

if TYPE_CHECKING:
    from . import plots
    from .plots import gantt
else:

    def __getattr__(name):
        """Load Plotly only when a chart is first asked for."""
        if name not in ("plots", "gantt"):
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        plots = import_module(".plots", __name__)
        return plots if name == "plots" else plots.gantt

    def __dir__():
        return sorted({*globals(), *__all__})


__all__ = [
    "DISPATCH_RULES",
    "FORMULATIONS",
    "DeadlockError",
    "IgnoredDataWarning",
    "Instance",
    "InstanceError",
    "Model",
    "Result",
    "Schedule",
    "SolveError",
    "average_load_bound",
    "average_load_cut",
    "benchmark_names",
    "best_known",
    "branch_and_bound",
    "build_model",
    "build_tight_model",
    "check_cut",
    "close_gap",
    "compare",
    "cutting_planes",
    "dispatch",
    "gantt",
    "heads",
    "heads_and_tails",
    "load",
    "loads",
    "longest_job_bound",
    "longest_job_cut",
    "lp_bound",
    "machine_bounds",
    "machine_critical_path_bound",
    "machine_critical_path_cut",
    "midpoint_separator",
    "one_machine_bound",
    "one_machine_cut",
    "plots",
    "queue_cut",
    "queue_separator",
    "random_instance",
    "read",
    "read_study",
    "recorded_study",
    "schedule_table",
    "shifted_geometric_mean",
    "solve",
    "solve_relaxation",
    "start_windows",
    "subset_bound",
    "summarise",
    "tabu_search",
    "taillard_instance",
    "tails",
    "tighten",
    "write",
]
