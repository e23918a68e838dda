"""What equilibrium allows, whatever the size, and the cause of a target that is not met.

The operating line of the target's solute is held against its equilibrium curve, with every reaction complete, at the
feeds' temperature and pressure, and with no other gas absorbed. It refuses a target only where the case is just that.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from column_design.arrays import Array
from column_design.contactors.balances import evaporation
from column_design.contactors.description import Problem
from column_design.contactors.outcome import StreamPair
from column_design.contactors.target import Goal, Unmet, format_fraction
from column_design.errors import ConvergenceError, Fault
from column_design.figures import figure
from column_design.properties import equilibrium
from column_design.properties.reactions.speciation import equilibrate
from column_design.properties.states import GasState, LiquidState

ALONG = np.linspace(0, 1, 81)  # from the liquid's inlet to its outlet
MOST_FACTOR = 1e6
PINCH = 0.9  # of equilibrium


@dataclass(frozen=True)
class _Duty:
    """Flows in mol/s and m3/s. `remaining` is the share of the solute that stays in the stream that brought it."""

    problem: Problem
    goal: Goal
    fresh: StreamPair
    gas: float
    liquid: float
    throughput: float  # of fresh liquid: the bleed, or else the whole flow
    remaining: float = 1.0

    @property
    def in_gas(self) -> float:
        return self.gas * float(self.fresh.gas.mole_fraction[0, self.goal.target.solute])

    @property
    def in_liquid(self) -> float:
        return float(self.fresh.liquid.concentration[0] @ self.goal.forms)

    @property
    def moved(self) -> float:
        """Into the liquid."""
        return (1 - self.remaining) * (-self.throughput * self.in_liquid if self.goal.stripping else self.in_gas)

    @property
    def gas_outlet(self) -> float:
        return self.in_gas - self.moved if self.goal.stripping else self.remaining * self.in_gas

    def left(self) -> float:
        """What the target measures."""
        if self.goal.in_liquid:
            flow = self.fresh.liquid_flow if self.goal.target.kind == "removal" else None
            gained = self.moved / self.throughput
            total = self.in_liquid * self.remaining if self.goal.stripping else self.in_liquid + gained
            if self.goal.target.kind == "loading":
                return total / float(self.fresh.liquid.concentration[0] @ self.goal.target.weights)
            swelling = _swelling(self.problem, self.fresh, self.goal.target.solute, np.array(gained))
            return total * (flow or 1 / float(swelling))
        steam = self.gas * self.fresh.gas.water_fraction
        total_flow = np.array([self.gas - self.in_gas + self.gas_outlet])
        return float(self.goal.left_in_gas(np.array([self.gas_outlet]), steam, total_flow)[0])

    def driving_force(self) -> Array:
        """Along the liquid's path, as a mole fraction, and positive where the transfer goes the way that it must."""
        counter = self.problem.contactor.flow_pattern == "counter-current"
        gas = self.gas_outlet + self.moved * (ALONG if counter else 1 - ALONG)
        fraction = gas / np.maximum(self.gas - self.in_gas + gas, 1e-300)
        gained = self.moved / self.throughput - (1 - ALONG) * self.moved / self.liquid
        force = fraction - fraction_over(self.problem, self.fresh, self.goal.target.solute, gained)
        return -force if self.goal.stripping else force

    def possible(self) -> bool:
        return bool((self.driving_force() > 0).all())


def _needed(problem: Problem, goal: Goal, fresh: StreamPair) -> _Duty | None:
    """The duty that meets the target; None where an operating line does not describe it."""
    if (goal.stripping and not problem.network.reversible.all()) or (fresh.gas_flow is None and not goal.stripping):
        return None
    if _is_backward(goal) or goal.target.free or goal.target.kind == "conversion" or problem.reboiler:
        return None
    assert fresh.liquid_flow is not None
    gas = fresh.gas_flow or 1e15 * fresh.liquid_flow
    duty = _Duty(
        problem, goal, fresh, gas, fresh.liquid_flow, (not problem.make_up and problem.bleed) or fresh.liquid_flow
    )

    def meets(exponent: float) -> bool:
        return goal.shortfall(replace(duty, remaining=np.exp(-exponent)).left()) <= 0

    if not meets(80):
        most = replace(duty, remaining=0.0).left()
        message = f"the feeds hold too little {goal.name}: all of it would give {goal.describe(most)}."
        raise Unmet(goal, message, most, pinched=False)
    return replace(duty, remaining=np.exp(-_threshold(meets, 0, 80)))


def _is_backward(goal: Goal) -> bool:
    """Whether the stream that is to be cleaned gains the solute from the other."""
    return not goal.rising and goal.in_liquid != goal.stripping


