"""From the two phases at a place to the question for the micro-model, and to its answer."""

from dataclasses import replace

import numpy as np

from column_design.arrays import Array, take_rows
from column_design.contactors import interface_checks, interface_heat
from column_design.contactors.description import Problem
from column_design.contactors.outcome import Assessment, Stations
from column_design.errors import CaseError, ConvergenceError, Fault
from column_design.micro.flux import Fluxes, States, Theory
from column_design.micro.theories import choice
from column_design.micro.theories.models import flux_model
from column_design.properties.equilibrium import saturation, volatility
from column_design.properties.states import GasState, LiquidState

RESIDUAL_RESISTANCE = 1e-5  # what the liquid side still adds to an overall coefficient's resistance


def micro_states(
    problem: Problem,
    gas: GasState,
    liquid: LiquidState,
    liquid_coefficient: Array,
    gas_coefficient: Array,
    layer_thickness: Array,
) -> States:
    """The coefficients are the reference solute's. kG scales as the gas diffusivity to the 2/3, where that is known."""
    reference = problem.transfer.reference_solute
    scaling = (gas.diffusivity / gas.diffusivity[:, reference, None]) ** (2 / 3)
    conductance = gas_coefficient[:, None] * np.where(np.isnan(scaling), 1.0, scaling) * volatility(gas, liquid)
    return States(
        bulk=liquid.concentration,
        saturation=saturation(gas, liquid),
        gas_conductance=np.where(problem.network.volatile, conductance, 0.0),
        diffusivity=liquid.diffusivity,
        rate_constant=liquid.rate_constant,
        equilibrium_constant=liquid.equilibrium_constant,
        liquid_coefficient=liquid_coefficient,
        reference_diffusivity=liquid.diffusivity[:, reference],
        layer_thickness=layer_thickness,
        temperature=liquid.temperature,
        molar_density=liquid.molar_density,
    )


def with_overall_coefficient(problem: Problem, states: States, coefficient: Array) -> States:
    """States in which the reference solute's flux is `coefficient` (C* - C), while the others keep their films.

    Its whole resistance is put on the gas side, and it diffuses so fast that the liquid side adds next to none.
    """
    reference = problem.transfer.reference_solute
    conductance, diffusivity = states.gas_conductance.copy(), states.diffusivity.copy()
    conductance[:, reference] = coefficient
    diffusivity[:, reference] *= 1 + coefficient / (RESIDUAL_RESISTANCE * states.liquid_coefficient)
    return replace(states, gas_conductance=conductance, diffusivity=diffusivity)


def gas_coefficient(problem: Problem, gas: GasState, liquid: LiquidState, states: States) -> Array:
    """The reference solute's kG in these states."""
    reference = problem.transfer.reference_solute
    return states.gas_conductance[:, reference] / volatility(gas, liquid)[:, reference]


def choose_theory(problem: Problem, states: States, *, packed: bool, timed: bool = False) -> tuple[Theory, str]:
    """The theory for all these places, and the reason."""
    model = problem.model
    if overall := problem.transfer.overall_coefficient:
        return Theory("film"), f"transfer.{overall.name} holds both films; any other solute follows the film theory."
    found = choice.criteria(problem.network, states) if model.theory in ("auto", "finite-layer") else None
    if model.theory == "finite-layer" and found is None:
        message = "the finite layer needs the layer's thickness: give transfer.layer_thickness, or a bed's holdup"
        raise CaseError(Fault("model.theory", message))
    if model.diffusion != "fick" and model.theory == "auto":
        return Theory("film"), "Maxwell-Stefan diffusion is solved in the film."
    if model.has_fitted_kl and found and model.theory == "auto":
        reason = "The correlation's kL was fitted to beds as they are, thin layers included, so penetration applies."
        return Theory("penetration", model.velocity_profile, "mean"), reason
    name, reason = choice.choose(model.theory, found, timed=timed)
    return Theory(name, model.velocity_profile, "mean" if packed else "instant"), reason


def local_fluxes(
    problem: Problem, liquid: LiquidState, states: States, theory: Theory, start: Array | None = None
) -> Fluxes:
    """The case's own model, at the accuracy that its purpose needs. Its error is infinite wherever it failed."""
    if not problem.has_ordinary_interface:
        return interface_heat.fluxes(problem, liquid, states, theory)[0]
    model = flux_model(problem.network, theory, "rough" if problem.purpose == "comparison" else "full")
    return model.fluxes(states, start)


def failure(theory: Theory, states: States) -> ConvergenceError:
    message = f"the {theory.name} model did not converge for this chemistry; try another theory"
    if np.isinf(states.gas_conductance[states.saturation > 0]).any():
        message += ", or give transfer.kG: with no gas film, a very soluble gas floods the surface"
    return ConvergenceError(Fault("model.theory", message))


def assess_interface(problem: Problem, stations: Stations, theory: Theory) -> Assessment:
    """The checks of the theory and of the interface's heat, and the first place's profile."""
    is_suited = problem.purpose == "comparison" and problem.model.theory == "auto"  # and no more is asked
    if problem.transfer.overall_coefficient or is_suited or problem.is_passing_step:
        return Assessment()
    states, fluxes = stations.states, stations.fluxes
    network, found = problem.network, choice.criteria(problem.network, states)
    allowed_for = problem.model.has_fitted_kl and theory.name == "penetration"
    on_packing = states if problem.contactor.renews_surface else None
    checks = choice.sherwood_checks(found, theory, on_packing, fitted=allowed_for)
    references = (choice.REFERENCE,) if found else ()
    if not problem.has_ordinary_interface:
        return Assessment(checks=checks, references=references).joined(interface_heat.assess(problem, stations, theory))
    if problem.purpose == "comparison":  # it is enough to know that the theory is out of its range, and not how far
        return Assessment(checks=[replace(check, name="theory-range") for check in checks])
    ends = np.unique([0, len(states.bulk) - 1])
    checks += choice.thin_layer_checks(
        network,
        take_rows(states, ends),
        theory,
        fluxes.interface[ends],
        None if allowed_for else found,
        measured=problem.transfer.liquid_coefficient is not None or problem.contactor.renews_surface,
    )
    checks += interface_checks.screen(problem, stations)
    first = take_rows(states, slice(1)), take_rows(fluxes, slice(1))
    profile = flux_model(network, theory).depth_profile(*first) if problem.profiles else None
    return Assessment(checks=checks, depth_profile=profile, references=references)
