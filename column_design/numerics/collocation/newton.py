"""Newton's method on one mesh, with two remedies: stirred tanks where a polynomial overshoots, and pseudo-time."""

from dataclasses import dataclass, replace

import numpy as np

from column_design.arrays import Array
from column_design.numerics.collocation.equations import DIFFERENCE_STEP, BalanceModel, Equations, Iterate, Jacobian
from column_design.numerics.damping import contraction, is_kept

TOLERANCE = 1e-6  # on the scaled step
ROUGHLY = 1e-3  # for a solution that is to be improved upon
NOISE = 1e-5  # a step below this that will not shrink is the rounding error of the model's own inner solvers
CLOSURE, OPEN = 2e-8, 1e-6  # of the overall balances: what is aimed at, and what is worth more Jacobians
FINE_DIFFERENCE, FINE_ROUNDS = 1e-11, 10
REUSE_BELOW = 0.2  # a Jacobian that contracts the step this well serves again
MOST_UPDATES = 8  # that it may bring from earlier solutions
KEPT = 0.02  # of what a tank holds, after one step
HELD_BACK = 0.5  # the best contraction that such a step is credited with
MOST_GROWTH = 30.0  # times a variable's peak, in one step from a profile that is roughly right
FAINT = 0.1  # of its peak: where an amount is less, it is a tail
NEGLIGIBLE = 1e-6  # of its scale: an amount may lie this far below zero
KINKED = 3  # elements: where more overshoot, it is as a rule the step that is too long
LEAST_PSEUDO_STEP, FIRST_PSEUDO_STEP, MOST_PSEUDO_STEP = 1e-20, 1 / 0.3, 1e5  # passes through a bed
CRAWL, CREEP = 6, 20  # pseudo-steps: see `_Pace`
STEADY = np.inf  # the pseudo-step of the steady balances
RUNAWAY = 2e4  # m: a length that is sought and passes this will not be found


class NotConverged(Exception):
    """An attempt failed; the caller may have another way. `last` is where Newton's method had got to."""

    def __init__(self, reason: str, last: Iterate | None = None) -> None:
        super().__init__(reason)
        self.last = last


@dataclass(frozen=True)
class _Attempt:
    solution: Iterate
    residual: Array
    next_step: Array
    contraction: float


