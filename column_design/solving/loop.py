"""An absorber with its regenerator. Each is an ordinary case, whose liquid is what the other leaves.

The loop is torn at the lean liquid's composition, and with an exchanger at the rich liquid's temperature too. The lean
liquid keeps the flow, the strength and the temperature that the case gives it: make-up water and a cooler see to that.
"""

import logging
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from column_design.arrays import Array
from column_design.case import Case
from column_design.case.model import expand
from column_design.case.nesting import within
from column_design.case.target_rules import open_sizes, target_tables
from column_design.contactors.description import Problem
from column_design.contactors.outcome import StreamPair
from column_design.errors import CaseError, ColumnDesignError, InfeasibleError
from column_design.figures import figure, marked
from column_design.flowsheet.exchanger import recovered
from column_design.flowsheet.loop import Step, steady
from column_design.flowsheet.traces import NoTrace, consumed_gases
from column_design.problem.build import build
from column_design.properties.liquid.heating import LiquidFlow
from column_design.results.loop import LoopVessel, loop_tree
from column_design.results.oxidiser import air_budget
from column_design.results.solutes import main_solute
from column_design.solving.contactor import SolvedCase, solve_case
from column_design.solving.effort import Effort, SolvedPlant
from correlations import water

TABLE = "regenerator"
APPROACH = f"{TABLE}.exchanger.approach"
TEMPERATURE_SCALE = 300.0  # K
UNCHANGED = 1e-9  # of its scale: a lean liquid that has moved less is still the case's own
_NO_AIR = "too little air: the loop has no steady state"
_STATED = ("composition", "loading", "pH", "alkalinity", "salinity")


def solve_loop(case: Case, effort: Effort, start: SolvedPlant | None) -> SolvedPlant:
    last = _closed(case, effort, start.parts.get("loop") if start else None)
    with within(case, TABLE):
        regenerator = _vessel(last.regenerator, effort)
    with np.errstate(all="ignore"):
        tree = loop_tree(case, _vessel(last.absorber, effort), regenerator)
    return SolvedPlant(tree, {"loop": last.starts})


def _closed(case: Case, effort: Effort, starts: tuple[SolvedCase, SolvedCase] | None) -> "_Pass":
    """Each gas that may be a trace is first taken for one. Any that proves more is then carried to the other vessel."""
    carried: frozenset[str] = frozenset()
    lean: dict[str, float] = {}
    while True:
        loop = _Loop(case, effort, carried)
        try:
            first = loop.first(starts, lean)
            last = steady(loop.round, first.torn, first, loop.conserved(len(first.torn)), loop.leading())
        except NoTrace as more:
            carried |= set(more.gases)
            continue
        if not (last.absorber.no_traces or last.regenerator.no_traces):
            return last
        carried |= {*last.absorber.no_traces, *last.regenerator.no_traces}
        lean, starts = (
            dict(zip(loop.dissolved, last.torn, strict=False)) | dict(last.regenerator.no_traces),
            last.starts,
        )


def _vessel(solved: SolvedCase, effort: Effort) -> LoopVessel:
    return LoopVessel(solved.problem, solved.outcome, solved.tree(effort.compare))


@dataclass(frozen=True)
class _Pass:
    absorber: SolvedCase
    regenerator: SolvedCase
    starts: tuple[SolvedCase, SolvedCase]  # the last two that were not closing
    torn: Array
    returned: Array
    scale: Array


