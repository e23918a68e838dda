"""The column's balances, in the form that the collocation solver takes.

Per unit of volume the gas loses a N. The liquid gains a N + v (a X + h r), where a is the interfacial area, X the
reaction per unit of it in excess of the bulk's rate r, h the holdup and v the stoichiometry. The flux and the
reaction here are the coarse film's, which is quick and smooth, with a frozen correction to the chosen theory's.
"""

import copy
from collections.abc import Sequence
from dataclasses import dataclass, fields, replace
from typing import Any

import numpy as np

from column_design.arrays import Array, take_rows
from column_design.contactors import local
from column_design.contactors.balances import drift
from column_design.contactors.balances.scales import scales
from column_design.contactors.balances.sources import StreamBalances
from column_design.contactors.balances.streams import Phases
from column_design.contactors.description import Problem
from column_design.contactors.mixed.ends import Ends, have_equipment
from column_design.contactors.mixed.holdup import Holdup
from column_design.contactors.passage import Coefficients, LocalFlows, Passage
from column_design.micro.flux import Fluxes, States, Theory
from column_design.micro.theories.models import flux_model
from column_design.numerics.collocation import Evaluation, Iterate, Mesh
from column_design.properties import equilibrium

FILM = Theory("film")


@dataclass(frozen=True)
class Place:
    """What is known at n places before the film is corrected."""

    phases: Phases
    coefficients: Coefficients  # with kG corrected for drift
    low_flux_coefficient: Array  # kG without that
    states: States
    coarse: Fluxes
    depth: Array  # (n,) holdup per unit of area
    film: Array  # the coarse film's fluxes, reaction and rise to the interface, which `split` takes apart
    perimeter: Array  # (n,) m2 of interface per metre


@dataclass(frozen=True)
class Detail(Place):
    """Everything known at n places."""

    transfer: Array  # as `film`, but corrected
    absorbed: Array  # (n, S) mol/s per metre
    reacted: Array  # (n, R) mol/s per metre

    @property
    def gross_flux(self) -> Array:
        return _gross_flux(self.states)


def _gross_flux(states: States) -> Array:
    """(n, S) what would cross the interface in both directions together, with no reaction."""
    kl = states.liquid_coefficient[:, None]
    return (states.saturation + states.bulk) * kl / (1 + kl / states.gas_conductance)


@dataclass(frozen=True)
class Correction:
    """The frozen data of each place: the chosen theory's transfer is `ratio` times the coarse film's, plus `offset`."""

    ratio: Array
    offset: Array  # in `offset_unit`
    drift: Array  # the lagged table of that module

    @classmethod
    def unpack(cls, frozen: Array, solutes: Array) -> "Correction":
        width = frozen.shape[1] // 2 - len(solutes)
        return cls(frozen[:, :width], frozen[:, width : 2 * width], frozen[:, 2 * width :])

    def pack(self) -> Array:
        return np.hstack([self.ratio, self.offset, self.drift])


