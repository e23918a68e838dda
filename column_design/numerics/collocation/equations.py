"""The discrete balances on a mesh: their residual, and their factorised Jacobian.

Each of m variables obeys d(carried)/d(distance along its own flow) = source, where both sides are functions of the
m unknowns at that place. Both phases use one quadrature, so what leaves one enters the other exactly, on any mesh.
A variable may instead be mixed: it then carries the same everywhere, which is its feed and the integral of its source.
A few parameters, such as a length to be found, are fixed by as many conditions on what leaves the beds.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import Any, Protocol

import numpy as np

from column_design.arrays import Array
from column_design.numerics.collocation import linear
from column_design.numerics.collocation.mesh import Mesh, element, tanks

DIFFERENCE_STEP = 1e-6
PASSING_THROUGH = 1e3  # times its scale, at most: the terms of what reacts away as fast as it comes
BATCH = 200_000  # places times the square of the variables, in one call of the model: about 60 MB
_MOST_COUPLED = 30  # of more variables, most are as a rule apart from the others, and take less than their square


@dataclass(frozen=True)
class Evaluation:
    carried: Array  # (n, m)
    source: Array  # (n, m) per unit of length
    detail: Any  # the model's own record of these n places
    turnover: Array | None = None  # (n, m) the largest of the terms that make up each source, if it may be small


class BalanceModel(Protocol):
    """A model with m variables, in b beds, with k parameters."""

    forward: Array  # (m,) bool: whether the variable flows towards rising coordinates
    mixed: Array  # (m,) bool: whether it is mixed over the whole length, which is then one bed
    bounded: Array  # (m,) bool: whether one step may change it by no more than its scale
    sizing: bool  # whether the first parameter is the logarithm of a length
    depends_on_length: bool  # whether the sources do

    def evaluate(self, unknowns: Array, beds: Array, frozen: Array, lengths: Array, start: Any) -> Evaluation:
        """At n places, with their `frozen` data. `start` is a pair: an earlier `detail`, and its row for each place."""

    def nearest_real(self, unknowns: Array) -> Array:
        """With just enough added that no amount is negative."""

    def scale(self, mesh: Mesh, unknowns: Array, detail: Any, lengths: Array) -> Array:
        """(n, m): the change in each unknown that would matter there."""

    def lengths(self, parameters: Array) -> Array:
        """(b,)"""

    def added(self, parameters: Array) -> Array:
        """(b, m): what joins each stream as it enters each bed. Linear in all parameters but a length."""

    def conditions(self, leaving: Array, parameters: Array) -> Array:
        """(batch, k) from what leaves each bed (batch, b, m), and (batch, k)."""

    def unclosed(self, leaving: Array, parameters: Array, conditions: Array, balances: Array) -> float:
        """Of one solution: the worst of its conditions (k,) and overall balances (m,), against a recycle's feeds."""

    def holds(self) -> Array:
        """(k,) bool: whether a parameter is an amount that its own condition balances, as in a tank."""

    def parameter_scale(self, carried_scale: Array) -> Array:
        """(k,) from the largest scale of what each variable carries."""


@dataclass(frozen=True)
class Iterate:
    """A state of the equipment, converged or not."""

    mesh: Mesh
    unknowns: Array  # (nodes, m)
    parameters: Array
    frozen: Array  # (nodes, c): data that the model reads and the solver only carries from mesh to mesh
    start: Any = None  # (detail, rows) of a nearby evaluation
    evaluation: Evaluation | None = None  # to be dropped by whoever changes what it rests on
    leaving: Array | None = None  # (b, m); to be dropped by whoever changes the balances
    jacobian: "Jacobian | None" = None  # at or near it, once it has converged
    closed: bool = False  # whether its overall balances were closed as far as they can be
    was_converged: bool = False  # whether it comes from a solution on a coarser mesh

    def on(self, mesh: Mesh) -> "Iterate":
        """Interpolated to another mesh."""
        start = self.start and (self.start[0], self.start[1][self.mesh.nearest(mesh.nodes)])
        values = self.mesh.interpolate(np.hstack([self.unknowns, self.frozen]), mesh.nodes)
        count = self.unknowns.shape[1]
        return Iterate(mesh, values[:, :count], self.parameters, self._bounded(values[:, count:], mesh), start)

    def _bounded(self, frozen: Array, mesh: Mesh) -> Array:
        """A polynomial through a step overshoots; hold each value between those of the nodes on either side of it."""
        after = np.searchsorted(self.mesh.nodes, mesh.nodes)
        around = self.frozen[np.clip(after + np.arange(-2, 2)[:, None], 0, len(self.frozen) - 1)]
        least, most = around.min(axis=0), around.max(axis=0)
        slack = np.minimum((most - least) / 4, np.abs(around).min(axis=0) / 4)
        return np.clip(frozen, least - slack, most + slack)