class _Linearised:
    """The balances around one solution. A finite `pseudo_step` adds d(carried)/dt, by implicit Euler.

    A `bold` step is judged by what tanks let the next one take, and without its rising tails. That is quick, but can
    go round in circles.
    """

    def __init__(
        self, equations: Equations, solution: Iterate, jacobian: Jacobian, pseudo_step: float, bold: bool
    ) -> None:
        self.bold, self.marching = bold, pseudo_step < STEADY
        self.equations, self.solution, self.jacobian, self.pseudo_step = equations, solution, jacobian, pseudo_step
        self._factorised = equations.factorise(solution, jacobian, pseudo_step)
        self._updates = jacobian.updates if len(jacobian.updates) < MOST_UPDATES else ()
        self.here = _Attempt(solution, residual := equations.residual(solution), self.solve(residual), 0.0)
        self.length = float(np.abs(self.here.next_step).max())

    def solve(self, residual: Array) -> Array:
        step = self._factorised(residual)
        for taken, along in self._updates:
            step = step + along * (taken @ step)
        return step

    def moved(self, solution: Iterate, step: Array) -> Array:
        scale = self.jacobian.scale
        return solution.unknowns + scale * step[: scale.size].reshape(scale.shape)

    def allowed(self, solution: Iterate, step: Array) -> Array:
        """Tanks hold no negative amount, so no step need take more than most of what one holds."""
        model, mesh, scale = self.equations.model, self.equations.mesh, self.jacobian.scale
        if not mesh.is_stirred.any():
            return step
        real = model.nearest_real(solution.unknowns)
        slack = NEGLIGIBLE * scale * (real < KEPT**2 * NEGLIGIBLE * scale)  # or a step could leap over a rate's ramp
        spare = self.moved(solution, step) - (KEPT * real - 3 * (real - solution.unknowns) - slack)
        lacking = np.repeat(mesh.is_stirred, mesh.order)[:, None] * (model.nearest_real(spare) - spare)
        return step + np.append(lacking / scale, np.zeros_like(solution.parameters))

    def attempt(self, start: _Attempt, damping: float = 1.0) -> _Attempt:
        solution, step, mesh = start.solution, start.next_step, self.equations.mesh
        taken = self.allowed(solution, damping * step)
        unknowns = self.moved(solution, taken)
        parameters = solution.parameters + damping * self.jacobian.parameter_scale * step[unknowns.size :]
        moved = self.equations.evaluated(replace(solution, unknowns=unknowns, parameters=parameters))
        residual = marched = self.equations.residual(moved)
        if self.marching:
            assert moved.evaluation is not None and solution.evaluation is not None
            gained = moved.evaluation.carried - solution.evaluation.carried
            gained *= np.repeat(mesh.widths, mesh.order)[:, None] / self.pseudo_step
            stored = self.equations.model.holds() * (parameters - solution.parameters) / self.pseudo_step
            marched = residual + np.append(gained, stored)
        next_step = self.solve(marched)
        ratio = contraction(step, next_step, damping)
        if self.bold and ratio > HELD_BACK and (taken != damping * step).any() and np.abs(taken).max() < 3:
            allowed = np.linalg.norm(self.allowed(moved, next_step)) / np.linalg.norm(self.allowed(solution, step))
            ratio = min(ratio, max(float(allowed), HELD_BACK))
        if self.bold and ratio > HELD_BACK and solution.was_converged and not self.marching:
            felt = np.append(~self._rising_tails(solution, step, next_step), np.ones_like(parameters))
            ratio = min(ratio, max(contraction(felt * step, felt * next_step, damping), HELD_BACK))
        return _Attempt(moved, residual, next_step, ratio)

    def _rising_tails(self, solution: Iterate, step: Array, next_step: Array) -> Array:
        """A trace that rises by decades takes ever longer steps, but follows the rest and hardly acts on it."""
        start, rising = solution.unknowns, (step > 0) & (next_step > 0)
        faint = np.abs(start) < FAINT * start.max(axis=0)
        return faint & rising[: start.size].reshape(start.shape) & ~self.equations.model.bounded

    def search(self, dampings: tuple[float, ...]) -> _Attempt | None:
        """The first of these shares of the step that passes Deuflhard's test."""
        if not np.isfinite(self.length):
            return None
        model, step, shape = self.equations.model, self.here.next_step, self.jacobian.scale.shape
        size = self.jacobian.scale.size
        reach = np.abs(step[:size].reshape(shape)[:, model.bounded]).max(initial=1.0)
        if model.sizing:
            reach = max(reach, abs(step[size]))
        if self.solution.was_converged:
            peak = (np.abs(self.solution.unknowns) + self.jacobian.scale).max(axis=0)
            reach = max(reach, np.abs(step[:size].reshape(shape) * self.jacobian.scale / peak).max() / MOST_GROWTH)
        if reach > (2 if self.marching else 30):
            return None
        for damping in dampings:
            try:
                trial = self.attempt(self.here, damping / reach)
            except NotConverged:  # the model cannot even be evaluated so far out
                continue
            if is_kept(trial.contraction, damping / reach):
                return trial
            if self.marching and self.length < NOISE and np.isfinite(trial.contraction):
                return replace(trial, contraction=0.0)
        return None

    def turns_back(self, marched: Array | None) -> bool:
        """Where a reaction feeds itself, a pseudo-step that outlasts its growth runs backwards in time."""
        if marched is None or not self.marching or self.length < NOISE:
            return False
        step = self.here.next_step
        return bool(step @ marched < -max(0.9 * np.linalg.norm(step) * np.linalg.norm(marched), marched @ marched))

    def leap(self) -> _Attempt | None:
        """The steady step, untested. Along a curved valley only a tiny one passes, but the next step mends it."""
        steady = _Linearised(self.equations, self.solution, self.jacobian, STEADY, bold=False)
        trial = steady.attempt(steady.here, min(1.0, 2 / steady.length))
        return trial if np.isfinite(trial.contraction) else None

    def reuse(self, trial: _Attempt, tolerance: float, at_least_once: bool = False) -> _Attempt:
        while at_least_once or (trial.contraction < REUSE_BELOW and np.abs(trial.next_step).max() >= tolerance):
            further, at_least_once = self.updated(trial), False
            if not further.contraction < 1:
                self._updates = ()
                break
            trial = further
        return trial

    def updated(self, trial: _Attempt) -> _Attempt:
        """One more whole step, after which Broyden's update improves the Jacobian and the step that follows."""
        further, taken = self.attempt(trial), trial.next_step
        share = taken @ further.next_step / (taken @ taken)
        if not share < 0.5:
            return further
        self._updates += ((taken, further.next_step / ((1 - share) * (taken @ taken))),)
        return replace(further, next_step=further.next_step / (1 - share))

    def finished(self, trial: _Attempt, closed: bool) -> Iterate:
        """A stiff rate magnifies the least error in the unknowns: go on while the overall balances gain by it."""
        jacobian = replace(self.jacobian, updates=self._updates)
        if not closed:
            return replace(trial.solution, jacobian=jacobian, closed=False)
        best, least = self._closing(trial)
        start = best.solution
        for _ in range(FINE_ROUNDS):  # a stiff trace may be smaller than the differences that were taken
            if not least > 5 * CLOSURE:
                break
            finer = _Linearised(
                self.equations, start, self.equations.jacobian(start, FINE_DIFFERENCE), STEADY, bold=False
            )
            trial, imbalance = finer._closing(finer.here)
            if imbalance < least:
                best, least = trial, imbalance
            if least < OPEN or not np.isfinite((stepped := finer.attempt(finer.here)).contraction):
                break
            start = stepped.solution
        return replace(best.solution, jacobian=jacobian, closed=True)

    def _closing(self, trial: _Attempt) -> tuple[_Attempt, float]:
        """The best of the steps by this Jacobian, and its overall imbalance."""
        best, setbacks = trial, 0
        least = self.equations.imbalance(trial.solution, trial.residual, self.jacobian.carried_scale)
        while least > CLOSURE and setbacks < (3 if least > 5 * CLOSURE else 1):
            trial = self.updated(trial)
            imbalance = self.equations.imbalance(trial.solution, trial.residual, self.jacobian.carried_scale)
            if imbalance < 0.8 * least:
                best, least = trial, imbalance
            else:
                setbacks += 1
        return best, least

    def overshooting(self) -> Array:
        """The polynomial elements that hold a negative amount or pass one on, now or after the step."""
        model, mesh, count = self.equations.model, self.equations.mesh, self.equations.count
        states = np.array([self.solution.unknowns, self.moved(self.solution, np.nan_to_num(self.here.next_step))])
        states = states.reshape(2, mesh.size, mesh.order, count)
        states = np.concatenate([states, (states * self.equations.outflow).sum(axis=2, keepdims=True)], axis=2)
        lacking = (model.nearest_real(states.reshape(-1, count)).reshape(states.shape) - states).max(axis=(0, 2))
        return (lacking > NEGLIGIBLE * self.jacobian.scale[:: mesh.order]).any(axis=1) & ~mesh.is_stirred

    def stirring(self, elements: Array) -> "_Linearised":
        mesh = self.equations.mesh
        equations = Equations(self.equations.model, replace(mesh, stirred=mesh.is_stirred | elements))
        return _Linearised(equations, equations.adopted(self.solution), self.jacobian, self.pseudo_step, self.bold)

    def has_converged(self, trial: _Attempt, tolerance: float) -> bool:
        """Whether the next step is small, on scales that still fit; a trace may have fallen by decades since."""
        solution = trial.solution
        assert solution.evaluation is not None
        if not np.abs(trial.next_step).max() < tolerance:
            return False
        if (np.abs(solution.unknowns - self.jacobian.at) < 0.3 * self.jacobian.scale).all():
            return True
        model, detail = self.equations.model, solution.evaluation.detail
        scale = model.scale(solution.mesh, solution.unknowns, detail, model.lengths(solution.parameters))
        ratio = self.jacobian.scale / scale
        return bool(ratio.max() < 10 and ratio.min() > 0.1)


