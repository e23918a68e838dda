"""The liquid that dosing makes: a conditioned feed, or a first estimate of what circulates through a sump."""

from dataclasses import replace

import numpy as np

from column_design.arrays import Array
from column_design.contactors.description import Problem
from column_design.errors import InfeasibleError
from column_design.figures import figure
from column_design.flowsheet.sump import LEAST_BLEED
from column_design.problem.reader import Reader
from column_design.properties import equilibrium
from column_design.properties.reactions.acidity import WATER_IONS, acidity
from column_design.properties.reactions.conservation import moieties
from column_design.properties.states import LiquidState
from column_design.properties.stream import LiquidStream
from correlations import water

MOST_STEPS, SETTLED = 60, 1e-9  # of Newton's method for a feed's doses, and their last relative change
TRACE = 1e-6  # mol/m3 of each chemical to start from, so that its forms are known
MOST_DILUTION = 20.0  # volumes of a chemical for one of water
LEAST_POTENCY = 1e-3  # moles of acid or base in a mole of a chemical that holds a pH
# An estimate takes a fixed number of rounds. These figures shape it, and no answer.
ROUNDS, HALVINGS = 6, 9
APPROACH, TAKEN = 0.7, 0.9  # of equilibrium; and of what is fed, which keeps a floating pH on the reagent's side
STRONGEST = 2e3  # mol/m3 of one gas
UNIFORM_GAS = 30.0  # volumes of it that stand for a uniform gas, for one of liquid
FIRST_BLEED, AMPLE = 1e-2, 0.5  # of the circulation
TYPICAL_KL, LIQUID_UNITS = 2e-4, 5.0  # m/s, and transfer units on the liquid's side


def conditioned(reader: Reader, problem: Problem) -> Problem:
    """With the chemicals added to the feed, whose flow grows by their volume."""
    feed, doses = problem.liquid_feed, problem.doses
    parts, volumes = np.array([dose.parts for dose in doses]), np.array([1 / dose.strength for dose in doses])
    added, start = np.full(len(doses), TRACE), None  # mol for each m3 of the mixture
    for _ in range(MOST_STEPS):
        water_share = 1 - added @ volumes
        amounts = water_share * feed.concentration + added @ parts
        state = problem.liquid.settled(np.array([feed.temperature]), amounts[None], start)
        start, (excess, effects) = state.concentration, _control(problem, state)
        slopes = effects @ (parts - np.outer(volumes, feed.concentration)).T
        step = _towards(added, slopes, excess) - added
        if (np.abs(step) <= SETTLED * (added + TRACE)).all():
            break
        added = added + step * min(1.0, water_share / max(2 * step @ volumes, 1e-300))
        if not water_share * MOST_DILUTION > 1:
            break
    if not (np.abs(step) <= SETTLED * (added + TRACE)).all():
        dose = doses[int(np.argmax(np.nan_to_num(np.abs(step) * volumes, nan=1.0)))]
        key = f"{reader.dosed[dose.name]}.{'residual' if dose.residual else 'pH'}"
        raise InfeasibleError(reader.case.fault(key, f"is out of reach of {dose.name} at this strength"))
    flow = feed.flow and feed.flow / water_share
    doses = tuple(replace(dose, flow=each * (flow or 0.0)) for dose, each in zip(doses, added, strict=True))
    return replace(problem, liquid_feed=LiquidStream(flow, feed.temperature, state.concentration[0]), doses=doses)


def with_first_liquor(reader: Reader, problem: Problem) -> Problem:
    """With estimates of what circulates, the doses and the bleed. A dosed sump's liquor takes the make-up's place."""
    make_up, solids, fresh = problem.liquid_feed, problem.dissolved_solids, problem.feeds.liquid
    if solids and (held := float(make_up.concentration @ solids.weights)) >= solids.wanted(fresh)[0]:
        message = f"is less than the make-up itself holds, {figure(held, 'kg/m3')}: no bleed can keep to it"
        raise InfeasibleError(reader.case.fault("recirculation.dissolved_solids", message))
    estimate = _Estimate(problem)
    for _ in range(ROUNDS):
        estimate.improve()
    state, bleed = estimate.state, estimate.bleed
    liquor = LiquidStream(make_up.flow, float(state.temperature[0]), state.concentration[0])
    if not problem.doses:
        return replace(problem, make_up=make_up if solids else None, first_liquor=liquor, bleed=bleed)
    doses = []
    for dose, added, effects in zip(problem.doses, estimate.added, _control(problem, state)[1], strict=True):
        key, potency = reader.dosed[dose.name], float(effects @ dose.parts)
        if not abs(potency) > LEAST_POTENCY:
            reader.refuse(f"{key}.pH", f"cannot be held by {dose.name}, which is neither an acid nor a base there")
        if dose.residual and dose.residual.wanted(state)[0] >= dose.strength:
            reader.refuse(f"{key}.residual", f"is more than the {dose.name} holds as it is bought")
        doses.append(replace(dose, flow=added * bleed, potency=potency))
    problem = replace(problem, make_up=make_up, liquid_feed=liquor, bleed=bleed, doses=tuple(doses))
    if solids or (problem.gas_feed.flow and not estimate.is_saturated):
        return problem
    ample = float(estimate.fed[estimate.uptake.argmax()] / estimate.uptake.max()) if problem.gas_feed.flow else np.inf
    return replace(problem, ample_bleed=min(ample, AMPLE * estimate.flow))


