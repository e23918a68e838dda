"""The mean over a contact of dc/dt = D c'' + (r - r_bulk) @ stoichiometry, from a fresh liquid, and its error.

Each contact is marched on three nested grids and extrapolated. A state whose estimate is too large goes on to finer
grids by itself.
"""

from dataclasses import dataclass, replace

import numpy as np

from column_design.arrays import Array, take_rows
from column_design.micro.flux import (
    COARSE_ERROR,
    TRANSIENT_TOLERANCE,
    Accuracy,
    DepthProfile,
    Fluxes,
    FluxModel,
    States,
    Theory,
)
from column_design.micro.transient import held_surface, laplace
from column_design.micro.transient.contact import Contact, Resolution, mean_age
from column_design.micro.transient.held_surface import HeldSurface
from column_design.micro.transient.surrogate import TransientSurrogate
from column_design.numerics.richardson import RichardsonTable, richardson
from column_design.properties.reactions.network import Network

_FIRST = Resolution(cells=12, steps=6, tolerance=1e-4)
_COARSE = Resolution(cells=24, steps=12, tolerance=1e-10)
_DRAWN = Resolution(cells=72, steps=16, tolerance=1e-4)
_LEAST_ERROR = 2e-4  # an estimate below this is luck
_ROUGH_ERROR = 2e-2  # of the second grid, below which its extrapolation will do for a rough answer
_MOST_EXCUSED = 1e-2  # the error that one state may keep, where the mean over a bed meets the tolerance
_OF_GAP, _OF_STEP = 0.25, 0.1  # the shares of Richardson's table that add up to the error
_SURFACE_CELLS, _MOST_CELLS = 192, 768  # up to which the surface values are refined, and the fluxes
_CHUNK = 400  # states at a time, so that the work arrays stay in the cache
_OF_SURFACE, _OF_HELD_SURFACE = 0.7, 10.0  # the error allowed in a surface value, in tolerances
_FIRST_SHIFT, _LAST_SHIFT = 30.0, 2.0  # and the last correction of a held surface, on the first two grids and later


@dataclass(frozen=True)
class _Level:
    """The table of means on one grid, and the surface values that were held for it, if any were."""

    table: Array
    held: HeldSurface | None


@dataclass(frozen=True)
class TransientModel:
    network: Network
    theory: Theory
    accuracy: Accuracy = "full"

    def fluxes(self, states: States, start: Array | None = None) -> Fluxes:
        """A march cannot start from a nearby one, so `start` is not used."""
        species = len(self.network.species)
        table = np.zeros((len(states.bulk), 2 * species + len(self.network.reactions)))
        error, valid = np.full(len(table), np.inf), np.flatnonzero(_makes_sense(self.network, states))
        with np.errstate(all="ignore"):
            for first in range(0, len(valid), _CHUNK):
                rows = valid[first : first + _CHUNK]
                table[rows], error[rows] = self._means(take_rows(states, rows))
        failed = ~np.isfinite(table).all(axis=1) | np.isnan(error)
        table[failed], error[failed] = 0.0, np.inf
        interface, surface, excess_rate = np.hsplit(table, [species, 2 * species])
        return Fluxes(interface, excess_rate, np.maximum(surface, 0.0), error)

    def depth_profile(self, states: States, answer: Fluxes | None = None) -> DepthProfile | None:
        """At the end of the contact; for surface renewal, at the surface's mean age."""
        with np.errstate(all="ignore"):
            contact = Contact.of(self.network, states, theory := self.theory)
            held = None
            if _holds(contact) and answer:
                held = held_surface.first_guess(contact, answer)
            elif _holds(contact):
                held = _next_level(contact, _FIRST.doubled(), [], 10 * TRANSIENT_TOLERANCE).held
            if theory.name == "surface-renewal":
                contact = replace(contact, theory=replace(theory, name="penetration"), time=mean_age(states, theory))
            marched = contact.follow(_DRAWN, None if held is None else held.value)
        depth, concentration = marched.depth[0], np.maximum(marched.concentration[0], 0.0)
        reach = 5 * np.sqrt(states.diffusivity.max() * contact.time[0])
        shown = depth <= (np.inf if theory.name == "finite-layer" and states.layer_thickness[0] < 4 * reach else reach)
        return None if marched.failed[0] else DepthProfile(depth[shown], concentration[shown])

    def surrogate(self) -> FluxModel:
        return TransientSurrogate(self.network)

    def _means(self, states: States) -> tuple[Array, Array | float]:
        if linear := laplace.reaction_of(self.network, self.theory):
            return laplace.means(linear, states, self.theory), 0.0
        contact = Contact.of(self.network, states, self.theory)
        if self.accuracy == "coarse":
            return _next_level(contact, _COARSE, [], 1e-8).table, COARSE_ERROR
        first = _next_level(contact, _FIRST, [], _FIRST_SHIFT * TRANSIENT_TOLERANCE)
        second = _next_level(contact, _FIRST.doubled(), [first], _FIRST_SHIFT * TRANSIENT_TOLERANCE)
        table, gases = richardson(first.table, second.table), self.network.volatile.nonzero()[0]
        error = (np.abs(table - second.table)[:, gases] / contact.flux_scale(table)).max(axis=1)
        if self.accuracy == "rough" and (error < _ROUGH_ERROR).all():
            return table, error
        # An answer that is within the tolerance already may well be the last, and so is tested on a third grid.
        if states.slack and TRANSIENT_TOLERANCE < np.average(error, weights=states.weight) < states.slack:
            return table, error
        slack = 0.0 if states.weight is None else states.slack * states.weight.sum()
        return _refine(contact, _FIRST.doubled().doubled(), [first, second], slack)


