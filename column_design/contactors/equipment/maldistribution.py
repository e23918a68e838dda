"""Uneven liquid, as two half columns that take 1 + f and 1 - f of the mean (Billingham and Lockett, 2002).

They share the gas evenly, and meet only at the outlets and in the sump. Each is solved as a whole column with all of
the gas, and the two are averaged.
"""

from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import cache, cached_property
from typing import Any

import numpy as np
from scipy.optimize import brentq, root

from column_design.arrays import Array
from column_design.checks import Check
from column_design.contactors.description import Problem
from column_design.contactors.outcome import Outcome, StreamPair
from column_design.contactors.sizing.search import Miss, Trial, bracket
from column_design.contactors.target import Goal
from column_design.errors import ColumnDesignError, ConvergenceError, Fault, InfeasibleError
from column_design.figures import figure, marked
from column_design.numerics.collocation import NotConverged

_KEY = "contactor.maldistribution"
_LOOSEST_SUMP = 1e-2  # of what builds up in it
# Broyden's method starts as plain substitution and needs few solutions; Powell's is for a sump near saturation.
_SUMP_METHODS = {
    "broyden1": {"maxiter": 12, "line_search": None, "fatol": 0.0, "jac_options": {"alpha": -1.0}},
    "hybr": {"eps": 1e-7, "factor": 0.1, "maxfev": 60},
}
_SIDES = ("less", "more")


class _SumpClosed(Exception):
    """Ends the search for the circulating liquid, which is only as exact as the halves."""


def solve(problem: Problem, solve_evenly: Callable[[Problem], Outcome]) -> Outcome:
    """The diameter is that of the evenly wetted column."""
    even = solve_evenly(replace(problem, purpose="answer"))
    column = _Halves(problem, even, solve_evenly)
    return column.sized() if problem.contactor.is_sized else column.rated(None)


