"""The widgets of lessons 00, 02 and 03."""

import math
from functools import cache

import ipywidgets as w

from ..bounds import loads
from ..files.library import load
from ..files.taillard import random_instance
from ..instance import Instance, InstanceError
from ..model import build_model, machine_pairs
from ..plots import gantt, pair_regions
from ..result import SolveError
from ..schedule import DeadlockError, schedule_from_arcs
from ..solve import lp_bound
from ..text import number
from .panel import Panel, View, checkbox, dropdown
from .small import by_nodes, optimum_of, quick_solve, require_small


def pick_instance() -> Panel:
    """Lesson 00: solve a shop, and see how much of the time its busiest machine works."""
    shops = [load("workshop"), load("ft06"), load("la01"), random_instance(4, 4), random_instance(7, 2)]
    choice = dropdown("Shop", [(shop.name, shop) for shop in shops])
    rows = dropdown("Rows", ["machine", "job"])
    solved = cache(quick_solve)

    def draw() -> View:
        shop = choice.value
        result, busiest = solved(shop), loads(shop).argmax()
        load_of, makespan = loads(shop)[busiest], result.lower_bound
        return View(
            number(makespan - load_of),
            f"units of time idle on the busiest machine, {shop.machine_names[busiest]}",
            f"It works for {load_of} of the {makespan} units of time.\n{result}",
            gantt(result, by=rows.value),
        )

    return Panel("pick a shop and solve it", [choice, rows], draw)


def flip_y(shop: Instance) -> Panel:
    """Lesson 02: set each y, and see its two rows and the earliest schedule."""
    require_small(shop)
    pairs, M = [(tuple(a), tuple(b)) for a, b in machine_pairs(shop).tolist()], shop.p.sum()
    if not pairs:
        raise InstanceError("No two operations of this shop share a machine, so there is no y to flip.")
    meanings = [f"y[{q}]: {shop.job_names[a[0]]} before {shop.job_names[b[0]]}" for q, (a, b) in enumerate(pairs)]
    boxes = [checkbox(meaning, True) for meaning in meanings]
    columns: list[list[w.Widget]] = [[w.Label(name, style={"font_weight": "bold"})] for name in shop.machine_names]
    flipped = [0]
    for q, box in enumerate(boxes):
        box.observe(lambda change: flipped.append(boxes.index(change.owner)), names="value")
        columns[shop.Om[pairs[q][0]]].append(box)

    def draw() -> View:
        y = [int(box.value) for box in boxes]
        arcs = [pair if kept else pair[::-1] for pair, kept in zip(pairs, y, strict=True)]
        try:
            schedule = schedule_from_arcs(shop, arcs)
        except DeadlockError as deadlock:
            return View("Infeasible", "No start times satisfy these rows.", str(deadlock), tone="warning")
        q = flipped[-1]
        lines = [f"The two rows of y[{q}]:"]
        for (early, late), off in ((pairs[q], 1 - y[q]), (pairs[q][::-1], y[q])):
            lines.append(
                f"{shop.describe(early)} before {shop.describe(late)}: "
                f"{number(schedule.starts[early])} + {number(shop.p[early])} ≤ {number(schedule.starts[late])} + "
                f"{number(M)} × {off} (switched {'off' if off else 'on'})"
            )
        chart = gantt(schedule, highlight=pairs[q])
        return View(number(schedule.makespan), f"is the makespan, with y[{q}] = {y[q]}", "\n".join(lines), chart)

    return Panel("flip a y", [w.VBox(column) for column in columns], draw)


def big_m_slider() -> Panel:
    """Lesson 03: the Chair and the Table on the workshop's Drill, and the whole model, as M moves."""
    shop = load("workshop")
    values = [8, 10, 11, 12, 14, 15, 16, 20, 30, 100, 10**4, 10**7]
    M = w.SelectionSlider(options=values, value=30, description="M", continuous_update=False)
    horizon = optimum_of(shop)

    def draw() -> View:
        relaxed = lp_bound(shop, big_m=M.value)
        try:
            result = by_nodes(build_model(shop, big_m=M.value))
            whole = f"The MILP's optimum is {result.makespan}." if result.schedule else "The MILP is infeasible."
        except SolveError as error:
            whole = str(error)
        leak = f"A y that is off by one millionth lets two operations overlap by {M.value / 1e6:.6f} hours."
        chart = pair_regions(shop.p[0, 1], shop.p[1, 1], M.value, horizon, ("Chair", "Table"))
        if math.isinf(relaxed):
            return View("Infeasible", f"With M = {M.value:,} even the LP has no solution.", f"{whole}\n{leak}", chart)
        return View(number(relaxed), f"is the LP bound, with M = {M.value:,}", f"{whole}\n{leak}", chart)

    return Panel("slide M", [M], draw)