def _makes_sense(network: Network, states: States) -> Array:
    """(n,) whether a state can be marched. One that cannot must not share a linear system with the others."""
    finite = np.hstack([states.bulk, states.saturation, states.rate_constant[:, ~network.instantaneous]])
    positive = np.column_stack([states.diffusivity, states.liquid_coefficient, states.reference_diffusivity])
    return (
        ((finite >= 0) & (finite < np.inf)).all(axis=1)
        & ((positive > 0) & (positive < np.inf)).all(axis=1)
        & (states.gas_conductance[:, network.volatile] > 0).all(axis=1)
        & (states.layer_thickness > 0)
    )


def _holds(contact: Contact) -> bool:
    """Whether the surface values are unknowns of the whole contact."""
    conductance = contact.states.gas_conductance[:, contact.network.volatile]
    return contact.theory.gas_side == "mean" and bool(np.isfinite(conductance).any())


def _next_level(contact: Contact, resolution: Resolution, levels: list[_Level], limit: float) -> _Level:
    """Solve on one more grid. Held surface values start from where the coarser grids point."""
    if not _holds(contact):
        return _Level(contact.means(resolution), None)
    known = [level.held for level in levels if level.held is not None]
    start = known[-1] if known else held_surface.first_guess(contact)
    if len(known) > 1:
        step = (start.value - known[-2].value) / 4
        start = replace(start, value=np.maximum(start.value + step, start.value / 2))
    return _Level(*held_surface.solve(contact, resolution, start, limit))


def _refine(contact: Contact, resolution: Resolution, levels: list[_Level], slack: float) -> tuple[Array, Array]:
    """The extrapolated table and its error, from `levels` and as many finer grids as each state needs."""
    levels = [*levels[-2:], _next_level(contact, resolution, levels, _LAST_SHIFT * TRANSIENT_TOLERANCE)]
    table, gap, step = RichardsonTable.of(*(level.table for level in levels))
    errors = _OF_GAP * np.abs(gap) + _OF_STEP * np.abs(step)
    gases = np.flatnonzero(contact.network.volatile)
    error = (errors[:, gases] / contact.flux_scale(table)).max(axis=1, initial=_LEAST_ERROR)
    rough = ~(error <= TRANSIENT_TOLERANCE)
    if (weight := contact.states.weight) is not None:
        # The states' slack pays for the smallest excesses, and what is left of it goes on with the others.
        excess = weight * (np.where(error <= _MOST_EXCUSED, error, np.inf) - TRANSIENT_TOLERANCE)
        order = np.argsort(excess)
        rough[order[np.cumsum(excess[order]) <= slack]] = False
        slack -= excess[~rough].sum()
    if resolution.cells < _SURFACE_CELLS:
        # Where the gas side controls, the flux hides an error in the surface value, and so in E. A bed only reports it.
        surfaces = gases + len(contact.network.species)
        scale = table[:, surfaces] + (contact.states.bulk + 1e-9 * contact.states.saturation)[:, gases]
        allowed = (_OF_HELD_SURFACE if _holds(contact) else _OF_SURFACE) * TRANSIENT_TOLERANCE
        rough |= (errors[:, surfaces] > allowed * scale).any(axis=1)
    # A failure on a coarse grid need not recur on a finer one, but one on the finest is final.
    rough = np.flatnonzero(rough & ~np.isnan(levels[-1].table[:, 0]))
    if rough.size and resolution.cells < _MOST_CELLS:
        levels = [take_rows(level, rough) for level in levels]
        table[rough], error[rough] = _refine(contact.rows(rough), resolution.doubled(), levels, slack)
    return table, error
