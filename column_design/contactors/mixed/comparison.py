"""A column that was solved, under another correlation: its size and uptake to 1 %, for a fraction of the cost.

The streams pass through much the same states, at other places. So that solution is the start, on half of its elements,
and its correction to the theory needs little mending. No finer mesh tests the answer, and its balances are not closed.
"""

from dataclasses import replace

import numpy as np

from column_design.arrays import Array
from column_design.contactors import local
from column_design.contactors.mixed.balances import ColumnBalances, Detail
from column_design.contactors.mixed.correction import applied, fitted
from column_design.contactors.mixed.findings import outcome
from column_design.contactors.mixed.resizing import Restart
from column_design.contactors.mixed.sampling import sample, subject
from column_design.contactors.mixed.sizing import practical
from column_design.contactors.outcome import Outcome
from column_design.micro.flux import COARSE_ERROR, Theory
from column_design.numerics import collocation
from column_design.numerics.collocation import Equations, Iterate, Mesh, NotConverged

ERROR = 1e-2  # in the size, and in the number of transfer units
NEAR = 5e-2  # Newton's step, at which the states are near enough for the theory to be asked there
JUMPS = {4: 0.03, 6: 0.01}  # by order: an exponential decay then errs by 0.2 % of its transfer units
WARMTH_JUMP = 0.3  # in the gas's temperature and water, whose thin layer at an end hardly touches the uptake
UNFELT = 2e-3  # what may be left of Newton's step, or of the correction
DRIFT = 6e-3  # a change in it that is left out; less near equilibrium, which magnifies it
SETTLED = 8e-2  # a pass that moves the outlets less leaves under a tenth of that
MOST_PASSES = 8
STRAIGHT = 3.0  # K: over a liquid that warms more, the sources bend too much for the earlier slopes to serve


def compared(model: ColumnBalances, start: Restart) -> Outcome:
    """Raises NotConverged where it takes a full solution."""
    solution = _near(model, _guess(model, start.coarse))
    jump = np.full(model.streams.count, JUMPS[solution.mesh.order])
    jump[model.streams.steam] = jump[model.streams.gas_temperature] = WARMTH_JUMP
    has_kink = solution.mesh.is_stirred.any()
    solution = collocation.resolve(model, solution, collocation.JUMP_TOLERANCE if has_kink else jump)
    solution, theory, reason = _corrected(model, solution)
    solution = practical(solution) if model.sizing else solution
    restart = replace(start, model=model, coarse=solution, solution=solution)
    return replace(outcome(model, solution, theory, reason, ERROR), restart=restart)


def _near(model: ColumnBalances, guess: Iterate) -> Iterate:
    """A trace may move by decades. The earlier slopes then still serve, once they are put on its new scale."""
    if guess.jacobian is not None:
        try:
            return collocation.converge(model, guess, steps=0, tolerance=NEAR)
        except NotConverged as failure:
            if not (last := failure.last):
                raise
            guess = replace(last, jacobian=Equations(model, last.mesh).jacobian(last, near=guess.jacobian))
    return collocation.converge(model, guess, steps=14, march=False, tolerance=NEAR)


def _corrected(model: ColumnBalances, solution: Iterate) -> tuple[Iterate, Theory, str]:
    """The theory is asked until a pass hardly moves the states. After that, only the drift is mended."""
    assert solution.evaluation is not None
    theory, reason = local.choose_theory(model.problem, solution.evaluation.detail.states, packed=True)
    tolerance, is_settled = UNFELT * _step_per_error(model, solution), False
    for turn in range(MOST_PASSES):
        assert solution.evaluation is not None
        mesh, detail, earlier = solution.mesh, solution.evaluation.detail, solution
        wanted = detail.transfer
        if not (is_settled or _gas_side_decides(model, mesh, detail, theory)):
            wanted = sample(model, mesh, detail, theory, ERROR, turn)[0]
        saturation, bulk = detail.states.saturation[:, subject(model)], detail.states.bulk[:, subject(model)]
        driven = np.average(np.abs(saturation - bulk) / (saturation + bulk + 1e-300), weights=mesh.weights)
        frozen, mismatch = fitted(model, solution, wanted, DRIFT * driven)
        if mismatch > UNFELT:
            solution = applied(model, solution, frozen, tolerance)
        elif is_settled:
            return solution, theory, reason
        else:
            solution = collocation.converge(model, solution, tolerance=tolerance)
        is_settled = collocation.difference(model, earlier, solution) < SETTLED
    raise NotConverged("the theory's correction does not settle")


