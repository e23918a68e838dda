"""The unknowns of the Maxwell-Stefan film, and what is asked of them.

Mole fractions x and the warming T - T_bulk live on the nodes. The extent X of each reaction, which is how much of it
has happened above a depth, lives on the face beyond each node. The flux N_0 through the interface and the thermostat m
are repeated at every node, so that one array (unknown, place, node) holds them all.
"""

from __future__ import annotations

from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from column_design.arrays import Array
from column_design.chemistry.kinetics import RateLaw
from column_design.chemistry.network import Network
from column_design.micro.hot.conditions import Conditions

TRACE = 1e-60  # a mole fraction that only keeps a scale from being zero


@dataclass(frozen=True, eq=False)
class Layout:
    """Where each unknown stands, and the part that each species plays."""

    extents: slice
    flux: int
    thermostat: int
    fractions: slice
    warming: int
    carriers: Array  # (S, R + 1) each species' flux per unit of each extent and of N_0
    law: RateLaw
    orders: Array  # (R, S), of the forward rates
    in_rates: Array  # (S,) bool: the solute, and what any rate depends on
    sublinear: Array  # (S,) bool: of an order below 1 in some rate
    returning: Array  # (S,) bool: the products of reversible reactions


@lru_cache(maxsize=16)
def layout(network: Network) -> Layout:
    reactions, species = network.stoichiometry.shape
    change, reversible = network.stoichiometry, network.reversible[:, None]
    limiting = np.where(reversible, np.maximum(-change, 0), change < 0)
    orders = np.where(network.instantaneous[:, None], limiting, network.orders)
    forward, backward = (orders != 0) | (change < 0), reversible & ((orders + change != 0) | (change > 0))
    return Layout(
        extents=slice(0, reactions),
        flux=reactions,
        thermostat=reactions + 1,
        fractions=slice(reactions + 2, reactions + 2 + species),
        warming=reactions + 2 + species,
        carriers=np.vstack([change, network.volatile]).T,
        law=RateLaw(change, orders, network.reversible),
        orders=orders,
        in_rates=(forward | backward).any(axis=0) | network.volatile,
        sublinear=(forward & (orders < 1) | backward & (orders + change < 1)).any(axis=0),
        returning=np.asarray((reversible & (change > 0)).any(axis=0)),
    )


@dataclass(frozen=True)
class Task:
    """The films to be solved. The last two fields are 1, except on the way from an easier problem."""

    conditions: Conditions
    held: Array | None  # (n,) T - T_bulk at the interface; None to find the steady state
    pace: Array  # (n,) factor on every rate
    crowding: Array  # (n,) factor on the terms by which Maxwell-Stefan differs from Fick

    def take(self, rows: Array) -> Task:
        """`rows` are distinct and in order."""
        if len(rows) == len(self.pace):
            return self
        held = None if self.held is None else self.held[rows]
        return Task(self.conditions.take(rows), held, self.pace[rows], self.crowding[rows])


def flux_floor(conditions: Conditions, unknowns: Array) -> Array:
    """A flux that is as good as none, against which errors are judged next to equilibrium."""
    at = layout(conditions.mixture.network)
    fractions = unknowns[at.fractions].max(axis=2)
    return 1e-4 * fractions[conditions.mixture.solute] + 1e-8 * (at.returning @ fractions) + TRACE
