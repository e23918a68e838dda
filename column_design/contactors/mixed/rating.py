"""A first solution for a column of known height, from a cold start."""

import copy
from contextlib import suppress
from dataclasses import replace

import numpy as np

from column_design.arrays import Array
from column_design.contactors.balances.streams import Phases
from column_design.contactors.mixed.balances import ColumnBalances
from column_design.contactors.mixed.duty import first_profile, is_steam_stripper
from column_design.contactors.sizing.search import GasUsedUp
from column_design.errors import Fault, InfeasibleError
from column_design.figures import figure
from column_design.numerics import collocation
from column_design.numerics.collocation import Iterate, Mesh, NotConverged

ORDER = 4
ELEMENTS = 5  # in each bed
FIRST_SHARE, MOST_GROWTH, MOST_GROWN = 1 / 256, 4.0, 25  # on the way from a shorter bed: its height, and the solutions
SPENT = 0.25  # of the pressure: a column that leaves less is beyond refining


def flat(model: ColumnBalances, mesh: Mesh) -> Iterate:
    """Both streams as they are fed, all along."""
    count = len(mesh.nodes)
    return Iterate(mesh, np.tile(model.streams.first, (count, 1)), model.circuit.guess(), model.uncorrected(count))


def first_mesh(model: ColumnBalances, elements: int) -> Mesh:
    """Where a node costs next to nothing, a higher order from the start saves refining and testing the mesh later."""
    return Mesh.uniform(len(model.passages), elements, ORDER + 2 * model.problem.has_scalar_film)


def attempt(model: ColumnBalances, guess: Iterate, tolerance: float = collocation.ROUGHLY) -> Iterate:
    """Newton's method, given up early."""
    return collocation.converge(model, guess, steps=14, march=False, tolerance=tolerance)


def rate(model: ColumnBalances, near: Iterate | None = None, tolerance: float = collocation.JUMP_TOLERANCE) -> Iterate:
    """Newton's method from `near` or from the feeds; failing that, by way of stirred tanks, which cannot overshoot."""
    if near or not model.streams.thermal:
        with suppress(NotConverged):
            guess = replace(near, evaluation=None, jacobian=None) if near else flat(model, first_mesh(model, 4))
            return _refined(model, attempt(model, guess), tolerance)
    try:
        tanks = _tanks(model)
        refuse_vanishing_gas(model, tanks)
        return tanks if pressure_left(model, tanks) < SPENT else _refined(model, tanks, tolerance)
    except NotConverged as failure:
        if failure.last:  # a phase that is gone leaves no profile to converge on
            refuse_vanishing_gas(model, failure.last)
        raise


def _tanks(model: ColumnBalances) -> Iterate:
    beds, ends = len(model.passages), (1 - np.cos(np.linspace(0, np.pi, ELEMENTS + 1)[:-1])) / 2
    mesh = Mesh(np.append((np.arange(beds)[:, None] + ends).ravel(), beds), ORDER, stirred=True)
    guess, network = flat(model, mesh), model.problem.network
    if is_steam_stripper(model.streams):  # a bed that started cold would condense all of it
        guess.unknowns[:] = first_profile(model)
    # A rate of order below 1 gives Newton's method no slope to come down by, so its solute is approached from none.
    guess.unknowns[:, model.streams.totals] *= ~(model.holdup.abrupt & network.volatile)[network.basis]
    try:
        steps = 60 if model.streams.carrier_free else 400  # a gas that is gone leaves no profile to converge on
        return collocation.converge(model, guess, steps=steps, tolerance=collocation.ROUGHLY)
    except NotConverged as failure:
        if failure.last:
            model.streams.refuse_drying(failure.last.unknowns)
        if not (grown := _grown(model, guess)):
            raise
        return grown


def _grown(model: ColumnBalances, guess: Iterate) -> Iterate | None:
    """By way of shorter beds, each from the one before. The step shrinks where it fails; None if that is no use."""
    reached, share, growth, shorter = 0.0, FIRST_SHARE, MOST_GROWTH, copy.copy(model)
    for _ in range(MOST_GROWN):
        shorter.heights = share * model.heights
        try:
            found = collocation.converge(shorter, guess, steps=40, tolerance=collocation.ROUGHLY)
        except NotConverged:
            if not reached or (growth := growth**0.5) < 1.05:
                return None
        else:
            if (reached := share) == 1:
                return found
            guess, growth = replace(found, evaluation=None, leaving=None, jacobian=None), min(growth**1.5, MOST_GROWTH)
        share = min(reached * growth, 1.0)
    return None


