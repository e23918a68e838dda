"""Each kind of plant that a case can describe, and what solves it, which is imported only if it is needed."""

from dataclasses import replace

import numpy as np

from column_design.case import Case
from column_design.case.rules import is_liquid_alone
from column_design.contactors.balances.findings import reporting
from column_design.results.vessel import with_vessel
from column_design.solving.contactor import solve_case
from column_design.solving.effort import Effort, SolvedPlant


def solve_plant(case: Case, effort: Effort, start: SolvedPlant | None = None) -> SolvedPlant:
    """`start` is an earlier solution of the same plant, with other values. It saves time."""
    if "find" in case:
        from column_design.solving.find import solve_find

        return solve_find(case, effort, solve_plant)
    with reporting():
        solved = _by_kind(case, effort, start)
    return replace(solved, tree=with_vessel(case, solved.tree))


def _by_kind(case: Case, effort: Effort, start: SolvedPlant | None) -> SolvedPlant:
    if "stages" in case:
        from column_design.solving.train import solve_train

        return solve_train(case, effort, start, solve_plant)
    if case.get("contactor.type") == "quench":
        from column_design.problem.gas_alone import read_gas_alone
        from column_design.problem.quench import read_quench
        from column_design.results.quench import summarise_quench

        quench = read_quench(alone := read_gas_alone(case))
        return SolvedPlant(summarise_quench(case, alone, quench, quench.solve()))
    if "regenerator" in case:
        from column_design.solving.loop import solve_loop

        return solve_loop(case, effort, start)
    if is_liquid_alone(case):
        from column_design.problem.liquid_alone import build_liquid
        from column_design.results.liquid_alone import summarise_liquid

        with np.errstate(all="ignore"):
            return SolvedPlant(summarise_liquid(case, build_liquid(case)))
    earlier = start.parts.get("contactor") if start else None
    solved = solve_case(case, earlier, profiles=effort.profiles, purpose="survey" if effort.trial else "answer")
    return SolvedPlant(solved.tree(effort.compare), {"contactor": solved})