@dataclass
class _Pace:
    """The pseudo-step and the finite differences for the next Jacobian, from how the steps have gone."""

    pseudo_step: float = STEADY
    difference: float = DIFFERENCE_STEP
    marched: Array | None = None  # the last step, if that was in pseudo-time
    crawled: int = 0  # such steps in a row that hardly contracted
    crept: int = 0  # and that hardly moved

    def after(self, linear: _Linearised, trial: _Attempt) -> _Attempt:
        """Where to go on from."""
        self.marched = linear.here.next_step if linear.marching else None
        self.crawled = self.crawled + 1 if linear.marching and trial.contraction > 2 * REUSE_BELOW else 0
        self.crept = self.crept + 1 if linear.marching and linear.length < ROUGHLY else 0
        if self.crawled == CRAWL or (linear.pseudo_step < self.pseudo_step and linear.length < NOISE):
            self.difference = DIFFERENCE_STEP / 300  # a kink is narrower than the differences
        if self.crept == CREEP and (leap := linear.leap()):
            self.pseudo_step = STEADY
            return leap
        longer = linear.pseudo_step / float(np.clip(2 * trial.contraction, 0.1, 0.3 if self.crept else 1.0))
        self.pseudo_step = longer if longer < MOST_PSEUDO_STEP else STEADY
        return trial