def _refined(model: ColumnBalances, solution: Iterate, tolerance: float) -> Iterate:
    if solution.mesh.is_stirred.mean() > 0.5:  # they helped Newton's method on its way, and few will be needed now
        guess = solution.on(replace(solution.mesh, stirred=False))
        with suppress(NotConverged):  # as where steam all but ends within an element; they are then divided first
            solution = collocation.converge(model, guess, steps=150, tolerance=collocation.ROUGHLY)
    refuse_vanishing_gas(model, solution := collocation.resolve(model, solution, tolerance))
    return solution


def pressure_left(model: ColumnBalances, solution: Iterate) -> float:
    """At the gas's outlet, as a share of the feed's."""
    assert solution.leaving is not None
    pressure = model.streams.pressure
    return float((solution.leaving[-1, pressure] / model.streams.feed[pressure]).min(initial=1.0))


def refuse_spent_pressure(model: ColumnBalances, solution: Iterate, least: float) -> None:
    if pressure_left(model, solution) < least:
        raise _too_tight(model, model.lengths(solution.parameters), least)


def first_loss(model: ColumnBalances) -> float:
    """The share of the pressure that the inert gas alone would lose, at the inlet's gradient."""
    phases, drop = Phases.of(model.streams.fresh), 0.0
    for bed, (passage, height) in enumerate(zip(model.passages, model.heights, strict=True)):
        drop += height * passage.coefficients(model.flows(phases, bed, model.heights)).pressure_gradient[0]
    inert = 1.0 if model.problem.contactor.mixes_whole else phases.gas.carrier_fraction[0]
    return float(drop * inert**2 / phases.gas.pressure[0])


def refuse_hopeless_pressure(model: ColumnBalances) -> None:
    if first_loss(model) > 3:
        raise _too_tight(model, model.heights, SPENT)


def _too_tight(model: ColumnBalances, lengths: Array, least: float) -> InfeasibleError:
    height = figure(lengths.sum(), "m")
    if model.problem.contactor.mixes_whole:
        message = f"{height} of liquid would take over {100 - 100 * least:g} % of the gas's pressure; that is the "
        return InfeasibleError(Fault("gas.pressure", f"{message}sparger's, and so must include the liquid's head"))
    message = f"{height} of bed would take more than half of the gas's pressure; choose a wider column or a "
    message += "more open packing" + ", or a liquid that absorbs faster and so needs less height" * model.sizing
    return InfeasibleError(Fault("contactor.diameter", message))


def refuse_vanishing_gas(model: ColumnBalances, solution: Iterate) -> None:
    streams = model.streams
    if not (streams.carrier_free or is_steam_stripper(streams)) or model.sizing:
        return
    assert solution.leaving is not None
    vapours = streams.gas if streams.carrier_free else slice(streams.steam.stop)
    flow = np.vstack([solution.unknowns, solution.leaving[-1]])[:, vapours].sum(axis=1)
    if (gone := flow < (not streams.pure) * 1e-7 * max(streams.feed[vapours].sum(), flow[0])).any():
        ends = np.append(0, np.cumsum(model.heights))
        reach = np.interp(np.append(solution.mesh.nodes, len(ends))[gone.argmax()], np.arange(len(ends)), ends)
        if not streams.carrier_free:
            message = f"too little steam: all of it condenses within {figure(reach, 'm', digits=2)}, with the gas that "
            key = "reboiler.duty" if model.problem.reboiler else "gas.flow"
            raise GasUsedUp(Fault(key, f"{message}it has stripped. Raise it, or preheat the feed"))
        message = (
            f"the gas has no carrier, and is absorbed whole within {figure(reach, 'm', digits=2)}, so the pressure "
            "cannot hold; state its inerts, feed more gas, or shorten the bed"
        )
        raise GasUsedUp(Fault("gas.flow", message))