class _Loop:
    def __init__(self, case: Case, effort: Effort, carried: frozenset[str]) -> None:
        self.case, self.effort, self.alone = case, effort, case.replace({TABLE: None, "uncertainty": None})
        self.has_exchanger = APPROACH in case
        sought = open_sizes(case, f"{TABLE}.") or (f"{TABLE}.reboiler" in case and f"{TABLE}.reboiler.duty" not in case)
        self.lean_is_given = bool(sought) and not target_tables(case, f"{TABLE}.")
        with np.errstate(all="ignore"):
            self.problem = build(self.alone)
            self.oxidiser = self._oxidiser()
            self.traces = self._traces() - carried
            if absent := carried - set(self.problem.network.species):
                stated = {name: 0.0 for name in absent | self._made() if f"liquid.composition.{name}" not in case}
                self.alone = self.alone.replace(_composition(stated))
                self.problem = build(self.alone)
        problem = self.problem
        feed, network = problem.liquid_feed, problem.network
        fed = problem.liquid.state(np.array([feed.temperature]), feed.concentration[None])
        # An amine's strength is free of its solutes, so that their loadings say all; elsewhere, each species is torn.
        self.loaded = list(problem.liquid.loading(fed))
        self.dissolved = [
            name
            for name, volatile in zip(network.species, network.volatile, strict=True)
            if not self.loaded or (volatile and name not in self.loaded)
        ]
        self.given = self._measured(StreamPair(None, fed, None, feed.flow))  # type: ignore[arg-type]

    def _made(self) -> set[str]:
        """What the absorber makes of its reagent for good, and a gas in the regenerator may turn back."""
        network = self.problem.network
        made = (network.stoichiometry[~network.reversible] > 0).any(axis=0) & ~network.volatile
        return {name for name, is_made in zip(network.species, made, strict=True) if is_made}

    def _oxidiser(self) -> Problem | None:
        """The regenerator, fed with lean liquid, where it has a gas with which to do so."""
        if f"{TABLE}.gas" not in self.case or not (made := self._made()):
            return None
        stated = _composition({name: 0.0 for name in made if f"liquid.composition.{name}" not in self.case})
        size = {"contactor.height": "1 m"} if f"{TABLE}.contactor.beds" not in self.case else {}
        with within(self.case, TABLE):
            return build(expand(self.case, TABLE, stated | size), self.problem.datum)

    def _traces(self) -> set[str]:
        """The gases that one vessel uses up, and the other is not fed."""
        if self.oxidiser is None:
            return set()
        fed = [
            {name for name, share in zip(each.network.species, each.gas_feed.mole_fraction, strict=True) if share}
            for each in (self.problem, self.oxidiser)
        ]
        used = {*consumed_gases(self.problem.network), *consumed_gases(self.oxidiser.network)}
        return {name for name in used & (fed[0] ^ fed[1]) if name in fed[0] or name not in self.problem.network.species}

    def first(self, starts: tuple[SolvedCase, SolvedCase] | None, near: Mapping[str, float]) -> _Pass:
        """`near` is a better guess at the lean liquid than the case's own, or else empty."""
        lean = np.array([near.get(name, 0.0) for name in self.dissolved]) if near else self.given
        try:
            absorber = self._absorb(lean, "answer", starts and starts[0])
        except InfeasibleError:
            if self.lean_is_given or not (self.loaded or self.oxidiser):
                raise
            absorber = self._absorb(lean := self._leaner(), "answer", None)  # the case's was no more than a guess
        hot = [self._first_temperature(absorber)] if self.has_exchanger else []
        return self._regenerate(absorber, np.append(lean, hot), "answer", starts and starts[1], None)

    def _leaner(self) -> Array:
        """With a tenth of the solute; or of what the absorber makes of its reagent, by running that reaction back."""
        if self.loaded:
            return self.given / 10
        network, amounts = self.problem.network, self.problem.liquid_feed.concentration.copy()
        for row in network.stoichiometry[
            ~network.reversible & (network.stoichiometry[:, main_solute(self.problem)] < 0)
        ]:
            amounts -= 0.9 * np.min(amounts[row > 0] / row[row > 0], initial=amounts.max()) * row * ~network.volatile
        state = self.problem.liquid.settled(np.array([self.problem.liquid_feed.temperature]), amounts[None])
        return self._measured(StreamPair(None, state, None, None))  # type: ignore[arg-type]

    def round(self, torn: Array, step: Step, last: _Pass) -> _Pass:
        logging.getLogger(__name__).info("closing the loop")
        count = len(self.given)
        absorber, regenerator = (last.absorber, last.regenerator) if step == "closing" else last.starts
        moved = np.abs(torn - last.torn)[:count] > UNCHANGED * last.scale[:count]
        if moved.any() or (step == "answer" and last.absorber.problem.purpose != "answer"):
            try:
                absorber = self._absorb(torn[:count], step, absorber)
            except InfeasibleError as refusal:
                raise self._too_little(refusal, torn[:count]) from None
        else:
            absorber = last.absorber
        return self._regenerate(absorber, torn, step, regenerator, last.starts if step == "closing" else None)

    def _absorb(self, lean: Array, step: Step, start: SolvedCase | None) -> SolvedCase:
        """The least flow of a liquid that is only a guess, or a step on the way, would tell the reader nothing."""
        case = self.alone if lean is self.given else self.alone.replace(self._stated(lean))
        return self._solved(case, step, start, seeks_remedy=self.lean_is_given)

    def _regenerate(
        self,
        absorber: SolvedCase,
        torn: Array,
        step: Step,
        start: SolvedCase | None,
        starts: tuple[SolvedCase, SolvedCase] | None,
    ) -> _Pass:
        lean, rich = absorber.outcome.inlet, absorber.outcome.outlet
        with np.errstate(all="ignore"):
            fed = rich
            if self.has_exchanger:
                state, flow = self._flowing(rich).at(torn[-1:])
                fed = replace(rich, liquid=state, liquid_flow=float(flow[0]))
            changes = self._feed(fed) | (self._target(absorber) if self.lean_is_given else {})
            if self.problem.model.heat != "isothermal" and f"{TABLE}.model.heat" not in self.case:
                changes["model.heat"] = "adiabatic"
            if self.lean_is_given or absorber.problem.contactor.is_sized:  # its duty is then known
                self._require_air(absorber)
            try:
                with within(self.case, TABLE):
                    regenerator = self._solved(expand(self.case, TABLE, changes), step, start)
            except InfeasibleError as refusal:
                raise self._too_slow(refusal) from None
            returned = self._returned(regenerator, lean)
            change = np.abs(self._measured(rich) - self._measured(lean))
            scale = change + 1e-2 * returned + 1e-6 * change.max() + 1e-300
            if self.oxidiser:  # a gas that reacts away matters beside all that reacts, however little is dissolved
                scale += 0.1 * change.max() * np.isin(self.dissolved, self._forms(consumed_gases(self.problem.network)))
            if self.has_exchanger:
                hot = self._flowing(regenerator.outcome.outlet, regenerator.problem)
                returned = np.append(returned, recovered(self._flowing(rich), hot, self.case.get(APPROACH)))
                scale = np.append(scale, TEMPERATURE_SCALE)
        return _Pass(absorber, regenerator, starts or (absorber, regenerator), torn, returned, scale)

    def _solved(self, case: Case, step: Step, start: SolvedCase | None, seeks_remedy: bool = True) -> SolvedCase:
        profiles = self.effort.profiles and step != "trial"
        return solve_case(
            case,
            start,
            profiles=profiles,
            purpose=step,
            datum=self.problem.datum,
            traces=self.traces,
            seeks_remedy=seeks_remedy,
        )

    def conserved(self, count: int) -> Array:
        """Of so many torn variables, those that are part of what stays in the liquid."""
        network = self.problem.network
        passing = [*self._forms(consumed_gases(network)), "H+", "OH-"]
        passing += [name for name, volatile in zip(network.species, network.volatile, strict=True) if volatile]
        stays = [not (self.loaded or name in passing) for name in self.dissolved]
        return np.array(stays + [False] * (count - len(stays)))

    def leading(self) -> int | None:
        """Where an oxidiser's lean liquid is to be found: the place of its spent reagent among the torn variables."""
        if self.lean_is_given or self.loaded or not self.oxidiser:
            return None
        return self.dissolved.index(min(self._made()))

    def _forms(self, gases: Iterable[str]) -> list[str]:
        """The absorber's species that hold any of these gases."""
        network = self.problem.network
        holds = network.forms[np.isin(network.species, list(gases))].sum(axis=0)
        return [name for name, held in zip(network.species, holds, strict=True) if held]

    def _flowing(self, end: StreamPair, problem: Problem | None = None) -> LiquidFlow:
        problem = problem or self.problem
        return LiquidFlow(problem.liquid, problem.enthalpy, end.liquid, end.liquid_flow or 0.0)

    def _first_temperature(self, absorber: SolvedCase) -> float:
        """Of the heated rich liquid, were the lean one to come back as it went, at its bubble point."""
        lean, rich = self._flowing(absorber.outcome.inlet), self._flowing(absorber.outcome.outlet)
        pressure = self.case.get(f"{TABLE}.reboiler.pressure") or self.case.get(f"{TABLE}.gas.pressure")
        with np.errstate(all="ignore"):
            hot = min(lean.bubble_point(pressure), float(water.boiling_point(pressure)) + 3)
            state, flow = lean.at(np.array([hot]))
            return recovered(rich, replace(lean, state=state, flow=float(flow[0])), self.case.get(APPROACH))

    def _measured(self, end: StreamPair) -> Array:
        """The torn composition of a liquid of the absorber."""
        loadings, species = self.problem.liquid.loading(end.liquid), self.problem.network.species
        dissolved = [end.liquid.concentration[0, species.index(name)] for name in self.dissolved]
        return np.array([*(loadings[name][0] for name in self.loaded), *dissolved])

    def _returned(self, regenerator: SolvedCase, lean: StreamPair) -> Array:
        """What the regenerator leaves, with the water and at the temperature that the absorber is fed."""
        outlet, problem = regenerator.outcome.outlet, self.problem
        flows = dict(zip(regenerator.problem.network.species, outlet.liquid.concentration[0], strict=True))
        amounts = np.array([[flows.get(name, 0.0) for name in problem.network.species]])
        amounts *= (outlet.liquid_flow or 0.0) / (lean.liquid_flow or 1.0)
        return self._measured(replace(lean, liquid=problem.liquid.settled(lean.liquid.temperature, amounts)))

    def _stated(self, lean: Array) -> dict[str, Any]:
        """As changes to the absorber's case."""
        changes: dict[str, Any] = {} if self.loaded else _unstated(self.alone)
        for name, value in zip(self.loaded, lean, strict=False):
            changes |= {f"liquid.composition.{name}": None} if f"liquid.composition.{name}" in self.alone else {}
            changes[f"liquid.loading.{name}"] = float(value)
        held = dict(zip(self.dissolved, lean[len(self.loaded) :], strict=True))
        if not self.loaded and {"H+", "OH-"} <= set(held):  # a step that was cut short may have left a charge
            charge = float(self.problem.network.charge @ lean)
            held["OH-" if charge > 0 else "H+"] += abs(charge)
        return changes | _composition(held)

    def _feed(self, rich: StreamPair) -> dict[str, Any]:
        """As changes to the regenerator's case, which has inherited the lean liquid."""
        concentration = dict(zip(self.problem.network.species, rich.liquid.concentration[0], strict=True))
        concentration = {name: value for name, value in concentration.items() if name not in self._forms(self.traces)}
        return {
            **_unstated(self.alone),
            **_composition(concentration),
            "liquid.flow": f"{rich.liquid_flow:.14e} m3/s",
            "liquid.temperature": f"{rich.liquid.temperature[0]:.14e} K",
        }

    def _target(self, absorber: SolvedCase) -> dict[str, Any]:
        """The regenerator is to undo the absorber's work on the main solute, or else on the reagent that took it."""
        problem, ends = absorber.problem, (absorber.outcome.inlet, absorber.outcome.outlet)
        network, solute = problem.network, main_solute(problem)
        lean, rich = (network.forms @ end.liquid.concentration[0] * end.liquid_flow for end in ends)
        if rich[solute] - lean[solute] < 0.5 * absorber.outcome.absorbed[solute]:
            spent = np.isin(network.species, list(self._made())) if self.oxidiser else ~network.volatile & (lean > 0)
            solute = int(np.argmax(np.where(spent, rich - lean, -np.inf)))
        name = network.species[solute]
        if not 0 < lean[solute] < rich[solute]:
            key = f"liquid.{'loading' if name in self.loaded else 'composition'}.{name}"
            lack = "the absorber takes up none" if lean[solute] > 0 else "no regenerator removes all"
            message = f"{lack} of the {name}: give what the lean liquid holds, or the regenerator's size"
            raise CaseError(self.case.fault(key, message + " and duty" * (f"{TABLE}.reboiler" in self.case)))
        if name in self.loaded:
            return {"target.solute": name, "target.loading": float(problem.liquid.loading(ends[0].liquid)[name][0])}
        kind = "removal" if network.volatile[solute] else "conversion"
        return {"target.solute": name, f"target.{kind}": f"{100 * (1 - lean[solute] / rich[solute]):.14e} %"}

    def _require_air(self, absorber: SolvedCase) -> None:
        for gas, (brought, needed) in air_budget(absorber.problem, absorber.outcome, self.oxidiser).items():
            if brought <= needed:
                flows = f"It brings {figure(brought, 'mol/s')} of {gas}, and the absorber's duty takes "
                message = f"{_NO_AIR}. {flows}{figure(needed, 'mol/s')}; bubbles give up only a small part of theirs"
                raise InfeasibleError(self.case.fault(f"{TABLE}.gas.flow", message))

    def _too_slow(self, refusal: InfeasibleError) -> InfeasibleError:
        """No depth of the oxidiser returns the lean liquid."""
        fault = refusal.faults[0]
        if not (self.oxidiser and self.lean_is_given and fault.key.startswith(f"{TABLE}.target")):
            return refusal
        message = f"{_NO_AIR} at this lean liquid. For the regenerator, {marked(fault.message)} "
        remedy = "Feed more air, or at a higher pressure; widen the vessel; or allow a less lean liquid."
        return InfeasibleError(self.case.fault(f"{TABLE}.gas.flow", message + remedy))

    def _too_little(self, refusal: ColumnDesignError, lean: Array) -> InfeasibleError:
        """The absorber has no answer with the liquid that the regenerator returns."""
        if self.oxidiser:
            made = {name: value for name, value in zip(self.dissolved, lean, strict=True) if name in self._made()}
            spent = " and ".join(f"{figure(value, 'mol/m3')} of {name}" for name, value in made.items())
            message = (
                f"{_NO_AIR}. The regenerator falls behind until it returns {spent}, with which the absorber cannot "
            )
            message += f"meet {refusal.faults[0].key}. Feed more air, or give the regenerator more depth or width."
            return InfeasibleError(self.case.fault(f"{TABLE}.gas.flow", message))
        key = f"{TABLE}.reboiler.duty" if f"{TABLE}.reboiler" in self.case else f"{TABLE}.gas.flow"
        steam = f"{TABLE}.reboiler" in self.case or self.has_exchanger or f"{TABLE}.gas.composition.H2O" in self.case
        held = " and ".join(f"{value:.3g} of {name}" for name, value in zip(self.loaded, lean, strict=False))
        message = f"too little {'steam' if steam else 'air'}: the loop has no steady state. "
        message += (
            f"The regenerator returns a loading of {held}" if held else "The regenerator returns too rich a liquid"
        )
        fault = refusal.faults[0]
        return InfeasibleError(self.case.fault(key, f"{message}, with which, for {fault.key}, {marked(fault.message)}"))


def _unstated(case: Case) -> dict[str, Any]:
    return {f"liquid.{name}": None for name in _STATED if f"liquid.{name}" in case}


def _composition(concentration: Mapping[str, float]) -> dict[str, str]:
    return {f"liquid.composition.{name}": f"{max(value, 0.0):.14e} mol/m3" for name, value in concentration.items()}