def is_simple(problem: Problem) -> bool:
    """Whether one equilibrium curve describes the case: one gas, no heat, water or swelling, and no rival reactions."""
    network = problem.network
    steady = problem.model.heat == "isothermal" and not evaporation.is_counted(problem, problem.feeds)
    steady &= not problem.make_up
    curved = not problem.swells or (problem.liquid.ideal and problem.bleed is None)  # as `_swelling` has it
    return bool(network.volatile.sum() == 1 and steady and curved and (~network.reversible).sum() <= 1)


def screen(problem: Problem, goal: Goal, *, hydraulics: bool = False) -> bool:
    """Raise Unmet where equilibrium rules the target out. Otherwise say whether it suggests so."""
    alone = is_simple(problem)
    if alone and _is_backward(goal) and (held := barrier(problem, goal)):
        raise Unmet(goal, f"no size meets it: {held}.", goal.initial, pinched=True, exact=True)
    needed = _needed(problem, goal, evaporation.humidified(problem))
    if needed is None or needed.possible():
        return False
    if not alone:
        return True
    blocked = _threshold(lambda exponent: not replace(needed, remaining=np.exp(-exponent)).possible(), 0, 80)
    best = replace(needed, remaining=np.exp(-blocked))
    # Past the gas's inlet the pressure is lower, by as much as the bed is tall, and moves a pinch.
    if hydraulics and not (problem.contactor.flow_pattern == "counter-current" and best.driving_force()[-1] <= 0):
        return True
    why, reached = barrier(problem, goal) or _shortage(needed) or _pinch(goal), goal.describe(best.left())
    message = f"no size meets it: {why}, so the best is {reached}."
    raise Unmet(goal, message, best.left(), pinched=True, exact=True)


def barrier(problem: Problem, goal: Goal) -> str:
    """Where the other stream, as it is fed, is too rich for the target at any flow: what it holds. Otherwise ""."""
    fresh, solute = evaporation.humidified(problem), goal.target.solute
    one_way, fraction = (~problem.network.reversible).sum(), float(fresh.gas.mole_fraction[0, solute])
    if problem.make_up or goal.rising or goal.target.kind == "conversion" or one_way > (not goal.in_liquid):
        return ""

    def held_by(gained: float) -> float:
        return float(fraction_over(problem, fresh, solute, np.array([gained]))[0])

    if goal.in_liquid and goal.target.free:
        held = float(equilibrium.saturation(fresh.gas, fresh.liquid)[0, solute])
        least = goal.initial * held / max(float(fresh.liquid.concentration[0, solute]), 1e-300)
        gas = f"the gas, as fed, has {format_fraction(fraction)} of {goal.name}"
        return f"{gas}, which allows {goal.describe(least)}" * (least >= goal.allowed)
    if goal.in_liquid:
        fed = float(fresh.liquid.concentration[0] @ goal.forms)
        allowed = fed * goal.allowed / goal.initial
        if not held_by(allowed - fed) <= fraction:
            return ""
        held = np.exp(_threshold(lambda power: not held_by(allowed * np.exp(power) - fed) < fraction, 0, 30, 20))
        amount = goal.describe(held * goal.allowed)
        if goal.target.kind == "removal":
            amount = f"{figure(held * allowed, 'mol/m3')} of it in the liquid"
        return f"the gas, as fed, has {format_fraction(fraction)} of {goal.name}, and holds {amount}"
    floor, inert = held_by(0.0), 1 - fraction
    if goal.target.kind == "removal" or goal.target.basis == "flow":
        left, amount = goal.initial / fraction * inert * floor / max(1 - floor, 1e-12), ""
    else:
        flow = np.array([fresh.gas_flow])
        left = float(goal.left_in_gas(floor * flow, fresh.gas.water_fraction * flow, flow)[0])
        amount = goal.describe(left)
    if not left >= goal.allowed:
        return ""
    amount = amount or f"{format_fraction(floor)} of {goal.name} in the gas"
    more = ", which is more than the gas brings" * (floor > fraction)
    return f"the liquid, as fed{_ph(problem, fresh.liquid, 0)}, holds {amount} by its back-pressure{more}"


def cause(problem: Problem, goal: Goal, gas: GasState, liquid: LiquidState) -> str:
    """What holds back a solved profile that misses its target; "" where that is not equilibrium."""
    fresh, solute = evaporation.humidified(problem), goal.target.solute
    needed = _needed(problem, goal, fresh)
    if found := barrier(problem, goal) or (needed and _shortage(needed)):
        return found
    fraction = gas.mole_fraction[:, solute]
    if goal.target.kind == "conversion" and fraction[-1] < (1 - PINCH) * fraction[0]:
        return f"the gas brings too little {problem.network.species[solute]}"
    back = equilibrium.equilibrium_fraction(gas, liquid)[:, solute]
    giving, taking = (back, fraction) if goal.stripping else (fraction, back)
    is_passed_on = giving > min(giving[0], giving[-1]) / 2  # and not emptied on the way, to be taken up again
    pinched = np.flatnonzero((taking > PINCH * giving) & is_passed_on)
    if not pinched.size:
        return ""
    row = int(pinched[giving[pinched].argmin()])  # the leanest of them: no solute gets past it
    state = _ph(problem, liquid, row)
    if problem.model.heat != "isothermal":
        state += f"{' and' if state else ' at'} {figure(liquid.temperature[row], 'K')}"
    held = f"the liquid's back-pressure{state} is {format_fraction(back[row])} of {problem.network.species[solute]}"
    if (fed := _ph(problem, fresh.liquid, 0)) and not state.startswith(fed):
        held += f" (it is fed{fed})"
    return f"{_pinch(goal)}, where {held}"


