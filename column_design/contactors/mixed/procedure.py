"""The steps of a column's solution: a first profile, the choice of theory, its correction, and a test of the mesh."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace

import numpy as np

from column_design.contactors import local
from column_design.contactors.balances.findings import reporting
from column_design.contactors.balances.streams import Phases
from column_design.contactors.description import TRIALS, Problem
from column_design.contactors.mixed import sizing
from column_design.contactors.mixed.balances import ColumnBalances
from column_design.contactors.mixed.comparison import compared
from column_design.contactors.mixed.correction import Passes, correct
from column_design.contactors.mixed.duty import refuse_too_little_steam, with_duty_found
from column_design.contactors.mixed.findings import outcome
from column_design.contactors.mixed.rating import (
    SPENT,
    rate,
    refuse_hopeless_pressure,
    refuse_spent_pressure,
    refuse_vanishing_gas,
)
from column_design.contactors.mixed.resizing import Refit, Restart, lengthened, refitted, verified, warmed
from column_design.contactors.outcome import Outcome
from column_design.contactors.passage import Passage
from column_design.errors import ColumnDesignError
from column_design.micro.flux import Theory
from column_design.numerics import collocation
from column_design.numerics.collocation import Iterate, NotConverged

SURVEY_ERROR = 1e-2  # of a mesh that was not fitted, so that an answer from it tests its own
LOOSE_FIT = 0.15  # while a duty is sought
ROUGH_FIT, CLOSE_FIT = 1e-2, 2e-4  # of the section: within the first, a correction to the film still holds


def solve_column(
    problem: Problem, passages: Sequence[Passage], lengths: Sequence[float | None], refit: Refit | None = None
) -> Outcome:
    """Rate the passages, given from the lowest up. Those with no length share the one that meets the target.

    With `refit`, their section is found too.
    """
    if problem.purpose == "comparison" and isinstance(problem.start, Restart):
        with suppress(NotConverged, ColumnDesignError):
            return compared(problem.start.model.through(passages, problem), problem.start)
    model = ColumnBalances(problem, passages, lengths)
    if problem.purpose == "margin" and isinstance(sized := problem.start, Restart):
        with suppress(NotConverged):
            solution, error = lengthened(model, sized)
            refuse_vanishing_gas(model, solution)
            return outcome(model, solution, sized.theory, sized.reason, error)
    _check_at_feeds(model, loads_known=not (refit or problem.reboiler))
    if not (model.sizing or refit or problem.reboiler) and any(passage.has_hydraulics for passage in passages):
        refuse_hopeless_pressure(model)
    with suppress(NotConverged, ColumnDesignError):  # only a cold start may refuse
        if first := warmed(model, problem.start):
            return (_tried if problem.purpose in TRIALS else _concluded)(model, refit, first)
    if problem.purpose == "survey" and isinstance(problem.start, Restart):
        with suppress(NotConverged, ColumnDesignError):  # a correction from so far away would hinder more than help
            found = _tried(model, refit, sizing.rough(model, None))
            return replace(found, restart=replace(found.restart, passes=Passes()))
    with reporting():
        return _concluded(model, refit)


def _tried(model: ColumnBalances, refit: Refit | None, solution: Iterate) -> Outcome:
    start = model.problem.start
    if refit:
        model, solution = refitted(model, solution, refit, CLOSE_FIT)
    if refit or model.problem.purpose != "trial":
        solution = collocation.converge(model, solution, closed=model.problem.purpose == "closing")
    mesh_error = SURVEY_ERROR if model.problem.purpose == "survey" else start.mesh_error
    restart = replace(start, model=model, coarse=solution, solution=solution, mesh_error=mesh_error)
    return replace(
        outcome(model, solution, start.theory, start.reason, start.passes.error + mesh_error), restart=restart
    )


def _concluded(model: ColumnBalances, refit: Refit | None, first: Iterate | None = None) -> Outcome:
    problem = model.problem
    try:
        model, solution = (model, first) if first else _cold(model, refit)
        if refit:  # after a warm start the correction hardly moves the section, and one fit will do
            model, solution = refitted(model, solution, refit, CLOSE_FIT if first else ROUGH_FIT, once=bool(first))
        if not model.sizing:
            refuse_spent_pressure(model, solution, SPENT)
        assert solution.evaluation is not None
        theory, reason = local.choose_theory(problem, solution.evaluation.detail.states, packed=True)
        solution, passes = _corrected(model, solution, theory)
        if refit:
            section = model.passages[0].section
            model, solution = refitted(model, solution, refit, CLOSE_FIT)
            if abs(model.passages[0].section / section - 1) > ROUGH_FIT:
                solution, passes = _corrected(model, solution, theory)
                model, solution = refitted(model, solution, refit, CLOSE_FIT)
        coarse, solution, mesh_error = verified(model, solution, passes.error, is_warm=first is not None)
    except NotConverged as failure:
        if failure.last and not model.sizing:
            model.streams.refuse_drying(failure.last.unknowns)
        raise
    refuse_vanishing_gas(model, solution)
    restart = Restart(model, coarse, solution, theory, reason, passes, mesh_error)
    return replace(outcome(model, solution, theory, reason, passes.error + mesh_error), restart=restart)


def _cold(model: ColumnBalances, refit: Refit | None) -> tuple[ColumnBalances, Iterate]:
    def fitted(rated: ColumnBalances, near: Iterate | None) -> tuple[ColumnBalances, Iterate]:
        solution = sizing.rough(rated, near)
        return refitted(rated, solution, refit, LOOSE_FIT) if refit else (rated, solution)

    refuse_too_little_steam(model)
    if (reboiler := model.problem.reboiler) and not reboiler.duty:
        return with_duty_found(model, fitted)
    return model, sizing.size(model) if model.sizing else rate(model)


def _check_at_feeds(model: ColumnBalances, loads_known: bool) -> None:
    """Refuse what is plain before solving: flooding, or an energy balance with nothing to go on."""
    streams = model.streams
    if model.problem.is_passing_step or not (streams.thermal or any(each.has_hydraulics for each in model.passages)):
        return
    phases = Phases.of(streams.fresh)
    for bed, passage in enumerate(model.passages):
        flows = model.flows(phases, bed, np.nan_to_num(model.heights, nan=1.0))
        if passage.has_hydraulics and loads_known:
            passage.assess(flows)
        streams.require_gas_coefficient(passage.coefficients(flows).gas_coefficient)


def _corrected(model: ColumnBalances, solution: Iterate, theory: Theory) -> tuple[Iterate, Passes]:
    tolerance = model.problem.tolerance
    if (reboiler := model.problem.reboiler) and not reboiler.duty:
        with suppress(NotConverged):
            return correct(model, solution, theory, tolerance)
        found = with_duty_found(model, lambda rated, near: (rated, sizing.by_theory(rated, near)), solution)[1]
        return correct(model, found, theory, tolerance)
    if not model.sizing:
        return correct(model, solution, theory, tolerance)
    with suppress(NotConverged):
        found, passes = correct(model, solution, theory, tolerance)
        return sizing.practical(found), passes
    # The film can meet a target that the chosen theory cannot, or only at a very different height.
    height = float(np.exp(solution.parameters[0]))
    return correct(model, sizing.search(model, height, sizing.by_theory), theory, tolerance)
