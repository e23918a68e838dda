"""The film's equation for one gas and one irreversible reaction, in closed form where it has one.

Depth x runs from 0 at the interface to 1 in the bulk. A is the dissolved gas, and b = D_B B/(v D_A) is the reagent
in the gas's units. Both have the second derivative K A b, with K = Ha^2/b_bulk, so A - b is linear:

    b = b_bulk + A - A_bulk - f (1 - x),    where f = -A'(0) = Bi (C* - A(0)).

What is left is one equation for A with the flux f as a further unknown. It is solved by finite volumes and Newton's
method, all states in one tridiagonal system, and extrapolated over nested grids.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy.linalg.lapack import dptsv

from column_design.arrays import Array, take_rows
from column_design.micro.flux import COARSE_ERROR, FILM_TOLERANCE, PASSING
from column_design.numerics.richardson import RichardsonTable

_FIRST_CELLS, _COARSE_CELLS, _DRAWN_CELLS, _MOST_CELLS = 6, 16, 128, 1536
# Bounds on the last of Newton's corrections, of which the square is left: on the first grid, a finer one, a lone one.
_FIRST_STEP, _FINER_STEP, _LONE_STEP = 1e-2, 1e-3, 3e-5
_MOST_ITERATIONS = 60
_OF_STEP = np.array([[1 / 300], [1 / 30], [0]])  # the least error of the flux and of A(0), over their last change
_ROUNDING = 1e-14
_NO_REAGENT, _SCARCE = 1e-30, 1e-6  # of the gas
_FAINT = 1e-3  # Ha, below which what reacts is lost in the rounding of what crosses the film
_TINY = 1e-300
_NEAR, _FAR, _STEEPEST = 0.7, 0.3, 1e6  # the grid's stretch at the interface, over E - 1; beside the bulk; and at most


@dataclass(frozen=True)
class FilmGroups:
    """n films. The three concentrations share any one unit, and fluxes come in that unit times D_A/thickness."""

    hatta: Array  # inf for an instantaneous reaction
    supply: Array  # b_bulk, which is q C*; inf for a first-order reaction
    saturation: Array  # C*
    dissolved: Array  # A_bulk
    resistance: Array  # 1/Bi


def solve(film: FilmGroups) -> Array:
    """(4, n) the flux, A(0), the A that reacts in the film and the error, each film by the cheapest way."""
    table, kinetic = _closed_forms(film)
    if kinetic.any():
        film = take_rows(film, kinetic)
        flux, surface, enhancement = estimate(film)
        grid = _Nodes.graded(film, enhancement, flux, _FIRST_CELLS)
        gas, first = _newton(film, grid, _first_guess(grid, surface, enhancement), flux, _FIRST_STEP)
        table[:, kinetic] = _refine(film, grid, gas, [first])
    return table


def solve_coarsely(film: FilmGroups, start: Array | None) -> tuple[Array, Array]:
    """The same on one small grid that is smooth in the inputs, and what a nearby solve may take as its `start`."""
    table, kinetic = _closed_forms(film)
    unknowns = np.full((kinetic.size, _COARSE_CELLS + 1), np.nan)
    if kinetic.any():
        rows = slice(None) if kinetic.all() else kinetic
        nearby = start if start is not None and start.shape == unknowns.shape else unknowns
        table[:, rows], unknowns[rows] = _on_coarse_grid(take_rows(film, rows), nearby[rows])
    return table, unknowns


def profile(film: FilmGroups) -> tuple[Array, Array, float]:
    """Depths, A at each, and the flux, for a single film. The flux is nan if it did not converge."""
    table, kinetic = _closed_forms(film)
    if kinetic[0]:
        flux, surface, enhancement = estimate(film)
        grid = _Nodes.graded(film, enhancement, flux, _DRAWN_CELLS)
        gas, table = _newton(film, grid, _first_guess(grid, surface, enhancement), flux, _LONE_STEP)
        return grid.depth[0], np.append(gas[0], film.dissolved), np.nan if table[3, 0] else table[0, 0]
    (flux, surface), depth = table[:2, 0], np.linspace(0.0, 1.0, _DRAWN_CELLS + 1)
    hatta = film.hatta[0] if film.supply[0] > 0 else 0.0
    if hatta**2 < _ROUNDING or _kinds(film)[1][0]:  # a straight line, down to the front if there is one
        depth = np.union1d(depth, surface / flux) if hatta and 0 < surface < flux else depth
        return depth, np.maximum(surface - flux * depth, 0.0), flux
    depth = np.expm1(np.log1p(hatta) * depth) / hatta
    near, far = (np.exp(-hatta * x) * np.expm1(-2 * hatta * (1 - x)) for x in (depth, 1 - depth))
    return depth, (surface * near + film.dissolved * far) / np.expm1(-2 * hatta), flux


def _kinds(film: FilmGroups) -> tuple[Array, Array]:
    """Which films need the numerical solution, and which are instantaneous. The rest are linear, to round-off."""
    gas, hatta = film.saturation + film.dissolved, np.minimum(film.hatta, 1e50)
    reacting = (hatta > 0) & (film.supply > _NO_REAGENT * gas)
    instantaneous = reacting & ((film.hatta == np.inf) | (_ROUNDING * hatta * gas > gas + film.supply))
    return reacting & (_ROUNDING * film.supply < (1 + hatta) * gas) & ~instantaneous, instantaneous


def _closed_forms(film: FilmGroups) -> tuple[Array, Array]:
    """The table of `solve`, filled in for all films but the kinetic ones; and which those are."""
    kinetic, instantaneous = _kinds(film)
    table = np.zeros((4, kinetic.size))
    for method, chosen in ((_instantaneous, instantaneous), (_first_order, ~(kinetic | instantaneous))):
        if chosen.any():
            table[:3, chosen] = method(film if chosen.all() else take_rows(film, chosen))
    return table, kinetic


def _first_order(film: FilmGroups) -> tuple[Array, Array, Array]:
    """f = Ha (A(0) cosh Ha - A_bulk)/sinh Ha, of which Ha tanh(Ha/2) (A(0) + A_bulk) reacts."""
    hatta = np.where(film.supply > _NO_REAGENT * (film.saturation + film.dissolved), film.hatta, 0.0) + _TINY
    through = 2 * hatta * np.exp(-hatta) / -np.expm1(-2 * hatta)
    consumed = hatta * np.tanh(hatta / 2)
    series = 1 + (through + consumed) * film.resistance
    flux = (through * (film.saturation - film.dissolved) + consumed * film.saturation) / series
    surface = (film.saturation + through * film.dissolved * film.resistance) / series
    return flux, surface, consumed * (surface + film.dissolved)


def _instantaneous(film: FilmGroups) -> tuple[Array, Array, Array]:
    """f = A(0) - A_bulk + b_bulk, unless the gas side cannot deliver that much."""
    with np.errstate(divide="ignore", invalid="ignore"):
        gas_limit = np.where(film.resistance > 0, film.saturation / film.resistance, np.inf)
        flux = np.minimum((film.saturation - film.dissolved + film.supply) / (1 + film.resistance), gas_limit)
        surface = np.where(flux < gas_limit, film.saturation - flux * film.resistance, 0.0)
    surface = np.where(film.resistance > 0, surface, film.saturation)
    flux = np.where(film.saturation + film.dissolved > 0, flux, 0.0)
    return flux, surface, flux


class _Nodes(NamedTuple):
    """Nodes from the interface to the bulk, and the stretches at each end of the map that placed them."""

    depth: Array  # (n, cells + 1)
    near: Array  # (n, 1)
    far: Array  # (n, 1)

    @classmethod
    def graded(cls, film: FilmGroups, enhancement: Array, flux: Array, cells: int, *, steady: bool = False) -> "_Nodes":
        """Fine within 1/E of the interface, and beside the bulk too if gas reacts there.

        It does when the bulk holds gas, or when the reagent is so scarce that the reaction zone touches the bulk.
        A `steady` grid is always ready for the first, so that a trace in the bulk leaks in proportion to itself.
        """
        rate = film.hatta**2 / film.supply
        steepness = np.sqrt(film.hatta**2 + rate * film.dissolved + np.cbrt(rate * flux) ** 2)
        throughput = np.abs(flux) + film.dissolved + _TINY
        scarcity = throughput / (throughput + steepness * film.supply)
        bulk_rate = 30 * film.dissolved * steepness**2
        held = 1.0 if steady else bulk_rate / (bulk_rate + throughput)
        far = np.minimum(steepness * (scarcity + _FAR * held), _STEEPEST)
        return cls.stretched(_NEAR * (enhancement[:, None] - 1), far[:, None], cells)

    @classmethod
    def stretched(cls, near: Array, far: Array, cells: int) -> "_Nodes":
        """Nodes evenly spaced in s = (1 - w) (1 + near) x/(1 + near x) + w x/(1 + far (1 - x)), a quadratic in x."""
        spread = np.log1p(far)
        share = spread / (1 + 2 * spread + np.log1p(near))
        steep = (1 - share) * (1 + near)
        place = np.arange(cells + 1) / cells
        square = (steep * far - share * near) / (1 + far) - near * far / (1 + far) * place
        half_linear = 0.5 * (steep + share / (1 + far)) - 0.5 * (near - far / (1 + far)) * place
        depth = place / (half_linear + np.sqrt(np.abs(half_linear**2 - square * place)))
        depth[:, -1] = 1.0
        return cls(depth, near, far)


def estimate(film: FilmGroups) -> tuple[Array, Array, Array]:
    """Flux, A(0) and E from DeCoursey's explicit E, which lies within about 10 % of the film's."""
    hatta_squared = film.hatta**2
    free = film.supply**2 / (film.supply + film.dissolved)
    first_order = film.saturation / (1 + np.sqrt(1 + hatta_squared) * film.resistance)
    instantaneous = (film.saturation - free * film.resistance) / (1 + film.resistance)
    surface = 0.5 * (first_order + instantaneous + np.hypot(first_order - instantaneous, first_order))
    depletion = hatta_squared * surface / (2 * free + _TINY)
    constant = 1 + hatta_squared + 2 * depletion
    enhancement = constant / (depletion + np.hypot(depletion, np.sqrt(constant)))
    flux = (enhancement * film.saturation - film.dissolved) / (1 + enhancement * film.resistance)
    return flux, film.saturation / (1 + enhancement * film.resistance), enhancement


def _first_guess(grid: _Nodes, surface: Array, enhancement: Array) -> Array:
    depth = grid.depth[:, :-1]
    return surface[:, None] * (1 - depth) * np.exp((1 - enhancement[:, None]) * depth)


def _newton(film: FilmGroups, grid: _Nodes, gas: Array, flux: Array, tolerance: float) -> tuple[Array, Array]:
    """A at every node but the last, and the table of `solve`, whose error is 0, or inf where this did not converge.

    Holding A and b non-negative between steps keeps the matrix positive definite and the iterates on the physical
    branch. The right-hand sides are sums of positive terms, so a trace of gas keeps its relative precision.
    """
    width = np.diff(grid.depth)
    conductance, remaining = 1 / width, 1 - grid.depth[:, :-1]
    rate = film.hatta**2 / film.supply
    reactivity, diffusion = width.copy(), conductance.copy()
    reactivity[:, 1:] += width[:, :-1]
    reactivity *= 0.5 * rate[:, None]
    diffusion[:, 1:] += conductance[:, :-1]
    coupling = -conductance
    coupling[:, -1] = 0.0
    inflow = conductance[:, -1] * film.dissolved
    offset = (film.dissolved - film.supply)[:, None]
    # What is left in the rate is the square of the last change, which must be small beside a scarce reagent too.
    tolerances = tolerance * np.sqrt(
        np.clip(10 * film.supply / (gas[:, 0] + film.dissolved + _TINY), _ROUNDING / 100, 1.0)
    )
    sides = np.empty((2, *gas.shape))
    for _ in range(_MOST_ITERATIONS):
        difference = flux[:, None] * remaining + offset
        gas = np.maximum(gas, np.maximum(difference, 0.0))
        diagonal = (gas - difference + gas) * reactivity + diffusion
        weighted = reactivity * gas
        np.multiply(weighted, gas, out=sides[0])
        np.multiply(weighted, remaining, out=sides[1])
        sides[0, :, 0] += flux
        sides[0, :, -1] += inflow
        sides[1, :, 0] += 1.0
        solved = dptsv(diagonal.ravel(), coupling.ravel()[:-1], sides.reshape(2, -1).T, 1, 0, 1)[2]
        held, response = solved.T.reshape(sides.shape)
        change = (film.saturation - held[:, 0] - flux * film.resistance) / (response[:, 0] + film.resistance)
        previous, gas, flux = gas, held + response * change[:, None], flux + change
        converged = np.abs(gas - previous) @ np.ones(gas.shape[1]) <= tolerances * (gas[:, 0] + film.dissolved)
        if converged.all():
            break
    gas = np.maximum(gas, 0.0)
    beside_bulk = 0.5 * width[:, -1] * film.hatta**2 * film.dissolved
    reacted = flux - (conductance[:, -1] * gas[:, -1] - inflow - beside_bulk)
    if (slight := (film.supply < _SCARCE * (gas[:, 0] + film.dissolved)) | (film.hatta < _FAINT)).any():
        # That difference is then rounding. The equation of b is linear, and gives what reacts in full precision.
        sinks, edge = reactivity * gas, np.zeros_like(gas)
        edge[:, -1] = conductance[:, -1] * film.supply
        reagent = dptsv((sinks + diffusion).ravel(), coupling.ravel()[:-1], edge.ravel())[2].reshape(gas.shape)
        reacted = np.where(slight, (sinks * reagent).sum(axis=1) + beside_bulk, reacted)
    return gas, np.array([flux, gas[:, 0], reacted, np.where(converged, 0.0, np.inf)])


def _on_coarse_grid(film: FilmGroups, start: Array) -> tuple[Array, Array]:
    """The unknowns are kept over their explicit estimates, so that they suit a state that is not quite so near."""
    estimated, surface, enhancement = estimate(film)
    grid = _Nodes.graded(film, enhancement, estimated, _COARSE_CELLS, steady=True)
    gas_unit, flux_unit = (surface + film.dissolved + _TINY)[:, None], np.abs(estimated) + film.dissolved + _TINY
    if np.isnan(start[:, 0]).any():
        gas, flux = _first_guess(grid, surface, enhancement), estimated
    else:
        gas, flux = start[:, 1:] * gas_unit, estimated + start[:, 0] * flux_unit
    gas, table = _newton(film, grid, gas, flux, _LONE_STEP)
    unknowns = np.column_stack([np.where(table[3], np.nan, (table[0] - estimated) / flux_unit), gas / gas_unit])
    table[3] += COARSE_ERROR
    return table, unknowns


def _refine(film: FilmGroups, grid: _Nodes, gas: Array, levels: list[Array]) -> Array:
    """Halve the cells until the extrapolated answer meets the tolerance. `levels` holds the tables so far."""
    cells = 2 * gas.shape[1]
    grid = _Nodes.stretched(grid.near, grid.far, cells)
    finer = np.repeat(gas, 2, axis=1)
    finer[:, 1:-1:2] = np.sqrt(gas[:, 1:]) * np.sqrt(gas[:, :-1])
    finer[:, -1] = 0.5 * (gas[:, -1] + film.dissolved)
    gas, table = _newton(film, grid, finer, levels[-1][0], _FINER_STEP)
    levels = [*levels[-2:], table]
    if len(levels) < 3:
        return _refine(film, grid, gas, levels)
    table = _extrapolate(film, levels)
    rough = np.flatnonzero(table[3] > FILM_TOLERANCE / 2)
    if rough.size and cells < _MOST_CELLS:
        part = _Nodes(*(field[rough] for field in grid))
        table[:, rough] = _refine(take_rows(film, rough), part, gas[rough], [level[:, rough] for level in levels])
    return table


def _extrapolate(film: FilmGroups, levels: list[Array]) -> Array:
    """Richardson's sixth-order value from three grids, with its distance from the fourth-order one as the error."""
    table, last_leak = RichardsonTable.of(*(level[:3] for level in levels)), levels[-1][0] - levels[-1][2]
    flux, surface, reacted = table.value + table.gap / 15
    # A leak into the bulk that is exponentially small has no power series in the cell width: it may not change sign.
    step, room = flux - reacted - last_leak, np.abs(last_leak) + (1 + film.hatta) * film.dissolved
    reacted += step * (1 - room / (np.hypot(room, step) + _TINY))
    scale = np.array([np.abs(flux) + PASSING * film.dissolved / (1 + film.resistance), surface + film.dissolved])
    error = (table.error(1 / 15, _OF_STEP)[:2] / (scale + _TINY)).max(axis=0)
    return np.array([flux, surface, reacted, error + sum(level[3] for level in levels)])
