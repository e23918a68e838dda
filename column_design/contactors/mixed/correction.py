"""Defect correction: from a column that was solved with the surrogate to the chosen theory.

Each pass samples the theory, fits transfer = ratio x surrogate + offset, and solves the balances with that held. Passes
that contract by q leave q/(1 - q) of the last one's change. Passes that swing do best with 1/(1 + q) of it.
Whatever the ratio, the balances close.
"""

from typing import NamedTuple

import numpy as np

from column_design.arrays import Array
from column_design.contactors.balances import drift, evaporation
from column_design.contactors.mixed.balances import ColumnBalances, Correction, Detail
from column_design.contactors.mixed.sampling import FAR, NEAR_EQUILIBRIUM, sample
from column_design.micro.flux import TRANSIENT_TOLERANCE, Theory
from column_design.numerics import collocation
from column_design.numerics.collocation import Iterate, Mesh

MOST_PASSES = 30
STALLED = 10  # passes, after which what still changes may be the choice of nodes itself
LEAST_SHARE = 0.25  # of its change, that a pass takes where they swing
HOPELESS = 1e-2  # passes that run out with less than this left give their answer, with that as its error
# Added to the theory's tolerance in a pass that is seldom the last: the first from cold, and one after a far leap.
COLD_SLACK, SLACK = 2e-2, 4e-3
DOUBTFUL = 5e-3  # a sampling error with which no pass is the last, and the next asks every node
RATIOS, RATIOS_AT_REST, LEAST_OF_REACTION = (1e-3, 1e3), (0.7, 4.0), 0.02
BACK_PRESSURE = 0.01  # of the gas's own, from which a flux may be near rest


class Passes(NamedTuple):
    """How the passes went. A warm start's correction fits well already, which hides its slope, so it goes by these."""

    error: float = 0.0  # relative: what the theory and the passes leave
    first_change: float = 0.0  # up to which the contraction is known
    contraction: float = 0.01


def correct(model: ColumnBalances, solution: Iterate, theory: Theory, tolerance: float) -> tuple[Iterate, Passes]:
    known: Passes = getattr(model.problem.start, "passes", Passes())
    earlier = earlier_mismatch = first = contraction = np.inf
    doubted, before, share = False, solution, 1.0
    for turn in range(MOST_PASSES):
        assert solution.evaluation is not None
        detail = solution.evaluation.detail
        slack = SLACK * (earlier > FAR) if turn else COLD_SLACK * (not model.problem.start)
        wanted, theory_error, sampling_error = sample(
            model, solution.mesh, detail, theory, tolerance, turn, slack, everywhere=doubted or turn >= STALLED
        )
        may_end = not (slack and theory_error > TRANSIENT_TOLERANCE)
        frozen, mismatch = fitted(model, solution, wanted)
        # Most of the first change was the correction itself, which says little of how the passes close.
        closing = max(min(mismatch / earlier_mismatch, 0.5) * (turn == 1), 0.01)
        if turn and mismatch < tolerance / 3 and may_end:
            return solution, Passes(
                theory_error + sampling_error / 2 + mismatch, first, contraction if turn > 1 else closing
            )
        frozen += (1 - share) * (solution.frozen - frozen)
        corrected = applied(model, solution, frozen, model.problem.tolerance / 3 if may_end else collocation.ROUGHLY)
        change = (moved := collocation.difference(model, solution, corrected)) / share
        if turn:
            contraction = max(change / earlier, closing)
        else:  # the first pass leaves the product of two small things: the states' shift, and the correction's slope
            contraction = min(max(2 * mismatch, 5 * change * (change > known.first_change), known.contraction), 0.5)
            first = max(change, known.first_change)
        remaining = change * contraction / float(np.clip(1 - contraction, 0.05, 0.5))
        if turn > 1 and collocation.difference(model, before, corrected) < moved:  # it swings about the answer
            remaining = min(remaining, change)
            share = max(share / (1 + min(contraction, 1.0)), LEAST_SHARE)
        remaining, before = remaining + min(sampling_error / 2, change), solution
        passes = Passes(theory_error + remaining, first, contraction)
        if remaining < max(tolerance, 1.5 * theory_error) and may_end:
            if sampling_error < DOUBTFUL:
                return corrected, passes
            doubted = True  # its samples may have changed little only because they missed where it matters
        solution = collocation.resolve(model, corrected, 2 * collocation.JUMP_TOLERANCE * (tolerance / 1e-4) ** 0.5)
        earlier, earlier_mismatch = change + 1e-300, mismatch + 1e-300
    if remaining < HOPELESS:
        return solution, passes
    raise collocation.NotConverged(f"{MOST_PASSES} corrections to the {theory.name} theory were not enough")


def applied(model: ColumnBalances, solution: Iterate, frozen: Array, tolerance: float, halvings: int = 4) -> Iterate:
    """Solved with a new correction, by way of half of it where the whole is too great a leap."""
    closed = model.problem.has_scalar_film and model.problem.purpose != "comparison"
    try:
        guess = model.recorrected(solution, frozen)
        return collocation.converge(model, guess, steps=60, tolerance=tolerance, closed=closed)
    except collocation.NotConverged:
        if not halvings:
            raise
    halfway = applied(model, solution, (solution.frozen + frozen) / 2, tolerance, halvings - 1)
    return applied(model, halfway, frozen, tolerance, halvings - 1)