class ColumnBalances(StreamBalances):
    """Beds are given from the lowest up, and held in the order in which the gas meets them."""

    def __init__(self, problem: Problem, passages: Sequence[Passage], heights: Sequence[float | None]) -> None:
        coolers = [bed.cooler_temperature for bed in problem.contactor.beds] or [None] * len(passages)
        super().__init__(problem, coolers, hydraulics=any(passage.has_hydraulics for passage in passages))
        streams, network = self.streams, problem.network
        if have_equipment(streams):
            self.circuit = Ends(self.circuit, streams, self.goal, self.counter_current, len(passages))
        self.passages = list(passages)[self.order]
        self.drifts = np.array([passage.estimates_gas_coefficient for passage in self.passages])
        self.heights = np.array([np.nan if height is None else height for height in heights])[self.order]
        self.holdup = Holdup(problem, equilibrium.saturation(streams.fresh.gas, streams.fresh.liquid)[0], self.goal)
        self.sizing = bool(np.isnan(self.heights).any())
        self.surrogate = flux_model(network, Theory("penetration") if problem.expects_transient else FILM).surrogate()
        self.depends_on_length = not problem.contactor.renews_surface
        self._shares = np.abs(np.vstack([network.components.T, network.stoichiometry @ network.components.T]))
        self.forward = np.ones(streams.count, dtype=bool)  # the coordinate runs with the gas
        self.forward[streams.liquid] = not self.counter_current
        self.mixed, self.bounded = np.zeros((2, streams.count), dtype=bool)
        self.mixed[streams.liquid] = problem.contactor.mixes_whole
        for place in (streams.gas_temperature, streams.pressure, streams.liquid_flow, streams.liquid_temperature):
            self.bounded[place] = True

    def rated(self, height: float) -> "ColumnBalances":
        """The same column, with the height that was to be found given."""
        other = copy.copy(self)
        other.heights, other.sizing = np.where(np.isnan(self.heights), height, self.heights), False
        return other

    def through(self, passages: Sequence[Passage], problem: Problem | None = None) -> "ColumnBalances":
        """The same streams, in passages of another section or correlation."""
        other = copy.copy(self)
        other.problem, other.passages = problem or self.problem, list(passages)[self.order]
        return other

    def uncorrected(self, count: int) -> Array:
        width = len(self.problem.network.species) + len(self.problem.network.reactions) + len(self.streams.solutes)
        lagged = drift.at_rest(count, self.streams.solutes)
        return Correction(np.ones((count, width)), np.zeros((count, width)), lagged).pack()

    def offset_unit(self, states: States, film: Array) -> Array:
        """A flux's offset is in proportion to the solute that is there, so that it holds when that moves by decades.

        That at the surface counts too, since a gas may be made in the film.
        """
        unit, held = np.ones_like(film), states.bulk.copy()
        held[:, self.streams.solutes] += np.maximum(held[:, self.streams.solutes] + self.split(film)[2], 0.0)
        self.split(unit)[0][:] = _gross_flux(replace(states, bulk=held))
        return unit

    def split(self, transfer: Array) -> tuple[Array, Array, Array]:
        """Each species' flux, each reaction's rate per unit of area, and each solute's rise from bulk to interface."""
        species, rises = len(self.problem.network.species), len(self.streams.solutes)
        return transfer[:, :species], transfer[:, species:-rises], transfer[:, -rises:]

    def holds(self) -> Array:
        return np.append(np.zeros(int(self.sizing), bool), self.circuit.holds())

    def lengths(self, parameters: Array) -> Array:
        return np.where(np.isnan(self.heights), np.exp(parameters[0]), self.heights) if self.sizing else self.heights

    def circuit_parameters(self, parameters: Array) -> Array:
        return parameters[..., int(self.sizing) :]

    def added(self, parameters: Array) -> Array:
        return self.circuit.added(self.circuit_parameters(parameters))

    def parameter_scale(self, carried_scale: Array) -> Array:
        return np.append(np.ones(int(self.sizing)), self.circuit.scale(carried_scale))

    def conditions(self, leaving: Array, parameters: Array) -> Array:
        conditions = self.circuit.conditions(leaving, self.circuit_parameters(parameters))
        if self.sizing:
            assert self.goal is not None
            conditions.insert(0, self.left(leaving, parameters) / self.goal.allowed - 1)
        return np.column_stack(conditions)

    def unclosed(self, leaving: Array, parameters: Array, conditions: Array, balances: Array) -> float:
        own = self.circuit_parameters
        return self.circuit.unclosed(leaving, own(parameters), own(conditions), balances)

    def left(self, leaving: Array, parameters: Array) -> Array:
        """(batch,): what the target measures."""
        assert self.goal is not None
        return self.streams.left(self.goal, self.circuit.outlet(leaving, self.circuit_parameters(parameters)))

    def nearest_real(self, unknowns: Array) -> Array:
        return self.streams.nearest_real(unknowns)

    def scale(self, mesh: Mesh, unknowns: Array, detail: Detail, lengths: Array) -> Array:
        area = detail.perimeter * np.repeat(mesh.widths * lengths[mesh.beds], mesh.order)
        crossing = area[:, None] * (detail.gross_flux + np.abs(self.split(detail.transfer)[0]))
        scale = scales(self.streams, unknowns, detail.phases, detail.states, self.goal, crossing)
        ramp = self.holdup.ramp(detail.states)  # what ends in a ramp falls straight to zero, and need not be chased
        floor = 10 * ramp + 1e-2 * (ramp > 0) * detail.states.bulk.max(axis=0)
        scale[:, self.streams.totals] += floor[:, self.problem.network.basis]
        return mesh.element_maximum(scale)

    def evaluate(
        self, unknowns: Array, beds: Array, frozen: Array, lengths: Array, start: tuple[Detail, Array] | None
    ) -> Evaluation:
        """A polynomial may dip below zero before the mesh resolves it. There every result is continued by reflection,
        f(u) = 2 f(u+) - f(2 u+ - u) with u+ the nearest real state, which is smooth and draws the amount back."""
        count, real = len(unknowns), self.streams.nearest_real(unknowns)
        unreal = np.flatnonzero((real != unknowns).any(axis=1))
        if not unreal.size:
            return self._evaluate(real, beds, frozen, lengths, start)
        rows = np.append(np.arange(count), unreal)
        mirrored = np.vstack([real, self.streams.mirrored(unknowns[unreal], real[unreal])])
        found = self._evaluate(mirrored, beds[rows], frozen[rows], lengths, start and (start[0], start[1][rows]))
        detail = found.detail
        for values in (found.carried, found.source, detail.absorbed, detail.reacted):
            values[unreal] = 2 * values[unreal] - values[count:]
        totals = self.streams.totals
        found.carried[unreal, totals] = unknowns[unreal, totals] * detail.phases.liquid_flow[unreal, None]
        return take_rows(found, slice(count))

    def _evaluate(
        self, unknowns: Array, beds: Array, frozen: Array, lengths: Array, start: tuple[Detail, Array] | None
    ) -> Evaluation:
        streams, concentration, restart = self.streams, None, None
        if start:
            near, rows = start
            concentration = near.states.bulk[rows]
            restart = None if near.coarse.restart is None else near.coarse.restart[rows]
        phases = streams.phases(unknowns, concentration)
        correction = Correction.unpack(frozen, streams.solutes)
        low_flux = self._derated(self._coefficients(phases, beds, lengths))
        coefficients, states = self.with_drift(phases, low_flux, correction.drift, self.drifts[beds, None])
        depth = coefficients.holdup / coefficients.interfacial_area

        def ask(asked: States, rows: Array | slice) -> Fluxes:
            return self.surrogate.fluxes(asked, None if restart is None else restart[rows])

        coarse, film = self.holdup.transfer(states, depth, FILM, ask)
        perimeter = np.array([passage.section for passage in self.passages])[beds] * coefficients.interfacial_area
        place = Place(phases, coefficients, low_flux.gas_coefficient, states, coarse, depth, film, perimeter)
        return self._sources(place, correction, streams.carried(unknowns, phases))

    def recorrected(self, solution: Iterate, frozen: Array) -> Iterate:
        """With another correction; and with its evaluation too, where the film need not be solved again for that."""
        found, correction = solution.evaluation, Correction.unpack(frozen, self.streams.solutes)
        drifted = (correction.drift != Correction.unpack(solution.frozen, self.streams.solutes).drift).any()
        if found is None or drifted or (self.nearest_real(solution.unknowns) != solution.unknowns).any():
            return replace(solution, frozen=frozen, evaluation=None, leaving=None)
        found = self._sources(found.detail, correction, found.carried)
        return replace(solution, frozen=frozen, evaluation=found, leaving=None)

    def _sources(self, place: Place, correction: Correction, carried: Array) -> Evaluation:
        streams, perimeter = self.streams, place.perimeter[:, None]
        transfer = place.film * correction.ratio
        if correction.offset.any():
            transfer += correction.offset * self.offset_unit(place.states, place.film)
        flux, reaction, _ = self.split(transfer)
        absorbed, reacted = perimeter * flux, perimeter * reaction
        source = self.material(absorbed, reacted)
        source[:, streams.pressure] = -place.coefficients.pressure_gradient[:, None]
        if streams.swells or streams.evaporates:
            crossing = place.low_flux_coefficient, flux, reaction, place.states
            source += perimeter * self.heat_and_water(place.phases, *crossing)
        corrected: dict[str, Any] = {"transfer": transfer, "absorbed": absorbed, "reacted": reacted}
        turnover = np.full_like(source, np.inf)
        turnover[:, streams.totals] = np.abs(np.hstack([absorbed, reacted])) @ self._shares
        return Evaluation(carried, source, Detail(**vars(place) | corrected), turnover)

    def exact(self, detail: Detail, theory: Theory) -> tuple[Fluxes, Array]:
        """The chosen theory's answer at these places, and its counterpart of `detail.film`."""

        def ask(asked: States, rows: Array | slice) -> Fluxes:
            start = None if detail.coarse.restart is None else detail.coarse.restart[rows]
            return local.local_fluxes(self.problem, take_rows(detail.phases.liquid, rows), asked, theory, start)

        return self.holdup.transfer(detail.states, detail.depth, theory, ask)

    def flows(self, phases: Phases, bed: int, lengths: Array) -> LocalFlows:
        return phases.through(self.passages[bed].section, float(lengths[bed]))

    def _coefficients(self, phases: Phases, beds: Array, lengths: Array) -> Coefficients:
        if len(self.passages) == 1:
            return self.passages[0].coefficients(self.flows(phases, 0, lengths))
        merged = {field.name: np.empty(len(beds)) for field in fields(Coefficients)}
        for bed in np.unique(beds):
            rows = beds == bed
            own = self.passages[bed].coefficients(self.flows(take_rows(phases, rows), bed, lengths))
            for name, values in merged.items():
                values[rows] = getattr(own, name)
        return Coefficients(**merged)

    def _derated(self, found: Coefficients) -> Coefficients:
        liquid, gas, area = self.problem.transfer.factors
        if liquid == gas == area == 1:
            return found
        given, overall = self.problem.transfer.overall_coefficient, found.overall_coefficient
        return replace(
            found,
            overall_coefficient=None if overall is None else overall * (gas if given and given.is_of_gas else liquid),
            liquid_coefficient=liquid * found.liquid_coefficient,
            gas_coefficient=gas * found.gas_coefficient,
            interfacial_area=area * found.interfacial_area,
            layer_thickness=found.layer_thickness / (1.0 if self.problem.transfer.layer_thickness else area),
        )
