"""What would meet a target that no size meets: the least flow, found by sizing the same case at other flows."""

from dataclasses import dataclass, field, replace

import numpy as np

from column_design.arrays import Array
from column_design.contactors.balances import evaporation
from column_design.contactors.description import Problem
from column_design.contactors.equipment import solve_equipment
from column_design.contactors.sizing import feasibility
from column_design.contactors.target import AlreadyMet, Bracketed, Goal, Unmet, as_typed
from column_design.errors import ColumnDesignError, Fault, InfeasibleError
from column_design.figures import figure, marked

STEP = 1.02  # the ratio to which the least flow is bracketed
FAR_OFF = 100.0  # times the present flow: beyond it, a loose bracket says enough
MOST_TRIALS = 12
TOLERANCE = 3e-3


def with_remedy(problem: Problem, refusal: Unmet) -> InfeasibleError:
    goal, message = Goal(problem), marked(refusal.faults[0].message)
    if goal.stripping and goal.target.kind == "removal" and problem.gas_feed.mole_fraction[goal.target.solute] > 0:
        message += f" The removal is from the liquid, whose back-pressure of {goal.name} exceeds what the gas brings."
    share = problem.inputs.get(f"gas.composition.{goal.name}")
    if not goal.stripping and goal.target.kind == "removal" and share and share.origin != "given":
        message += f" The removal is from the gas: its carrier holds so much {goal.name} that it strips none."
        remedy = "To strip it, choose another gas.carrier."
    elif not refusal.pinched:
        remedy = ""
    elif goal.rising:
        remedy = "Feed a richer or a colder gas, or raise the pressure."
        remedy = "Feed a richer or a warmer liquid, or lower the pressure." if goal.stripping else remedy
    elif not problem.liquid.loading(problem.feeds.liquid) and (ions := _held_ions(problem, goal)):  # not of an amine
        remedy = (
            f"The target counts {ions} as {goal.name}, and ions stay behind, since stripping moves the pH their way. "
            'Free them with acid or base in the feed, or set target.form = "free" to count the dissolved gas alone.'
        )
    elif feasibility.barrier(problem, goal):
        remedy = f"a gas that holds less {goal.name}" if goal.in_liquid else "a leaner or a stronger liquid"
        remedy = f"No flow would do: feed {remedy}."
    elif problem.gas_feed.flow is None or goal.in_liquid != goal.stripping:
        remedy = ""
    elif problem.reboiler:
        remedy = "There is too little steam: raise reboiler.duty, or give the height and have the duty found."
    elif problem.has_steam:
        remedy = "There is too little steam: raise gas.flow, or preheat the feed. find.least gives what a height needs."
    elif problem.make_up and not goal.stripping:
        remedy = "Move the set point, or raise the bleed or liquid.flow."
    elif _is_costly(problem) or not problem.seeks_remedy:
        stream = "gas" if goal.stripping else "liquid"
        key = "recirculation.bleed" if problem.bleed and not goal.stripping else f"{stream}.flow"
        remedy = f"Try more {stream}, or another pH or strength: a sweep of {key} at a given size shows what it takes."
    else:
        remedy = _LeastFlow(problem, goal).least(refusal)
    feeds = problem.feeds
    left_out = problem.liquid.aqueous and feeds.gas_flow and not evaporation.is_counted(problem, feeds)
    if left_out and evaporation.swelling(feeds) > evaporation.COUNTED_SWELLING:
        remedy += ' Evaporation is left out, and would change this: set model.heat = "adiabatic".'
    return InfeasibleError(Fault(goal.key, f"{message} {remedy.strip()}".strip()))


def _held_ions(problem: Problem, goal: Goal) -> str:
    """The ions of a stripped solute, where salt holds more of them in the feed than the target allows; else ""."""
    network, feed = problem.network, problem.liquid_feed.concentration
    ions = (goal.forms > 0) & (network.charge != 0)
    held = feed[ions] @ goal.forms[ions] - feed[np.isin(network.species, ("H+", "OH-"))].sum()
    stuck = goal.stripping and goal.in_liquid and held * goal.initial > goal.allowed * (feed @ goal.forms)
    return " and ".join(np.array(network.species)[ions]) if stuck else ""


def _is_costly(problem: Problem) -> bool:
    """Whether a sizing near a pinch is too slow to repeat often: of two half columns, or with several gases that react,
    not all at once."""
    network = problem.network
    fed = network.volatile & (problem.gas_feed.mole_fraction + problem.liquid_feed.concentration > 0)
    rivals = (fed & network.stoichiometry.any(axis=0)).sum() > 1 and not network.instantaneous.all()
    return bool(rivals or problem.contactor.maldistribution)


def _on_line(points: Array, ordinate: float) -> float:
    """The abscissa at which the line through two points has this ordinate."""
    run, rise = points[1] - points[0]
    return float(points[1, 0] + (ordinate - points[1, 1]) * run / rise)


def _on_hyperbola(points: Array, ordinate: float) -> float:
    """Likewise on y = (a + b x)/(1 + c x) through three points, which keeps the cross-ratio of any four."""
    (x0, x1, x2), (y0, y1, y2) = points.T
    ratio = (ordinate - y2) * (y1 - y0) / ((ordinate - y0) * (y1 - y2)) * (x1 - x2) / (x1 - x0)
    return float((x2 - ratio * x0) / (1 - ratio)) if 0 < ratio < 1 else np.inf


