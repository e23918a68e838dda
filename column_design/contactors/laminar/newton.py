"""Newton's method for a marched film, in as few marches as it can.

The flux at one place depends on every place upstream, so the Jacobian is full, where the column's is banded. The mesh,
the liquid's properties and the drift are brought up to date as the steps go. The last step is not marched: the
balances are solved to round-off on the linear model of the last march.
"""

from dataclasses import dataclass, replace

import numpy as np

from column_design.arrays import Array
from column_design.contactors.balances import drift
from column_design.contactors.laminar import layer, uptake
from column_design.contactors.laminar.accuracy import ErrorNorm
from column_design.contactors.laminar.balances import ORDER, FilmBalances, FilmEvaluation, Profile
from column_design.contactors.laminar.uptake import Response
from column_design.numerics.collocation import NotConverged
from column_design.numerics.damping import contraction, is_kept

TOLERANCE = 3e-3  # on the last step, of which the linear model leaves a small share
LAG_TOLERANCE = 5e-4  # on the change in the properties
CONTRACTION = 0.15  # that share, at most
DIFFERENCE_STEP = 3e-4
NEAR = 0.3  # a step below this leads to a profile that can judge its own mesh and properties
SAFE = 0.03  # and one below this is taken without a test
MOST_MARCHES, MOST_ELEMENTS_MARCHED = 40, 400  # in all, for one solution
PATIENCE = 5  # steps that lead nowhere near, or no nearer
MOST_MESHES = 7
RESOLVED = 7  # elements


@dataclass(frozen=True)
class Solved:
    profile: Profile
    found: FilmEvaluation  # of this one profile
    norm: ErrorNorm
    response: Response
    error: float  # the relative error that the iteration leaves
    coarsest: "Solved | None" = None  # of a final solution: the first of the marches, from which another film can start


@dataclass(frozen=True)
class _NewtonStep:
    """Newton's step from one profile, in units of `scale`."""

    profile: Profile
    inverse: Array  # from a residual to the step that removes it
    scale: Array
    step: Array

    @property
    def size(self) -> float:
        return float(np.abs(self.step).max(initial=0.0))

    def taken(self, model: FilmBalances, share: float = 1.0) -> Profile:
        """A film grows by a share of its length, and not of its logarithm: no uptake rises faster than that."""
        change = share * self.step * self.scale
        if self.profile.sizing and change[-1] > 0:
            change[-1] = np.log1p(change[-1])
        return model.moved(self.profile, model.pack(self.profile) + change)


def solve(model: FilmBalances, profile: Profile, refinement: int = 1, near: Response | None = None) -> Solved:
    """Solve the balances from `profile`, with the Jacobian of a `near` march while it serves. Raises NotConverged.

    The coarsest march also fits the mesh.
    """
    last, share, linear, shift_before, floorings = None, 1.0, False, np.inf, 3
    budget, far, meshes, nearly = MOST_ELEMENTS_MARCHED, 0, 0, 0
    for _ in range(MOST_MARCHES):
        if (budget := budget - profile.mesh.size) < 0:
            break
        _refuse_lost_film(model, profile)
        norm = ErrorNorm(model, profile, profile.values)
        if near is None:
            response = uptake.linearise(model, profile, DIFFERENCE_STEP * norm.differenced(), refinement)
        else:
            response = uptake.follow(model, profile, near, refinement)
        step, found = _newton_step(model, norm, response)
        if last is not None:
            ratio = contraction(last.step, last.inverse @ found.residual[0], share)
            if not (np.isfinite(step.size) and (is_kept(ratio, share) or last.size < SAFE)):
                share, linear, near = share / 3, False, None
                if share * last.size < SAFE / 10:
                    break
                profile = last.taken(model, share)
                continue
            linear = share == 1 and ratio < 0.1
        if not np.isfinite(step.size):
            break
        share = min(2 * share, 1 / _reach(model, step))
        if floorings and (floored := _floored(model, profile, step.taken(model, share))) is not None:
            profile, last, near, linear, floorings = floored, None, None, False, floorings - 1
            continue
        if share < 1 or not (linear or step.size < NEAR):
            profile, last, near, far = step.taken(model, share), step, None, far + 1
            if far == PATIENCE and refinement == 1 and not profile.sizing:  # a mesh far too coarse may have no solution
                profile, last, share = _on_halved_mesh(model, profile), None, 1.0
            continue

        solved = _closed(model, step, response)
        profile, lag = _lagged(model, solved)
        mesh = solved.norm.fitted_mesh(solved.found) if refinement == 1 and meshes < MOST_MESHES else profile.mesh
        if mesh is not profile.mesh:
            profile = _without_ripples(model, profile.on(mesh))
            last, near, shift_before, meshes = None, None, np.inf, meshes + 1
            continue
        shift = max(norm.shift(profile), norm.stripping_shift(found.leaving[0], solved.found))
        if shift < TOLERANCE and lag < LAG_TOLERANCE * (4 if refinement == 1 else 1):
            return replace(solved, profile=profile, error=solved.error + CONTRACTION * shift + lag)
        nearly += step.size < TOLERANCE and lag < 10 * LAG_TOLERANCE
        if nearly == PATIENCE:  # only a faint tail still moves; the error says by how much
            return replace(solved, profile=profile, error=solved.error + shift + lag)
        serves = step.size < NEAR and shift < max(0.4 * shift_before, TOLERANCE)
        last, near, shift_before = step if lag < step.size / 10 else None, response if serves else None, shift
    raise NotConverged("no step reduces the imbalance")


