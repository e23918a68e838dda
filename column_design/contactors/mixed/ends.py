"""What boils or condenses at a column's ends: a feed that flashes, a reboiler, and a condenser with its reflux.

Each is an equilibrium stage. The vapour and the reflux join the column's own unknowns in Newton's method.
"""

from dataclasses import replace

import numpy as np

from column_design.arrays import Array
from column_design.contactors.balances.findings import Overall
from column_design.contactors.balances.flash import Flash, Parted
from column_design.contactors.balances.streams import Streams
from column_design.contactors.circuit import Circuit
from column_design.contactors.outcome import EndStage, StreamPair
from column_design.contactors.target import Goal
from column_design.errors import ConvergenceError, Fault
from column_design.properties import equilibrium
from column_design.properties.gas.mixture import smooth_step

# Of the liquid's moles. Less vapour is a fizz of sparingly soluble gas, which no inlet brings to equilibrium.
LEAST_FLASH = 5e-4, 1.5e-3


def have_equipment(streams: Streams) -> bool:
    problem = streams.problem
    if not problem.may_boil or problem.bleed is not None or problem.batch:
        return False
    return bool(problem.reboiler or problem.condenser_temperature or is_above_bubble_point(streams.fresh))


def is_above_bubble_point(feeds: StreamPair) -> bool:
    dissolved = equilibrium.equilibrium_fraction(feeds.gas, feeds.liquid).sum()
    return bool(dissolved + feeds.liquid.water_pressure[0] / feeds.gas.pressure[0] > 1)


