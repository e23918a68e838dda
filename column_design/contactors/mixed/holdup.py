"""All the reaction behind a unit of interface: in the micro-model's zone, and in the rest of the holdup.

It is X + d r, where X is the micro-model's excess over the bulk's rate r, and d is the holdup per unit of area.
"""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from column_design.arrays import Array, take_rows
from column_design.contactors.description import Problem
from column_design.contactors.target import Goal
from column_design.micro.flux import Fluxes, States, Theory
from column_design.properties.reactions.kinetics import USED_UP

RAMP = 1e-4  # of a reactant's own scale
BELOW_TARGET = 0.02  # of the share that a target leaves: the ramp is no wider
SLIGHT_FILM = 1e-5  # of the resistance at the feeds

Question = Callable[[States, Array | slice], Fluxes]  # of states that stand for these rows of the batch


class Holdup:
    """A rate of order below 1 stops abruptly as its reactant runs out, and a starved bulk runs at whatever share of
    that rate the supply allows. So within a narrow ramp the answer is taken on the chord from none of the reactant."""

    def __init__(self, problem: Problem, saturation: Array, goal: Goal | None) -> None:
        self._network = network = problem.network
        consumed = (network.stoichiometry < 0) & ~network.instantaneous[:, None]
        self.abrupt: Array = np.asarray((consumed & (network.orders < 1)).any(axis=0))
        self.abrupt &= network.moieties.any(axis=0)  # water's own ions never run out
        feed = problem.liquid_feed.concentration
        own = np.where(feed > 0, feed, saturation.max())
        self._least = np.where(network.volatile, 1e-2 * np.maximum(saturation, feed), own)
        self._share = np.full(len(feed), RAMP)
        if goal and goal.in_liquid and 0 < goal.allowed < goal.initial:  # the ramp ends well below what a target leaves
            self._share[goal.forms > 0] = min(RAMP, BELOW_TARGET * goal.allowed / goal.initial)
        # With no gas film, an instantaneous reaction takes a gas at full rate until none is left: add a slight one.
        sudden = network.stoichiometry[network.instantaneous].any(axis=0) & (saturation > 0)
        self._most_biot = np.full(len(feed), np.inf)
        if problem.gas_feed.flow is not None:
            self._most_biot[sudden] = (1 + feed.sum() / saturation[sudden]) / SLIGHT_FILM

    def ramp(self, states: States) -> Array:
        """(n, S) half its width; 0 for a species that needs none."""
        return self.abrupt * (self._share * (states.saturation + self._least) + 100 * USED_UP)

    def transfer(
        self, states: States, depth: Array, theory: Theory, ask: Question, first: int = 0
    ) -> tuple[Fluxes, Array]:
        """The theory's answer, and in one array its fluxes, the reaction, and each solute's rise to the interface.

        The species before `first` have had their ramps.
        """
        if np.isinf(given := states.gas_conductance).any():
            slight = self._most_biot * states.liquid_coefficient[:, None]
            states = replace(states, gas_conductance=np.where(np.isinf(given), slight, given))
        if not self.abrupt[first:].any():
            found = ask(states, slice(None))
            return found, self._with_reaction(states, found, depth, theory)
        species = first + int(self.abrupt[first:].argmax())
        count, held, ramp = len(depth), states.bulk[:, species], self.ramp(states)[:, species]
        low = np.flatnonzero(held < 2 * ramp)
        rows = np.append(np.arange(count), low)
        both, lifted = take_rows(states, rows), (ramp + held**2 / (4 * ramp))[low]
        both.bulk[low, species], both.bulk[count:, species] = lifted, 0.0
        found, transfer = self.transfer(both, depth[rows], theory, lambda each, at: ask(each, rows[at]), species + 1)
        transfer[low] = transfer[count:] + (held[low] / lifted)[:, None] * (transfer[low] - transfer[count:])
        return take_rows(found, slice(count)), transfer[:count]

    def _with_reaction(self, states: States, fluxes: Fluxes, depth: Array, theory: Theory) -> Array:
        """The liquid is never taken as less than the zone in which the micro-model has already counted r."""
        reaction = fluxes.excess_rate
        if not self._network.instantaneous.all():
            finite = theory.name == "finite-layer"
            zone = states.layer_thickness if finite else states.reference_diffusivity / states.liquid_coefficient
            rates = self._network.rates(states.bulk, states.rate_constant, states.equilibrium_constant)
            reaction = reaction + np.maximum(depth, zone)[:, None] * rates
        rise = (fluxes.interface_concentration - states.bulk)[:, self._network.volatile]
        transfer = np.hstack([fluxes.interface, reaction, rise])
        transfer[~np.isfinite(fluxes.error)] = np.nan
        return transfer
