"""Bracketing the size that meets a target, by rating larger and larger equipment; or saying why none does."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from operator import attrgetter
from typing import Any, Literal

import numpy as np

from column_design.arrays import Array
from column_design.contactors.sizing import feasibility
from column_design.contactors.target import AlreadyMet, Goal, Unmet
from column_design.errors import Fault, InfeasibleError
from column_design.figures import figure
from column_design.numerics.collocation import NotConverged
from column_design.properties.states import GasState, LiquidState

LARGEST = 1e3  # m: a target that needs more is refused
SMALLEST = 1e-9  # m
GROWTH = 2.5
HALVINGS = 14  # of a bracket, which is then narrower than any tolerance

_by_size, _by_shortfall = attrgetter("size"), attrgetter("shortfall")


@dataclass(frozen=True)
class Trial:
    size: float
    solution: Any
    left: float  # what the target measures
    shortfall: float  # above 0 where the target is not met

    @classmethod
    def of(cls, goal: Goal, size: float, solution: Any, left: Array) -> "Trial":
        return cls(size, solution, left.item(), goal.shortfall(left.item()))


class GasUsedUp(InfeasibleError):
    """A gas with no carrier is absorbed whole before the end of the equipment."""


Rating = Callable[[float, Trial | None], Trial]  # of a size, from a nearby trial


@dataclass(frozen=True)
class Miss:
    """A search in which no size met the target. `ended` says why it went no further."""

    best: Trial
    ended: Literal["optimum", "plateau", "size", "pressure"]

    def refusal(self, goal: Goal, gas: GasState, liquid: LiquidState, noun: str = "height", offset: float = 0) -> Unmet:
        """From the phases along the best trial. `offset` is added to its size."""
        reached, size = goal.describe(self.best.left), figure(self.best.size + offset, "m")
        limit = {
            "optimum": f"the best is {reached}, near {size}, and more does worse",
            "plateau": f"the best is about {reached}, which {size} reaches",
            "size": f"the best is {reached}, with {size}",
            "pressure": f"the best is about {reached}, with {size}, which spends much of the pressure",
        }[self.ended]
        if self.ended == "optimum" and abs(self.best.shortfall - goal.shortfall(goal.initial)) < 0.01:
            limit = f"no {noun} improves on the feed, and a large one does worse"
        cause = feasibility.cause(goal.problem, goal, gas, liquid)
        practical = "practical " * (self.ended in ("size", "pressure"))
        message = f"no {practical}{noun} meets it: {cause or 'the transfer is too slow'}; {limit}."
        return Unmet(goal, message, self.best.left, pinched=bool(cause))


def bracket(
    goal: Goal, rate: Rating, first_size: float, *, pinched: bool, reach: Callable[[Trial], float] = lambda _: np.inf
) -> tuple[Trial, Trial] | Miss:
    """A trial that falls short, and a larger one that does not.

    `pinched` says that equilibrium seems to forbid the target. `reach` is the size that would use up the pressure.
    """
    trials = [rate(first_size, None)]
    while (last := trials[-1]).shortfall > 0 and last.size < min(LARGEST, 0.9 * reach(last)):
        if not _stalled(goal, trials):
            trials.append(rate(min(GROWTH * last.size, LARGEST, reach(last)), last))
        elif _is_worse(last, trials[-2]):
            break
        elif beyond := _beyond_a_plateau(goal, rate, last, reach(last), pinched=pinched):
            trials.append(beyond)
        else:
            break
    largest, stalled = trials[-1], _stalled(goal, trials)
    if may_peak := largest.shortfall > 0 and (reach(largest) < np.inf or not _only_gains(goal, largest)):
        _seek_optimum(goal, rate, trials)
    best = min(trials, key=_by_shortfall)
    if best.shortfall <= 0:
        return _first_crossing(goal, rate, trials)
    if may_peak and _is_worse(largest, best):
        return Miss(best, "optimum")
    return Miss(largest, "plateau" if stalled else "size" if largest.size >= LARGEST else "pressure")


def close_in(rate: Rating, low: Trial, high: Trial, free: Callable[[Trial], Trial]) -> Trial:
    """Between a size that falls short and one that does not: `free` the size, and halve the bracket if that fails."""
    failed = None
    for _ in range(HALVINGS):
        near = min(low, high, key=lambda each: abs(each.shortfall))
        if near is not failed and (abs(near.shortfall) < 2 or high.size < 1.1 * low.size):
            failed = near
            with suppress(NotConverged):
                found = free(near)
                if low.size / GROWTH < found.size < high.size * 1.2:
                    return found
        middle = rate(float(np.sqrt(low.size * high.size)), near)
        low, high = (middle, high) if middle.shortfall > 0 else (low, middle)
    raise NotConverged("the size could not be found")


def _only_gains(goal: Goal, largest: Trial) -> bool:
    """One gas alone, at one temperature and pressure, is only cleaned further: any dip is the error of a rating."""
    return (
        feasibility.is_simple(goal.problem) and not goal.in_liquid and largest.shortfall < goal.shortfall(goal.initial)
    )


def _is_worse(one: Trial, other: Trial) -> bool:
    """By more than the error of a rough rating, which is greatest in the remnant that a pinch leaves."""
    return one.shortfall > other.shortfall + 1e-3 + 3e-3 * abs(other.shortfall)


def _stalled(goal: Goal, trials: list[Trial]) -> bool:
    """Whether what more size can gain, by the trend of the last gains, falls well short of the target."""
    last = trials[-1]
    if len(trials) < 3:
        return False
    steps = np.diff(np.log([trial.size for trial in trials[-3:]])) / np.log(GROWTH)
    earlier, later = -np.diff([trial.shortfall for trial in trials[-3:]]) / np.minimum(steps, 1)
    if later < -1e-4:
        return True
    return later <= 0.7 * abs(earlier) + 1e-12 and later < _slight(goal, last)


def _slight(goal: Goal, trial: Trial) -> float:
    """A gain in the shortfall that would not meet the target, nor move the best by more than about a percent."""
    done = float(np.clip(goal.shortfall(goal.initial) - trial.shortfall, 0.01, 1.0))
    return min(0.2 * trial.shortfall, max(0.01 * done, 10 * goal.problem.tolerance * trial.shortfall))


def _beyond_a_plateau(goal: Goal, rate: Rating, last: Trial, reach: float, *, pinched: bool) -> Trial | None:
    """A saturated stream may go on: a liquid as a slow reaction makes room, and a gas as it loses pressure."""
    if (goal.may_be_slow and not pinched) or (goal.stripping and reach < 30 * LARGEST):
        with suppress(NotConverged, InfeasibleError):
            if (far := rate(min(LARGEST, reach), last)).shortfall < last.shortfall - 0.01:
                return far
    return None


def _seek_optimum(goal: Goal, rate: Rating, trials: list[Trial]) -> None:
    """Where another gas displaces this one, the best lies at a middling size: add trials around it."""
    if goal.in_liquid and goal.problem.sump_volume:  # the sump may do best with next to no equipment
        trials.append(rate(1e-3 * trials[0].size, trials[0]))
    best = min(trials, key=_by_shortfall)
    smallest = trials[0]
    while smallest.shortfall < best.shortfall + 1e-3 and best.shortfall > 0 and smallest.size > 1e-3 * trials[0].size:
        trials.append(smallest := rate(smallest.size / GROWTH, smallest))
        best = min(trials, key=_by_shortfall)
        if abs(smallest.shortfall - goal.shortfall(goal.initial)) < 1e-3:
            break
    if not _is_worse(max(trials, key=_by_size), best):
        return
    for factor in GROWTH ** np.array([0.5, 0.25, 0.125]):
        ordered = sorted(trials, key=_by_size)
        place = [trial.size for trial in ordered].index(best.size)
        rise = max(trial.shortfall for trial in ordered[max(place - 1, 0) : place + 2]) - best.shortfall
        if best.shortfall > 0 and rise / 4 > _slight(goal, best):  # a parabola dips by no more than that
            trials += [rate(best.size * step, best) for step in (1 / factor, factor)]
            best = min(trials, key=_by_shortfall)


def _first_crossing(goal: Goal, rate: Rating, trials: list[Trial]) -> tuple[Trial, Trial]:
    high = min((trial for trial in trials if trial.shortfall <= 0), key=_by_size)
    low = max((trial for trial in trials if trial.size < high.size), key=_by_size, default=None)
    while low is None:
        if high.size < SMALLEST:
            raise AlreadyMet(Fault(goal.key, "the equipment whose size is given meets it already; add none"))
        smaller = rate(high.size / 4, high)
        low, high = (smaller, high) if smaller.shortfall > 0 else (None, smaller)
    return low, high
