"""The steady film for any network of reactions.

The coarse answer is one implicit step on a grid laid out from the bulk states. The full one halves its cells and
extrapolates until two answers agree; a state that is slow to do so has a front, and gets a grid adapted to it.
"""

from dataclasses import dataclass, replace

import numpy as np

from column_design.arrays import Array, put_rows, take_rows
from column_design.chemistry.network import Network
from column_design.micro.extrapolation import richardson
from column_design.micro.interface import Accuracy, DepthProfile, Fluxes, States
from column_design.micro.network_grid import Grid, may_hide_a_front, resample
from column_design.micro.network_step import Step, StepSolution, solve_step

TOLERANCE = 1e-4
_COARSE_CELLS = 8
_COARSE_ERROR = 0.05  # typical, not estimated
_ADAPTED_CELLS = 32
_MOST_CELLS = 4096
_LAST_CORRECTION = 1e-5


def fluxes(network: Network, states: States, accuracy: Accuracy = "full", restart: Array | None = None) -> Fluxes:
    """`restart` holds the concentrations on the coarse grid, at either accuracy."""
    film = Film(network, states, Grid.estimated(network, states))
    coarse = film.coarse(restart)
    return _as_fluxes(coarse, _COARSE_ERROR) if accuracy == "coarse" else film.refined(coarse)


def relative_fluxes(network: Network, states: States, restart: Array | None) -> Fluxes:
    """The coarse answer of a film that reacts as a transient theory's liquid does, at r - r_bulk."""
    film = Film(network, states, Grid.estimated(network, states), relative=True)
    return _as_fluxes(film.coarse(restart), _COARSE_ERROR)


def depth_profile(network: Network, states: States) -> DepthProfile:
    """For a batch of one state."""
    return Film(network, states, Grid.estimated(network, states)).profile()


