"""The streams that enter and leave, their balances, and the reagent that they use."""

from collections.abc import Mapping
from functools import lru_cache
from typing import Any

import numpy as np

from column_design.arrays import Array
from column_design.contactors.description import Problem
from column_design.contactors.outcome import Outcome, StreamPair
from column_design.properties.liquid.mixture import Solution
from column_design.properties.reactions.conservation import Decomposition, decompose
from column_design.properties.reactions.network import Network
from column_design.properties.states import GasState, LiquidState


def gas(problem: Problem, stream: StreamPair) -> dict[str, Any]:
    network = problem.network
    return gas_at({network.species[i]: int(i) for i in np.flatnonzero(network.volatile)}, stream.gas, stream.gas_flow)


def gas_at(places: Mapping[str, int], state: GasState, flow: float | None) -> dict[str, Any]:
    """`places` has the index of each solute."""
    solutes = {name: state.mole_fraction[0, index] for name, index in places.items()}
    humidity = state.water_fraction[0]
    return {
        "flow": flow,
        "actual_flow": flow and flow * state.molar_mass[0] / state.density[0],
        "mass_flow": flow and flow * state.molar_mass[0],
        "temperature": state.temperature[0],
        "pressure": state.pressure[0],
        "composition": {**solutes, "H2O": humidity} if humidity else solutes,
        "dry_composition": {name: fraction / (1 - humidity) for name, fraction in solutes.items()},
        "molar_mass": state.molar_mass[0],
        "density": state.density[0],
        "viscosity": state.viscosity[0],
    }


def liquid(problem: Problem, stream: StreamPair) -> dict[str, Any]:
    return liquid_at(problem.liquid, problem.network, stream.liquid, stream.liquid_flow)


def liquid_at(liquid: Solution, network: Network, state: LiquidState, flow: float | None) -> dict[str, Any]:
    ph, water_activity = liquid.ph(liquid.sampled(state)), liquid.water_activity(state)
    return {
        "flow": flow,
        "mass_flow": flow and flow * state.density[0],
        "temperature": state.temperature[0],
        "composition": dict(zip(network.species, state.concentration[0], strict=True)),
        "pH": None if ph is None else ph[0],
        "loading": {name: values[0] for name, values in liquid.loading(state).items()},
        "partial_pressure": {name: values[0] for name, values in liquid.partial_pressures(state).items()},
        "ionic_strength": liquid.ionic_strength(state)[0],
        "water_activity": None if water_activity is None else water_activity[0],
        "saturation_index": {name: values[0] for name, values in liquid.saturation_indices(state).items()},
        "density": state.density[0],
        "viscosity": state.viscosity[0],
        "surface_tension": state.surface_tension[0],
    }


def liquid_flows(problem: Problem, outcome: Outcome) -> tuple[Array, Array]:
    """Each species' molar flow into the plant and out of it: with a sump, in what is added and in the bleed."""
    inlet, outlet = outcome.inlet, outcome.outlet
    assert inlet.liquid_flow is not None and outlet.liquid_flow is not None
    if problem.bleed is None or (sump := outcome.sump) is None:
        return inlet.liquid_flow * inlet.liquid.concentration[0], outlet.liquid_flow * outlet.liquid.concentration[0]
    dosed = sum(flow * dose.parts for flow, dose in zip(sump.doses, problem.doses, strict=True))
    fed = sump.make_up * (problem.make_up or problem.liquid_feed).concentration + dosed
    return fed, sump.bleed * outlet.liquid.concentration[0]


def reacted(outcome: Outcome) -> Array:
    """(R,) mol/s, in the contactor and in its sump."""
    return outcome.reacted + (outcome.sump.reacted if outcome.sump else 0.0)


def gas_flows(stream: StreamPair) -> Array:
    return (stream.gas_flow or 0.0) * stream.gas.mole_fraction[0]


def recirculation(problem: Problem, outcome: Outcome) -> dict[str, Any] | None:
    if (sump := outcome.sump) is None:
        return None
    network, liquor = problem.network, outcome.outlet.liquid
    solids = liquor.concentration[0] @ np.where(network.volatile, 0.0, problem.constants.molar_mass)
    water = (problem.make_up or problem.liquid_feed).concentration
    return {
        "bleed": sump.bleed,
        "make_up": sump.make_up,
        "dissolved_solids": solids / liquor.density[0],
        "make_up_composition": dict(zip(network.species, water, strict=True)),
    }


def balances(problem: Problem, outcome: Outcome) -> dict[str, Any]:
    """For each conserved total, named after its leading species: (in + made - out) over the largest term.

    It is taken from the end streams as they are reported, against the integrals of the rates.
    """
    if outcome.inlet.liquid_flow is None:
        return {}
    network = problem.network
    fed, discharged = liquid_flows(problem, outcome)
    from_gas = (
        [outcome.absorbed] if outcome.inlet.gas_flow is None else [gas_flows(outcome.inlet), -gas_flows(outcome.outlet)]
    )
    terms = np.array([fed, -discharged, *from_gas, *(reacted(outcome)[:, None] * network.stoichiometry)])
    totals = _totals(network)
    largest = (np.abs(terms) @ np.abs(totals.components).T).max(axis=0)
    least = max(1e-9 * largest.max(), 1e-18 * (outcome.inlet.gas_flow or 0.0), 1e-300)  # a later stage may be fed none
    closure = np.abs(totals.components @ terms.sum(axis=0)) / np.maximum(largest, least)
    closures: dict[str, Any] = {
        network.species[index]: value for index, value in zip(totals.basis, closure, strict=True)
    }
    if outcome.energy_balance is None:
        return closures
    return {**closures, "energy": outcome.energy_balance + (outcome.sump.energy_balance if outcome.sump else 0.0)}


@lru_cache(maxsize=16)
def _totals(network: Network) -> Decomposition:
    """The solver's, but that an amine's are always named for the amine and its ion, whatever else is followed."""
    names = network.species
    amine = [names.index(form) for name in names if f"{name}H+" in names for form in (name, f"{name}H+")]
    ordered = [*np.flatnonzero(network.volatile), *amine, *network.basis, *range(len(names))]
    preferred = np.array(list(dict.fromkeys(ordered if amine else [*network.basis, *ordered])))
    return decompose(network.stoichiometry, np.flatnonzero(network.instantaneous), preferred)