@dataclass(frozen=True)
class Jacobian:
    """The blocks of the Jacobian, in scaled variables."""

    mesh: Mesh
    at: Array  # (nodes, m) the unknowns
    scale: Array  # (nodes, m)
    carried_scale: Array  # (nodes, m)
    parameter_scale: Array  # (k,)
    carried: Array  # (nodes, m, m) by the scaled unknowns
    source: Array  # (nodes, m, m)
    by_parameters: Array  # (nodes m, k) of the residual
    conditions_by_unknowns: Array  # (k, nodes m)
    conditions_by_parameters: Array  # (k, k)
    updates: tuple[tuple[Array, Array], ...] = ()  # Broyden's, to its inverse: each a step, and what is added along it

    def slopes_on(self, mesh: Mesh, scale: Array) -> tuple[Array, Array]:
        """`carried` and `source` at the nodes of another mesh, by unknowns in its `scale`."""
        carried, source = (
            self.mesh.interpolate(slopes / self.scale[:, None], mesh.nodes).reshape(-1, *slopes.shape[1:])
            * scale[:, None]
            for slopes in (self.carried, self.source)
        )
        return carried, source


class Equations:
    """The balances of one model on one mesh."""

    def __init__(self, model: BalanceModel, mesh: Mesh) -> None:
        self.model, self.mesh = model, mesh
        forward, kinds = model.forward, mesh.is_stirred.astype(int)
        self.count = len(forward)
        self.derivative, self.lift, self.inflow, self.outflow = (
            table[kinds] for table in _directed(mesh.order, tuple(forward))
        )
        self.mixed = np.flatnonzero(model.mixed)
        self.derivative[..., self.mixed] = (mesh.widths[:, None, None] * np.eye(mesh.order))[..., None]
        self.lift[..., self.mixed] = 0.0
        beds = np.arange(mesh.beds[-1] + 1)
        lowest = np.searchsorted(mesh.beds, beds)[:, None]
        highest = np.searchsorted(mesh.beds, beds, side="right")[:, None] - 1
        self.variables = np.arange(self.count)
        self.first, self.last = np.where(forward, lowest, highest), np.where(forward, highest, lowest)

    def evaluated(self, solution: Iterate) -> Iterate:
        lengths = self.model.lengths(solution.parameters)
        found = self.model.evaluate(solution.unknowns, self.mesh.node_beds, solution.frozen, lengths, solution.start)
        return self.adopted(replace(solution, evaluation=found, start=(found.detail, np.arange(len(found.source)))))

    def adopted(self, solution: Iterate) -> Iterate:
        """One that was evaluated on the same nodes, whichever elements were stirred."""
        assert solution.evaluation is not None
        leaving = (self._by_element(solution.evaluation.carried) * self.outflow).sum(axis=1)
        return replace(solution, mesh=self.mesh, leaving=leaving[self.last, self.variables])

    def residual(self, solution: Iterate) -> Array:
        """The nodal balances, flattened, and then the conditions."""
        found, parameters = solution.evaluation, solution.parameters
        assert found is not None and solution.leaving is not None
        balances = self._balances(found.carried, found.source, parameters).ravel()
        if not parameters.size:
            return balances
        return np.append(balances, self.model.conditions(solution.leaving[None], parameters[None]))

    def jumps(self, solution: Iterate) -> Array:
        """(elements, m): how far each polynomial starts from what arrives at it, which measures its local error."""
        assert solution.evaluation is not None
        carried = self._by_element(solution.evaluation.carried)
        return ((carried * self.inflow).sum(axis=1) - self._arriving(carried, solution.parameters)) * ~self.model.mixed

    def imbalance(self, solution: Iterate, residual: Array, carried_scale: Array) -> float:
        """The worst of the overall balances, against its largest term."""
        found, mesh, size = solution.evaluation, self.mesh, carried_scale.max(axis=0)
        assert found is not None
        if found.turnover is not None:
            metres = mesh.weights * self.model.lengths(solution.parameters)[mesh.node_beds]
            terms = metres @ found.turnover + np.abs(found.carried).max(axis=0) + 1e-9 * size
            size = np.where(np.isfinite(terms), np.minimum(terms, PASSING_THROUGH * size), size)
        weights = np.tile(element(mesh.order).weights, mesh.size)
        overall, conditions = (
            weights @ residual[: carried_scale.size].reshape(carried_scale.shape),
            residual[carried_scale.size :],
        )
        assert solution.leaving is not None
        recycled = self.model.unclosed(solution.leaving, solution.parameters, conditions, overall)
        return max(float(np.abs(overall / size).max()), recycled)

    def _by_element(self, values: Array) -> Array:
        return values.reshape(self.mesh.size, self.mesh.order, *values.shape[1:])

    def _arriving(self, carried: Array, parameters: Array) -> Array:
        outflow = np.zeros((self.mesh.size + 2, self.count))
        outflow[1:-1] = (carried * self.outflow).sum(axis=1)
        arriving = np.where(self.model.forward, outflow[:-2], outflow[2:])
        arriving[self.first, self.variables] += self.model.added(parameters)
        return arriving

    def _spans(self, parameters: Array) -> Array:
        return self.mesh.widths * self.model.lengths(parameters)[self.mesh.beds]

    def _balances(self, carried: Array, source: Array, parameters: Array) -> Array:
        carried = self._by_element(carried)
        transport = np.einsum("eijv,ejv->eiv", self.derivative, carried)
        transport -= self.lift * self._arriving(carried, parameters)[:, None]
        gained = self._spans(parameters)[:, None, None] * self._by_element(source)
        if self.mixed.size:
            whole = self.model.added(parameters)[0] + element(self.mesh.order).weights @ gained.sum(axis=0)
            gained[..., self.mixed] = self.mesh.widths[:, None, None] * whole[self.mixed]
        return transport - gained

    def jacobian(self, solution: Iterate, step: float = DIFFERENCE_STEP, near: Jacobian | None = None) -> Jacobian:
        """By finite differences, or else with the slopes of one `near` by, on any mesh and with any parameters."""
        model, mesh, found, unknowns = self.model, self.mesh, solution.evaluation, solution.unknowns
        assert found is not None
        scale = model.scale(mesh, unknowns, found.detail, model.lengths(solution.parameters))
        carried, source = near.slopes_on(mesh, scale) if near else self._differences(solution, scale, step)
        carried_scale = np.abs(carried[:, self.variables, self.variables])
        parameter_scale = model.parameter_scale(carried_scale.max(axis=0))
        by_conditions = self._condition_jacobian(solution, carried, carried_scale, parameter_scale)
        border = self._by_parameters(solution, parameter_scale), *by_conditions
        return Jacobian(mesh, unknowns, scale, carried_scale, parameter_scale, carried, source, *border)

    def _differences(self, solution: Iterate, scale: Array, step: float) -> tuple[Array, Array]:
        """The slopes of what is carried and of its source, with many nodes and variables in each call of the model."""
        found, count, lengths = solution.evaluation, self.count, self.model.lengths(solution.parameters)
        assert found is not None
        carried, source = np.empty((2, scale.size, count))
        size = max(BATCH // (count * min(count, _MOST_COUPLED)), 1)
        for part in (slice(start, start + size) for start in range(0, scale.size, size)):
            rows, variables = np.divmod(np.arange(scale.size)[part], count)
            moved = solution.unknowns[rows] + step * scale[rows] * np.eye(count)[variables]
            beds, frozen = self.mesh.node_beds[rows], solution.frozen[rows]
            there = self.model.evaluate(moved, beds, frozen, lengths, (found.detail, rows))
            carried[part] = (there.carried - found.carried[rows]) / step
            source[part] = (there.source - found.source[rows]) / step
        source[~np.isfinite(source)] = 0.0  # a neighbour that cannot be evaluated only slows the steps
        return carried.reshape(-1, count, count).swapaxes(1, 2), source.reshape(-1, count, count).swapaxes(1, 2)

    def refreshed(self, solution: Iterate, jacobian: Jacobian) -> Jacobian:
        """With what can be brought up to date without asking the model."""
        if jacobian.by_parameters.shape != (solution.unknowns.size, solution.parameters.size):
            return self.jacobian(solution, near=jacobian)
        if self.model.depends_on_length or not self.model.sizing:
            return jacobian
        return replace(jacobian, by_parameters=self._by_parameters(solution, jacobian.parameter_scale))

    def _by_parameters(self, solution: Iterate, parameter_scale: Array) -> Array:
        found, parameters = solution.evaluation, solution.parameters
        assert found is not None
        columns = np.empty((found.carried.size, len(parameters)))
        nothing = np.zeros_like(found.carried)
        for index, step in enumerate(np.diag(parameter_scale)):
            source, size = nothing, 1.0
            if index == 0 and self.model.sizing:
                source, size = found.source, DIFFERENCE_STEP
            moved, new_source = parameters + size * step, source
            if source is not nothing and self.model.depends_on_length:
                new_source = self.evaluated(replace(solution, parameters=moved)).evaluation.source  # type: ignore[union-attr]
            change = self._balances(nothing, new_source, moved) - self._balances(nothing, source, parameters)
            columns[:, index] = change.ravel() / size
        return columns

    def _condition_jacobian(
        self, solution: Iterate, carried: Array, carried_scale: Array, parameter_scale: Array
    ) -> tuple[Array, Array]:
        leaving, parameters = solution.leaving, solution.parameters
        assert leaving is not None
        by_unknowns = np.zeros((len(parameters), self.mesh.size, self.mesh.order, self.count))
        if not parameters.size:
            return by_unknowns.reshape(0, carried_scale.size), np.empty((0, 0))
        leaving_scale = self._by_element(carried_scale).max(axis=1)[self.last, self.variables].ravel()
        steps = DIFFERENCE_STEP * np.append(leaving_scale, parameter_scale)
        points = np.append(leaving, parameters) + np.vstack([np.zeros_like(steps), np.diag(steps)])
        values = self.model.conditions(points[:, : leaving.size].reshape(-1, *leaving.shape), points[:, leaving.size :])
        jacobian = (values[1:] - values[0]) / DIFFERENCE_STEP
        by_leaving = (jacobian[: leaving.size] / leaving_scale[:, None]).reshape(*leaving.shape, -1)
        carried = self._by_element(carried)
        for (bed, variable), last in np.ndenumerate(self.last):
            trace = self.outflow[last, :, variable, None] * carried[last, :, variable]
            by_unknowns[:, last] += by_leaving[bed, variable, :, None, None] * trace
        return by_unknowns.reshape(len(parameters), -1), jacobian[leaving.size :].T

    def factorise(self, solution: Iterate, jacobian: Jacobian, pseudo_step: float) -> Callable[[Array], Array]:
        """A function from a residual to the scaled step that removes it.

        `pseudo_step` is in passes through a bed, and infinite for the steady balances.
        """
        mesh, count, size = self.mesh, self.count, self.mesh.order * self.count
        carried, source = self._by_element(jacobian.carried), self._by_element(jacobian.source)
        # Axes: element, node and variable of the column, node and variable of the row; which is LAPACK's order.
        own = np.einsum("eijv,ejvu->ejuiv", self.derivative, carried, order="C")
        gained = self._spans(solution.parameters)[:, None, None, None] * source
        local = np.einsum("eiuiv->eivu", own)
        local += (mesh.widths / pseudo_step)[:, None, None, None] * carried - gained * ~self.model.mixed[:, None]
        lift = (self.lift[..., None] * np.eye(count)).reshape(-1, size, count)
        outflow = (self.outflow[..., None] * carried).swapaxes(1, 2).reshape(-1, count, size)
        solve = linear.chained(own.reshape(-1, size, size).swapaxes(1, 2), lift, outflow, self.model.forward)
        if self.mixed.size:  # every node of such a variable rests on the integral of its source
            integrals = gained[:, :, self.mixed] * element(mesh.order).weights[:, None, None]
            resting = np.kron(np.repeat(mesh.widths, mesh.order)[:, None], np.eye(count)[:, self.mixed])
            solve = linear.less_product(solve, resting, integrals.transpose(2, 0, 1, 3).reshape(self.mixed.size, -1))
        if solution.parameters.size:
            stored = self.model.holds() * jacobian.parameter_scale / pseudo_step
            corner = jacobian.conditions_by_parameters + np.diag(stored)
            solve = linear.bordered(solve, jacobian.by_parameters, jacobian.conditions_by_unknowns, corner)
        return lambda residual: -solve(residual[:, None])[:, 0]


@lru_cache(maxsize=32)
def _directed(order: int, forward: tuple[bool, ...]) -> list[Array]:
    """The derivative, lift, inflow and outflow of a polynomial and of tanks, turned the way each variable flows."""
    shapes = element(order), tanks(order)
    return [
        np.array([np.where(forward, row[..., None], np.flip(row)[..., None]) for row in rows])
        for rows in zip(*((each.derivative, each.lift, each.inflow, each.outflow) for each in shapes), strict=True)
    ]
