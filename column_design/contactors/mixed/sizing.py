"""The height that meets a target, or the reason that none does."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace

import numpy as np

from column_design.arrays import Array
from column_design.contactors import local
from column_design.contactors.mixed.balances import ColumnBalances
from column_design.contactors.mixed.correction import correct
from column_design.contactors.mixed.rating import attempt, first_loss, first_mesh, flat, pressure_left, rate
from column_design.contactors.sizing import feasibility
from column_design.contactors.sizing.search import GROWTH, LARGEST, SMALLEST, GasUsedUp, Miss, Trial, bracket, close_in
from column_design.contactors.target import Bracketed
from column_design.errors import InfeasibleError
from column_design.numerics import collocation
from column_design.numerics.collocation import Iterate, NotConverged

SPARE_PRESSURE = 0.03  # of the feed's: the search goes this near to the loss at which equipment is refused
NEAR = 1.5  # in the shortfall: from a first rating so near, the height is freed with no bracket
FLAT = 0.15  # in the shortfall: where two heights come so near, a rough mesh's error could decide whether any will do
AGREEMENT, AFAR = 5e-3, 0.1  # in the shortfall, and of it: within these the surrogate's search stands for the theory's

Rater = Callable[[ColumnBalances, Iterate | None], Iterate]


def size(model: ColumnBalances) -> Iterate:
    """With the height as one more unknown of Newton's method; failing that, by a search."""
    assert model.goal is not None
    model.goal.require_sizable()
    guess = _guess(model)
    if not (model.streams.thermal or model.mixed.any()):
        with suppress(NotConverged):
            solution = practical(collocation.resolve(model, practical(attempt(model, guess))))
            if solution.mesh.is_stirred.mean() < 0.5:  # or their own mixing may be what meets the target
                return solution
    return search(model, float(np.exp(guess.parameters[0])))


def practical(solution: Iterate) -> Iterate:
    """A height beyond the largest is left to the search, which finds a smaller one or says why there is none."""
    if np.exp(solution.parameters[0]) > LARGEST:
        raise NotConverged("the height is beyond any practical one")
    return solution


def _guess(model: ColumnBalances) -> Iterate:
    """The stream that is cleaned falls exponentially to its target, and the other takes up what it loses."""
    goal, streams, beds = model.goal, model.streams, len(model.passages)
    assert goal is not None
    solute, network = goal.target.solute, model.problem.network
    transfer_units = goal.shortfall(goal.initial)
    mesh = first_mesh(model, int(np.clip(np.ceil(transfer_units / 1.2 / beds), 3, 20)))
    guess = flat(model, mesh)
    if goal.in_liquid:
        measured = int(goal.forms.argmax()) if goal.target.kind == "conversion" else solute
        variable = streams.totals.start + int(np.abs(network.components[:, measured]).argmax())
    else:
        variable = int(np.searchsorted(streams.solutes, solute))
    change = np.abs(goal.allowed - goal.initial) * (
        streams.fresh.liquid_flow if goal.in_liquid else streams.fresh.gas_flow
    )
    if not goal.rising:
        travelled = mesh.nodes / beds if model.forward[variable] else 1 - mesh.nodes / beds
        guess.unknowns[:, variable] *= np.exp(-transfer_units * travelled)
        if not (goal.in_liquid or streams.thermal or model.problem.bleed):
            _load_liquid(model, guess.unknowns, variable, streams.feed[variable] * np.exp(-transfer_units))
    with np.errstate(all="ignore"):
        found = model.evaluate(guess.unknowns, mesh.node_beds, guess.frozen, np.ones(beds), None)
        wanted = change if goal.rising else transfer_units * found.carried[:, variable]
        needed = np.abs(wanted / found.source[:, variable])  # the height, were the whole bed like each node
    height = np.clip(np.nan_to_num(np.median(needed) / beds, nan=1.0), SMALLEST, LARGEST)
    if beds == 1 and needed.max() < 20 * needed.min() < np.inf:  # each element gets the height that its nodes need
        edges = np.append(0, np.cumsum(mesh.weights * needed)[mesh.order - 1 :: mesh.order])
        mesh, height = replace(mesh, edges=edges / edges[-1]), np.clip(edges[-1], SMALLEST, LARGEST)
    parameters, start = np.append(np.log(height), guess.parameters), (found.detail, np.arange(len(needed)))
    evaluation = None if model.depends_on_length else found
    return replace(guess, mesh=mesh, parameters=parameters, start=start, evaluation=evaluation)


