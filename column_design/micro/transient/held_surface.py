"""The gas side of a packed bed: A_i is constant over a contact, and the mean flux obeys N = kG H (C* - A_i).

The held values are found by Newton's method around whole marches. The Jacobian is taken on the cheapest grid and
kept for the finer ones, where one march and a linear correction are then enough as a rule.
"""

from dataclasses import dataclass, replace

import numpy as np

from column_design.arrays import Array
from column_design.micro.film.scalar import film_model
from column_design.micro.flux import PASSING, Fluxes
from column_design.micro.transient.contact import STIFFNESS, Contact, Resolution

_NUDGE = 3e-3  # relative, for the finite differences
_FOLLOWS = 0.5  # the least share of a held value, or of a change in it, that a surface which follows it takes
_MOST_LEVERAGE = 1e4  # of one gas on another's flux or surface, or on a reaction
_MOST_ITERATIONS = 30
_MOST_FALL, _AT_A_KINK = 30.0, 0.1  # the factor by which a value may fall at once; the share of the limit at a kink


@dataclass(frozen=True)
class HeldSurface:
    """The V gases' surface values, and the Jacobian of the table of means with respect to them."""

    value: Array  # (n, V)
    jacobian: Array | None = None  # (n, columns, V)


def first_guess(contact: Contact, near: Fluxes | None = None) -> HeldSurface:
    """The surface values of an answer `near` by, or else the film's."""
    network, states = contact.network, contact.states
    film = near or film_model(network, "coarse").fluxes(states)
    value = film.interface_concentration + film.interface / (STIFFNESS * states.gas_conductance)
    value = np.where(np.isfinite(film.error)[:, None] & (value > 0), value, states.saturation)
    value = value[:, network.volatile]
    if states.rise is not None:
        known = states.bulk[:, network.volatile] + states.rise
        value = np.where((known > value / 5) & (known < 5 * value), known, value)
    return HeldSurface(value)


def solve(contact: Contact, resolution: Resolution, start: HeldSurface, limit: float) -> tuple[Array, HeldSurface]:
    """The table of means that meets the gas side, and its surface values. nan in the rows that failed.

    The last correction, which is applied by the Jacobian alone, moves no flux by more than `limit`.
    """
    value = start.value.copy()
    if start.jacobian is None:
        table, jacobian = _with_jacobian(contact, resolution, value)
    else:
        table, jacobian = contact.means(resolution, value), start.jacobian.copy()
    gases = np.flatnonzero(contact.network.volatile)
    surfaces, each = gases + len(contact.network.species), np.arange(len(gases))
    rows, part = np.arange(len(value)), contact
    for iteration in range(_MOST_ITERATIONS):
        change = _correction(part, table[rows], jacobian[rows])
        shift = (jacobian[rows] @ change[..., None])[..., 0]
        # A surface that does not follow its held value is bare of gas, and near a kink that a tangent cannot cross.
        follows = jacobian[rows][:, surfaces, each] > _FOLLOWS
        follows |= table[rows][:, surfaces] > _FOLLOWS * value[rows]
        # Elsewhere the gas side takes up its share of any error in the shift.
        own = jacobian[rows][:, gases, each] / part.states.gas_conductance[:, gases]
        moved = np.abs(shift[:, gases]) > limit * np.where(follows, 1 + own, _AT_A_KINK) * part.flux_scale(table[rows])
        size = _size(part, value[rows])
        # With r - r_bulk a trace may be drawn below none, where its flux is linear, and no march can hold it.
        drawn = follows & (value[rows] < limit * size) & (change < -value[rows])
        unmet = ((moved | (np.abs(change) > limit**0.5 * size)) & ~drawn).any(axis=1)
        table[rows] += shift
        value[rows] = np.maximum(value[rows] + np.nan_to_num(change), value[rows] / _MOST_FALL)
        if not unmet.any():
            return table, HeldSurface(value, jacobian)
        rows = rows[unmet]
        part = contact.rows(rows)
        if iteration == 0:  # the old Jacobian gets a second try before a new one is taken
            table[rows] = part.means(resolution, value[rows])
        else:
            table[rows], jacobian[rows] = _with_jacobian(part, resolution, value[rows])
    table[rows] = np.nan
    return table, HeldSurface(value, jacobian)


def _size(contact: Contact, value: Array) -> Array:
    states = contact.states
    return value + (PASSING * states.bulk + states.saturation / STIFFNESS)[:, contact.network.volatile] + 1e-30


def _with_jacobian(contact: Contact, resolution: Resolution, value: Array) -> tuple[Array, Array]:
    """One march, in which each state is repeated with each gas's surface value nudged in turn."""
    count, gases = value.shape
    nudge = _NUDGE * _size(contact, value)
    values = value[:, None] + np.eye(gases + 1, gases, -1) * nudge[:, None]
    repeated = replace(contact.rows(np.repeat(np.arange(count), gases + 1)), family=gases + 1)
    tight = replace(resolution, tolerance=min(resolution.tolerance, _NUDGE**2))
    tables = repeated.means(tight, values.reshape(-1, gases)).reshape(count, gases + 1, -1)
    jacobian = (tables[:, 1:] - tables[:, :1]).transpose(0, 2, 1) / nudge[:, None]
    # A gas's flux cannot fall as its surface value rises, though a coarse march that overshoots may say so.
    own = slice(None), np.flatnonzero(contact.network.volatile), np.arange(gases)
    jacobian[own] = np.maximum(jacobian[own], 0.0)
    # What a faint gas seems to do to the others, beyond all proportion to its own flux, is their rounding.
    most = _MOST_LEVERAGE * (jacobian[own] + contact.states.liquid_coefficient[:, None])[:, None]
    species, column = len(contact.network.species), np.arange(jacobian.shape[1])[:, None]
    most = np.where(column // species == 1, _MOST_LEVERAGE, most)
    return tables[:, 0], np.where(np.abs(jacobian) > most, 0.0, jacobian)


def _correction(contact: Contact, table: Array, jacobian: Array) -> Array:
    """Newton's step on A_i + N/(kG H) - C* = 0."""
    fluxes = np.flatnonzero(contact.network.volatile)
    surfaces = fluxes + len(contact.network.species)
    resistance = 1 / contact.states.gas_conductance[:, fluxes]
    miss = table[:, surfaces] + resistance * table[:, fluxes] - contact.states.saturation[:, fluxes]
    matrix = jacobian[:, surfaces] + resistance[..., None] * jacobian[:, fluxes]
    # A derivative that is lost in rounding belongs to a gas that is absent; its surface simply follows the held value.
    usable = np.abs(np.linalg.det(np.nan_to_num(matrix))) > 0
    matrix = np.where(usable[:, None, None], matrix, np.eye(len(fluxes)))
    return -np.linalg.solve(matrix, miss[..., None])[..., 0]
