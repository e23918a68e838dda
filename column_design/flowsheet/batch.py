"""A batch: the contactor is steady at each moment, and its tank follows by backward differences.

Most steps are trials, which keep an earlier correction to the theory. Every few steps an answer renews it, and what
that changes in the gas is spread back over the trials between.
"""

import logging
from collections.abc import Callable
from dataclasses import dataclass, field, replace

import numpy as np

from column_design.arrays import Array
from column_design.contactors.balances.streams import Streams
from column_design.contactors.description import Problem, Purpose
from column_design.contactors.equipment import solve_equipment
from column_design.contactors.margin import at_size
from column_design.contactors.outcome import Outcome, StreamPair
from column_design.contactors.target import Goal, Unmet, goal_of
from column_design.errors import CaseError, ColumnDesignError, ConvergenceError, Fault, InfeasibleError
from column_design.figures import figure, marked
from column_design.flowsheet.liquid_line import made
from column_design.numerics import backward

TOLERANCE, SURVEY_TOLERANCE = 1e-3, 3e-2  # on each step's error, over the change in the tank
LONGEST, SURVEY_LONGEST = 1 / 6, 1 / 2  # steps, of the duration
MOST_GROWTH, MOST_STEPS, SHORTEST = 3.0, 200, 1e-7
RENEWED_AFTER, RENEWAL_TOLERANCE = 4, 1e-3  # steps; and on the answer that renews the correction
KINK = 0.15  # of the fastest rate: a step whose rate is further from the predicted one has met a kink
MINOR = 0.05  # of the largest change: a total that changes less is judged against this
REMNANT = 1e-3  # of what one pass absorbs: likewise, for what a fast reaction leaves of it
OF_TOTAL, OF_FEED = 1e-6, 1e-9  # of each total, and of the solutes that are fed: a smaller change is mostly rounding
HEAT_SCALE = 10.0  # K
NEAR, MOST_SIZINGS = 0.05, 8  # in the logarithm of the outlet: a march this near its target is not repeated
CROSSING_TOLERANCE, MOST_CROSSINGS = 2e-3, 40  # on the time of breakthrough
DRY = 0.05  # of the first volume


@dataclass
class Moment:
    time: float
    held: Array  # what the tank holds, as `Tank` counts it, and then the moles absorbed of each species
    outcome: Outcome
    kinked: bool = False  # whether the step to it met a sudden change, such as a reagent's end: no polynomial spans it
    bias: Array = field(default_factory=lambda: np.zeros(1))  # on the logarithm of each gas's outlet

    @property
    def gas_out(self) -> Array:
        return np.asarray(self.outcome.outlet.gas.mole_fraction[0] * np.exp(self.bias))

    def shortfall(self, goal: Goal) -> float:
        bias = np.broadcast_to(self.bias, self.gas_out.shape)[goal.target.solute]
        return goal.shortfall(goal.left(self.outcome.outlet)) + float(bias)


@dataclass(frozen=True)
class History:
    """`problem` and `outcome` are of the last moment, as one pass of the tank's liquid; `worst` is such a pair too."""

    times: Array
    tanks: list[StreamPair]  # the liquid's "flow" is the tank's volume
    gas_out: Array  # (n, S) mole fractions
    absorbed: Array  # (n, S) mol
    breakthrough: float | None
    missed: list[str]  # the solutes whose target is missed at some time
    usage: dict[str, float]  # of a given size, by each target's key: the most that is left, over what may be
    problem: Problem
    outcome: Outcome
    worst: tuple[Problem, Outcome]


def run_batch(problem: Problem, first: Outcome) -> History:
    """`first` is the contactor with the fresh liquid. A size that is left out serves the worst moment."""
    for goal in (goal_of(problem, target) for target in problem.targets):
        if goal.in_liquid:
            message = "a batch's target is for the gas: remove this one, and read the tank's history in the result"
            raise CaseError(Fault(goal.key, message))
    contactor = problem.contactor
    if not contactor.is_sized and (contactor.diameter or contactor.type == "disk"):
        return _March(problem, first).history(problem)
    survey = _March(replace(problem, profiles=False), first, survey=True)
    widest = max(each.outcome.contactor.get("diameter", 0.0) for each in survey.moments)
    problem = replace(problem, contactor=replace(contactor, diameter=widest or None))
    worst, march = max(survey.moments, key=lambda each: _size(each.outcome)), survey
    sized = march.once(problem, worst, "trial")
    for _ in range(MOST_SIZINGS):
        rating = replace(problem, contactor=at_size(problem, sized))
        rating = replace(rating, profiles=problem.profiles and not contactor.is_sized)
        march = _March(rating, _solved(rating, first, "trial"))
        if not contactor.is_sized:
            return march.history(problem)
        worst = max(march.moments, key=march.shortfall)
        goal = march.governing(worst)
        problem = replace(problem, target=goal.target)
        sized, miss = march.once(problem, worst, "answer"), abs(march.shortfall(worst))
        if miss < NEAR and miss * goal.allowed < TOLERANCE * (goal.initial - goal.allowed):
            return march.history(problem, (worst, sized))
    raise ConvergenceError(Fault("batch", "the size and the tank's history did not settle; give the size"))


