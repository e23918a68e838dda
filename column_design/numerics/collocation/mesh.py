"""Elements along the equipment, each holding a polynomial by its values at Gauss nodes."""

from dataclasses import dataclass, replace
from functools import cache, cached_property

import numpy as np

from column_design.arrays import Array


@dataclass(frozen=True)
class Element:
    """The discontinuous Galerkin element on [0, 1], for a stream that flows towards 1.

    For dw/dx = f over a width h, with w_up arriving from upstream, its equations are
    `derivative @ w - lift * w_up = h f`. With p nodes the outflow is of order 2p - 1, and stiff terms are damped.
    One node makes it a stirred tank.
    """

    nodes: Array
    weights: Array
    monomials: Array  # nodal values to polynomial coefficients
    derivative: Array
    lift: Array
    inflow: Array  # nodal values to the value at 0
    outflow: Array  # and at 1


@cache
def element(order: int) -> Element:
    nodes, weights = np.polynomial.legendre.leggauss(order)
    nodes, weights = (nodes + 1) / 2, weights / 2
    powers = np.arange(order)
    monomials = np.linalg.inv(nodes[:, None] ** powers)
    slope = (powers * nodes[:, None] ** (powers - 1.0)) @ monomials
    inflow, outflow = monomials[0], monomials.sum(axis=0)
    lift = inflow / weights
    return Element(nodes, weights, monomials, slope + np.outer(lift, inflow), lift, inflow, outflow)


@cache
def tanks(order: int) -> Element:
    """On the same nodes and weights, a stirred tank for each node: only of first order, but it cannot overshoot."""
    shape, unit = element(order), np.eye(order)
    derivative = (unit - np.eye(order, k=-1)) / shape.weights[:, None]
    return replace(shape, derivative=derivative, lift=unit[0] / shape.weights, outflow=unit[-1])


@dataclass(frozen=True, eq=False)
class Mesh:
    """Bed b spans the coordinates b to b + 1, whatever its length, and no element spans two beds."""

    edges: Array
    order: int
    stirred: Array | bool = False  # which elements are `tanks`, as where a reagent runs out and no polynomial fits

    @classmethod
    def uniform(cls, beds: int, elements_per_bed: int, order: int) -> "Mesh":
        return cls(np.arange(beds * elements_per_bed + 1) / elements_per_bed, order)

    @property
    def size(self) -> int:
        return len(self.edges) - 1

    @cached_property
    def widths(self) -> Array:
        return np.diff(self.edges)

    @cached_property
    def is_stirred(self) -> Array:
        return np.zeros(self.size, dtype=bool) | self.stirred

    @cached_property
    def beds(self) -> Array:
        """The bed of each element."""
        return (self.edges[:-1] + self.widths / 2).astype(int)

    @cached_property
    def node_beds(self) -> Array:
        return np.repeat(self.beds, self.order)

    @cached_property
    def nodes(self) -> Array:
        return (self.edges[:-1, None] + self.widths[:, None] * element(self.order).nodes).ravel()

    @cached_property
    def weights(self) -> Array:
        """Of the quadrature over the nodes."""
        return (self.widths[:, None] * element(self.order).weights).ravel()

    def split(self, pieces: Array | int) -> "Mesh":
        """Each element divided into so many equal ones."""
        counts = np.broadcast_to(pieces, self.size)
        parent = np.repeat(np.arange(self.size), counts)
        rank = np.arange(len(parent)) - np.repeat(np.cumsum(counts) - counts, counts)
        starts = self.edges[parent] + self.widths[parent] * rank / counts[parent]
        return Mesh(np.append(starts, self.edges[-1]), self.order, self.is_stirred[parent])

    def graded(self, start: bool, end: bool) -> "Mesh":
        """With the first element, the last, or both, divided ever more finely towards that end."""
        shares = np.array([1 / 16, 1 / 4])
        edges = [self.edges, self.widths[0] * shares * start, self.edges[-1] - self.widths[-1] * shares * end]
        return self._on(np.unique(np.concatenate(edges)))

    def without(self, edges: list[float]) -> "Mesh":
        return self._on(np.setdiff1d(self.edges, edges)) if edges else self

    def _on(self, edges: Array) -> "Mesh":
        return Mesh(edges, self.order, self.is_stirred[np.searchsorted(self.edges, edges[:-1], side="right") - 1])

    def interpolate(self, values: Array, points: Array) -> Array:
        """The polynomials through nodal `values` (nodes, columns), or a tank's own value, at `points`."""
        owner = np.clip(np.searchsorted(self.edges, points) - 1, 0, self.size - 1)
        local = (points - self.edges[owner]) / self.widths[owner]
        basis = (local[:, None] ** np.arange(self.order)) @ element(self.order).monomials
        if (stirred := self.is_stirred[owner]).any():
            walls = np.cumsum(element(self.order).weights)[:-1]
            basis[stirred] = np.eye(self.order)[np.searchsorted(walls, local[stirred])]
        return np.einsum("np,npc->nc", basis, values.reshape(self.size, self.order, -1)[owner])

    def nearest(self, points: Array) -> Array:
        """The node nearest to each point."""
        return np.searchsorted((self.nodes[1:] + self.nodes[:-1]) / 2, points)

    def element_maximum(self, values: Array) -> Array:
        """At each node, the largest of the nodal `values` (nodes, columns) in its element."""
        return np.repeat(values.reshape(self.size, self.order, -1).max(axis=1), self.order, axis=0)
