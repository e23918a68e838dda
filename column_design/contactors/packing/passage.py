"""The packed bed as a passage: its coefficients and hydraulics from the local flows, and the column's diameter."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from column_design.arrays import Array
from column_design.contactors.description import NOMINAL_AREA, Bed, Problem
from column_design.contactors.outcome import Assessment, ContactorSection, StreamPair, TransferSection
from column_design.contactors.packing import checks as packing_checks
from column_design.contactors.packing import choice as packing_choice
from column_design.contactors.packing.choice import Choice, Regime
from column_design.contactors.packing.loads import feed_loads, loads_of
from column_design.contactors.packing.volumetric import Trend
from column_design.contactors.passage import Coefficients, LocalFlows
from column_design.errors import CaseError, Fault
from column_design.properties.equilibrium import volatility
from correlations import hydraulic_models, registry, wall
from correlations.flows import Flows
from correlations.models import HydraulicModel, Transfer
from correlations.packings import Packing
from correlations.roots import velocity_at

_NOMINAL_KL = 1e-4  # m/s, for the other solutes beside an overall coefficient, where there is no correlation
_EXHAUSTED_PRESSURE = 0.5  # of the inlet's: the column is refused below it, and the gradient fades
_LOADING_FRACTION = 0.7  # of flooding, below which the direction of the gas hardly affects its pressure drop


@dataclass(frozen=True)
class PackedBed:
    """One bed. With no packing it has only the values that the case gives."""

    problem: Problem
    bed: Bed
    diameter: float
    choice: Choice | None  # of a mass-transfer correlation; None where none is needed
    hydraulics: HydraulicModel | None
    trend: Trend
    unloading: float = 1.0  # co-current flows are scaled by this for the pressure drop, to stay below loading

    @property
    def section(self) -> float:
        return math.pi / 4 * self.diameter**2

    @property
    def estimates_gas_coefficient(self) -> bool:
        return bool(self.choice and self.choice.gives_gas_side and not self.problem.transfer.overall_coefficient)

    @property
    def has_hydraulics(self) -> bool:
        return self.hydraulics is not None

    def coefficients(self, flows: LocalFlows) -> Coefficients:
        given, packing, ones = self.problem.transfer, self.bed.packing, np.ones(len(flows.liquid_velocity))
        loads = loads_of(self.problem, flows, self.diameter)
        area, kl, kg = self._transfer(flows, loads)
        henry, overall = volatility(flows.gas, flows.liquid)[:, given.reference_solute], None
        if given.overall_coefficient:
            overall = self.trend.rate(given.overall_coefficient, flows, loads) / area
        gas_side: Array | float
        if given.gas_coefficient is not None:
            gas_side = given.gas_coefficient
        elif self.choice and self.choice.gives_gas_side:
            gas_side = flows.per_pressure(kg)
        elif (product := given.volumetric_gas_coefficient or given.overall_coefficient) and product.is_of_gas:
            gas_side = self.trend.rate(product, flows, loads) / (area * henry)
        else:
            gas_side = np.inf
        if given.holdup is not None:
            holdup = given.holdup
        elif given.layer_thickness is not None:
            holdup = given.layer_thickness * area
        elif packing:
            holdup = ((self.hydraulics and self.hydraulics.holdup) or hydraulic_models.holdup)(packing, loads)
        else:
            holdup = 0.0
        thickness = given.layer_thickness or np.where(holdup > 0, holdup / area, np.inf)
        values = (value * ones for value in (kl, gas_side, area, holdup, thickness, self._gradient(loads)))
        return replace(Coefficients(*values), overall_coefficient=overall)

    def _transfer(self, flows: LocalFlows, loads: Flows) -> Transfer:
        """The correlation's values, overridden by the case's. On another area, its products k a are what is kept."""
        given, found = self.problem.transfer, Transfer(NOMINAL_AREA, _NOMINAL_KL, np.nan)
        if self.choice:
            found = self.choice.model.transfer(self.bed.packing, loads)
        kl, product = given.liquid_coefficient, None
        if kl is None and given.contact_time is not None:
            kl = wall.penetration_kl(loads.liquid_diffusivity, given.contact_time)
        if given.volumetric_liquid_coefficient:
            product = self.trend.rate(given.volumetric_liquid_coefficient, flows, loads)
        if given.interfacial_area is not None:
            found = found.on_area(given.interfacial_area)
        elif kl is not None and product is not None:
            found = found.on_area(product / kl)
        if kl is None and product is not None:
            kl = product / found.area
        return found if kl is None else found._replace(kl=kl)

    def _gradient(self, loads: Flows) -> Array | float:
        """Bounded in states that are refused anyway, so that the solver can reach them and the refusal can be made."""
        if self.hydraulics is None:
            return 0.0
        gradient = self.hydraulics.pressure_gradient(self.bed.packing, loads.scaled(self.unloading)) / self.unloading**2
        if loads.counter_current:
            gradient = np.minimum(gradient, packing_checks.lifting_gradient(loads))
        left = loads.pressure / self.problem.gas_feed.pressure
        return gradient * np.clip(left / _EXHAUSTED_PRESSURE, 0.0, 1.0) ** 3

    def assess(self, flows: LocalFlows) -> Assessment:
        problem, packing, choice, hydraulics = self.problem, self.bed.packing, self.choice, self.hydraulics
        loads = loads_of(problem, flows, self.diameter)
        fraction, curve, contactor = None, None, ContactorSection(diameter=self.diameter)
        if hydraulics is not None and loads.counter_current and problem.purpose != "comparison":
            fraction = float(_flood_fractions(problem, packing, hydraulics, loads).max())
            packing_checks.refuse_flooding(problem, packing, fraction, loads)
            packing_checks.refuse_lifting(packing, hydraulics, loads)
            inlet = _first(loads)
            curve = _flooding_curve(problem, packing, hydraulics, inlet) if problem.profiles else None
            contactor |= _capacity(problem, packing, hydraulics, inlet) | {"flood_fraction": fraction}
        if packing and (least := packing_checks.least_wetting_load(problem, packing)[1]):
            contactor["wetting_ratio"] = float(loads.liquid_velocity.min()) / least
        # Beside an overall coefficient, the correlation serves only the other solutes.
        idle = problem.transfer.overall_coefficient and problem.network.volatile.sum() == 1
        checks = [
            *packing_checks.hydraulic_checks(problem, packing, hydraulics, fraction, self.diameter),
            *packing_checks.geometry_checks(problem, self.bed, loads, flows.height),
            *packing_checks.correlation_checks(problem, packing, None if idle else choice, hydraulics, loads),
        ]
        transfer: TransferSection = {
            "correlation": choice.model.name if choice else None,
            "correlation_reason": choice.reason if choice else None,
            "hydraulics": hydraulics.name if hydraulics else None,
        }
        used = packing_checks.relations_used(problem, packing, choice, hydraulics)
        references = tuple(dict.fromkeys(relation.source for relation in used))
        return Assessment(
            checks=checks, contactor=contactor, transfer=transfer, flooding_curve=curve, references=references
        )


def _first(loads: Flows) -> Flows:
    return replace(loads, **{name: value[0] for name, value in vars(loads).items() if isinstance(value, np.ndarray)})


def _flood_fractions(problem: Problem, packing: Packing, model: HydraulicModel, loads: Flows) -> Array:
    """At constant L/G, so the fraction is inversely proportional to the column's section."""
    return loads.gas_velocity / (problem.contactor.foaming_factor * model.flooding_velocity(packing, loads))