def _step_per_error(model: ColumnBalances, solution: Iterate) -> float:
    """Newton's scaled step for a relative error in the transfer units. It is small where the phase that is cleaned
    gives up little, and where it leaves with far less than its last element holds."""
    assert solution.evaluation is not None and solution.leaving is not None and solution.jacobian is not None
    streams, gas, found = model.streams, subject(model), solution.evaluation
    both = np.vstack([found.carried, solution.leaving]), solution.jacobian.carried_scale
    if streams.flowing and found.detail.absorbed[:, gas].sum() > 0:
        amounts = [streams.solute_flows(each)[:, gas] for each in both]
    else:
        amounts = [streams.amounts(each[:, streams.totals]) @ model.problem.network.forms[gas] for each in both]
    held, scale = (np.abs(each) + 1e-100 for each in amounts)
    return float(np.clip(np.log(held.max() / held.min()) * held.min() / scale.min(), 1e-3, 1.0))


def _gas_side_decides(model: ColumnBalances, mesh: Mesh, detail: Detail, theory: Theory) -> bool:
    """Whether the flux is so near all that the gas side can carry that no theory of the liquid would move it."""
    if theory.name == "finite-layer" or not model.problem.has_ordinary_interface:
        return False  # the film knows nothing of a layer whose reagent is spent, or of a hot interface
    gas, states = subject(model), detail.states
    film, most = detail.film[:, gas], states.gas_conductance[:, gas] * states.saturation[:, gas]
    doubt = 2 * COARSE_ERROR * np.abs(1 - film / most) + np.abs(detail.transfer[:, gas] / film - 1)
    return bool(np.average(doubt, weights=mesh.weights) < UNFELT)


def _guess(model: ColumnBalances, near: Iterate) -> Iterate:
    """At the same states each source is faster by some factor, and so are its slopes; a height to be found is less."""
    equations = Equations(model, mesh := _merged(near.mesh))
    guess = equations.evaluated(replace(near.on(mesh), was_converged=True))
    now, before = guess.evaluation, near.evaluation
    assert now is not None and before is not None

    def faster(now: Array, before: Array) -> Array:
        now, before = np.abs(now) + 1e-300, np.abs(near.mesh.interpolate(before, mesh.nodes)) + 1e-300
        return np.clip(mesh.element_maximum(now) / mesh.element_maximum(before), 0.05, 20.0)

    if np.ptp(now.detail.phases.liquid.temperature) < STRAIGHT and not mesh.is_stirred.any():
        jacobian = equations.jacobian(guess, near=near.jacobian)
        slopes = jacobian.source * faster(now.source, before.source)[..., None]
        guess = replace(guess, jacobian=replace(jacobian, source=slopes), leaving=None)
    if not model.sizing:
        return guess
    widths = mesh.widths / faster(now.detail.absorbed, before.detail.absorbed)[:: mesh.order, subject(model)]
    edges, beds = np.append(0, np.cumsum(widths)), len(model.passages)
    parameters = np.append(guess.parameters[0] + np.log(edges[-1] / beds), guess.parameters[1:])
    return replace(guess, mesh=replace(mesh, edges=edges / edges[-1]) if beds == 1 else mesh, parameters=parameters)


def _merged(mesh: Mesh) -> Mesh:
    """With its elements joined in pairs, within each bed; unless it has a kink."""
    if mesh.is_stirred.any():
        return mesh
    return Mesh(np.union1d(mesh.edges[::2], np.arange(mesh.beds[-1] + 2)), mesh.order)
