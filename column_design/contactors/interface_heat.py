"""The local flux where the liquid is concentrated or the interface heated, and what the user must know about it."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from column_design.arrays import Array, take_rows
from column_design.contactors import interface_checks
from column_design.contactors.description import Problem
from column_design.contactors.outcome import Assessment, HeatedSection, Stations
from column_design.errors import CaseError, Fault, InfeasibleError
from column_design.figures import figure
from column_design.micro.flux import Fluxes, States, Theory
from column_design.micro.heated.conditions import HeatedLiquid
from column_design.micro.heated.fick import FickFilm
from column_design.micro.heated.steady_states import HeatBalance, HeatedInterface, HeldFilm, Survey
from column_design.properties.states import LiquidState

REFERENCE = (
    "Frank, Kuipers, Krishna and van Swaaij (1995). Modelling of simultaneous mass and heat transfer with chemical "
    "reaction using the Maxwell-Stefan theory. II. Non-isothermal study. Chem. Eng. Sci. 50."
)
SURVEYED_PLACES = 5  # spread along the equipment; the hottest is surveyed too
_USE_FICK = 'set model.diffusion = "fick", with which transfer.hL heats the interface too'


def fluxes(problem: Problem, liquid: LiquidState, states: States, theory: Theory) -> tuple[Fluxes, Array]:
    """The local flux and the interface's temperature at n places, in the coolest steady state of each."""
    balance = _coolest(problem, liquid, _model(problem, liquid, states, theory), states)
    return balance.fluxes, balance.temperature


def assess(problem: Problem, stations: Stations, theory: Theory) -> Assessment:
    """The checks are of all places, and the rest is of the first."""
    gas, liquid, states = stations.gas, stations.liquid, stations.states
    model = _model(problem, liquid, states, theory)
    coolest = _coolest(problem, liquid, model, states)
    checks, section = [], HeatedSection()
    if problem.model.diffusion == "fick":
        checks.append(interface_checks.crowding(problem, liquid, coolest.fluxes))
    if problem.model.diffusion == "maxwell-stefan-explicit":
        full = replace(model, film=_film("maxwell-stefan")).fluxes(states)
        checks.append(interface_checks.explicit_form(coolest.fluxes, full))
    if problem.has_heated_interface:
        hottest = np.argmax(coolest.temperature - liquid.temperature)
        places = np.unique(np.r_[np.linspace(0, len(states.bulk) - 1, SURVEYED_PLACES).astype(int), hottest])
        surveys = [model.survey(take_rows(states, place[None])) for place in places]
        checks += [
            interface_checks.multiplicity(surveys),
            interface_checks.ignition(problem, surveys),
            interface_checks.boiling(problem, gas, liquid, coolest.temperature),
        ]
        section = _section(problem, coolest, float(liquid.temperature[0]), surveys[0])
    else:
        checks.append(interface_checks.heating(problem, liquid, states, coolest.fluxes))
    profile = model.depth_profile(take_rows(states, slice(1)), float(coolest.temperature[0]))
    return Assessment(checks=checks, heated=section, depth_profile=profile, references=(REFERENCE,))


def _film(diffusion: str) -> type[HeldFilm]:
    """Few cases need these, and they are slow to import."""
    from column_design.micro.maxwell_stefan.explicit import ExplicitFilm
    from column_design.micro.maxwell_stefan.film import MaxwellStefanFilm

    films: dict[str, type[HeldFilm]] = {"maxwell-stefan": MaxwellStefanFilm, "maxwell-stefan-explicit": ExplicitFilm}
    return films.get(diffusion, FickFilm)


def _coolest(problem: Problem, liquid: LiquidState, model: HeatedInterface, states: States) -> HeatBalance:
    balance = model.coolest(states)
    if faults := list(_no_steady_state(problem, liquid, states, balance)):
        raise InfeasibleError(faults)
    return balance


def _model(problem: Problem, liquid: LiquidState, states: States, theory: Theory) -> HeatedInterface:
    network, constants, heated = problem.network, problem.constants, problem.has_heated_interface
    if problem.model.diffusion != "fick" and (faults := list(_outside_maxwell_stefan(problem, liquid, states))):
        raise CaseError(faults)

    def warmed(cool: States, temperature: Array) -> States:
        if not heated:
            return replace(cool, temperature=temperature)
        count, bulk = len(temperature), np.tile(cool.bulk, (2, 1))
        both = problem.liquid.state(np.append(temperature, cool.temperature), bulk, bulk)
        warm = take_rows(both, slice(count))
        volatility = np.where(network.volatile, np.clip(warm.henry / both.henry[count:], 1e-100, 1e100), 1.0)
        return replace(
            cool,
            temperature=temperature,
            bulk=warm.concentration,
            saturation=cool.saturation / volatility,
            gas_conductance=cool.gas_conductance * volatility,
            diffusivity=warm.diffusivity,
            rate_constant=warm.rate_constant,
            equilibrium_constant=warm.equilibrium_constant,
            reference_diffusivity=warm.diffusivity[:, problem.transfer.reference_solute],
        )

    heated_liquid = HeatedLiquid(
        network,
        heat_of_absorption=np.where(network.volatile & heated, constants.heat_of_absorption, 0.0),
        heat_of_reaction=np.where(heated, constants.heat_of_reaction, 0.0),
        warmed=warmed,
        pairs_at=problem.liquid.pair_diffusivity,
        heat_coefficient=problem.transfer.liquid_heat_coefficient or np.inf,
        heat_film_ratio=problem.model.heat_film_ratio,
    )
    return HeatedInterface(_film(problem.model.diffusion), heated_liquid, theory)