class Ends:
    """A `Circuit` around another. After that one's parameters come the reboiler's vapour and duty, and the reflux."""

    def __init__(self, inner: Circuit, streams: Streams, goal: Goal | None, counter_current: bool, beds: int) -> None:
        problem = streams.problem
        self.inner, self.streams, self.goal, self.counter_current = inner, streams, goal, counter_current
        self.top = beds - 1 if counter_current else 0
        self.vapour = np.arange(streams.count) < streams.gas_temperature.stop
        self.liquid = np.arange(streams.count) >= streams.liquid.start
        self.reboiler = Flash(streams) if problem.reboiler else None
        self.duty = problem.reboiler and problem.reboiler.duty  # None where it is sought
        cold = problem.condenser_temperature
        self.condenser = None if cold is None else Flash(streams, streams.carrier, cold)
        # Were the mixture of feed and reflux to settle in the bed, the mesh would have to follow it within microns.
        settles = self.condenser and (problem.network.reversible & ~problem.network.instantaneous).any()
        self.distributor = Flash(streams, most_vapour=0.0) if settles else None
        self.feed = np.where(self.vapour & bool(self.reboiler), 0.0, inner.feed)
        self._fed = np.where(self.vapour, 0.0, self.feed)
        self.flashed = self._flashed()

        first, boiling = len(inner.guess()), bool(self.reboiler)
        self._own, self._boil_up = slice(first), slice(first, first + boiling * self.vapour.sum())
        self._duty = slice(self._boil_up.stop, self._boil_up.stop + boiling)
        self._reflux = slice(self._duty.stop, None)
        self.first_duty = problem.reboiler.first_duty if problem.reboiler else 0.0

    def _flashed(self) -> Parted:
        streams, fed = self.streams, self._fed[None]
        parted = Flash(streams)(fed)
        if np.isnan(parted.carried).any():
            raise ConvergenceError(Fault("liquid.temperature", "the flash of the feed did not converge"))
        fresh = streams.fresh
        moles = (fresh.liquid_flow or 0.0) * fresh.liquid.molar_density[0]
        share = smooth_step(parted.carried[:, : streams.steam.stop].sum(axis=1) / moles, *LEAST_FLASH)[0]
        carried = fed + share * (parted.carried - fed)
        return Parted(carried, share * parted.absorbed, share * parted.reacted, 0 * parted.heat)

    def duty_in(self, parameters: Array) -> float:
        return float(np.exp(parameters[self._duty][0]))

    def guess(self) -> Array:
        duty = self.duty or self.first_duty
        boil_up = [*self.inner.feed[self.vapour] * duty / self.first_duty, np.log(duty)] if self.reboiler else []
        return np.concatenate([self.inner.guess(), boil_up, np.zeros(self.liquid.sum() * bool(self.condenser))])

    def scale(self, carried_scale: Array) -> Array:
        boil_up = [*carried_scale[self.vapour], 1.0] if self.reboiler else []
        reflux = carried_scale[self.liquid] if self.condenser else []
        return np.concatenate([self.inner.scale(carried_scale), boil_up, reflux])

    def inlet(self, parameters: Array) -> Array:
        """To the beds."""
        inlet = np.where(self.liquid, self.flashed.carried[0], self.feed)
        if self.reboiler:
            inlet[self.vapour] = parameters[self._boil_up]
        if self.condenser:
            inlet[self.liquid] += parameters[self._reflux]
        return inlet if self.counter_current else inlet + self.vapour * self.flashed.carried[0]

    def added(self, parameters: Array) -> Array:
        added, change = self.inner.added(parameters[self._own]), self.inlet(parameters) - self.inner.feed
        added[0] += self.vapour * change
        added[self.top] += self.liquid * change
        return added

    def _stages(self, leaving: Array, parameters: Array) -> tuple[Array, Parted | None, Parted | None]:
        """What leaves the whole, and the phases in the reboiler and in the condenser."""
        outlet, boiled, condensed = self.inner.outlet(leaving, parameters[:, self._own]), None, None
        outlet += self.counter_current * self.vapour * self.flashed.carried
        if self.reboiler:
            heated = np.where(self.liquid, outlet, self._fed)
            heated[:, -1] += np.exp(np.minimum(parameters[:, self._duty.start], 50))
            boiled = self.reboiler(heated)
            outlet = np.where(self.liquid, boiled.carried, outlet)
        if self.condenser:
            condensed = self.condenser(np.where(self.liquid, 0.0, outlet))
            outlet = np.where(self.liquid, outlet, condensed.carried)
        return outlet, boiled, condensed

    def outlet(self, leaving: Array, parameters: Array) -> Array:
        return self._stages(leaving, parameters)[0]

    def conditions(self, leaving: Array, parameters: Array) -> list[Array]:
        conditions = self.inner.conditions(leaving, parameters[:, self._own])
        outlet, boiled, condensed = self._stages(leaving, parameters)
        if boiled:
            conditions.extend((parameters[:, self._boil_up] - boiled.carried[:, self.vapour]).T)
            if self.duty:
                conditions.append(parameters[:, self._duty.start] - np.log(self.duty))
            else:
                assert self.goal is not None
                conditions.append(np.log(self.streams.left(self.goal, outlet) / self.goal.allowed))
        if condensed:
            conditions.extend((parameters[:, self._reflux] - self._refluxed(condensed).carried[:, self.liquid]).T)
        return conditions

    def _refluxed(self, condensed: Parted) -> Parted:
        """What the reflux adds to the feed, and all that crosses and reacts for it."""
        if self.distributor is None:
            return condensed
        feed = np.where(self.liquid, self.flashed.carried, self._fed)
        mixed = self.distributor(feed + self.liquid * condensed.carried)
        return replace(condensed, carried=mixed.carried - feed, reacted=condensed.reacted + mixed.reacted)

    def duties(self, leaving: Array) -> dict[int, float]:
        return self.inner.duties(leaving)

    def holds(self) -> Array:
        return np.zeros(len(self.guess()), bool)  # there is no sump

    def resumed(self, parameters: Array) -> Array:
        return parameters

    def unclosed(self, leaving: Array, parameters: Array, conditions: Array, balances: Array) -> float:
        """A reflux may hold far more of a solute than is fed, and the feed is the measure of each total's balance."""
        if not self.condenser:
            return 0.0
        streams, missed = self.streams, np.abs(balances)
        missed[self.liquid] += np.abs(conditions[self._reflux])
        if self.reboiler:
            missed[self.vapour] += np.abs(conditions[self._boil_up])
        parts = np.abs(streams.problem.network.components[:, streams.solutes])
        missed, fed = (each[streams.totals] + parts @ each[streams.gas] for each in (missed, np.abs(self.feed)))
        return float((missed / np.where(fed > 0, fed, np.inf)).max())

    def sump_outcome(self, outlet: Array, parameters: Array) -> None:
        return None

    def around(self, beds: Overall, leaving: Array, parameters: Array) -> Overall:
        """The balances of the whole, from those of the beds."""
        streams, (_, boiled, condensed) = self.streams, self._stages(leaving[None], parameters[None])
        stages = [each for each in (self.flashed, boiled, condensed and self._refluxed(condensed)) if each]
        inlet, heated = streams.fresh, 0.0
        found = {}
        if (flashed := self.flashed.carried[0])[self.vapour].any():
            found["flash"] = EndStage(streams.stream(flashed), 0.0)
        if boiled:
            inlet, heated = replace(inlet, gas_flow=0.0), self.duty_in(parameters)
            found["reboiler"] = EndStage(streams.stream(boiled.carried[0]), heated)
        if condensed:
            found["condenser"] = EndStage(streams.stream(condensed.carried[0]), float(condensed.heat[0]))
            heated += float(condensed.heat[0])
        absorbed = beds.absorbed + sum(each.absorbed[0] for each in stages)
        reacted = beds.reacted + sum(each.reacted[0] for each in stages)
        return replace(beds, absorbed=absorbed, reacted=reacted, fed=inlet, heated=heated, ends=found)
