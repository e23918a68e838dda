"""Fitting the mesh to the solution, and measuring the error that is left."""

from contextlib import suppress
from dataclasses import replace

import numpy as np

from column_design.arrays import Array
from column_design.numerics.collocation.equations import BalanceModel, Equations, Iterate
from column_design.numerics.collocation.mesh import Mesh
from column_design.numerics.collocation.newton import ROUGHLY, TOLERANCE, NotConverged, converge

JUMP_TOLERANCE = 4e-3  # on a smooth profile, the error at the outlets is about the square of this
STEEP = 0.6  # a jump at an inlet that shows a layer far thinner than its element
REMNANT = 0.02  # of what the last element holds: an outlet with less is resolved further
SPARE = 0.25  # of the tolerance: the jump that joined elements may be expected to have
MOST_ROUNDS, JOININGS = 30, 6
MOST_ELEMENTS = 600
FRONT, IDLE_ROUNDS = 8, 2  # stirred elements, beyond which so many rounds that move no outlet are the last
NARROWEST = 1e-9


def resolve(
    model: BalanceModel, solution: Iterate, tolerance: Array | float = JUMP_TOLERANCE, joinings: int = JOININGS
) -> Iterate:
    """Divide the elements of a converged solution until none starts further than `tolerance` from its inflow.

    The pieces start as polynomials, so that stirred tanks remain only in narrow elements at a kink. The first rounds
    also join what a front has left behind, or a thin layer has shrunk away from. It may stop short, at the most rounds
    or elements, or where a front only wanders and the outlets stay: `verify` measures the error of the mesh it leaves.
    """
    idle = 0
    for turn in range(MOST_ROUNDS):
        excess = _jumps(model, solution) / tolerance
        pieces = np.clip(np.ceil(excess.max(axis=1) ** (1 / solution.mesh.order)), 1, 3).astype(int)
        pieces[solution.mesh.widths < NARROWEST] = 1
        emptied = _emptied_outlets(model, solution)
        if (pieces.max() == 1 and not any(emptied)) or pieces.sum() > MOST_ELEMENTS / 2:
            break
        finer = replace(solution.mesh, stirred=solution.mesh.is_stirred & (pieces == 1)).split(pieces)
        if turn < joinings:
            finer = finer.without(_needless_edges(solution.mesh, excess.max(axis=1)))
        steep = excess * tolerance > STEEP
        ends = steep[0, model.forward].any() or emptied[0], steep[-1, ~model.forward].any() or emptied[1]
        finer = finer.graded(*(np.array(ends) & (finer.widths[[0, -1]] > 1e-3 * NARROWEST)))
        solution, earlier = _converge_on(model, solution, finer), solution
        has_front = solution.mesh.is_stirred.sum() > FRONT
        idle = idle + 1 if has_front and difference(model, earlier, solution) < np.min(tolerance) ** 2 else 0
        if idle == IDLE_ROUNDS:
            break
    return solution


def _needless_edges(mesh: Mesh, excess: Array) -> list[float]:
    """Those between elements which as one would still be well within the tolerance.

    A jump goes as a power of the width. The ends are kept, for what is left at an outlet is judged there.
    """
    widest = mesh.widths * (SPARE / (excess + 1e-300)) ** (1 / mesh.order) * ~mesh.is_stirred
    needless, first = [], 1
    for last in range(2, mesh.size - 1):
        if (
            mesh.beds[first] == mesh.beds[last]
            and mesh.edges[last + 1] - mesh.edges[first] < widest[first : last + 1].min()
        ):
            needless.append(mesh.edges[last])
        else:
            first = last
    return needless


def _emptied_outlets(model: BalanceModel, solution: Iterate) -> tuple[bool, bool]:
    """At the start and at the end: whether a stream leaves with a small remnant of what its last element holds.

    An amount that falls straight towards zero fits a polynomial well, whatever the remnant's error or its sign.
    """
    mesh, found = solution.mesh, []
    assert solution.evaluation is not None and solution.jacobian is not None and solution.leaving is not None
    for end, nodes, leaves in ((0, slice(mesh.order), ~model.forward), (-1, slice(-mesh.order, None), model.forward)):
        held, scale = solution.evaluation.carried[nodes].max(axis=0), solution.jacobian.carried_scale[nodes].max(axis=0)
        emptied = leaves & (held > 0.1 * scale) & (solution.leaving[end] < REMNANT * held)
        found.append(bool(emptied.any() and mesh.widths[end] > NARROWEST))
    return found[0], found[1]


