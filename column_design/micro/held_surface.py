"""The gas side of a packed bed: A_i is constant over a contact, and the mean flux obeys N = kG H (C* - A_i).

The held values are found by Newton's method around whole marches. The slopes are taken on the cheapest grid and kept
for the finer ones, where one march and a linear correction are then enough as a rule.
"""

from dataclasses import dataclass, replace

import numpy as np

from column_design.arrays import Array
from column_design.micro import network_film, single_film
from column_design.micro.contact import STIFFNESS, Contact, Resolution

_NUDGE = 3e-3
_MOST_ITERATIONS = 30
_DEAR_CELLS = 192  # from here on, the old slopes get a second try before new ones are taken


@dataclass(frozen=True)
class Held:
    """The V gases' surface values, and the slopes of the table of means with respect to them."""

    value: Array  # (n, V)
    slope: Array | None = None  # (n, columns, V)


def first_guess(contact: Contact) -> Held:
    """The film's surface values."""
    network, states = contact.network, contact.states
    film = (single_film if single_film.applies(network) else network_film).fluxes(network, states, "coarse")
    value = film.interface_concentration + film.interface / (STIFFNESS * states.gas_conductance)
    value = np.where(np.isfinite(film.error)[:, None] & (value > 0), value, states.saturation)
    return Held(value[:, network.volatile])


def settle(contact: Contact, resolution: Resolution, start: Held, limit: float) -> tuple[Array, Held]:
    """The table of means that meets the gas side, and its surface values. nan in the rows that failed.

    The last correction, which is applied by the slopes alone, moves no flux by more than `limit`.
    """
    value = start.value.copy()
    if start.slope is None:
        table, slope = _with_slopes(contact, resolution, value)
    else:
        table, slope = contact.means(resolution, value), start.slope.copy()
    gases = np.flatnonzero(contact.network.volatile)
    rows, part = np.arange(len(value)), contact
    for iteration in range(_MOST_ITERATIONS):
        change = _correction(part, table[rows], slope[rows])
        shift = (slope[rows] @ change[..., None])[..., 0]
        # A surface that does not follow its held value is bare of gas, and near a kink that slopes cannot cross.
        surfaces = gases + len(contact.network.species)
        follows = slope[rows][:, surfaces, np.arange(len(gases))] > 0.9
        follows |= table[rows][:, surfaces] > 0.9 * value[rows]
        # Elsewhere the gas side takes up its share of any error in the shift.
        own = slope[rows][:, gases, np.arange(len(gases))] / part.states.gas_conductance[:, gases]
        moved = np.abs(shift[:, gases]) > limit * np.where(follows, 1 + own, 0.1) * part.flux_scale(table[rows])
        unsettled = (moved | (np.abs(change) > limit**0.5 * _size(part, value[rows]))).any(axis=1)
        table[rows] += shift
        value[rows] = np.maximum(value[rows] + np.nan_to_num(change), value[rows] / 30)
        if not unsettled.any():
            return table, Held(value, slope)
        rows = rows[unsettled]
        part = contact.rows(rows)
        if iteration == 0 and resolution.cells >= _DEAR_CELLS:
            table[rows] = part.means(resolution, value[rows])
        else:
            table[rows], slope[rows] = _with_slopes(part, resolution, value[rows])
    table[rows] = np.nan
    return table, Held(value, slope)


def _size(contact: Contact, value: Array) -> Array:
    states = contact.states
    return value + (1e-2 * states.bulk + states.saturation / STIFFNESS)[:, contact.network.volatile] + 1e-30


def _with_slopes(contact: Contact, resolution: Resolution, value: Array) -> tuple[Array, Array]:
    """One march, in which each state is repeated with each gas's surface value nudged in turn."""
    count, gases = value.shape
    nudge = _NUDGE * _size(contact, value)
    values = value[:, None] + np.eye(gases + 1, gases, -1) * nudge[:, None]
    repeated = contact.rows(np.repeat(np.arange(count), gases + 1))
    tight = replace(resolution, tolerance=min(resolution.tolerance, _NUDGE**2))
    tables = repeated.means(tight, values.reshape(-1, gases)).reshape(count, gases + 1, -1)
    slope = (tables[:, 1:] - tables[:, :1]).transpose(0, 2, 1) / nudge[:, None]
    # A gas's flux cannot fall as its surface value rises, though a coarse march that overshoots may say so.
    own = slice(None), np.flatnonzero(contact.network.volatile), np.arange(gases)
    slope[own] = np.maximum(slope[own], 0.0)
    return tables[:, 0], slope


def _correction(contact: Contact, table: Array, slope: Array) -> Array:
    """Newton's step on A_i + N/(kG H) - C* = 0."""
    fluxes = np.flatnonzero(contact.network.volatile)
    surfaces = fluxes + len(contact.network.species)
    resistance = 1 / contact.states.gas_conductance[:, fluxes]
    miss = table[:, surfaces] + resistance * table[:, fluxes] - contact.states.saturation[:, fluxes]
    jacobian = slope[:, surfaces] + resistance[..., None] * slope[:, fluxes]
    # A slope that is lost in rounding belongs to a gas that is absent; its surface simply follows the held value.
    usable = np.abs(np.linalg.det(np.nan_to_num(jacobian))) > 0
    jacobian = np.where(usable[:, None, None], jacobian, np.eye(len(fluxes)))
    return -np.linalg.solve(jacobian, miss[..., None])[..., 0]
