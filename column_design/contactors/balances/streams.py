"""The column's unknowns, what each carries, and the two streams that they describe.

| unknown | carries | present |
|---|---|---|
| each solute's flow in the gas | itself | with a gas flow |
| water's flow in the gas | itself | and where evaporation is counted |
| the gas's temperature | enthalpy | and with an energy balance |
| the pressure | itself | and with hydraulics |
| each conserved total in the liquid, mol/m3 | its molar flow | always |
| the liquid's volume flow | mass | with an energy balance, or where it swells |
| the liquid's temperature | enthalpy | with an energy balance |
"""

from dataclasses import dataclass, replace

import numpy as np

from column_design.arrays import Array, take_rows
from column_design.contactors.balances import evaporation
from column_design.contactors.description import Problem
from column_design.contactors.outcome import StreamPair
from column_design.contactors.passage import LocalFlows
from column_design.contactors.target import Goal
from column_design.errors import CaseError, Fault, InfeasibleError
from column_design.figures import figure
from column_design.numerics.collocation import NotConverged
from column_design.numerics.secant import first_root
from column_design.properties.reactions.network import Network
from column_design.properties.states import GasState, LiquidState
from column_design.properties.stream import GasStream, LiquidStream
from correlations.relation import Values

DRY = 0.05  # of the liquid that is fed
LEAST_CARRIER = 1e-12  # of the gas, so that a pure solute still has a mole fraction as its flow vanishes
_NUDGE = 1e-6  # relative, for a derivative
_MANY_ROWS = 200
_REMEMBERED = 12  # liquids
TEMPERATURES = (230.0, 650.0)  # a solver's trial values are held within these


@dataclass(frozen=True)
class Phases:
    gas: GasState
    liquid: LiquidState
    gas_flow: Array  # (n,) mol/s; 0 for a uniform gas
    liquid_flow: Array  # (n,) m3/s

    @classmethod
    def of(cls, end: StreamPair) -> "Phases":
        return cls(end.gas, end.liquid, np.array([end.gas_flow or 0.0]), np.array([end.liquid_flow]))

    def through(self, section: float, length: Values) -> LocalFlows:
        """In a passage of this cross-section, whose length may have one value for each place."""
        gas_velocity = self.gas_flow / (self.gas.molar_density * section)
        return LocalFlows(self.gas, self.liquid, gas_velocity, self.liquid_flow / section, length)


@dataclass(frozen=True)
class _Inverted:
    """Liquids whose state was found from what they carry. The next search starts from the nearest of them."""

    carried: Array
    density: Array
    temperature: Array
    concentration: Array

    def joined(self, later: "_Inverted") -> "_Inverted":
        """With the first and the last of a batch, where they are sound."""
        ends = np.flatnonzero(np.isfinite(later.concentration.sum(axis=1) + later.temperature) & (later.density > 0))
        later = take_rows(later, np.union1d(ends[:1], ends[-1:]))
        pairs = zip(vars(self).values(), vars(later).values(), strict=True)
        return _Inverted(*(np.concatenate(pair)[-_REMEMBERED:] for pair in pairs))


def _partners(network: Network) -> Array:
    """(K, K): the moles of each total that react, at a finite rate, with one mole of another."""
    changes, kinetic = network.stoichiometry[:, network.basis], ~network.instantaneous
    sides = np.maximum(np.vstack([-changes[kinetic], changes[kinetic & network.reversible]]), 0.0)
    sides *= (network.components >= 0).all(axis=1)
    ratios = sides[:, None, :] / np.where(sides > 0, sides, np.inf)[:, :, None]
    return ratios.max(axis=0, initial=0.0) * (1 - np.eye(len(network.basis)))


def _repairs(network: Network) -> Array:
    """(moieties, K): the totals that come with a mole of each, in a species that holds no other if there is one.

    An ion comes as its acid or its base. A salt would bring alkalinity, and with it a false rest below zero.
    """
    moieties, is_proton = network.moieties, np.equal(network.species, "H+")
    cost = 2 * (moieties > 0).sum(axis=0) + (network.charge != 0) * (1 if is_proton.any() else 2 * len(moieties))
    fillers = np.where(moieties > 0, cost, np.inf).argmin(axis=1) if len(moieties) else []
    neutral = network.components - np.outer(network.components @ is_proton, network.charge)
    return (neutral[:, fillers] / moieties[np.arange(len(moieties)), fillers]).T