def _converge_on(model: BalanceModel, solution: Iterate, mesh: Mesh, closed: bool = False) -> Iterate:
    """The coarser mesh's Jacobian is tried first, unless a kink lies between its nodes."""
    guess, jacobian = solution.on(mesh), None if solution.mesh.is_stirred.any() else solution.jacobian
    guess = replace(guess, unknowns=model.nearest_real(guess.unknowns), jacobian=jacobian, was_converged=True)
    tolerance = TOLERANCE if closed else ROUGHLY
    try:
        found = converge(model, guess, steps=150, tolerance=tolerance, closed=closed)
    except NotConverged:
        if closed or model.sizing or mesh.is_stirred.all():
            raise
        tanks = replace(guess, mesh=replace(mesh, stirred=True), jacobian=None)  # which never stray below zero
        return converge(model, tanks, steps=60, tolerance=tolerance)
    if closed and (found.mesh.is_stirred & ~mesh.is_stirred).sum() > FRONT:
        with suppress(NotConverged):  # they may only have helped on the way, and would spoil the test of the mesh
            again = replace(found, mesh=mesh, jacobian=None, leaving=None, was_converged=True)
            return converge(model, again, steps=8, march=False, closed=True)
    return found


def _jumps(model: BalanceModel, solution: Iterate) -> Array:
    mesh = solution.mesh
    assert solution.jacobian is not None
    scale = mesh.element_maximum(solution.jacobian.carried_scale)[:: mesh.order]
    return np.abs(Equations(model, mesh).jumps(solution)) / scale


def difference(model: BalanceModel, one: Iterate, other: Iterate) -> float:
    """The largest relative change between two solutions, in what leaves the beds and in a length that was found."""
    assert one.leaving is not None and other.leaving is not None and other.jacobian is not None
    equations = Equations(model, other.mesh)
    ends = np.where(model.forward, (equations.last + 1) * other.mesh.order - 1, equations.last * other.mesh.order)
    outlets = (other.leaving - one.leaving) / other.jacobian.carried_scale[ends, equations.variables]
    return float(np.abs(np.append(outlets, 1 - model.lengths(one.parameters) / model.lengths(other.parameters))).max())


def jump_bound(model: BalanceModel, solution: Iterate) -> float:
    """A bound on the mesh's error. On a smooth profile, the error at the outlets goes as its square."""
    return float(np.linalg.norm(_jumps(model, solution).max(axis=1)))


def verify(
    model: BalanceModel, solution: Iterate, tolerance: float, beside: float = 0.0
) -> tuple[Iterate, Iterate, float]:
    """Solve again with every element halved, refining until the two agree. Returns both, and their difference.

    The jumps bound the error, so a mesh whose jumps are already within the tolerance needs no such test. Nor is a
    difference pursued that is less than an error `beside` it, which no mesh would remove.
    """
    if (bound := jump_bound(model, solution)) < tolerance:
        return solution, solution if solution.closed else converge(model, solution, closed=True), bound
    jump_tolerance = JUMP_TOLERANCE
    finer = _converge_on(model, solution, solution.mesh.split(2), closed=True)
    error = difference(model, solution, finer)
    while error > max(tolerance, beside) and jump_tolerance > 1e-6:
        jump_tolerance /= 8
        try:
            solution = resolve(model, solution, jump_tolerance, joinings=0)
            if 2 * solution.mesh.size > finer.mesh.size:
                finer = _converge_on(model, solution, solution.mesh.split(2), closed=True)
                error = difference(model, solution, finer)
        except NotConverged:
            break
    error *= 2 if finer.mesh.is_stirred.any() else 1  # of first order, they leave as much again
    return solution, finer, error