class _Estimate:
    """A sump in which each gas is taken up whole, or until it nears equilibrium, or as fast as its reaction allows.

    `uptake` (S,) and `added` (J,) are in mol for each m3 of the bleed. It `is_saturated` if it can hold no more.
    """

    def __init__(self, problem: Problem) -> None:
        network, self.fresh = problem.network, problem.feeds
        self.problem, self.flow = problem, self.fresh.liquid_flow or 0.0
        self.bleed = problem.bleed or FIRST_BLEED * self.flow
        self.parts = np.array([dose.parts for dose in problem.doses]).reshape(-1, len(network.species))
        self.has_acidity = bool(set(WATER_IONS) & set(network.species))
        self.floats = self.has_acidity and all(dose.ph is None for dose in problem.doses)
        gas = self.fresh.gas_flow or UNIFORM_GAS * self.flow * float(self.fresh.gas.molar_density[0])
        self.fed = gas * self.fresh.gas.mole_fraction[0] * (TAKEN if self.floats else 1)
        self.is_saturated = False
        self._sums = moieties(network.stoichiometry[network.reversible])
        self.uptake, self.added = np.minimum(self.fed / self.bleed, TRACE), np.full(len(self.parts), TRACE)
        self._settle(None)

    def _settle(self, start: Array | None) -> None:
        temperature, evaporated = _adiabatic(self.problem, self.fresh.liquid, self.bleed)
        self.brought = self.problem.liquid_feed.concentration * max(1 + evaporated / self.bleed, 0.0)
        amounts = self.brought + self._gained(self.uptake) + self.added @ self.parts
        self.state = self.problem.liquid.settled(np.array([temperature]), amounts[None], start)

    def improve(self) -> None:
        problem, before = self.problem, self._gained(self.uptake)
        (excess, effects), held = _control(problem, self.state), _at_set_ph(problem, self.state)
        held, slopes = self._floating(before) if self.floats else held, effects @ self.parts.T
        if solids := problem.dissolved_solids:
            growth, fed = self._uptake(held).sum() / (self.uptake.sum() + 1e-300), problem.liquid_feed.concentration
            doses, idle = (
                _towards(self.added, slopes, each) @ self.parts for each in (excess, excess - effects @ before)
            )
            gained = solids.weights @ (growth * (before + doses - idle) + self.brought - fed)
            room = solids.wanted(self.state)[0] - solids.weights @ (fed + idle)  # beside what no bleed dilutes
            ratio = gained / room if room > 0 else np.inf
            self.bleed = float(np.clip(self.bleed * np.clip(ratio, 0.1, 10), LEAST_BLEED * self.flow, self.flow))
        self.uptake = self._uptake(held)
        excess = excess + effects @ (self._gained(self.uptake) - before)
        needed = _towards(self.added, slopes, excess)
        share = min(2 * STRONGEST / (needed.max(initial=0.0) + 1e-300), 1.0)  # of the gases too, or no set point holds
        self.is_saturated = share < 1 or self.uptake.max() >= STRONGEST
        self.uptake, self.added = share * self.uptake, share * needed
        self._settle(self.state.concentration)

    def _floating(self, before: Array) -> Array:
        """The liquor at the pH at which the gases that it would then take up spend its excess of base."""
        model, now, ph = acidity(self.problem.network), self.state.concentration, self.problem.liquid.ph(self.state)
        assert ph is not None
        low, high = 0.0, 14.0
        for _ in range(HALVINGS):
            held = model.shifted(now, (middle := (low + high) / 2) - ph)[0]
            spent = model.base_demand(held) @ (self._gained(self._uptake(held)) - before)
            low, high = (middle, high) if model.excess_base(now, ph, middle)[0] > spent else (low, middle)
        return np.asarray(held)

    def _uptake(self, held: Array) -> Array:
        """For a liquor with these concentrations. A gas with no instantaneous reaction has E^2 = 1 + Ha^2."""
        network, state = self.problem.network, self.state
        saturated = np.where(network.volatile, equilibrium.saturation(self.fresh.gas, state)[0], 0.0)
        at_surface = np.where(np.eye(len(held), dtype=bool), held + saturated, held)
        rates = network.rates(at_surface, state.rate_constant, state.equilibrium_constant)
        first_order = np.maximum(-np.diag(rates @ network.stoichiometry), 0.0) / (saturated + 1e-300)
        fastest = LIQUID_UNITS * self.flow * saturated * np.sqrt(1 + first_order * state.diffusivity[0] / TYPICAL_KL**2)
        most = np.minimum(self.fed, np.where(network.stoichiometry[network.instantaneous].any(axis=0), np.inf, fastest))
        at_rest = np.minimum(self.uptake * APPROACH * saturated / (held + 1e-300), STRONGEST)
        return np.asarray(np.minimum(most / self.bleed, at_rest))

    def _gained(self, uptake: Array) -> Array:
        """(S,): what the liquid gains with these gases, once its reagents have destroyed what they can."""
        network, sums, gained = self.problem.network, self._sums, uptake.copy()
        one_way, supply = network.stoichiometry[~network.reversible], TAKEN * sums @ self.brought
        for dose in self.problem.doses:
            supply[(sums @ dose.parts > 0) & bool(dose.residual)] = np.inf
        for solute in np.flatnonzero(uptake > 0):
            for reaction in one_way[one_way @ network.forms[solute] < 0]:
                change = -reaction / (reaction @ network.forms[solute]) * uptake[solute]
                needed = np.maximum(-sums @ change, 0.0) * (sums[:, solute] == 0)
                if (share := float(np.min(supply[needed > 0] / needed[needed > 0], initial=1.0))) > 0:
                    gained, supply = gained + share * change, supply - share * needed
                    break
        return gained


