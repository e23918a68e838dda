"""The target, as a measure of what is left in the stream that is being cleaned."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from column_design.arrays import Array
from column_design.checks import Input
from column_design.contactors.description import Problem, Target
from column_design.contactors.outcome import Outcome, StreamPair
from column_design.errors import CaseError, Fault, InfeasibleError
from column_design.figures import figure, in_unit_of, rounded
from column_design.properties import equilibrium

MET_WITHIN = 2e-4  # relative: a column that is rated at its sized height meets the target


def format_fraction(value: float) -> str:
    """A mole fraction in the unit that reads best."""
    if 0 < abs(value) < 1e-12:
        return "less than 0.001 ppb"
    for least, factor, unit in ((1e-2, 1e2, "mol%"), (1e-6, 1e6, "ppm"), (0.0, 1e9, "ppb")):
        if abs(value) >= least * 0.9995:
            return f"{rounded(value * factor)} {unit}"
    return "an unknown fraction"


def format_removal(value: float) -> str:
    """A percentage with enough figures to tell it from 100."""
    if abs(1 - value) < 1e-9:
        return "more than 99.9999999 %"
    decimals = int(np.clip(1 - np.floor(np.log10(max(100 * abs(1 - value), 1e-9))), 1, 7))
    return f"{100 * value:.{decimals}f} %" if abs(value) > 0.1 else f"{round(100 * value, 7) + 0.0:.3g} %"


def as_typed(problem: Problem, key: str, value: float) -> str:
    """Another SI value of an input, in the unit in which that was typed; "" where it was typed with none."""
    given = problem.inputs.get(key)
    if not (given and given.typed and isinstance(given.value, float) and given.value > 0):
        return ""
    return in_unit_of(given.typed, given.value, value)


def describe_gas(target: Target, name: str, achieved: float, inputs: Mapping[str, Input]) -> str:
    """A figure on the basis of a target for the gas, in the unit in which that was typed."""
    if target.is_share:
        return f"{format_removal(achieved)} removal of {name}"
    given, is_flow = inputs.get(target.key), target.basis == "flow"
    typed = given.typed if given and achieved > 1e-9 * target.value else None
    amount = typed and in_unit_of(typed, target.value, achieved, of_gas=not is_flow)
    amount = amount or (figure(achieved, "mol/s") if is_flow else format_fraction(achieved))
    oxygen = "" if target.reference_oxygen is None else f" at {100 * target.reference_oxygen:g} % O2"
    return f"{amount} of {name} in the {'dry ' * (target.basis == 'dry')}gas{oxygen}"


class Unmet(InfeasibleError):
    """No size meets the target. `left` is the best that can be had, and `pinched` says that equilibrium sets it.

    `exact` marks a limit that follows from equilibrium alone, without a solution.
    """

    def __init__(self, goal: "Goal", message: str, left: float, *, pinched: bool, exact: bool = False) -> None:
        super().__init__(Fault(goal.key, message))
        self.left, self.pinched, self.exact = left, pinched, exact


class AlreadyMet(InfeasibleError):
    """The target is met without the equipment that was to be sized."""


class Bracketed(Exception):
    """Some size meets the target, and that is all that a remedy asks. Near a pinch, finding it costs far more."""


class Goal:
    """`left` is a molar flow for a removal or a conversion, and otherwise the outlet's own figure."""

    def __init__(self, problem: Problem, fresh: StreamPair | None = None) -> None:
        assert problem.target is not None
        self.problem = problem
        self.target = target = problem.target
        self.key = target.key
        self.name = problem.network.species[target.solute]
        self.forms = (
            np.eye(len(problem.network.species))[target.solute] if target.free else problem.network.forms[target.solute]
        )
        if target.kind == "conversion":
            self.name, self.forms = target.reagent, np.array(target.weights)
        self.may_be_slow = not problem.network.instantaneous.all()
        fresh = fresh or problem.feeds
        # Whether the liquid, as fed, gives the solute to the gas.
        supersaturated = fresh.liquid.concentration > equilibrium.saturation(fresh.gas, fresh.liquid)
        self.stripping = bool(supersaturated[0, target.solute])
        self.in_liquid = self.stripping if target.kind == "removal" else target.kind != "outlet"
        if not self.in_liquid and fresh.gas_flow is None:
            raise CaseError(Fault(self.key, "a target for the gas needs gas.flow; without it the gas does not change"))
        self._gas_fed = problem.gas_feed.flow or 0.0
        self.initial = self.left(fresh)
        if target.is_share and self.initial <= 0:
            raise CaseError(
                Fault(self.key, f"neither feed holds any {self.name} to {'convert' if target.reagent else 'remove'}")
            )
        self.allowed = self.initial * (1 - target.value) if target.is_share else target.value
        # A liquid that is to be enriched, or a gas that is to be loaded, approaches its target from below.
        self.rising = not target.is_share and self.in_liquid != self.stripping and self.allowed > self.initial
        self.rising = self.rising and (self.in_liquid or target.table == "target")  # a permit's outlet is a ceiling

    def left_in_gas(self, solute: Array, steam: Array, total: Array) -> Array:
        """From the molar flows of the solute, of water, and of the whole gas."""
        return self.target.in_gas(solute, steam, total, self._gas_fed)

    def left_in_liquid(self, concentration: Array, flow: Array | float) -> Array:
        if self.target.kind == "loading":
            return concentration @ self.forms / (concentration @ self.target.weights)
        return concentration @ self.forms * (flow if self.target.is_share else 1.0)

    def left(self, stream: StreamPair) -> float:
        if self.in_liquid:
            return float(self.left_in_liquid(stream.liquid.concentration, stream.liquid_flow or 1.0)[0])
        flow, gas = np.array([stream.gas_flow]), stream.gas
        return float(
            self.left_in_gas(gas.mole_fraction[:, self.target.solute] * flow, gas.water_fraction * flow, flow)[0]
        )

    def shortfall(self, left: float) -> float:
        """The logarithm of what is left over what may be left: above 0 where the target is not met."""
        ratio = float(np.log(max(left, 1e-300) / max(self.allowed, 1e-300)))
        return -ratio if self.rising else ratio

    def miss(self, outcome: Outcome) -> float:
        """The shortfall beyond the solver's error: above 0 where the target is not met."""
        return self.shortfall(self.left(outcome.outlet)) - MET_WITHIN - min(outcome.error, 5e-3)

    def achieved(self, left: float) -> float:
        """In the target's own terms."""
        return 1 - left / self.initial if self.target.is_share else left

    def describe(self, left: float) -> str:
        if self.target.is_share:
            return f"{format_removal(self.achieved(left))} {self.target.kind} of {self.name}"
        if self.target.kind == "loading":
            return f"a {self.name} loading of {rounded(left)}"
        if not self.in_liquid:
            return describe_gas(self.target, self.name, left, self.problem.inputs)
        typed = as_typed(self.problem, self.key, left) if left > 1e-9 * self.allowed else ""
        return f"{typed or figure(left, 'mol/m3')} of {'free ' * self.target.free}{self.name} in the liquid"

    def require_sizable(self) -> None:
        """Refuse a target that needs no equipment, or an endless one."""
        if self.shortfall(self.initial) <= 0:
            message = f"the feed meets it already, with {self.describe(self.initial)}; there is nothing to size"
            raise AlreadyMet(Fault(self.key, message))
        pure = self.problem.gas_feed.mole_fraction[self.target.solute] + self.problem.gas_feed.water_fraction * (
            self.target.basis == "dry"
        )
        if self.target.kind == "outlet" and self.target.basis != "flow" and pure > 1 - 1e-9:
            message = (
                f"the gas is pure {self.name}, and stays so however much is absorbed; state its inerts, or a removal"
            )
            raise InfeasibleError(Fault(self.key, message))
        if self.allowed <= 0:
            message = f"no finite size removes all of the {self.name}; state the outlet that is allowed, such as 1 ppm"
            raise InfeasibleError(Fault(self.key, message))


def goal_of(problem: Problem, target: Target, outcome: Outcome | None = None) -> Goal:
    """Of any of the problem's targets. With a sump, a share counts from the make-up and not from what circulates."""
    return Goal(replace(problem, target=target), outcome.inlet if outcome and problem.bleed is None else None)