class Streams:
    def __init__(self, problem: Problem, *, hydraulics: bool) -> None:
        self.problem, self.fresh = problem, problem.feeds
        network, gas = problem.network, problem.gas_feed
        self.flowing = gas.flow is not None
        self.thermal = problem.model.heat != "isothermal"
        self.swells = self.thermal or problem.swells
        self.evaporates = evaporation.is_counted(problem, self.fresh)
        self.enthalpy = problem.enthalpy if self.thermal else None
        self.solutes = np.flatnonzero(network.volatile)

        widths = {
            "gas": len(self.solutes) * self.flowing,
            "steam": self.evaporates,
            "gas_temperature": self.flowing and self.thermal,
            "pressure": self.flowing and hydraulics,
            "totals": len(network.basis),
            "liquid_flow": self.swells,
            "liquid_temperature": self.thermal,
        }
        ends = np.cumsum(list(widths.values()))
        slices = [slice(end - width, end) for end, width in zip(ends, widths.values(), strict=True)]
        self.gas, self.steam, self.gas_temperature, self.pressure = slices[:4]
        self.totals, self.liquid_flow, self.liquid_temperature = slices[4:]
        self.count = int(ends[-1])
        self.liquid = slice(self.totals.start, self.count)

        flow = gas.flow or 0.0
        self.carrier = flow * max(1 - gas.mole_fraction.sum() - gas.water_fraction, LEAST_CARRIER)
        self.carrier_free = self.flowing and bool(gas.mole_fraction.sum() > 1 - 1e-9)
        # One gas alone stays pure whatever its flow, so a solver may pass through negative flows of it.
        self.pure = self.carrier_free and len(self.solutes) == 1 and not self.swells
        self.feed = self._unknowns_of(gas, problem.liquid_feed)
        self.first = self._unknowns_of(gas, problem.first_liquor or problem.liquid_feed)  # for a cold start
        # What may not be negative: the gas's flows, and the liquid's moieties. Each has a change that makes up for it.
        self._bounds, self._repairs = network.moieties[:, network.basis], _repairs(network)
        self._partners = _partners(network)
        liquid = self.fresh.liquid
        nothing = np.zeros((1, self.count - self.liquid.start))
        self._inverted = _Inverted(nothing, liquid.density, liquid.temperature, liquid.concentration)

    def _unknowns_of(self, gas: GasStream, liquid: LiquidStream) -> Array:
        unknowns, flow = np.empty(self.count), gas.flow or 0.0
        unknowns[self.gas] = (flow * gas.mole_fraction[self.solutes])[self.gas]
        unknowns[self.steam], unknowns[self.gas_temperature] = flow * gas.water_fraction, gas.temperature
        unknowns[self.pressure], unknowns[self.totals] = (
            gas.pressure,
            self.problem.network.components @ liquid.concentration,
        )
        unknowns[self.liquid_flow], unknowns[self.liquid_temperature] = liquid.flow, liquid.temperature
        return unknowns

    def carried_by(self, liquid: LiquidStream, gas: GasStream | None = None) -> Array:
        """(m,), beside this gas, or else the one that is fed."""
        unknowns = self._unknowns_of(gas or self.problem.gas_feed, liquid)[None]
        return self.carried(unknowns, self.phases(unknowns, liquid.concentration[None]))[0]

    def carried_at(self, end: StreamPair) -> Array:
        """(m,), of both streams at one end of this equipment."""
        return self.carried(self._unknowns_of(end.gas_stream, end.liquid_stream)[None], Phases.of(end))[0]

    def nearest_real(self, unknowns: Array) -> Array:
        """The unknowns with just enough added that no amount is negative."""
        real = unknowns.copy()
        flows = slice(0, 0 if self.pure else self.steam.stop)
        real[:, flows] = np.maximum(real[:, flows], 0.0)
        totals = real[:, self.totals]
        if (totals @ self._bounds.T < 0).any():
            for bound, repair in zip(self._bounds, self._repairs, strict=True):
                totals += np.maximum(-totals @ bound, 0.0)[:, None] * repair
        return real

    def mirrored(self, unknowns: Array, real: Array) -> Array:
        """As far inside the real states as `unknowns` lie outside them, and with something there to react with.

        Without that, a negative amount of one reactant beside none of the other would be at rest.
        """
        mirrored = self.nearest_real(2 * real - unknowns)
        needed = ((real - unknowns)[:, self.totals, None] * self._partners).max(axis=1)
        totals = mirrored[:, self.totals]
        mirrored[:, self.totals] = np.where(needed > 0, np.hypot(totals, needed), totals)
        return mirrored

    def phases(self, unknowns: Array, start: Array | None = None) -> Phases:
        """Of real unknowns. `start` holds nearby concentrations."""
        (gas, gas_flow), (liquid, liquid_flow) = self._gas(unknowns), self.liquid_of(unknowns, start)
        return Phases(gas, liquid, gas_flow, liquid_flow)

    def liquid_of(self, unknowns: Array, start: Array | None = None) -> tuple[LiquidState, Array]:
        """And its flow. Finite differences in the gas leave it the same for many rows on end, and it is found once."""
        feed, solution, totals = self.problem.liquid_feed, self.problem.liquid, unknowns[:, self.totals]
        flow = np.maximum(self._column(unknowns, self.liquid_flow, feed.flow), 1e-6 * (feed.flow or 0))
        temperature = self._column(unknowns, self.liquid_temperature, feed.temperature)
        if self.thermal:
            temperature = np.clip(temperature, *TEMPERATURES)
        if len(unknowns) < _MANY_ROWS or not solution.liquor:
            return solution.state(temperature, self.amounts(totals), start), flow
        new = np.append(True, (totals[1:] != totals[:-1]).any(axis=1) | (temperature[1:] != temperature[:-1]))
        state = solution.state(temperature[new], self.amounts(totals[new]), None if start is None else start[new])
        return take_rows(state, np.cumsum(new) - 1), flow

    def signed_phases(self, unknowns: Array, start: Array | None = None) -> Phases:
        """What a solver's trial holds less than none of, the liquid holds below zero here too."""
        phases = self.phases(real := self.nearest_real(unknowns), start)
        held = phases.liquid.concentration + self.amounts((unknowns - real)[:, self.totals])
        return replace(phases, liquid=replace(phases.liquid, concentration=held))

    def _gas(self, unknowns: Array) -> tuple[GasState, Array]:
        gas_feed = self.problem.gas_feed
        fraction = gas_feed.mole_fraction[None].repeat(len(unknowns), axis=0)
        water_fraction, gas_flow = np.full(len(unknowns), gas_feed.water_fraction), np.zeros(len(unknowns))
        if self.pure:
            gas_flow = np.maximum(unknowns[:, 0], self.carrier)
        elif self.flowing:
            steam = self.steam_flow(unknowns)
            gas_flow = self.carrier + steam + unknowns[:, self.gas].sum(axis=1)
            fraction[:, self.solutes], water_fraction = unknowns[:, self.gas] / gas_flow[:, None], steam / gas_flow
        temperature = self._column(unknowns, self.gas_temperature, gas_feed.temperature)
        if self.thermal:
            temperature = np.clip(temperature, TEMPERATURES[0] / 2, max(TEMPERATURES[1], 2 * gas_feed.temperature))
        pressure = np.maximum(self.pressures(unknowns), 0.02 * gas_feed.pressure)
        return self.problem.gas.state(temperature, pressure, fraction, water_fraction), gas_flow

    def amounts(self, totals: Array) -> Array:
        amounts = np.zeros((len(totals), len(self.problem.network.species)))
        amounts[:, self.problem.network.basis] = totals
        return amounts

    def steam_flow(self, values: Array) -> Array:
        """From unknowns, or from what they carry."""
        gas = self.problem.gas_feed
        return self._column(values, self.steam, (gas.flow or 0.0) * gas.water_fraction)

    def pressures(self, values: Array) -> Array:
        return self._column(values, self.pressure, self.problem.gas_feed.pressure)

    def solute_flows(self, values: Array) -> Array:
        """(n, S), from unknowns or from what they carry."""
        flows = np.zeros((len(values), len(self.problem.network.species)))
        flows[:, self.solutes] = values[:, self.gas]
        return flows

    @staticmethod
    def _column(values: Array, place: slice, otherwise: float | None) -> Array:
        return values[:, place.start] if place.stop > place.start else np.full(len(values), otherwise)

    def carried(self, unknowns: Array, phases: Phases) -> Array:
        carried = self.with_liquid_carried(unknowns, phases.liquid, phases.liquid_flow)
        if self.enthalpy and self.flowing:
            carried[:, self.gas_temperature.start] = self.enthalpy.ideal_gas(
                self.carrier, self.solute_flows(unknowns), self.steam_flow(unknowns), phases.gas.temperature
            )
            carried[:, self.gas_temperature.start] += phases.gas_flow * phases.gas.residual_enthalpy
        return carried

    def with_liquid_carried(self, unknowns: Array, liquid: LiquidState, flow: Array) -> Array:
        """With what the liquid carries in place of its unknowns."""
        carried = unknowns.copy()
        carried[:, self.totals] *= flow[:, None]
        carried[:, self.liquid_flow] = (flow * liquid.density)[:, None]
        if self.enthalpy:
            carried[:, self.liquid_temperature.start] = flow * self.enthalpy.liquid(liquid)
        return carried

    def unknowns(self, carried: Array, temperature: Array | None = None) -> Array:
        """The inverse of `carried`. With a `temperature`, the liquid is at that, whatever enthalpy it carries."""
        unknowns = carried.copy()
        if not self.swells:
            unknowns[:, self.totals] /= self.problem.liquid_feed.flow
            return unknowns
        if self.flowing and self.enthalpy:
            unknowns[:, self.gas_temperature.start] = self._gas_temperature(carried)
        flow, warmth = self._flow_and_temperature(carried, temperature)
        unknowns[:, self.totals] /= flow[:, None]
        unknowns[:, self.liquid_flow.start], unknowns[:, self.liquid_temperature] = flow, warmth[:, None]
        return unknowns

    def _flow_and_temperature(self, carried: Array, temperature: Array | None) -> tuple[Array, Array]:
        """Those at which the liquid has the mass and the enthalpy that it carries, by Newton's method."""
        mass_flow, known = carried[:, self.liquid_flow.start], self._inverted
        liquids = carried[:, self.liquid]
        size = np.abs(known.carried).max(axis=0) + np.abs(liquids).max(axis=0, initial=0.0) + 1e-300
        near = take_rows(known, np.abs((liquids[:, None] - known.carried) / size).sum(axis=2).argmin(axis=1))
        flow, start = mass_flow / near.density, np.tile(near.concentration, (3, 1))
        warmth = near.temperature if temperature is None else temperature
        carried = np.tile(carried, (3, 1))  # as it stands, with its flow nudged, and with its temperature nudged
        for _ in range(30):
            flows, warmths = np.outer([1, 1 + _NUDGE, 1], flow).ravel(), np.outer([1, 1, 1 + _NUDGE], warmth).ravel()
            amounts = self.amounts(self.nearest_real(carried)[:, self.totals] / flows[:, None])
            state = self.problem.liquid.state(np.clip(warmths, *TEMPERATURES), amounts, start)
            start, excess = state.concentration, warmths - np.tile(warmth, 3)
            if temperature is None and self.enthalpy:
                beyond = state.density * state.heat_capacity * (warmths - state.temperature)
                excess = flows * (self.enthalpy.liquid(state) + beyond) - carried[:, self.liquid_temperature.start]
            misses = np.array([flows * state.density - carried[:, self.liquid_flow.start], excess]).reshape(2, 3, -1)
            (mass, heat), ((a, b), (c, d)) = misses[:, 0], (misses[:, 1:] - misses[:, :1]) / _NUDGE
            step = np.clip(np.array([b * heat - d * mass, c * mass - a * heat]) / (a * d - b * c), -0.5, 0.5)
            flow, warmth = flow * (1 + step[0]), warmth * (1 + step[1])
            if not (np.abs(step) > _NUDGE).any():
                self._inverted = known.joined(_Inverted(liquids, mass_flow / flow, warmth, start[: len(flow)]))
                return flow, warmth
        raise NotConverged("no temperature and flow give the liquid its enthalpy and mass")

    def _gas_temperature(self, carried: Array) -> Array:
        """That at which the gas has the enthalpy that it carries."""
        place, enthalpy = self.gas_temperature.start, self.problem.enthalpy

        def ideal(rows: Array | slice, residual: Array | float) -> Array:
            flows = self.carrier, self.solute_flows(carried[rows]), self.steam_flow(carried[rows])
            return enthalpy.gas_temperature(*flows, carried[rows, place] - residual)

        def shortfall(rows: Array, temperature: Array) -> Array:
            trial = self.nearest_real(carried[rows])
            trial[:, place] = temperature
            gas, flow = self._gas(trial)
            return ideal(rows, flow * gas.residual_enthalpy) - temperature

        if self.problem.model.equation_of_state == "ideal":
            return ideal(slice(None), 0.0)
        start = ideal(slice(None), self.fresh.gas_flow * self.fresh.gas.residual_enthalpy[0])
        return first_root(shortfall, start, 1e-11, reach=lambda temperature, side: temperature + 50 * side).value

    def stream(self, carried: Array) -> StreamPair:
        """Of one row of carried quantities."""
        return self.streams(carried[None])[0]

    def streams(self, carried: Array) -> list[StreamPair]:
        """Of each row."""
        unknowns = self.nearest_real(self.unknowns(carried))
        near = np.repeat(self._inverted.concentration[-1:], len(carried), axis=0) if self.swells else None
        phases = self.phases(unknowns, near)
        rows = [take_rows(phases, slice(row, row + 1)) for row in range(len(carried))]
        return [
            StreamPair(each.gas, each.liquid, each.gas_flow.item() if self.flowing else None, each.liquid_flow.item())
            for each in rows
        ]

    def left(self, goal: Goal, outlet: Array) -> Array:
        """(batch,): what the target measures, from what the leaving streams carry."""
        if not goal.in_liquid:
            steam = self.steam_flow(outlet)
            total = self.carrier + steam + np.abs(outlet[:, self.gas]).sum(axis=1)
            return goal.left_in_gas(self.solute_flows(outlet)[:, goal.target.solute], steam, total)
        phases = self.signed_phases(self.unknowns(outlet))
        return goal.left_in_liquid(phases.liquid.concentration, phases.liquid_flow)

    def require_gas_coefficient(self, gas_coefficient: Array) -> None:
        if self.thermal and self.flowing and np.isinf(gas_coefficient).any():
            message = "an energy balance needs kG, from which heat transfer and evaporation follow; give it"
            raise CaseError(Fault("transfer.kG", message))

    def refuse_drying(self, unknowns: Array) -> None:
        if (unknowns[:, self.liquid_flow] < DRY * self.feed[self.liquid_flow]).any():
            message = (
                f"the film dries out, losing over {100 - 100 * DRY:g} % of its liquid; use more, or a more humid gas"
            )
            raise InfeasibleError(Fault("liquid.flow", message))

    def refuse_boiling(self, gas: GasState, liquid: LiquidState) -> None:
        if self.problem.may_boil:
            return
        if (self.thermal or self.evaporates) and (liquid.water_pressure > 0.98 * gas.pressure).any():
            message = f"the liquid boils, at {figure(liquid.temperature.max(), 'K')}; use more liquid, or cool it"
            raise InfeasibleError(Fault("liquid.flow", message))