def _capacity(problem: Problem, packing: Packing, model: HydraulicModel, inlet: Flows) -> ContactorSection:
    loading, derating = model.loading_velocity(packing, inlet), problem.contactor.foaming_factor
    return {
        "flooding_velocity": derating * float(model.flooding_velocity(packing, inlet)),
        "loading_velocity": None if loading is None else derating * float(loading),
    }


def _flooding_curve(problem: Problem, packing: Packing, model: HydraulicModel, inlet: Flows) -> dict[str, list[float]]:
    """The flooding points of a fan of L/G ratios around the column's own."""
    trials = replace(inlet, liquid_velocity=inlet.liquid_velocity * np.geomspace(0.03, 4, 30))
    scale = 1 / _flood_fractions(problem, packing, model, trials)
    return {
        "liquid_load": (scale * trials.liquid_velocity).tolist(),
        "flooding_velocity": (scale * trials.gas_velocity).tolist(),
    }


def _crowding(problem: Problem, packing: Packing, model: HydraulicModel, loads: Flows) -> float:
    """The section that meets the design fraction of flooding, or the design gradient, over the present one."""
    fractions, gradient = _flood_fractions(problem, packing, model, loads), problem.pressure_gradient
    if gradient is None:
        return float(fractions.max()) / problem.flood_fraction

    def excess(trial: Flows) -> Array:
        unloading = _unloading(trial, fractions * trial.gas_velocity / loads.gas_velocity)
        return np.log(model.pressure_gradient(packing, trial.scaled(unloading)) / unloading**2 / gradient)

    if loads.counter_current:
        packing_checks.refuse_steep_gradient(gradient, packing, model, loads.scaled(1 / fractions.max()))
    return float(np.max(loads.gas_velocity / velocity_at(excess, loads)))