def _section(problem: Problem, coolest: HeatBalance, bulk: float, found: Survey) -> HeatedSection:
    solute, coefficient = problem.transfer.reference_solute, problem.transfer.liquid_heat_coefficient
    temperatures, flux = found.states.temperature.copy(), found.states.fluxes.interface[:, solute].copy()
    reported = np.isclose(temperatures, coolest.temperature[0], rtol=1e-3) & found.stable
    temperatures[reported], flux[reported] = coolest.temperature[0], coolest.fluxes.interface[0, solute]
    shown = np.isfinite(found.rise) & (found.temperature <= 2 * np.max(temperatures, initial=bulk))
    return {
        "interface_temperature": float(coolest.temperature[0]),
        "steady_states": [
            {"interface_temperature": float(temperature), "flux": float(value), "stable": bool(stable)}
            for temperature, value, stable in zip(temperatures, flux, found.stable, strict=True)
        ],
        "interface_heat": {
            "interface_temperature": found.temperature[shown].tolist(),
            "heat_production": (found.rise[shown] * coefficient).tolist(),
            "heat_withdrawal": ((found.temperature[shown] - bulk) * coefficient).tolist(),
        },
    }


def _outside_maxwell_stefan(problem: Problem, liquid: LiquidState, states: States) -> Iterator[Fault]:
    from column_design.micro.maxwell_stefan import explicit

    network = problem.network
    if problem.model.diffusion == "maxwell-stefan-explicit" and not explicit.applies(network):
        message = (
            "the explicit form covers one gas and one irreversible reaction, A -> C or A + B -> C, of first order in "
            'each reactant: choose "maxwell-stefan"'
        )
        yield Fault("model.diffusion", message)
    total, dissolved = liquid.concentration.sum(axis=1), liquid.concentration @ network.volatile
    if ((total > liquid.molar_density * (1 + 1e-9)) | (dissolved >= liquid.molar_density)).any():
        message = (
            f"is {figure(liquid.molar_density.min(), 'mol/m3', digits=5)}, but the dissolved species alone reach "
            f"{figure(total.max(), 'mol/m3', digits=5)}; it is the total of all species and the solvent"
        )
        yield Fault("liquid.molar_density", message)
    yield from _unbounded_reactions(problem, liquid, states)


def _unbounded_reactions(problem: Problem, liquid: LiquidState, states: States) -> Iterator[Fault]:
    """The instantaneous reactions whose rate has no finite limit in the film."""
    network = problem.network
    keys = np.array([f"reactions.{name}.rate_constant" for name in network.reactions])
    equilibria = network.instantaneous & network.reversible
    if problem.transfer.liquid_heat_coefficient is not None and equilibria.any():
        warmer = problem.liquid.state(liquid.temperature + 1, liquid.concentration, liquid.concentration)
        shifting = ~np.isclose(warmer.equilibrium_constant, liquid.equilibrium_constant, rtol=1e-9, atol=0).all(axis=0)
        message = (
            "an instantaneous equilibrium that shifts with temperature cannot keep the bulk's composition at the warm "
            f"far side of the Maxwell-Stefan film: give it a finite rate, or {_USE_FICK}"
        )
        yield from (Fault(str(key), message) for key in keys[equilibria & shifting])
    if np.isinf(states.gas_conductance).any():
        alone = ((used := network.stoichiometry < 0) <= network.volatile).all(axis=1) & (used.sum(axis=1) == 1)
        message = "with no reagent to run out, only the gas side limits this instantaneous reaction: give transfer.kG"
        yield from (Fault(str(key), message) for key in keys[network.instantaneous & ~network.reversible & alone])


def _no_steady_state(problem: Problem, liquid: LiquidState, states: States, found: HeatBalance) -> Iterator[Fault]:
    """The physical reason, if there is one, why some place has no answer."""
    fractions = (states.saturation / liquid.molar_density[:, None])[np.isinf(found.fluxes.error)]
    solute, fraction = int(fractions.max(axis=0, initial=0.0).argmax()), fractions.sum(axis=1).max(initial=0.0)
    if problem.model.diffusion != "fick" and fraction >= 1:
        name = problem.network.species[solute]
        gas = name if problem.network.volatile.sum() == 1 else f"{name} and the other gases"
        message = (
            f"Henry's law puts {gas} at a mole fraction of {fraction:.3g} in the liquid, so the gas would condense. "
            "Lower its partial pressure until that is below 1, or check this constant and liquid.molar_density"
        )
        yield Fault(f"species.{name}.henry", message)
    elif np.isinf(found.temperature).any():
        message = (
            "the interface has no steady state: at no temperature does hL balance the heat of the transfer. Check the "
            "heats, and give Henry's constant its `enthalpy`, by which a warmer liquid dissolves less"
        )
        yield Fault("transfer.hL", message)