def converge(
    model: BalanceModel,
    guess: Iterate,
    *,
    steps: int = 25,
    march: bool = True,
    tolerance: float = TOLERANCE,
    closed: bool = False,
) -> Iterate:
    """Solve the discrete balances from `guess`, with at most `steps` Jacobians, or raise NotConverged.

    A `guess` may bring its evaluation, and a Jacobian. Where no step succeeds and `march` is set, the balances
    get an accumulation term, as the column itself would start up, which fades as the steps succeed. With `closed`,
    the overall balances are closed as far as rounding allows.
    """
    equations = Equations(model, guess.mesh)
    with np.errstate(all="ignore"):
        solution = equations.evaluated(guess) if guess.evaluation is None else equations.adopted(guess)
        assert solution.evaluation is not None
        if not np.isfinite(solution.evaluation.source + solution.evaluation.carried).all():
            raise NotConverged("the starting profile cannot be evaluated")
        if guess.jacobian is not None:
            jacobian = equations.refreshed(solution, guess.jacobian)
            linear = _Linearised(equations, solution, jacobian, STEADY, bold=guess.was_converged)
            trial = linear.reuse(linear.here, tolerance, at_least_once=guess.leaving is None)
            if linear.has_converged(trial, tolerance):
                return linear.finished(trial, closed)
            solution = trial.solution
        pace = _Pace()
        for count in range(steps):
            if model.sizing and solution.parameters[0] > np.log(RUNAWAY):
                raise NotConverged("the length grows without bound")
            jacobian = equations.jacobian(solution, pace.difference)
            linear = _Linearised(equations, solution, jacobian, pace.pseudo_step, bold=count % 40 < 12)
            linear, trial = _advance(linear, tolerance, march, pace.marched)
            equations, trial = linear.equations, pace.after(linear, trial)
            if not linear.marching and (
                trial is linear.here or linear.has_converged(trial := linear.reuse(trial, tolerance), tolerance)
            ):
                return linear.finished(trial, closed)
            solution = trial.solution
    raise NotConverged(f"{steps} Newton steps were not enough", solution)


def _advance(linear: _Linearised, tolerance: float, march: bool, marched: Array | None) -> tuple[_Linearised, _Attempt]:
    """One step, by the mildest means that succeeds. With nothing left to gain, it is `here`.

    Even a step within the tolerance is tried, since all that is absorbed may be smaller than that.
    """
    while True:
        if not linear.turns_back(marched) and (trial := linear.search((1.0,))):
            return linear, trial
        if not linear.marching and linear.length < max(tolerance, NOISE):
            return linear, linear.here
        if (elements := linear.overshooting()).any():
            if not linear.marching and elements.sum() > KINKED and (trial := linear.search((0.5, 0.2))):
                return linear, trial
            while elements.any():
                linear = linear.stirring(elements)
                elements = linear.overshooting()
            continue
        if not linear.marching and (trial := linear.search((0.5, 0.2, 0.06))):
            return linear, trial
        pseudo_step = min(linear.pseudo_step / 6, FIRST_PSEUDO_STEP)
        if not march or pseudo_step < LEAST_PSEUDO_STEP:
            raise NotConverged("no step reduces the imbalance", linear.solution)
        linear = _Linearised(linear.equations, linear.solution, linear.jacobian, pseudo_step, linear.bold)