def _unloading(loads: Flows, flood_fraction: Array | float) -> Any:
    return 1.0 if loads.counter_current else _LOADING_FRACTION / np.maximum(flood_fraction, _LOADING_FRACTION)


def passages(problem: Problem, feed: StreamPair, regime: Regime) -> tuple[PackedBed, ...]:
    """The beds from the lowest up. Where the case gives no diameter, they start with the one that suits the feeds."""
    beds, diameter = problem.contactor.beds, problem.contactor.diameter
    hydraulics = [packing_choice.hydraulics(problem, bed) for bed in beds]
    if diameter is None and problem.reboiler and problem.start:  # a better guess than that of its vapour
        diameter = problem.start.model.passages[0].diameter
    if diameter is None:
        if None in hydraulics:
            lack = packing_choice.lacks_hydraulics(beds[hydraulics.index(None)].packing)
            raise CaseError(Fault("contactor.diameter", f"is missing, and cannot follow from flooding: {lack}"))
        loads, pairs = feed_loads(problem, feed, 1.0), zip(beds, hydraulics, strict=True)
        diameter = max(_crowding(problem, bed.packing, model, loads) for bed, model in pairs if model) ** 0.5
    loads = feed_loads(problem, feed, diameter)
    is_tested = problem.purpose == "comparison" and loads.counter_current  # with these very feeds
    fractions = [
        float(_flood_fractions(problem, bed.packing, model, loads)[0]) if model and not is_tested else 0.0
        for bed, model in zip(beds, hydraulics, strict=True)
    ]
    choices = [packing_choice.mass_transfer(problem, bed, loads, regime) for bed in beds]
    if loads.counter_current and not problem.reboiler:  # whose vapour is as yet a guess
        packing_checks.refuse_flooding(problem, beds[int(np.argmax(fractions))].packing, max(fractions), loads)
    found = []
    for bed, choice, model, fraction in zip(beds, choices, hydraulics, fractions, strict=True):
        trend = Trend(problem, bed.packing, choice).at_feeds(feed, loads)
        found.append(PackedBed(problem, bed, diameter, choice, model, trend, _unloading(loads, fraction)))
    return tuple(found)


def crowding(beds: Sequence[Any], flows: Sequence[LocalFlows]) -> float:
    """The section that would put the tightest place of these flows at the design's limit, over the beds' own."""
    problem, diameter = beds[0].problem, beds[0].diameter
    return max(
        _crowding(problem, bed.bed.packing, bed.hydraulics, loads_of(problem, along, diameter))
        for bed, along in zip(beds, flows, strict=True)
    )


def widened(beds: Sequence[Any], area_ratio: float) -> list[PackedBed]:
    return [replace(bed, diameter=bed.diameter * area_ratio**0.5) for bed in beds]


def has_fitted_kl(beds: Sequence[Any]) -> bool:
    """Whether the calibrated correlation describes the liquid's layer in every bed."""
    given = beds[0].problem.transfer
    if given.liquid_coefficient or given.contact_time or given.holdup or given.layer_thickness:
        return False
    return all(bed.choice and bed.choice.model.name == "calibrated" for bed in beds)


def applicable_correlations(problem: Problem) -> list[str]:
    """The mass-transfer correlations that suit every bed. There are none where the case leaves them nothing to give."""
    packings = [bed.packing for bed in problem.contactor.beds]
    if not packings or None in packings or problem.transfer.overall_coefficient or not packing_choice.wanted(problem):
        return []
    return [name for name, model in registry.mass_transfer_models().items() if all(map(model.applies, packings))]