@dataclass(frozen=True)
class Film:
    """A batch of films on their grids. With `closed`, the far side is a wall, as at the middle of a slab."""

    network: Network
    states: States
    grid: Grid
    closed: bool = False
    relative: bool = False  # r - r_bulk stands for r

    def coarse(self, restart: Array | None = None) -> StepSolution:
        count, species = self.states.bulk.shape
        if restart is None or restart.shape != (count, _COARSE_CELLS + 1, species):
            return self.solve(np.repeat(self.states.bulk[:, None], _COARSE_CELLS + 1, axis=1))
        solution = self.solve(restart)
        if (lost := np.flatnonzero(~solution.converged)).size:  # a trace may lie many decades from where it was
            put_rows(solution, lost, self._take(lost).coarse())
        return solution

    def refined(self, coarse: StepSolution, tolerance: float = TOLERANCE) -> Fluxes:
        answer = _as_fluxes(coarse, np.inf)
        rows, last = self._extrapolate(coarse, np.arange(len(answer.error)), answer, tolerance, 2 * _ADAPTED_CELLS)
        if len(rows):
            film, first = self._take(rows)._adapt(last)
            film._extrapolate(first, rows, answer, tolerance, _MOST_CELLS)
        return answer

    def profile(self) -> DepthProfile:
        """Of the first state."""
        film, solution = self._adapt(self._halve(self._halve(self._halve(self.coarse()))))
        concentration = film._halve(film._halve(film._halve(solution))).concentration[0]
        return DepthProfile(film.grid.depths(len(concentration) - 1)[0], np.maximum(concentration, 0.0))

    def _take(self, rows: Array) -> "Film":
        return replace(self, states=take_rows(self.states, rows), grid=take_rows(self.grid, rows))

    def solve(self, start: Array) -> StepSolution:
        """On as many nodes as `start` has. Faces lie halfway in the grid's own measure, which suits a decay."""
        depths = self.grid.depths(2 * (start.shape[1] - 1))
        faces = np.hstack([depths[:, :1], depths[:, 1::2], depths[:, -1:]])
        step = Step(np.diff(depths[:, ::2]), np.diff(faces), closed=self.closed, relative=self.relative)
        return solve_step(self.network, self.states, step, start, _LAST_CORRECTION)

    def _halve(self, solution: StepSolution) -> StepSolution:
        return self.solve(resample(solution.concentration, 2 * solution.concentration.shape[1] - 2))

    def _adapt(self, solution: StepSolution) -> tuple["Film", StepSolution]:
        """Move the nodes to where the profiles bend, look again, and move them once more."""
        film = self
        for cells in (2 * _ADAPTED_CELLS, _ADAPTED_CELLS):
            grid = film.grid.adapted(self.network, np.nan_to_num(solution.concentration), _ADAPTED_CELLS)
            start = grid.interpolate(film.grid, solution.concentration, cells)
            film = replace(film, grid=grid)
            solution = film.solve(start)
        return film, solution

    def _extrapolate(
        self, solution: StepSolution, rows: Array, answer: Fluxes, tolerance: float, most_cells: int
    ) -> tuple[Array, StepSolution]:
        """Halve the cells, writing into `rows` of `answer`. Returns the rows that still miss, and their solution."""
        film, earlier = self, np.full_like(solution.interface, np.inf)
        while len(rows) and solution.concentration.shape[1] <= most_cells:
            finer = film._halve(solution)
            flux, surface = richardson(solution.interface, finer.interface), finer.concentration[:, 0]
            scale = film._flux_scale(flux, surface)
            spread = np.maximum(np.abs(flux - earlier), 0.02 * np.abs(finer.interface - solution.interface))
            error = (spread / scale).max(axis=1)
            if most_cells < _MOST_CELLS:
                error[may_hide_a_front(self.network, finer.concentration)] = np.inf
            close = error <= tolerance / 2
            if close.any():
                misfit = film._take(close)._misfit(take_rows(finer, close), flux[close])
                error[close] = np.maximum(error[close], (misfit / scale[close]).max(axis=1))
            improved = richardson(solution.concentration[:, 0], surface)
            answer.interface[rows] = flux
            answer.excess_rate[rows] = richardson(solution.excess_rate, finer.excess_rate)
            answer.interface_concentration[rows] = np.fmax(np.where(improved > surface / 2, improved, surface), 0.0)
            answer.error[rows] = np.where(finer.converged & solution.converged, error, np.inf)
            going = (answer.error[rows] > tolerance / 2) & (finer.converged | solution.converged)
            film, rows, solution, earlier = film._take(going), rows[going], take_rows(finer, going), flux[going]
        return rows, solution

    def _misfit(self, solution: StepSolution, limit: Array) -> Array:
        """How far the flux on an unrelated grid lies from what second-order convergence to `limit` predicts.

        A front near a node stays near it however often the cells are halved, so those grids can agree and be wrong.
        """
        cells = solution.concentration.shape[1] - 1
        fewer = int(0.7 * cells) | 1
        other = self.solve(resample(solution.concentration, fewer))
        predicted = limit + (solution.interface - limit) * (cells / fewer) ** 2
        return np.where(other.converged[:, None], np.abs(other.interface - predicted), np.inf)

    def _flux_scale(self, flux: Array, surface: Array) -> Array:
        """What an error is measured against: the flux, unless that is passing through zero or lost in rounding."""
        states, weights = self.states, np.abs(self.network.components)
        held = (states.bulk + states.saturation) @ weights.T @ weights
        transfer = np.minimum(states.liquid_coefficient[:, None], states.gas_conductance)
        passing = 0.0 if self.closed else 1e-3 * np.abs(surface - states.bulk)
        return np.abs(flux) + transfer * (passing + 1e-9 * held) + 1e-30 * held.max(axis=1, keepdims=True) + 1e-60


def _as_fluxes(solution: StepSolution, error: float) -> Fluxes:
    return Fluxes(
        interface=solution.interface.copy(),
        excess_rate=solution.excess_rate.copy(),
        interface_concentration=np.fmax(solution.concentration[:, 0], 0.0),
        error=np.where(solution.converged, error, np.inf),
        restart=solution.concentration,
    )