def conclude(model: FilmBalances, profile: Profile, response: Response) -> Solved:
    """The solution near `profile` if the liquid took up what `response` says."""
    norm = ErrorNorm(model, profile, profile.values)
    return _closed(model, _newton_step(model, norm, response)[0], response)


def _refuse_lost_film(model: FilmBalances, profile: Profile) -> None:
    """A film that dries out or boils has no profile to converge on. Neither is believed of a first, rough one."""
    streams = model.streams
    if not streams.thermal or profile.sizing:
        return
    streams.refuse_drying(profile.values)
    if profile.mesh.size >= RESOLVED:
        phases = streams.phases(streams.nearest_real(profile.values))
        if np.count_nonzero(phases.liquid.water_pressure > 0.98 * phases.gas.pressure) > ORDER:
            streams.refuse_boiling(phases.gas, phases.liquid)


def _newton_step(model: FilmBalances, norm: ErrorNorm, response: Response) -> tuple[_NewtonStep, FilmEvaluation]:
    """And a batch of evaluations, of which the first is the profile's own."""
    profile, scale = norm.profile, norm.packed(norm.broad)
    vector, steps = model.pack(profile), 1e-6 * scale
    vectors = np.vstack([vector, vector + np.diag(steps)])
    found = model.evaluate(profile, vectors, response.at(vectors))
    residuals = found.residual
    jacobian = (residuals[1:] - residuals[0]).T / 1e-6
    rows = np.abs(jacobian).max(axis=1, initial=0.0)
    try:
        inverse = -np.linalg.inv(jacobian / rows[:, None]) / rows
    except np.linalg.LinAlgError:
        inverse = np.full_like(jacobian, np.nan)
    step = inverse @ residuals[0] if np.isfinite(response.passed.amounts).all() else np.full(1, np.nan)
    return _NewtonStep(profile, inverse, scale, step), found


def _closed(model: FilmBalances, step: _NewtonStep, response: Response) -> Solved:
    """Take the step, and more by the same Jacobian while they shrink. The one that is not taken is the error."""
    profile, size = step.profile, np.inf
    for _ in range(12):
        profile = replace(step, profile=profile).taken(model)
        vector = model.pack(profile)[None]
        found = model.evaluate(profile, vector, response.at(vector))
        step = replace(step, step=step.inverse @ found.residual[0])
        if not 1e-13 < step.size < min(size / 2, NEAR):
            break
        size = step.size
    if not np.isfinite(found.leaving).all():
        raise NotConverged("the film could not be marched")
    return Solved(profile, found, ErrorNorm(model, profile, found.values[0]), response, step.size)


