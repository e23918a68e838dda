"""The reboiler's duty that meets a target, and steam that is too little for any vapour to leave the column."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace

import numpy as np

from column_design.arrays import Array
from column_design.contactors.balances.flash import Flash
from column_design.contactors.balances.streams import Streams
from column_design.contactors.description import Reboiler
from column_design.contactors.mixed.balances import ColumnBalances
from column_design.contactors.mixed.ends import Ends
from column_design.errors import Fault, InfeasibleError
from column_design.figures import figure
from column_design.numerics import collocation
from column_design.numerics.collocation import Iterate, NotConverged
from column_design.properties.liquid.heating import LiquidFlow
from correlations import water

GROWTH = 1.8  # of the duty beyond that which brings the feed to the boil
MOST_RATINGS = 9
MOST_BOILED = 0.6  # of the liquid that is fed
MOSTLY_LEFT = 0.75  # of it
NO_CARRIER = 1e-6  # of the gas

Solved = tuple[ColumnBalances, Iterate]


def is_steam_stripper(streams: Streams) -> bool:
    problem, gas = streams.problem, streams.problem.gas_feed
    is_pure = streams.carrier < NO_CARRIER * (gas.flow or 0.0)
    return problem.has_steam and is_pure and not (problem.bleed or problem.batch)


def heat_to_boil(streams: Streams) -> tuple[float, float]:
    """W, and the feed's bubble point."""
    problem, fresh = streams.problem, streams.fresh
    feed = LiquidFlow(problem.liquid, problem.enthalpy, fresh.liquid, fresh.liquid_flow or 0.0)
    boiling = feed.bubble_point(problem.gas_feed.pressure)
    return max(float(feed.heat_to(np.array([boiling]))[0]), 0.0), boiling


def most_spare_duty(streams: Streams) -> float:
    """W, beyond that which brings the feed to the boil."""
    moles = (streams.fresh.liquid_flow or 0.0) * streams.fresh.liquid.molar_density[0]
    return float(MOST_BOILED * moles * water.latent_heat(streams.problem.gas_feed.temperature))


def mixed_feeds(model: ColumnBalances) -> Array:
    """What the phases would carry if the feeds and the reboiler's heat were mixed, and came to rest."""
    fed = model.circuit.feed.copy()
    if isinstance(model.circuit, Ends) and model.circuit.reboiler:
        fed[-1] += model.circuit.duty or np.nan
    return Flash(model.streams)(fed[None]).carried


def first_profile(model: ColumnBalances) -> Array:
    """The unknowns of the mixed feeds, with any great boil-off put back: the reboiler would boil the rest dry."""
    streams, carried = model.streams, mixed_feeds(model)
    left = carried[0, streams.liquid_flow.start] / model.circuit.feed[streams.liquid_flow.start]
    unknowns = streams.unknowns(carried)
    if model.problem.reboiler and left < MOSTLY_LEFT:
        unknowns[:, streams.totals] *= left
        unknowns[:, streams.liquid_flow] /= left
    return unknowns


def refuse_too_little_steam(model: ColumnBalances) -> None:
    """With no carrier, the pressure holds only if the feeds, mixed, would leave some vapour. Nor may it boil dry."""
    problem, streams = model.problem, model.streams
    if not is_steam_stripper(streams) or (problem.reboiler and not problem.reboiler.duty):
        return
    duty, most = (problem.reboiler.duty or 0.0) if problem.reboiler else 0.0, most_spare_duty(streams)
    if duty > most and duty > (most := most + heat_to_boil(streams)[0]):
        message = f"would boil off over {100 * MOST_BOILED:g} % of the liquid: keep it below "
        raise InfeasibleError(Fault("reboiler.duty", message + figure(most, "W", rounding="down")))
    if not mixed_feeds(model)[0, : streams.steam.stop].sum() <= NO_CARRIER * (problem.gas_feed.flow or 0.0):
        return
    heat, boiling = heat_to_boil(streams)
    needed = figure(heat, "W", rounding="up")
    message = "too little steam: all of it condenses. Bringing the feed to its bubble point, "
    message += f"{figure(boiling, 'K', digits=4)}, takes {needed}, and stripping takes more; or preheat the feed"
    raise InfeasibleError(Fault("reboiler.duty" if problem.reboiler else "gas.flow", message))


def with_duty_found(
    model: ColumnBalances, rate: Callable[[ColumnBalances, Iterate | None], Solved], solution: Iterate | None = None
) -> Solved:
    """Rate at duties that close in on the target, until Newton's method can take the duty as one more unknown.

    `rate` may change the diameter to suit a duty. It starts from an earlier `solution`, if there is one.
    """
    problem, ends, goal = model.problem, model.circuit, model.goal
    assert isinstance(ends, Ends) and goal is not None
    if goal.shortfall(flashed := model.streams.left(goal, ends.flashed.carried).item()) <= 0:
        message = f"the feed's flash meets it already, with {goal.describe(flashed)}; it needs no duty"
        raise InfeasibleError(Fault(goal.key, message))
    least, most = heat_to_boil(model.streams)[0], most_spare_duty(model.streams)
    first = ends.duty_in(solution.parameters) if solution else ends.first_duty
    spare, low, high, heights = max(first - least, 0.2 * least), 0.0, np.inf, list(model.heights)
    for _ in range(MOST_RATINGS):
        given = replace(problem, reboiler=Reboiler(duty := least + spare, ends.first_duty))
        model, solution = rate(ColumnBalances(given, model.passages, heights), solution)
        assert solution.leaving is not None
        shortfall = goal.shortfall(left := model.left(solution.leaving[None], solution.parameters[None]).item())
        low, high = (spare, high) if shortfall > 0 else (low, spare)
        if abs(shortfall) < 0.5 or high < 2 * low:
            with suppress(NotConverged):
                free, guess = ColumnBalances(problem, model.passages, heights), replace(solution, jacobian=None)
                found = collocation.converge(free, guess, steps=14, march=False, tolerance=collocation.ROUGHLY)
                if ends.duty_in(found.parameters) < min(least + most, GROWTH * duty):
                    return free, collocation.resolve(free, found)
        if low == most:
            break
        spare = float(np.sqrt(low * high)) if 0 < low < high < np.inf else spare * GROWTH ** np.sign(shortfall)
        spare = min(spare, most)
    reached = f"{figure(duty, 'W')} gives {goal.describe(left)}"
    if high == np.inf:
        raise InfeasibleError(Fault(goal.key, f"no practical duty meets it: even {reached}. Make the bed taller"))
    if low == 0:
        message = f"next to no steam meets it: {reached}, and the feed boils with {figure(least, 'W')}. Give the duty"
        raise InfeasibleError(Fault(goal.key, message))
    raise NotConverged("the duty could not be found")
