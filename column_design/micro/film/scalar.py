"""The fast film: one gas with no reaction, or with one that is first order, 1,1 or instantaneous."""

from dataclasses import dataclass, replace

import numpy as np

from column_design.arrays import Array
from column_design.micro.film import scalar_equation
from column_design.micro.film.network import NetworkFilm
from column_design.micro.film.scalar_equation import FilmGroups
from column_design.micro.flux import Accuracy, DepthProfile, Fluxes, FluxModel, States
from column_design.micro.kernels.single_reaction import SingleReaction, single_reaction
from column_design.properties.reactions.network import Network


def is_scalar(network: Network) -> bool:
    """Whether the network's film comes down to one equation."""
    return isinstance(film_model(network), ScalarFilm)


def film_model(network: Network, accuracy: Accuracy = "full") -> FluxModel:
    reaction = single_reaction(network)
    return ScalarFilm(reaction, accuracy) if reaction and reaction.linear_in_each else NetworkFilm(network, accuracy)


@dataclass(frozen=True)
class ScalarFilm:
    """Puts the states in the groups of `scalar_equation`, and its solution in theirs."""

    reaction: SingleReaction
    accuracy: Accuracy = "full"

    def fluxes(self, states: States, start: Array | None = None) -> Fluxes:
        reaction, (film, coefficient, valid) = self.reaction, self._groups(states)
        if self.accuracy == "coarse":
            (flux, surface, reacted, error), start = scalar_equation.solve_coarsely(film, start)
        else:
            flux, surface, reacted, error = scalar_equation.solve(film)
        interface, excess_rate = np.zeros(states.bulk.shape), np.zeros(states.rate_constant.shape)
        interface[:, reaction.gas] = coefficient * flux
        if reaction.gas_coefficient and not reaction.instantaneous:
            reacted = np.clip(reacted, 0.0, film.hatta**2 * np.maximum(surface, film.dissolved))
            excess_rate[:, 0] = coefficient * (reacted - film.hatta**2 * film.dissolved) / reaction.gas_coefficient
        concentration = self._concentrations(states, surface, flux)
        return Fluxes(interface, excess_rate, concentration, np.where(valid, error, np.inf), start)

    def depth_profile(self, states: States, answer: Fluxes | None = None) -> DepthProfile | None:
        depth, gas, flux = scalar_equation.profile(self._groups(states)[0])
        concentration = self._concentrations(states, gas, flux * (1 - depth))
        return DepthProfile(depth * states.film_thickness, concentration) if np.isfinite(flux) else None

    def surrogate(self) -> FluxModel:
        return replace(self, accuracy="coarse")

    def _groups(self, states: States) -> tuple[FilmGroups, Array, Array]:
        """The dimensionless films, the gas's own kL, and which states make sense. The others become empty films."""
        reaction, gas, reagent = self.reaction, self.reaction.gas, self.reaction.reagent
        diffusivity, supply = states.diffusivity[:, gas], np.full(len(states.bulk), np.inf)
        with np.errstate(all="ignore"):
            coefficient = diffusivity / states.film_thickness
            frequency = reaction.gas_coefficient * states.rate_constant.sum(axis=1)
            if reagent is not None:
                supply = (states.diffusivity * states.bulk)[:, reagent] / diffusivity / -reaction.yields[reagent]
                frequency = frequency if reaction.instantaneous else frequency * states.bulk[:, reagent]
            hatta = np.sqrt(frequency * diffusivity) / coefficient
            resistance = coefficient / states.gas_conductance[:, gas]
        table = np.array([hatta, supply, states.saturation[:, gas], states.bulk[:, gas], resistance])
        valid = np.asarray((table >= 0).all(axis=0) & (table[2:] < np.inf).all(axis=0))
        return FilmGroups(*np.where(valid, table, 0.0)), np.where(valid, coefficient, 0.0), valid

    def _concentrations(self, states: States, dissolved: Array, physical_rise: Array) -> Array:
        """All species from the gas alone: what the gas lacks of its straight line, f (1 - x), has reacted."""
        gas = self.reaction.gas
        reacted = (physical_rise - dissolved + states.bulk[:, gas]) * states.diffusivity[:, gas]
        concentration = np.maximum(states.bulk + reacted[:, None] * self.reaction.yields / states.diffusivity, 0.0)
        concentration[:, gas] = dissolved
        return concentration
