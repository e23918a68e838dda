"""A first solution for a film of known length, by the coarsest march."""

from dataclasses import replace

import numpy as np

from column_design.contactors.laminar.balances import ORDER, FilmBalances, Profile
from column_design.contactors.laminar.newton import Solved, solve
from column_design.contactors.sizing.search import GasUsedUp
from column_design.errors import Fault
from column_design.figures import figure
from column_design.numerics.collocation import Mesh, NotConverged

FIRST_MESH = Mesh.uniform(1, 3, ORDER)
AMPLE = 100.0  # transfer units on the gas's side


def rate(model: FilmBalances, length: float, near: Profile | None = None, retreats: int = 3) -> Solved:
    """From `near` or from the feeds. Where Newton's method fails, it comes by way of a shorter film."""
    if model.streams.carrier_free and len(model.streams.solutes) == 1 and not model.streams.evaporates:
        _refuse_vanishing_gas(model, length)
    try:
        return solve(model, replace(near, length=length, sizing=False) if near else _first_profile(model, length))
    except NotConverged:
        if not retreats:
            raise
    shorter = rate(model, float(np.sqrt(near.length * length)) if near else length / 8, near, retreats - 1)
    return rate(model, length, shorter.profile, retreats - 1)


def _first_profile(model: FilmBalances, length: float) -> Profile:
    """The feeds; but with no solute in the gas, where the gas side would pass all that is fed many times over."""
    profile, streams = model.flat(FIRST_MESH, length), model.streams
    if streams.flowing and not streams.carrier_free:
        states = model.conditions(profile.values[:1], profile.drift[:1], length, np.zeros(1))[2]
        offered = model.film.area(length) * (states.gas_conductance * states.saturation)[0, streams.solutes]
        profile.values[:, streams.gas] *= ~(offered > AMPLE * streams.feed[streams.gas])
    return profile


def _refuse_vanishing_gas(model: FilmBalances, length: float) -> None:
    """A gas with no carrier keeps its pressure until none is left, so it gives what a uniform one would."""
    streams, problem = model.streams, model.problem
    uniform = model.film.changed(problem=replace(problem, gas_feed=replace(problem.gas_feed, flow=None), target=None))
    amounts = rate(FilmBalances(uniform, deep=model.deep), length).found.passed.amounts[0]
    each = amounts.sum(axis=0)[streams.solutes]
    taken, fed = each.sum(), streams.feed[streams.gas].sum()
    if (each >= streams.feed[streams.gas]).all():
        message = (
            f"the gas has no carrier, and the film would take up {figure(taken, 'mol/s')} where "
            f"{figure(fed, 'mol/s')} is fed, so the pressure cannot hold; state its inerts, feed more gas, "
            "or leave gas.flow out for a gas fed on demand"
        )
        raise GasUsedUp(Fault("gas.flow", message))