class _Halves:
    def __init__(self, problem: Problem, even: Outcome, solve_evenly: Callable[[Problem], Outcome]) -> None:
        self.problem, self.even, self.solve_evenly = problem, even, solve_evenly
        self.streams = even.restart.model.streams
        self.sump = problem.circuit(self.streams, [None], True)
        self.shares = 1 + problem.contactor.maldistribution * np.array([-1, 1])
        self.starts = [even.restart, even.restart]
        self.entering = self._carried(even.inlet)
        # The sump's parameters after those of what circulates: its doses, and a bleed that is not given.
        count = max(len(self.sump.guess()) - len(self.entering[self.streams.liquid]), 0)
        self.controls = even.restart.solution.parameters[len(even.restart.solution.parameters) - count :]

    def sized(self) -> Outcome:
        goal = Goal(self.problem)
        beds = zip(self.problem.contactor.beds, self.even.contactor["beds"] or [], strict=True)

        @cache
        def trial(height: float) -> Trial:
            outcome = self.rated(height)
            return Trial(height, outcome, goal.left(outcome.outlet), goal.shortfall(goal.left(outcome.outlet)))

        def reach(found: Trial) -> float:
            """The height that would take a third of the pressure."""
            drop = found.solution.contactor.get("pressure_drop")
            return found.size * self.problem.gas_feed.pressure / (3 * drop) if drop else np.inf

        first = next(solved["height"] for bed, solved in beds if bed.height is None)
        earlier, last = Trial(0.0, None, goal.initial, goal.shortfall(goal.initial)), trial(first)
        while abs(last.shortfall) < abs(earlier.shortfall):  # the secant method, as long as it gains
            if abs(last.shortfall) < self.problem.tolerance:
                return last.solution
            step = last.shortfall * (last.size - earlier.size) / (earlier.shortfall - last.shortfall)
            if abs(step) > last.size / 2 or (earlier.size and abs(last.shortfall) > 0.7 * abs(earlier.shortfall)):
                break
            earlier, last = last, trial(last.size + step)
        found = bracket(goal, lambda height, _: trial(height), first, pinched=False, reach=reach)
        if isinstance(found, Miss):
            message = (
                f"no height meets the target with the liquid so uneven: the best is about "
                f"{goal.describe(found.best.left)}. Evenly wetted, {figure(self.even.contactor['height'], 'm')} would "
                f"do. Use more {'gas' if goal.stripping else 'liquid'}, or a better distributor"
            )
            raise InfeasibleError(Fault(_KEY, message))
        ends = (each.size for each in found)
        return trial(brentq(lambda height: trial(height).shortfall, *ends, rtol=self.problem.tolerance / 10)).solution

    def rated(self, height: float | None) -> Outcome:
        """`height` is that of each bed that has none."""
        halves, mismatch = self._circulated(height) if self.even.sump else (self._solved(height, self.entering), 0)
        entering, leaving = self.entering, self._mixed(halves)
        if self.even.sump:
            entering, leaving = self._closed(entering, leaving)
        merged = self._merged(halves)
        return replace(
            merged,
            inlet=self.streams.stream(entering) if self.even.sump else self.even.inlet,
            outlet=self.streams.stream(leaving),
            sump=self.sump.sump_outcome(leaving, np.append(entering[self.streams.liquid], self.controls)),
            error=merged.error + mismatch,
        )

    def _solved(self, height: float | None, entering: Array) -> list[Outcome]:
        problem, fed = self.problem, self.streams.stream(entering) if self.even.sump else self.even.inlet
        assert fed.liquid_flow is not None
        beds = tuple(replace(bed, height=bed.height or height) for bed in problem.contactor.beds)
        contactor = replace(problem.contactor, beds=beds, diameter=self.even.contactor["diameter"])
        rating = replace(problem, contactor=contactor, bleed=None, first_liquor=None, batch=None, purpose="answer")
        halves = []
        for share, start in zip(self.shares, self.starts, strict=True):
            feed = replace(fed.liquid_stream, flow=share * fed.liquid_flow)
            halves.append(self.solve_evenly(replace(rating, liquid_feed=feed, start=start)))
        self.starts = [half.restart for half in halves]
        return halves

    def _circulated(self, height: float | None) -> tuple[list[Outcome], float]:
        """The halves with the liquid that the sump returns, and how far its balance is still open."""
        liquid, start = self.streams.liquid, self.entering
        tried: list[tuple[float, Array, list[Outcome]]] = []

        def residual(scaled: Array) -> Array:
            entering = start.copy()
            entering[liquid] += (scaled - 1) * self._scale
            halves = self._solved(height, entering)
            found = (entering - self._closed(entering, self._mixed(halves))[0])[liquid] / self._scale
            tried.append((float(np.abs(found).max()), entering, halves))
            if tried[-1][0] < self.problem.tolerance:
                raise _SumpClosed
            return found

        with suppress(_SumpClosed):
            for method, options in _SUMP_METHODS.items():
                with suppress(ColumnDesignError, NotConverged, np.linalg.LinAlgError):  # a trial liquid may be none
                    root(residual, np.ones(len(self._scale)), method=method, options=options)
        if not tried:
            self._solved(height, start)  # which says why not
        mismatch, self.entering, halves = min(tried, key=lambda each: each[0])
        if mismatch > _LOOSEST_SUMP:
            raise ConvergenceError(Fault(_KEY, "the sump of the two half columns did not converge; try a larger bleed"))
        return halves, mismatch

    @cached_property
    def _scale(self) -> Array:
        """Of what the circulating liquid carries: by how much it differs from the make-up, in the even column."""
        streams, circulating = self.streams, self._carried(self.even.inlet)
        scale = np.abs(circulating - self.sump.feed * (not (self.problem.doses or self.problem.batch)))
        if self.problem.batch:  # a tank may hold next to none of what a pass brings it
            scale[streams.totals] += 1e-2 * np.abs(self.even.absorbed).max()
        scale[streams.totals] += 1e-4 * scale[streams.totals].max() + 1e-9 * np.abs(circulating[streams.totals]).max()
        scale[streams.liquid_flow] += 1e-3 * circulating[streams.liquid_flow]
        if streams.thermal:  # and what a kelvin changes
            scale[-1:] += circulating[streams.liquid_flow] * self.even.inlet.liquid.heat_capacity[0]
        return scale[streams.liquid] + 1e-300

    def _closed(self, entering: Array, leaving: Array) -> tuple[Array, Array]:
        """Both ends, moved alike until the sump balances. What one pass adds is held, so this is nearly linear."""
        liquid, width = self.streams.liquid, len(self._scale)
        scale = np.append(self._scale, self.sump.scale(entering)[width:])
        steps = np.vstack([0 * scale, np.diag(1e-4 * scale)])
        moves = np.zeros((len(steps), len(entering)))
        moves[:, liquid] = steps[:, :width]
        for _ in range(4 + 2 * len(self.controls)):
            parameters = np.append(entering[liquid], self.controls) + steps
            found = np.array(self.sump.conditions((leaving + moves)[:, None], parameters)) / scale[:, None]
            shares = np.linalg.solve(found[:, 1:] - found[:, :1], -found[:, 0])
            entering, leaving = entering + shares @ moves[1:], leaving + shares @ moves[1:]
            self.controls = self.controls + shares @ steps[1:, width:]
        return entering, leaving

    def _carried(self, end: StreamPair, share: float = 1.0) -> Array:
        """What the streams at one end carry, where the liquid is `share` of the mean."""
        carried = self.streams.carried_by(
            replace(end.liquid_stream, flow=(end.liquid_flow or 0.0) / share), end.gas_stream
        )
        carried[self.streams.liquid] *= share
        return carried

    def _mixed(self, halves: Sequence[Outcome]) -> Array:
        return np.mean([self._carried(half.outlet, s) for half, s in zip(halves, self.shares, strict=True)], axis=0)

    def _merged(self, halves: Sequence[Outcome]) -> Outcome:
        """Totals are the mean. The profile is that of the half that does worse: a stripper's is the wetter one."""
        problem = self.problem
        worse = int(
            self.even.absorbed[problem.target.solute if problem.target else problem.transfer.reference_solute] < 0
        )
        drier, wetter = (half.contactor for half in halves)
        contactor = _averaged(self.even.contactor | {"height": drier["height"]}, drier, wetter)
        contactor["beds"] = [
            _averaged(bed, bed, other) for bed, other in zip(drier["beds"] or [], wetter["beds"] or [], strict=True)
        ]
        contactor["flood_fraction"] = wetter["flood_fraction"]
        means = {
            name: np.mean([getattr(half, name) for half in halves], axis=0)
            for name in ("area", "absorbed", "reacted", "transfer_units")
        }
        return replace(
            halves[worse],
            **means,
            contactor=contactor,
            error=max(half.error for half in halves),
            energy_balance=max(half.energy_balance or 0.0 for half in halves) if self.streams.thermal else None,
            checks=self._checks(halves, worse),
            flooding_curve=self.even.flooding_curve,
            restart=self.even.restart,
        )

    def _checks(self, halves: Sequence[Outcome], worse: int) -> list[Check]:
        """Each warning once, with the half that it is of, if not of both."""
        warnings = [check for check in halves[0].checks if check.status != "pass" and check in halves[1].checks]
        for side in (worse, 1 - worse):
            said = {check.name for check in warnings}
            warnings += [
                replace(check, message=f"In the half with {_SIDES[side]} liquid: {marked(check.message)}")
                for check in halves[side].checks
                if check.status != "pass" and check.name not in said
            ]
        passed = [check for check in halves[worse].checks if all(check.name != other.name for other in warnings)]
        note = (
            f"Two half columns take {self.shares[0]:.3g} and {self.shares[1]:.3g} times the mean liquid. The outlets "
            f"are mixed; the profile, the coefficients and the ends are those of the half with {_SIDES[worse]} liquid."
        )
        return [*warnings, *passed, Check("half-columns", "pass", note)]


def _averaged(section: Any, *halves: Any) -> Any:
    """A contactor's or a bed's section, with the halves' mean pressure drop and duty."""
    keys = [key for key in ("pressure_drop", "duty") if section.get(key) is not None]
    return section | {key: float(np.mean([half[key] for half in halves])) for key in keys}