def fitted(model: ColumnBalances, solution: Iterate, wanted: Array, slack: float = 0.0) -> tuple[Array, float]:
    """The correction that gives `wanted` at the nodes, and how far the one in use is from it.

    Where the film's value nears zero, the theory's need not: there the ratio is borrowed, and an offset makes it up.
    A drift whose mean would move by less than `slack` is left as it is.
    """
    assert solution.evaluation is not None
    detail: Detail = solution.evaluation.detail
    mesh, phases, coarse = solution.mesh, detail.phases, detail.film
    size = mesh.element_maximum(np.abs(coarse) + np.abs(wanted)) + 1e-300
    scaled, aim = coarse / size, wanted / size
    ambiguity = np.minimum(mesh.element_maximum(scaled), mesh.element_maximum(-scaled)).clip(min=0)
    species = detail.gross_flux.shape[1]
    ambiguity[:, :species] += np.clip(
        NEAR_EQUILIBRIUM * detail.gross_flux / size[:, :species] - np.abs(scaled[:, :species]), 0, 1e6
    )
    # Nor may a reaction's ratio be next to nothing, for its rate would no longer draw the liquid back as it strays.
    stifled = model.split(np.abs(scaled) * (aim * scaled < LEAST_OF_REACTION * scaled**2))[1]
    model.split(ambiguity)[1][:] += 10 * stifled
    ratio = np.clip((aim * scaled + 1e-8) / (scaled**2 + 1e-8), *RATIOS)
    for column in np.flatnonzero(ambiguity.any(axis=0)):
        sound = ambiguity[:, column] == 0
        borrowed = np.interp(mesh.nodes, mesh.nodes[sound], ratio[sound, column]) if sound.any() else 1.0
        trust = (scaled[:, column] ** 2 + 1e-30) / (scaled[:, column] ** 2 + ambiguity[:, column] ** 2 + 1e-30)
        ratio[:, column] = borrowed + trust * (np.clip(ratio[:, column], borrowed / 4, borrowed * 4) - borrowed)
    ratio = _restoring(model, mesh, detail, wanted, ratio)
    if model.mixed.any():
        ratio[:, :species] = _over_one_liquid(detail.gross_flux, coarse[:, :species], wanted[:, :species], ratio)

    fluxes, reactions, rises = model.split(size)
    size = np.hstack([fluxes, reactions + 1e-2 * fluxes.max(axis=1, keepdims=True), rises + np.inf])
    mismatch = np.abs((wanted - detail.transfer) / size).max()
    solutes = model.streams.solutes
    lagged = earlier = Correction.unpack(solution.frozen, solutes).drift
    if model.drifts.any():
        flux, _, rise = model.split(wanted)
        surface = detail.states.bulk[:, solutes] + rise
        steam = model.problem.may_boil * evaporation.steaminess(phases.gas, phases.liquid)
        if steam.any():
            steam *= model.condensing(phases, detail.low_flux_coefficient, flux, detail.states)
        crossing = surface, flux[:, solutes], steam[:, None]
        lagged = drift.updated(detail.states, phases.gas, phases.liquid, solutes, earlier, *crossing)
        if np.average(np.abs(lagged - earlier), axis=0, weights=mesh.weights).max() < slack:
            lagged = earlier
        mismatch = max(mismatch, np.abs(lagged - earlier).max())
    unit = model.offset_unit(detail.states, coarse)
    offset = (wanted - ratio * coarse) / np.where(unit > 0, unit, np.inf)
    return Correction(ratio, offset, lagged).pack(), float(mismatch)


def _restoring(model: ColumnBalances, mesh: Mesh, detail: Detail, wanted: Array, ratio: Array) -> Array:
    """Near rest a transfer is a remainder, whose ratio says nothing of its slope. Passes diverge under half of that.

    So there a flux keeps most of its ratio over the whole bed, and a reaction most of the film's own slope.
    """
    states, network, bounded = detail.states, model.problem.network, ratio.copy()
    fluxes, reactions, _ = model.split(bounded)
    (theory, _, _), (film, net, _) = model.split(wanted), model.split(detail.film)
    overall = mesh.weights @ np.abs(theory) / (mesh.weights @ np.abs(film) + 1e-300)
    has_back_pressure = states.bulk > BACK_PRESSURE * states.saturation
    np.maximum(fluxes, RATIOS_AT_REST[0] * np.minimum(overall, 1.0) * has_back_pressure, out=fluxes)
    if (network.reversible & ~network.instantaneous).any():
        forward = network.rates(states.bulk, states.rate_constant, np.full_like(states.equilibrium_constant, np.inf))
        is_near = network.reversible & (np.abs(net) < detail.depth[:, None] * forward)
        np.clip(reactions, *RATIOS_AT_REST, out=reactions, where=is_near)
    return bounded


def _over_one_liquid(gross: Array, coarse: Array, wanted: Array, ratio: Array) -> Array:
    """The fluxes' ratios. Where a gas nears rest with a mixed liquid, the theory's is a straight line in the film's."""
    enhanced = gross * np.fmax(np.abs(coarse).max(axis=0) / gross.max(axis=0), 1.0)  # a spent gas has no ratio
    stops = (np.minimum(coarse * np.sign(wanted), wanted * np.sign(coarse)) < NEAR_EQUILIBRIUM * enhanced).any(axis=0)
    spread, least = coarse - coarse.mean(axis=0), (1e-3 * enhanced.max(axis=0)) ** 2 + 1e-300
    slope = ((spread * wanted).mean(axis=0) + least) / ((spread**2).mean(axis=0) + least)
    return np.where(stops, np.clip(slope, 0.25, 4.0), ratio[:, : gross.shape[1]])