def _size(outcome: Outcome) -> float:
    return outcome.contactor.get("outer_radius") or outcome.contactor["height"]


def _solved(problem: Problem, start: Outcome, purpose: Purpose) -> Outcome:
    return solve_equipment(replace(problem, start=start.restart, purpose=purpose))


def _log_ratio(new: Array, old: Array) -> Array:
    return np.where((new > 0) & (old > 0), np.log(new / old), 0.0)


class _March:
    """From the fresh liquid to the end. A `survey` is a rough one, of trials alone."""

    def __init__(self, problem: Problem, first: Outcome, *, survey: bool = False) -> None:
        assert problem.batch is not None and problem.liquid_feed.flow is not None
        self.problem, self.batch, self.survey = problem, problem.batch, survey
        self.streams = streams = Streams(problem, hydraulics=False)
        self.goals = [goal_of(problem, target) for target in problem.targets]
        self.residence = self.batch.volume / problem.liquid_feed.flow
        self.error = self._carried = first.error  # the greatest of any moment, and that of the latest
        fresh = streams.carried_at(first.inlet)[streams.liquid]
        self._gas = streams.carried_at(streams.fresh)[: streams.liquid.start]
        self.moments = [Moment(0.0, np.append(fresh, 0 * first.absorbed), first)]
        self._width, self._slope, self._renewed, self._due = len(fresh), self._rate(first), 0, np.inf
        self._run(
            SURVEY_TOLERANCE if survey else TOLERANCE, self.batch.duration * (SURVEY_LONGEST if survey else LONGEST)
        )

    def _rate(self, outcome: Outcome) -> Array:
        streams = self.streams
        drawn, returned = (streams.carried_at(end)[None] for end in (outcome.inlet, outcome.outlet))
        gain = returned - drawn + (made(streams, outcome.sump.reacted[None]) if outcome.sump else 0.0)
        return np.append(gain[0, streams.liquid] / self.residence, outcome.absorbed)

    def _absorbed(self, moment: Moment) -> float:
        """The moles of the chief gas that have crossed so far, either way."""
        totals = [each.held[self._width :] for each in self.moments if each.time < moment.time]
        return float(np.abs(np.diff([*totals, moment.held[self._width :]], axis=0)).sum(axis=0).max()) + 1e-300

    def _past(self, until: float) -> tuple[Array, Array]:
        """The times and the values since the last kink, or from a point before the start that stands for its slope."""
        moments, before = [each for each in self.moments if each.time < until], 1e-6 * self.residence
        lead = [replace(moments[0], time=-before, held=moments[0].held - before * self._slope)]
        kinks = [index for index, each in enumerate(moments) if each.kinked]
        moments = moments[kinks[-1] :] if kinks else lead + moments
        return np.array([each.time for each in moments]), np.array([each.held for each in moments])

    def _run(self, tolerance: float, longest: float) -> None:
        duration = self.batch.duration
        step = min(longest, max(10 * tolerance**0.5 * self.residence, longest / 30))
        for _ in range(MOST_STEPS):
            now = self.moments[-1].time
            time = duration if now + 1.1 * step >= duration else now + min(step, (duration - now) / 2)
            try:
                moment, error = self._stepped(time, self.moments[-1].outcome, "trial")
            except ColumnDesignError as failure:
                if isinstance(failure, Unmet) or time - now < longest / 20:
                    raise self._refusal(failure, time) from None
                step = (time - now) / 3
                continue
            step = min(longest, (time - now) * float(np.clip(0.9 * (tolerance / error) ** (1 / 3), 0.2, MOST_GROWTH)))
            if error > 2 * tolerance and time - now > SHORTEST * duration:
                continue
            # What earlier steps missed is a smaller share of all that has been absorbed by now.
            self._carried *= min(self._absorbed(self.moments[-1]) / self._absorbed(moment), 1.0)
            is_due = time >= min(duration, self._due) or len(self.moments) - self._renewed >= RENEWED_AFTER
            if is_due and not self.survey:
                moment = self._renew(moment)
            self.moments.append(moment)
            self._carried = float(np.hypot(self._carried, error))
            self.error = max(self.error, self._carried)
            if time == duration:
                return
        raise ConvergenceError(Fault("batch", f"the tank's history took over {MOST_STEPS} steps; shorten the duration"))

    def _stepped(self, time: float, start: Outcome, purpose: Purpose) -> tuple[Moment, float]:
        """From the moments before `time`; and its local error."""
        logging.getLogger(__name__).info("following the batch, at %.0f s", time)
        (times, values), width = self._past(time), self._width
        (base, span), predicted = backward.implicit_step(times, values, time), backward.polynomial(times, values, time)
        guess = np.where((predicted < 0) & (values[-1] > 0), values[-1], predicted)  # a fast rate has no slope at none
        problem = replace(self._fed(self.problem, guess), batch=replace(self.batch, base=base[:width], span=span))
        last = time == self.batch.duration and purpose == "answer"
        problem = problem if last else replace(problem, profiles=False, tolerance=RENEWAL_TOLERANCE)
        outcome = _solved(problem, start, purpose)
        rate = self._rate(outcome)
        held, totals = base + span * rate, len(self.problem.network.basis)
        scale = np.abs(held - self.moments[0].held) + np.abs(rate) * min(self.residence, self.batch.duration) / 2
        scale[:totals] += MINOR * scale[:totals].max() + REMNANT * np.abs(outcome.absorbed).max()
        scale[:totals] += OF_TOTAL * np.abs(held[:totals]) + OF_FEED * self._gas[self.streams.gas].sum()
        liquid = outcome.inlet.liquid
        scale[totals:width] += held[totals] * np.array([MINOR, HEAT_SCALE * liquid.heat_capacity[0]])[: width - totals]
        surprise = np.abs(held - predicted)[:width]
        fastest = np.abs([rate[:totals], self._slope[:totals]]).max()
        sudden = (surprise - TOLERANCE * OF_TOTAL * np.abs(held[:width]))[:totals].max()  # beyond the rounding
        kinked = len(times) > 2 and not self.survey and sudden > KINK * span * fastest
        share = 1.0 if kinked else backward.error_share(times, time, span)
        return Moment(time, held, outcome, kinked), share * float((surprise / (scale[:width] + 1e-300)).max()) + 1e-300

    def _renew(self, trial: Moment) -> Moment:
        answer = self._stepped(trial.time, trial.outcome, "answer")[0]
        since, bias = self.moments[self._renewed].time, _log_ratio(answer.gas_out, trial.gas_out)
        for moment in self.moments[self._renewed + 1 :]:
            moment.bias = bias * (moment.time - since) / (trial.time - since)
        moved = np.abs(answer.outcome.absorbed - trial.outcome.absorbed).max() * (trial.time - since) / 2
        self._carried += (drifted := float(moved) / self._absorbed(answer))
        self._due = trial.time + (trial.time - since) * (TOLERANCE / 2 / (drifted + 1e-300)) ** 0.5
        self._renewed = len(self.moments)
        return answer

    def _tanks(self, *held: Array) -> list[StreamPair]:
        """With each one's volume as the liquid's flow."""
        found = self.streams.streams(np.array([np.append(self._gas, each[: self._width]) for each in held]))
        return [replace(each, liquid_flow=(each.liquid_flow or 0.0) * self.residence) for each in found]

    def _fed(self, problem: Problem, held: Array) -> Problem:
        streams = self.streams
        if streams.swells and held[len(problem.network.basis)] < DRY * self.moments[0].held[len(problem.network.basis)]:
            raise InfeasibleError(Fault("batch.volume", "the tank runs dry; fill it with more, or cool the gas"))
        return replace(problem, liquid_feed=replace(self._tanks(held)[0].liquid_stream, flow=problem.liquid_feed.flow))

    def _refusal(self, failure: ColumnDesignError, time: float) -> ColumnDesignError:
        fault, when = failure.faults[0], f"after {figure(time, 's', 'duration')}"
        if not isinstance(failure, Unmet):
            return type(failure)(Fault(fault.key, f"{when}, {marked(fault.message)}"))
        remedy = "Fill the tank with more or stronger liquid, or give the size to see the time of breakthrough."
        return InfeasibleError(
            Fault("batch.volume", f"the tank does not last: {when}, {marked(fault.message)} {remedy}")
        )

    def once(self, problem: Problem, moment: Moment, purpose: Purpose) -> Outcome:
        """With one pass of the tank's liquid at that moment."""
        try:
            return _solved(self._fed(problem, moment.held), moment.outcome, purpose)
        except ColumnDesignError as failure:
            raise self._refusal(failure, moment.time) from None

    def governing(self, moment: Moment) -> Goal:
        return max(self.goals, key=moment.shortfall)

    def shortfall(self, moment: Moment) -> float:
        return moment.shortfall(self.governing(moment))

    def _breakthrough(self) -> list[Moment]:
        """The moments that were tried in finding it, with the breakthrough last; none if the target always holds."""
        missed = [index for index, each in enumerate(self.moments) if self.shortfall(each) > self.problem.tolerance]
        if not missed or missed[0] == 0:
            return self.moments[:1] if missed else []
        low, high = self.moments[missed[0] - 1 : missed[0] + 1]
        return _crossing(lambda *step: self._stepped(*step)[0], self.shortfall, low, high)

    def history(self, problem: Problem, sized: tuple[Moment, Outcome] | None = None) -> History:
        """For `problem`, whose sizes may be open. `sized` is the worst moment, and the outcome that sizes it."""
        last, tried = self.moments[-1], self._breakthrough() if self.goals and not sized else []
        worst = sized[0] if sized else max(self.moments, key=self.shortfall) if self.goals else last
        final = replace(last.outcome, sump=None)
        if sized:
            rating = replace(self.problem, profiles=problem.profiles, contactor=at_size(problem, sized[1]))
            final = sized[1] if worst is last else self.once(rating, last, "answer")
            bias = _log_ratio(sized[1].outlet.gas.mole_fraction[0], worst.gas_out)
            for moment in self.moments:
                moment.bias = moment.bias + bias
        elif (final.reacted * ~problem.network.reversible < 0).any():  # a spent reagent is a hair below zero
            final = self.once(self.problem, last, "answer")
        closures = [each.energy_balance for each in (final, *(moment.outcome for moment in self.moments))]
        closure = max((each for each in closures if each is not None), default=None)
        final = replace(final, error=max(final.error, self.error), energy_balance=closure)
        moments = {each.time: each for each in [*tried, *self.moments[:-1], Moment(last.time, last.held, final)]}
        rows = [moments[time] for time in sorted(moments)]
        greatest = {goal: max(each.shortfall(goal) for each in self.moments) for goal in self.goals if not sized}
        fed = self._fed(problem, last.held)
        return History(
            times=np.array([each.time for each in rows]),
            tanks=self._tanks(*(each.held for each in rows)),
            gas_out=np.array([each.gas_out for each in rows]),
            absorbed=np.array([each.held[self._width :] for each in rows]),
            breakthrough=tried[-1].time if tried else None,
            missed=[goal.name for goal, shortfall in greatest.items() if shortfall > problem.tolerance],
            usage={goal.key: float(np.exp(shortfall)) for goal, shortfall in greatest.items()},
            problem=fed,
            outcome=final,
            worst=(self._fed(problem, worst.held), sized[1]) if sized else (fed, final),
        )


