"""A case of one contactor, solved."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from column_design.case import Case
from column_design.contactors.description import Problem, Purpose
from column_design.contactors.outcome import Outcome
from column_design.flowsheet.batch import History, run_batch
from column_design.flowsheet.contactor import solve_governed
from column_design.flowsheet.traces import aimed_past, beyond_traces, reacted_out
from column_design.problem.build import build
from column_design.problem.choices import choices_made, held_choices
from column_design.properties.enthalpy import Datum
from column_design.results.tree import summarise
from column_design.solving.effort import Comparison


@dataclass(frozen=True)
class SolvedCase:
    """A case as a flowsheet of one contactor, before anything is drawn from it. Others can start from it."""

    case: Case
    problem: Problem
    outcome: Outcome
    history: History | None = None  # of a batch, whose last moment the rest is
    no_traces: Mapping[str, float] = field(default_factory=dict)  # mol/m3 of gases that were wrongly taken for traces

    def tree(self, compare: Comparison = "none") -> dict[str, Any]:
        with np.errstate(all="ignore"):
            return summarise(self.case, self.problem, self.outcome, compare, self.history)


def solve_case(
    case: Case,
    start: SolvedCase | None = None,
    *,
    profiles: bool = True,
    purpose: Purpose = "answer",
    datum: Datum | None = None,
    traces: Collection[str] = (),
    seeks_remedy: bool = True,
) -> SolvedCase:
    """`start` saves time where it is of like equipment, and is passed over where it is not.

    For `purpose`, see `Problem`: the last trial of a search must be solved again before it is reported.
    The gases in `traces` react out of the liquid as it leaves: see `flowsheet.traces`.
    """
    # Infinite and unknown values are part of the arithmetic here; the solvers test their own results.
    with np.errstate(all="ignore"):
        problem = replace(build(case, datum), profiles=profiles, purpose=purpose, seeks_remedy=seeks_remedy)
        if purpose == "survey" and (problem.contactor.is_sized or problem.reboiler or problem.batch):
            problem = replace(problem, purpose="trial")  # their cold starts are searches, and a batch marches on it
        problem = aimed_past(problem, traces) if traces else problem
        if start and start.problem.target:  # what governed is likely to govern again
            same = (target for target in problem.targets if target.table == start.problem.target.table)
            problem = replace(problem, target=next(same, problem.target))
        solved = SolvedCase(case, *solve_governed(problem, start.outcome if start else None))
        if traces:
            drained = reacted_out(solved.problem, solved.outcome, traces)
            solved = replace(solved, outcome=drained, no_traces=beyond_traces(solved.problem, solved.outcome, traces))
        return _through_batch(solved) if problem.batch else solved


def _through_batch(first: SolvedCase) -> SolvedCase:
    """The theory and the correlation are those that the fresh liquid chooses, for the reasons that it gives."""
    held = build(first.case.replace(held_choices(first.case, choices_made(first.outcome))))
    history = run_batch(replace(first.problem, model=held.model, transfer=held.transfer), first.outcome)
    transfer = history.outcome.transfer.copy()
    if "correlation_reason" in transfer:
        transfer["correlation_reason"] = first.outcome.transfer.get("correlation_reason")
    last = replace(history.outcome, theory_reason=first.outcome.theory_reason, transfer=transfer)
    return SolvedCase(first.case, history.problem, last, history)