def least_factor(problem: Problem, goal: Goal) -> float:
    """On the flow of the stream that takes the solute up, for endless equipment; 1 where this gives no guide."""
    duty = _needed(problem, goal, evaporation.humidified(problem))
    if duty is None:
        return 1.0

    def possible(logarithm: float) -> bool:
        factor = float(np.exp(logarithm))
        if goal.stripping:
            return replace(duty, gas=duty.gas * factor).possible()
        throughput = duty.throughput * factor
        return replace(duty, throughput=throughput, liquid=max(duty.liquid, throughput)).possible()

    if possible(0.0) or not possible(np.log(MOST_FACTOR)):
        return 1.0
    return float(np.exp(_threshold(possible, 0, np.log(MOST_FACTOR), 20)))


def fraction_over(problem: Problem, fresh: StreamPair, solute: int, gained: Array) -> Array:
    """The mole fraction in a gas at rest with the feed liquid, once that has gained so much of the solute."""
    network, count = problem.network, len(gained)
    amounts = np.tile(fresh.liquid.concentration, (count, 1))
    amounts[:, solute] += gained
    amounts /= _swelling(problem, fresh, solute, gained[:, None])
    if network.reversible.all() and not problem.liquid.ideal:
        state = problem.liquid.settled(np.repeat(fresh.liquid.temperature, count), amounts)
        return equilibrium.equilibrium_fraction(fresh.gas, state)[:, solute]
    constants = np.tile(fresh.liquid.equilibrium_constant, (count, 1))
    for _ in range(40):
        concentration = np.maximum(equilibrate(network.complete, amounts, constants), 0.0)
        state = problem.liquid.state(np.repeat(fresh.liquid.temperature, count), concentration, concentration)
        if np.allclose(state.equilibrium_constant, constants, rtol=1e-5, atol=0, equal_nan=True):
            break
        constants = state.equilibrium_constant
    else:
        raise ConvergenceError(Fault("target", "the equilibrium of the loaded liquid did not converge"))
    return equilibrium.equilibrium_fraction(fresh.gas, replace(state, concentration=concentration))[:, solute]


def _swelling(problem: Problem, fresh: StreamPair, solute: int, gained: Array) -> Array:
    """The liquid's volume over the feed's, where that follows its mass at a constant density."""
    mass = problem.constants.absorbed_mass[solute] if problem.swells and problem.liquid.ideal else 0.0
    return np.maximum(1 + gained * mass / fresh.liquid.density[0], 1e-9)


def _threshold(passes: Callable[[float], bool], low: float, high: float, steps: int = 40) -> float:
    """The least value that passes, by bisection."""
    for _ in range(steps):
        middle = (low + high) / 2
        low, high = (low, middle) if passes(middle) else (middle, high)
    return high


def _ph(problem: Problem, liquid: LiquidState, row: int) -> str:
    ph = problem.liquid.ph(liquid)
    return "" if ph is None else f" at pH {ph[row]:.1f}"


def _pinch(goal: Goal) -> str:
    reaches = "the gas becomes saturated" if goal.stripping else "the liquid comes to equilibrium with the gas"
    return f"{reaches} (a pinch)"


def _shortage(duty: _Duty) -> str:
    network, solute = duty.problem.network, duty.goal.target.solute
    one_way = network.stoichiometry[~network.reversible]
    only_fed = (one_way <= 0).all(axis=0)
    for row in one_way:
        for reagent in np.flatnonzero((row < 0) & only_fed) if row[solute] < 0 else ():
            fed = duty.throughput * float(duty.fresh.liquid.concentration[0] @ network.forms[reagent])
            needed = duty.moved * row[reagent] / row[solute]
            if reagent != solute and fed < needed:
                amounts = f"{figure(fed, 'mol/s')} of {network.species[reagent]} is fed, and {figure(needed, 'mol/s')}"
                dissolves = duty.throughput * equilibrium.saturation(duty.fresh.gas, duty.fresh.liquid)
                mostly_dissolved = dissolves[0, solute] * row[reagent] / row[solute] > fed
                lead = f"{_pinch(duty.goal)}, with" if mostly_dissolved else "there is"
                return f"{lead} too little reagent ({amounts} is needed)"
    return ""