def _crossing(
    at: Callable[[float, Outcome, Purpose], Moment], shortfall: Callable[[Moment], float], low: Moment, high: Moment
) -> list[Moment]:
    """Between a moment that meets the target and one that does not. The last is the root.

    The first point is an answer, from which the trials that follow take their correction.
    """
    tried: list[Moment] = []
    time = _root(points := [each for each in (low, high) if each.time], shortfall)
    for _ in range(MOST_CROSSINGS):
        if not low.time < time < high.time or len(tried) % 5 == 4:
            time = (low.time + high.time) / 2
        tried.append(moment := at(time, (tried[-1] if tried else low).outcome, "trial" if tried else "answer"))
        low, high = (low, moment) if shortfall(moment) > 0 else (moment, high)
        time = _root([*points, *tried][-min(len(tried) + 1, 3) :], shortfall)
        is_near = abs(time / moment.time - 1) < CROSSING_TOLERANCE / 4 and abs(shortfall(moment)) < NEAR
        if is_near or high.time - low.time < CROSSING_TOLERANCE * high.time:
            return tried
    raise ConvergenceError(Fault("batch", "the time of breakthrough was not found"))


def _root(moments: list[Moment], shortfall: Callable[[Moment], float]) -> float:
    """By inverse interpolation in the logarithm of the time, since a back-pressure grows as a power of it."""
    found, logarithms = np.array([(shortfall(each), np.log(each.time)) for each in moments]).T
    if len(moments) == 1:
        return float(np.exp(logarithms - found)[0])
    others = ~np.eye(len(found), dtype=bool)
    return float(np.exp(logarithms @ np.prod(found / (found - found[:, None]), axis=1, where=others)))