def _reach(model: FilmBalances, step: _NewtonStep) -> float:
    """At least 1: how many times its scale the step changes a temperature, the liquid's flow or the length."""
    streams, profile = model.streams, step.profile
    bounded = model.among(profile, streams.gas_temperature, streams.liquid_flow, streams.liquid_temperature)
    bounded[len(bounded) - profile.sizing :] = True
    return float(np.abs(step.step[bounded]).max(initial=1.0))


def _floored(model: FilmBalances, profile: Profile, stepped: Profile) -> Profile | None:
    """Where a step takes away far more gas than there is, `profile` with that gas alone moved, and none below zero.

    The uptake rises ever more slowly with the gas, so Newton's method overshoots from above, but not from below.
    """
    gas = model.streams.gas
    flows = stepped.values[:, gas]
    wild = flows.min(axis=0) < -0.5 * np.maximum(flows.max(axis=0), model.streams.feed[gas])
    wild &= profile.values[:, gas].max(axis=0) > 0.1 * model.streams.feed[gas]  # and is not all but gone already
    values = profile.values.copy()
    values[:, gas] = np.where(wild, np.clip(flows, 0.0, np.abs(values[:, gas]).max(axis=0)), values[:, gas])
    return replace(profile, values=values) if wild.any() else None


def _without_ripples(model: FilmBalances, profile: Profile) -> Profile:
    """What follows a gas's first dip below zero is a coarser mesh's error, and may be enough to spend a reagent.

    None is left there, or what the target of a film that is being sized will leave.
    """
    values, goal, fed = profile.values.copy(), model.goal, model.streams.feed[model.streams.gas]
    flows, left = values[:: -1 if model.counter_current else 1, model.streams.gas], np.zeros_like(fed)
    if profile.sizing and goal and not (goal.in_liquid or goal.rising):
        left = (model.streams.solutes == goal.target.solute) * fed * goal.allowed / goal.initial
    np.copyto(flows, left, where=np.maximum.accumulate(flows < 0) & (np.abs(flows) < 0.5 * fed))
    return replace(profile, values=values)


def _on_halved_mesh(model: FilmBalances, profile: Profile) -> Profile:
    finer = profile.on(profile.mesh.split(2)) if profile.mesh.size < RESOLVED else profile
    return replace(finer, values=model.streams.nearest_real(finer.values))


def _lagged(model: FilmBalances, solved: Solved) -> tuple[Profile, float]:
    """The profile with the totals and the drift that the march gave, and the greatest change that they make."""
    profile, values, mesh = solved.profile, solved.found.values[0], solved.profile.mesh
    passed, stations = layer.root_area(mesh.nodes) ** 2, layer.coordinates(mesh)[1:]
    phases, _, before = model.conditions(profile.values, profile.drift, profile.length, passed)
    solutes, lagged = model.streams.solutes, profile.drift
    surface, flux = (
        np.column_stack([np.interp(mesh.nodes, stations, each) for each in table[0].T[solutes]])
        for table in (solved.found.passed.surface, solved.found.passed.flux)
    )
    if model.film.estimates_gas_coefficient:
        lagged = drift.updated(before, phases.gas, phases.liquid, solutes, lagged, surface, flux)
    after = model.conditions(values, lagged, profile.length, passed)[2]
    names = ("gas_conductance", "saturation", "diffusivity", "rate_constant", "equilibrium_constant", "layer_thickness")
    ratios = np.column_stack([getattr(after, name) / getattr(before, name) for name in names])
    if model.film.estimates_gas_coefficient:  # kG matters only as far as the gas side takes the driving force
        offered = before.saturation[:, solutes]
        ratios[:, solutes] **= np.minimum(2 * np.abs(offered - surface) / np.maximum(offered + surface, 1e-300), 1.0)
    weights = mesh.weights * layer.area_slope(mesh.nodes)
    change = weights @ np.abs(np.log(np.where(np.isfinite(ratios) & (ratios > 0), ratios, 1.0)))
    return replace(profile, values=values, drift=lagged), float(change.max()) / 2