def _control(problem: Problem, state: LiquidState) -> tuple[Array, Array]:
    """Each dose's excess (J,), and what a mole of each species adds to it (J, S)."""
    network, held = problem.network, _at_set_ph(problem, state)
    excess = np.array([dose.excess(network, problem.liquid, state)[0] for dose in problem.doses])
    return excess, np.array([dose.effects(network, held) for dose in problem.doses]).reshape(-1, len(held))


def _at_set_ph(problem: Problem, state: LiquidState) -> Array:
    wanted, ph = [dose.ph for dose in problem.doses if dose.ph is not None], problem.liquid.ph(state)
    if not wanted or ph is None:
        return np.asarray(state.concentration[0])
    return np.asarray(acidity(problem.network).shifted(state.concentration, wanted[0] - ph)[0])


def _towards(added: Array, slopes: Array, excess: Array) -> Array:
    """The doses that leave no excess; one that would have to be negative is shut off."""
    running = np.ones(len(added), dtype=bool)
    while True:
        found = np.zeros_like(added)
        found[running] = np.linalg.lstsq(slopes[running][:, running], (slopes @ added - excess)[running], rcond=None)[0]
        if not (found < 0).any():
            return found
        running &= found >= 0


def _adiabatic(problem: Problem, make_up: LiquidState, bleed: float) -> tuple[float, float]:
    """A sump's temperature and evaporation (m3/s), where the gas leaves saturated and the bleed takes its share."""
    gas, cold, enthalpy = problem.gas_feed, problem.liquid_feed.temperature, problem.enthalpy
    cooled = problem.cooling or any(bed.cooler_temperature for bed in problem.contactor.beds)
    if problem.model.heat == "isothermal" or cooled or gas.flow is None or not problem.liquid.aqueous:
        return cold, 0.0
    flow, dry = gas.flow, 1 - gas.water_fraction

    def carried(steam: Array, temperature: Array) -> Array:
        return flow * enthalpy.ideal_gas(dry - gas.mole_fraction.sum(), gas.mole_fraction, steam, temperature)

    temperatures = np.linspace(273.15, 473.15, 401)
    share = np.minimum(water.vapour_pressure(temperatures) / gas.pressure, 0.999)
    steam, fed = dry * share / (1 - share), carried(np.array(gas.water_fraction), np.array(gas.temperature))
    warming = bleed * make_up.density[0] * make_up.heat_capacity[0] * (temperatures - cold)
    lacking = carried(steam, temperatures) + warming - fed
    evaporated = flow * (steam - gas.water_fraction) * water.MOLAR_MASS / make_up.density[0]
    return float(np.interp(0.0, lacking, temperatures)), float(np.interp(0.0, lacking, evaporated))
