"""A sump: it bleeds off part of the liquid that returns, and restores the circulation with make-up and chemicals.

    circulation = (1 - bleed/returned flow) returned + make-up + doses + volume x reactions in the circulation

Each dose holds its set point in the circulation, or is shut where that is passed without it. A bleed that is not given
holds the dissolved solids in itself, or is the overflow where the liquid gains more than that. A liquor that comes to
rest with the gas short of those solids has the least bleed.
"""

import copy
from dataclasses import replace

import numpy as np

from column_design.arrays import Array
from column_design.contactors.balances.streams import Streams
from column_design.contactors.outcome import Outcome, SumpOutcome
from column_design.errors import Fault, InfeasibleError
from column_design.figures import figure
from column_design.flowsheet.equipment import Equipment, Operation, Ports
from column_design.flowsheet.liquid_line import flow_of, made, reacting
from column_design.properties.liquid.dosing import Dose

LEAST_DOSE = 1e-3  # mol/m3 of the bleed: the scale of a dose that is estimated at none
UNRESOLVED = 1e-9  # of the largest flow: the least against which a balance is judged
ONE_KELVIN = 4e3  # J/kg: likewise, for the energy
ROUNDING = 1e-7  # of the bleed
LEAST_BLEED = 1e-6  # of the circulation: any less is lost in the differences that are taken of the flow
YIELD = 0.02  # the slope of that bound from below, so that a step which passes it is kept, and the next comes back