def _load_liquid(model: ColumnBalances, unknowns: Array, variable: int, outlet: float) -> None:
    """Along the operating line, with a reaction that cannot go back complete; unless the reagent would run out."""
    streams, network, solute = model.streams, model.problem.network, model.streams.solutes[variable]
    gas, gain = unknowns[:, variable], np.eye(len(network.species))[solute]
    for reaction in network.stoichiometry[~network.reversible & (network.stoichiometry[:, solute] < 0)][:1]:
        gain = gain - reaction / reaction[solute]
    absorbed = gas - outlet if model.counter_current else streams.feed[variable] - gas
    assert streams.fresh.liquid_flow is not None
    loaded = unknowns.copy()
    loaded[:, streams.totals] += np.outer(absorbed / streams.fresh.liquid_flow, network.components @ gain)
    if not gain[solute] and (streams.nearest_real(loaded) == loaded).all():
        unknowns[:] = loaded


def rough(model: ColumnBalances, near: Iterate | None) -> Iterate:
    """A rating that is good to a percent or so, which is enough to bracket a height."""
    return rate(model, near, 8 * collocation.JUMP_TOLERANCE)


def by_theory(model: ColumnBalances, near: Iterate | None) -> Iterate:
    """A rough rating, brought to the theory that the case or the rule chooses."""
    solution = rough(model, near)
    assert solution.evaluation is not None
    theory = local.choose_theory(model.problem, solution.evaluation.detail.states, packed=True)[0]
    return correct(model, solution, theory, max(model.problem.tolerance, 3e-3))[0]


def search(model: ColumnBalances, height: float, rater: Rater = rough) -> Iterate:
    """Bracket the height by rating, and close in on it. Only the chosen theory may refuse."""
    goal = model.goal
    assert goal is not None
    hydraulics = any(passage.has_hydraulics for passage in model.passages)
    pinched = feasibility.screen(model.problem, goal, hydraulics=hydraulics)
    contactor = model.problem.contactor
    least = contactor.least_pressure + SPARE_PRESSURE
    if hydraulics:  # a first trial that spent the pressure could not be rated
        height /= max(GROWTH * first_loss(model.rated(height)) / (1 - least), 1.0)

    def trial(height: float, near: Trial | None, rater: Rater = rater) -> Trial:
        rated = model.rated(height)
        try:
            solution = rater(rated, near.solution if near else None)
        except GasUsedUp:
            if goal.in_liquid:
                raise
            return Trial(height, None, 0.0, -np.inf)
        found = measured(rated, height, solution)
        overshoots = found.left < -goal.allowed  # a long element has passed on less than nothing
        if overshoots or (near and max(abs(near.shortfall), abs(found.shortfall)) < FLAT):
            with suppress(NotConverged):
                return measured(rated, height, collocation.resolve(rated, solution, collocation.JUMP_TOLERANCE / 2))
        return found

    def measured(rated: ColumnBalances, height: float, solution: Iterate) -> Trial:
        assert solution.leaving is not None
        return Trial.of(goal, height, solution, rated.left(solution.leaving[None], solution.parameters[None]))

    def reach(found: Trial) -> float:
        """The square of the pressure falls about evenly along a bed, and the pressure itself through a liquid."""
        power = 1 if contactor.mixes_whole else 2
        lost = 1 - pressure_left(model, found.solution) ** power
        return found.size * (1 - least**power) / lost if lost > 0 else np.inf

    def freed(near: Trial) -> Trial:
        guess = replace(near.solution, parameters=np.append(np.log(near.size), near.solution.parameters))
        found = collocation.resolve(model, attempt(model, replace(guess, evaluation=None, leaving=None)))
        return Trial(float(np.exp(found.parameters[0])), found, goal.allowed, 0.0)

    # Where live steam enters, it condenses so fast that the guess at a height says nothing.
    first = trial(float(np.clip(height, 0.3 * model.problem.has_steam, 30.0)), None)
    if rater is rough and not pinched and abs(first.shortfall) < NEAR and GROWTH**2 * first.size < reach(first):
        with suppress(NotConverged, InfeasibleError):
            direct = freed(first)
            if 0 < np.sign(first.shortfall) * np.log(direct.size / first.size) < 2 * np.log(GROWTH):
                return direct.solution
    found = bracket(
        goal, lambda size, near: trial(size, near) if near else first, first.size, pinched=pinched, reach=reach
    )
    if isinstance(found, Miss) and rater is rough:
        best, checked = found.best, trial(found.best.size, found.best, by_theory)
        if checked.shortfall <= 0 or abs(checked.shortfall - best.shortfall) > AGREEMENT + AFAR * best.shortfall:
            return search(model, best.size / GROWTH**2, by_theory)
        found = replace(found, best=checked)
    if isinstance(found, Miss):
        phases = found.best.solution.evaluation.detail.phases
        raise found.refusal(goal, phases.gas, phases.liquid)
    if model.problem.purpose == "remedy" and trial(found[1].size, found[1], by_theory).shortfall <= 0:
        raise Bracketed
    return close_in(trial, *found, freed).solution
