"""From a solved column to one of another height, diameter or feed, without a cold start."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from column_design.arrays import take_rows
from column_design.contactors.balances.warm_start import alike, refed
from column_design.contactors.mixed.balances import ColumnBalances, Correction
from column_design.contactors.mixed.correction import Passes, correct
from column_design.contactors.mixed.findings import unevenness, with_ends
from column_design.contactors.mixed.rating import attempt
from column_design.contactors.mixed.sizing import practical
from column_design.contactors.passage import LocalFlows, Passage
from column_design.micro.flux import Theory
from column_design.numerics import collocation
from column_design.numerics.collocation import Iterate, NotConverged

BUILT_TOLERANCE = 2e-3  # the figures with the margin are shown to three places
UNTESTED = 2.0  # the factor on a mesh's error that is not measured again
MOST_JUMP_GROWTH = 3.0  # beyond which it is
SURVEY_STEPS = 3  # Jacobians: where a rating needs more, a front has moved, and a rough cold start costs less
MOST_REFITS = 20


class Refit(NamedTuple):
    """How passages are fitted to their flows."""

    crowding: Callable[[Sequence[Passage], Sequence[LocalFlows]], float]  # the section that suits them, over their own
    widened: Callable[[Sequence[Passage], float], Sequence[Passage]]  # by that ratio of sections


@dataclass(frozen=True)
class Restart:
    """A column as it was solved."""

    model: ColumnBalances
    coarse: Iterate  # before its mesh was halved to test it
    solution: Iterate
    theory: Theory
    reason: str
    passes: Passes
    mesh_error: float = np.inf  # of `coarse`, as its test measured it
    widening: float = 1.0  # the diameter that was found, over the one that the feeds suggested


def warmed(model: ColumnBalances, start: object) -> Iterate | None:
    """A first solution from the mesh, profile, correction and Jacobian of an earlier one; None if that is no use."""
    if not (isinstance(start, Restart) and alike(start.model.streams, model.streams)):
        return None
    earlier, is_closing = start.model, model.problem.purpose == "closing"
    near = start.solution if is_closing else start.coarse
    parameters = model.circuit.resumed(earlier.circuit_parameters(near.parameters))
    if model.sizing:
        assert model.goal is not None
        model.goal.require_sizable()
        parameters = np.append(np.log(earlier.lengths(near.parameters)[np.isnan(model.heights)].mean()), parameters)
    unknowns = refed(earlier.streams, model.streams, near.unknowns)
    jacobian = near.jacobian if earlier.sizing == model.sizing or len(near.parameters) != len(parameters) else None
    guess = Iterate(near.mesh, unknowns, parameters, near.frozen, near.start, jacobian=jacobian, was_converged=True)
    if model.problem.purpose == "survey":
        return collocation.converge(model, guess, steps=SURVEY_STEPS, march=False, tolerance=collocation.ROUGHLY)
    is_last = model.problem.purpose == "trial"  # nothing corrects it afterwards
    solution = first = attempt(model, guess, collocation.TOLERANCE if is_last else collocation.ROUGHLY)
    if not is_closing:  # with room to spare, or every start would divide the elements that only just passed
        solution = collocation.resolve(model, solution, 2 * collocation.JUMP_TOLERANCE)
    if is_last and solution is not first:
        solution = collocation.converge(model, solution)
    return practical(solution) if model.sizing else solution


def verified(model: ColumnBalances, solution: Iterate, beside: float, is_warm: bool) -> tuple[Iterate, Iterate, float]:
    """As `collocation.verify`. A warm start that fits its smooth mesh about as well goes by the earlier one's test.

    With several gases a finer mesh is dear, and is not sought for an error that is lost `beside` the theory's.
    """
    problem, start = model.problem, model.problem.start
    if is_warm and not (problem.profiles or solution.mesh.is_stirred.any() or start.coarse.mesh.is_stirred.any()):
        now, then = collocation.jump_bound(model, solution), collocation.jump_bound(start.model, start.coarse)
        error = UNTESTED * start.mesh_error * max(now / (then + 1e-300), 1.0) ** 2
        if error < min(now, problem.tolerance) and now < MOST_JUMP_GROWTH * then:
            return solution, solution if solution.closed else collocation.converge(model, solution, closed=True), error
    return collocation.verify(model, solution, problem.tolerance, beside * (len(model.streams.solutes) > 1))


def lengthened(model: ColumnBalances, sized: Restart) -> tuple[Iterate, float]:
    """The rating of a longer column, and its error. A correction that is the same all along holds at any length."""
    solution = collocation.resolve(model, _stretched(model, sized.model, sized.solution))
    drift = Correction.unpack(solution.frozen, model.streams.solutes).drift
    error = (
        sized.passes.error + max(unevenness(model, solution), float(np.ptp(drift, axis=0).max())) * model.problem.margin
    )
    if error > BUILT_TOLERANCE:
        solution, (error, *_) = correct(model, solution, sized.theory, BUILT_TOLERANCE)
    _, solution, mesh_error = collocation.verify(model, solution, BUILT_TOLERANCE)
    return solution, error + mesh_error


def _stretched(rated: ColumnBalances, earlier: ColumnBalances, sized: Iterate) -> Iterate:
    guess = replace(sized, parameters=earlier.circuit_parameters(sized.parameters), evaluation=None, leaving=None)
    return collocation.converge(rated, replace(guess, was_converged=True), steps=60, tolerance=collocation.ROUGHLY)


def refitted(
    model: ColumnBalances, solution: Iterate, refit: Refit, tolerance: float, once: bool = False
) -> tuple[ColumnBalances, Iterate]:
    """Solve again in passages that suit the column with its margin, until they stay as they are, or `once`.

    A wider bed may lose less pressure, or run cooler, and so ask to be narrower. A secant then shortens the step.
    """
    step = earlier = 0.0
    for _ in range(MOST_REFITS):
        passages = model.passages[model.order]
        if abs(miss := np.log(refit.crowding(passages, _built_flows(model, solution)))) < tolerance:
            return model, solution
        step, earlier = step * miss / (earlier - miss) if miss * earlier < 0 else miss, miss
        model = model.through(refit.widened(passages, float(np.exp(step))))
        guess = replace(solution, evaluation=None, leaving=None, was_converged=True)
        solution = collocation.converge(model, guess, steps=60, tolerance=tolerance / 10)
        if once:
            return model, solution
    raise NotConverged("no diameter keeps to the fraction of flooding")


def _built_flows(model: ColumnBalances, solution: Iterate) -> list[LocalFlows]:
    """Along each passage, from the lowest up."""
    if model.sizing and model.problem.margin:
        taller = model.rated(float(np.exp(solution.parameters[0])) * (1 + model.problem.margin))
        with suppress(NotConverged):  # the rating with the margin will say so
            model, solution = taller, _stretched(taller, model, solution)
    assert solution.evaluation is not None
    unknowns, rows = with_ends(model, solution)
    phases = model.streams.phases(unknowns, solution.evaluation.detail.states.bulk[rows])
    beds, lengths = solution.mesh.node_beds[rows], model.lengths(solution.parameters)
    return [model.flows(take_rows(phases, beds == bed), bed, lengths) for bed in range(len(lengths))][model.order]