class Sump(Equipment):
    """It takes "liquid", draws the make-up that it needs, and gives "liquid" and "bleed".

    Its parameters are what the circulation carries, each dose in mol/s, and the logarithm of a bleed that is not given.
    `settings` are those at which it runs alone; a recycle finds them.
    """

    def __init__(self, streams: Streams, circulating: Array) -> None:
        problem = streams.problem
        assert problem.bleed is not None and problem.liquid_feed.flow is not None
        self.streams, self.problem, self.flow = streams, problem, problem.liquid_feed.flow
        self.make_up, self._circulating = replace(problem.make_up or problem.liquid_feed, flow=self.flow), circulating
        self._fresh = (streams.carried_by(self.make_up) if problem.make_up else circulating) / self.flow
        self._chemicals = np.array([self._per_mole(dose) for dose in problem.doses]).reshape(-1, streams.count)
        self._volumes = np.array([1 / dose.strength for dose in problem.doses])
        self._width, doses = streams.count - streams.liquid.start, [dose.flow for dose in problem.doses]
        free = [np.log(problem.bleed)] if problem.dissolved_solids else []
        first = streams.carried_by(problem.first_liquor) if problem.first_liquor else circulating
        self.settings = np.concatenate([first[streams.liquid], doses, free])
        self._scale = np.concatenate([np.add(doses, LEAST_DOSE * problem.bleed), np.ones(len(free))])

    def _per_mole(self, dose: Dose) -> Array:
        """It comes at the make-up's temperature, and its heat of dilution is left out."""
        streams, carried = self.streams, np.zeros(self.streams.count)
        carried[streams.totals] = self.problem.network.components @ dose.parts
        carried[streams.liquid_flow] = mass = dose.density / dose.strength
        if streams.enthalpy:
            warmer = self.make_up.temperature - streams.enthalpy.datum.temperature
            carried[-1] = mass * dose.heat_capacity * warmer + dose.parts @ streams.enthalpy.species
        return carried

    def scale(self, carried_scale: Array) -> Array:
        return np.append(carried_scale[self.streams.liquid], self._scale)

    def conditions(self, returned: Array, parameters: Array) -> list[Array]:
        streams, problem, (doses, bleed) = self.streams, self.problem, self._controls(parameters)
        before, after = self._unknowns(returned, parameters)
        mixed, make_up, _ = self._mixed(returned, before, after, parameters)
        conditions = list((parameters[:, : self._width] - mixed[:, streams.liquid]).T)
        near = np.repeat(streams.fresh.liquid.concentration, len(returned), axis=0)
        if problem.doses:
            state = streams.signed_phases(after, near).liquid
            for dose, flow in zip(problem.doses, doses.T, strict=True):
                spare = bleed * dose.excess(problem.network, problem.liquid, state) / dose.potency
                conditions.append(np.minimum(flow, spare))
        if solids := problem.dissolved_solids:
            state = streams.signed_phases(before, near).liquid
            room = 1 - state.concentration @ solids.weights / solids.wanted(state)
            above_least = np.log(bleed / (LEAST_BLEED * self.flow))
            conditions.append(np.min([make_up / bleed, room, np.maximum(above_least, YIELD * above_least)], axis=0))
        return conditions

    def unclosed(self, returned: Array, parameters: Array, conditions: Array, balances: Array) -> float:
        """What passes through the plant may be a small share of what circulates, and is the measure of each balance."""
        liquid, width, (doses, bleed) = self.streams.liquid, self._width, self._controls(parameters[None])
        passing = (
            bleed / self.flow * np.abs(returned) + bleed * np.abs(self._fresh) + doses[0] @ np.abs(self._chemicals)
        )
        passing = passing[liquid] + np.abs(returned[liquid] - parameters[:width])
        totals = len(self.problem.network.basis)
        passing[:totals] += UNRESOLVED * passing[:totals].max()
        passing[totals:] += passing[totals:][:1] * np.array([0.0, ONE_KELVIN])[: width - totals]
        sizes = np.concatenate([passing, self._scale]) + 1e-300
        return float(np.abs(np.append(conditions / sizes, balances[liquid] / sizes[:width])).max())

    def _controls(self, parameters: Array) -> tuple[Array, Array]:
        doses = parameters[:, self._width : self._width + len(self._volumes)]
        given = np.full(len(parameters), self.problem.bleed)
        return doses, np.exp(parameters[:, -1]) if self.problem.dissolved_solids else given

    def _unknowns(self, returned: Array, parameters: Array) -> tuple[Array, Array]:
        """Of the liquid that returns, and of the circulation where anything depends on it."""
        if not (self.problem.doses or self.problem.sump_volume):
            return (before := self.streams.unknowns(returned)), before
        both = np.tile(self._circulating, (2, len(returned), 1))
        both[:, :, self.streams.liquid] = returned[:, self.streams.liquid], parameters[:, : self._width]
        before, after = np.split(self.streams.unknowns(both.reshape(-1, self.streams.count)), 2)
        return before, after

    def _mixed(self, returned: Array, before: Array, after: Array, parameters: Array) -> tuple[Array, Array, Array]:
        """What the circulation comes to carry, the flow of make-up, and the rate of each reaction."""
        (doses, bleed), flow = self._controls(parameters), flow_of(self.streams, before)
        make_up = self.flow - flow + bleed - doses @ self._volumes
        mixed = (1 - bleed / flow)[:, None] * returned + make_up[:, None] * self._fresh + doses @ self._chemicals
        if not self.problem.sump_volume:
            return mixed, make_up, np.zeros((len(mixed), len(self.problem.network.reactions)))
        reacted = reacting(self.streams, after, self.problem.sump_volume)
        return mixed + made(self.streams, reacted), make_up, reacted

    def at(self, settings: Array) -> "Sump":
        other = copy.copy(self)
        other.settings = settings
        return other

    def solve(self, inlets: Ports, start: Outcome | None = None) -> Operation:
        mixed, found = self.balanced(self.streams.carried_by(liquid := inlets["liquid"]))
        circulation = self.streams.stream(mixed).liquid_stream
        return Operation({"liquid": circulation, "bleed": replace(liquid, flow=found.bleed)}, sump=found)

    def balanced(self, carried: Array) -> tuple[Array, SumpOutcome]:
        """From what returns: what the circulation comes to carry, and the sump's outcome."""
        streams, returned, settings = self.streams, carried[None], self.settings[None]
        (doses, (bleed,)), (before, after) = self._controls(settings), self._unknowns(returned, settings)
        mixed, make_up, reacted = (each[0] for each in self._mixed(returned, before, after, settings))
        self._refuse_level(float(make_up), float(bleed), float(flow_of(streams, before)[0]), doses[0])
        mixed[: streams.liquid.start] = returned[0, : streams.liquid.start]
        unclosed = (
            abs(mixed[-1] - self.settings[self._width - 1]) / (ONE_KELVIN * mixed[-2]) if streams.thermal else 0.0
        )
        return mixed, SumpOutcome(max(float(make_up), 0.0), float(bleed), np.maximum(doses[0], 0.0), reacted, unclosed)

    def _refuse_level(self, make_up: float, bleed: float, returned: float, doses: Array) -> None:
        key = f"recirculation.{'dissolved_solids' if self.problem.dissolved_solids else 'bleed'}"
        if make_up < -ROUNDING * bleed:
            least = figure(bleed - make_up, "m3/s", rounding="up")
            gains = "the liquid gains more, with the chemicals," if doses.any() else "the liquid gains more"
            raise InfeasibleError(Fault(key, f"{gains} than the bleed takes away; the bleed must exceed {least}"))
        if bleed > (1 + 1e-9) * returned:
            needs = f"needs a bleed of {figure(bleed, 'm3/s')}, which " * bool(self.problem.dissolved_solids)
            raise InfeasibleError(Fault(key, f"{needs}exceeds the liquid that leaves the column"))