@dataclass
class _LeastFlow:
    """The stream that takes the solute up, at factors on its present flow."""

    problem: Problem
    goal: Goal
    best: dict[float, float] = field(default_factory=dict)  # what the target measures, by each factor that misses it

    def least(self, refusal: Unmet) -> str:
        estimate = feasibility.least_factor(self.problem, self.goal)
        self.best[1.0], given = refusal.left, self.problem
        problem, high = replace(given, tolerance=TOLERANCE, profiles=False, purpose="remedy"), np.inf
        low = refused = estimate if refusal.exact else 1.0
        factor = STEP * estimate if estimate > 1 else self._next(low, high, 0)
        for turn in range(1, MOST_TRIALS + 1):
            failure = self._failure(problem, factor)
            if failure and "flood" in str(failure) and problem.contactor.diameter:
                problem = replace(problem, contactor=replace(problem.contactor, diameter=None))
                failure = self._failure(problem, factor)
            low, high = (factor, high) if failure else (low, factor)
            if isinstance(failure, InfeasibleError):
                refused = factor
            if isinstance(failure, Unmet):
                self.best[factor] = failure.left
            if high <= (4 if low > FAR_OFF else 1.005 * STEP) * low or (high == np.inf and self._is_futile()):
                break
            is_confirmed = turn == 1 and estimate > 1 and not failure  # as a rule, equilibrium is right
            factor = estimate if is_confirmed else self._next(low, high, turn)
        if high == np.inf:
            most = max(self.best)
            reached = f"{self._shown(most)} gives at best about {self.goal.describe(self.best[most])}"
            return f"No {self._name()} was found that would do" + f": {reached}" * (most > 1) + "."
        least = estimate if refusal.exact and low == estimate else high
        if high > STEP**3 * refused:
            sentence = f"A {self._name()} of {self._shown(high)} would do, and {self._shown(refused)} would not."
        else:
            sentence = f"The least {self._name()} is {self._shown(least)}, {least:.3g} times the present one, "
            if self.goal.stripping and estimate > STEP**2 * least and feasibility.is_simple(given):
                sentence += "in a bed so tall that its loss of pressure helps. At the inlet's pressure it takes "
                sentence += f"{self._shown(estimate)}, and designs use 1.2 to 1.5 times that."
            else:
                sentence += "in very large equipment; designs use 1.2 to 1.5 times the least."
        if not self.goal.stripping and given.bleed and least * given.bleed > (given.liquid_feed.flow or 0):
            sentence += " That is more than circulates: raise liquid.flow to it too."
        if problem.contactor.diameter != given.contactor.diameter:
            failure = self._failure(replace(problem, contactor=given.contactor), high)
            sentence += f" At that flow {marked(failure.faults[0].message).rstrip('.')}." if failure else ""
        return sentence

    def _failure(self, problem: Problem, factor: float) -> ColumnDesignError | None:
        gas, liquid = problem.gas_feed, problem.liquid_feed
        assert gas.flow is not None and liquid.flow is not None
        if self.goal.stripping:
            problem = replace(problem, gas_feed=replace(gas, flow=factor * gas.flow))
        else:
            flow = factor * (problem.bleed or liquid.flow)
            if problem.bleed and flow < liquid.flow:
                problem = replace(problem, bleed=flow)
            else:  # it all passes once; as a bleed, it would exceed what evaporation leaves
                problem = replace(problem, liquid_feed=replace(liquid, flow=flow), bleed=None)
        try:
            solve_equipment(problem)
        except (AlreadyMet, Bracketed):
            pass
        except ColumnDesignError as failure:
            return failure
        return None

    def _predicted(self) -> float:
        """The factor that meets the target, from the last that miss it; inf if they gain none.

        What is left falls linearly at a counter-current pinch, and as 1/(1 + flow) in co-current flow or a sump. A
        hyperbola is either. Where it levels off short of the target, a power of the flow is taken in its place.
        """
        points, allowed = np.array([(0.0, self.goal.initial), *sorted(self.best.items())])[-3:], self.goal.allowed
        if not points[-2, 1] > points[-1, 1]:
            return np.inf
        if len(points) < 3:
            return _on_line(points, allowed)
        if (factor := _on_hyperbola(points, allowed)) < np.inf:
            return factor
        return float(np.exp(_on_line(np.log(points[-2:]), np.log(allowed))))

    def _is_futile(self) -> bool:
        """Whether even a straight line from the last two misses leads nowhere near."""
        points = np.array(sorted(self.best.items()))[-2:]
        gains = points[0, 1] > points[-1, 1]
        return len(self.best) > 2 and not (gains and _on_line(points, self.goal.allowed) < 1e3 * points[-1, 0])

    def _next(self, low: float, high: float, turn: int) -> float:
        aim = self._predicted() * STEP**0.5
        if high == np.inf:
            return float(np.clip(aim, low * (2 if low > FAR_OFF else min(STEP ** (2 ** max(turn - 1, 0)), 4)), 4 * low))
        if low < aim < high * STEP and (turn < 5 or turn % 2):
            return min(max(aim, low * STEP), high / STEP)
        return float(np.sqrt(low * high))

    def _name(self) -> str:
        return "gas flow" if self.goal.stripping else "bleed (and make-up)" if self.problem.bleed else "liquid flow"

    def _shown(self, factor: float) -> str:
        problem = self.problem
        key, flow, unit = "liquid.flow", problem.liquid_feed.flow, "m3/s"
        if self.goal.stripping:
            key, flow, unit = "gas.flow", problem.gas_feed.flow, "mol/s"
        elif problem.bleed:
            key, flow = "recirculation.bleed", problem.bleed
        assert flow is not None
        return as_typed(problem, key, factor * flow) or figure(factor * flow, unit)
