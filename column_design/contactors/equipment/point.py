"""The flux at one place, between a gas and a liquid that do not change."""

import numpy as np

from column_design.contactors import local
from column_design.contactors.description import Problem
from column_design.contactors.outcome import Outcome, Stations
from correlations import wall


def solve(problem: Problem) -> Outcome:
    given, stream = problem.transfer, problem.feeds
    gas, liquid = stream.gas, stream.liquid
    if given.liquid_coefficient is None:
        liquid_coefficient = wall.penetration_kl(liquid.diffusivity[:, given.reference_solute], given.contact_time)
    else:
        liquid_coefficient = np.array([given.liquid_coefficient])
    gas_coefficient = np.array([given.gas_coefficient or np.inf])
    thickness = np.array([given.layer_thickness or np.inf])
    states = local.micro_states(problem, gas, liquid, liquid_coefficient, gas_coefficient, thickness)
    theory, reason = local.choose_theory(problem, states, packed=False, timed=given.contact_time is not None)
    fluxes = local.local_fluxes(problem, liquid, states, theory)
    if not np.isfinite(fluxes.error).all():
        raise local.failure(theory, states)
    stations = Stations(np.zeros(1), gas, liquid, states, fluxes, gas_coefficient)
    found = Outcome(
        theory=theory,
        theory_reason=reason,
        inlet=stream,
        outlet=stream,
        stations=stations,
        area=None,
        absorbed=fluxes.interface[0],
        reacted=fluxes.excess_rate[0],
        error=float(fluxes.error[0]),
    )
    return found.joined(local.assess_interface(problem, stations, theory))
