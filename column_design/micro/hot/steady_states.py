"""The steady states of a heated interface, by continuation in its temperature.

Held at a temperature T, the film has one solution, and releases heat that would keep the interface a `rise` above the
bulk. The steady states are the roots of rise(T) - (T - T_bulk): the crossings of Frank's production and withdrawal
curves. T runs through the folds at which a continuation in a rate constant stops.
"""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from column_design.arrays import Array, put_rows, take_rows
from column_design.micro.hot.conditions import Conditions
from column_design.micro.hot.roots import Roots, first_root
from column_design.micro.interface import Accuracy, DepthProfile, Fluxes

# Arrhenius laws are smooth in T_bulk/T, the "coldness", so steps are taken in it.
LONGEST_STEP = 0.1
COLDNESS_RANGE = (1e-4, 3.0)
SCAN_POINTS = 40
# Of the bulk's temperature. A miss of a root by less than DOUBT of the rise is judged again at full accuracy.
TOLERANCE = {"coarse": 1e-2, "full": 1e-7}
DOUBT = 0.1


@dataclass(frozen=True)
class Balance:
    """The film at n places, with its interface at `temperature`."""

    temperature: Array  # infinite where it runs away, and there is no steady state
    rise: Array  # K; nan where the solver failed, inf where the gas would condense
    fluxes: Fluxes


class Film(ABC):
    """A model of the liquid next to the interface, at n places. It may start each solve from its last."""

    def __init__(self, conditions: Conditions) -> None:
        self.conditions = conditions

    @abstractmethod
    def held_at(self, rows: Array, temperature: Array, accuracy: Accuracy) -> Balance:
        """The film in these rows, with its interface held at these temperatures."""

    @abstractmethod
    def depth_profile(self, temperature: float) -> DepthProfile | None:
        """The concentrations at the first place, if the model has any."""

    def coolest_roots(self) -> Roots:
        """The coolest steady states of the coarse film."""
        bulk = self.conditions.temperature
        return self.walk(np.arange(len(bulk)), bulk, "coarse")

    def settled_from(self, coarse: Roots) -> Balance:
        """The steady states at full accuracy, from those of the coarse film."""
        start = np.where(np.isfinite(coarse.value), coarse.value, self.conditions.temperature)
        rows = np.arange(len(start))
        return self.at_roots(rows, self.walk(rows, start, "full"))

    def walk(self, rows: Array, start: Array, accuracy: Accuracy, beyond: Array | None = None) -> Roots:
        """The first steady state that the interface meets as it warms or cools from `start`."""
        bulk = self.conditions.temperature[rows]

        def surplus(active: Array, relative: Array) -> Array:
            rise = self.held_at(rows[active], relative * bulk[active], accuracy).rise
            return rise / bulk[active] - (relative - 1)

        def reach(relative: Array, direction: Array) -> Array:
            coldness = 1 / relative
            return 1 / np.clip(np.maximum(coldness - direction * LONGEST_STEP, coldness / 4), *COLDNESS_RANGE)

        tolerance = np.full(len(rows), TOLERANCE[accuracy])
        roots = first_root(
            surplus, start / bulk, tolerance, reach=reach, beyond=None if beyond is None else beyond / bulk
        )
        return Roots(roots.value * bulk, roots.slope, roots.nearest_miss * bulk)

    def at_roots(self, rows: Array, roots: Roots) -> Balance:
        """The film at these steady states. Near a fold, where the slope vanishes, its error grows."""
        lost = ~np.isfinite(roots.value)
        balance = self.held_at(rows, np.where(lost, self.conditions.temperature[rows], roots.value), "full")
        error = np.where(
            lost, np.inf, balance.fluxes.error / np.clip(np.nan_to_num(np.abs(roots.slope), nan=1), 1e-3, 1)
        )
        temperature = np.where(np.isinf(roots.value), roots.value, balance.temperature)
        return Balance(temperature, balance.rise, replace(balance.fluxes, error=error))


Model = Callable[[Conditions], Film]


def coolest_state(model: Model, conditions: Conditions) -> Balance:
    """The steady state that each interface reaches from the bulk's temperature."""
    film, bulk = model(conditions), conditions.temperature
    rows = np.arange(len(bulk))
    if np.isinf(conditions.heat_coefficient).all():
        return film.held_at(rows, bulk, "full")
    roots = film.coolest_roots()
    balance = film.settled_from(roots)
    near_fold = (np.abs(roots.slope) < 2 * DOUBT) | (roots.nearest_miss < DOUBT * LONGEST_STEP * bulk)
    doubtful = rows[near_fold | np.isinf(balance.fluxes.error)]
    if not doubtful.size:
        return balance
    film, rows = model(conditions.take(doubtful)), np.arange(len(doubtful))
    balance = take_rows(balance, np.arange(len(bulk)))  # a copy, as its arrays may be the caller's
    put_rows(balance, doubtful, film.at_roots(rows, film.walk(rows, bulk[doubtful], "full")))
    return balance


@dataclass(frozen=True)
class Survey:
    """Every steady state at one place, from cool to hot, and the curve on which they lie."""

    states: Balance
    stable: Array  # by the slopes: whether a slightly warmer interface sheds more heat than it gains
    ignition_margin: float  # the factor on the heat release at which the coolest state vanishes; inf if it never does
    ignited: bool  # whether the coolest state lies on the hot branch, beyond both folds
    temperature: Array  # (m,) rising
    rise: Array  # (m,) nan where the film could not be solved

    @property
    def searched_to(self) -> float:
        """The lowest temperature at which the film could not be solved; inf if the search is complete."""
        lost = self.states.temperature[np.isinf(self.states.fluxes.error)]
        return float(np.min(np.r_[self.temperature[np.isnan(self.rise)], lost], initial=np.inf))


def survey(model: Model, conditions: Conditions) -> Survey:
    """Trace the heat release of one place over all temperatures, and settle each crossing."""
    bulk = float(conditions.temperature[0])

    def copies(count: int) -> Film:
        return model(conditions.take(np.zeros(count, dtype=int)))

    def rise_at(temperature: Array) -> Array:
        film, rows = copies(len(temperature)), np.arange(len(temperature))
        rise = film.held_at(rows, temperature, "coarse").rise
        retried = np.isnan(rise) & (temperature < bulk / LONGEST_STEP)  # beyond that, a failure is slow and usual
        doubtful = rows[retried | (np.abs(rise - temperature + bulk) < DOUBT * np.abs(temperature - bulk))]
        if doubtful.size:
            rise[doubtful] = film.held_at(doubtful, temperature[doubtful], "full").rise
        return rise

    temperature, rise = _trace(rise_at, bulk)
    solved = ~np.isnan(rise)
    known, warming = temperature[solved], (rise > temperature - bulk)[solved]
    crossings = np.flatnonzero(warming[:-1] != warming[1:])
    film, rows = copies(len(crossings)), np.arange(len(crossings))
    states = film.at_roots(rows, film.walk(rows, known[crossings], "full", beyond=known[crossings + 1]))
    margin, ignited = _ignition(temperature, rise, bulk, states.temperature.min(initial=np.inf))
    return Survey(states, warming[crossings], margin, ignited, temperature, rise)


def _trace(rise_at: Callable[[Array], Array], bulk: float) -> tuple[Array, Array]:
    """The rise over all temperatures, with more points at each fold, where two states could hide between neighbours."""
    hottest, coldest = COLDNESS_RANGE
    temperature = bulk / np.r_[np.linspace(1, 0, SCAN_POINTS, endpoint=False), np.geomspace(0.01, hottest, 4)]
    rise = rise_at(temperature)
    extra = bulk / np.geomspace(coldest, 1.02, SCAN_POINTS // 2) if rise[0] <= 0 else np.empty(0)
    for _ in range(4):
        if extra.size:
            temperature, first = np.unique(np.r_[temperature, extra], return_index=True)
            rise = np.r_[rise, rise_at(extra)][first]
        extra = _folds(temperature, rise, bulk)
    return temperature, rise


def _heat_ratio(temperature: Array, rise: Array, bulk: float) -> tuple[Array, Array]:
    """The temperatures above the bulk at which heat is released, and there the heat released over the heat shed."""
    usable = (temperature > bulk) & np.isfinite(rise) & (rise > 0)
    return temperature[usable], rise[usable] / (temperature[usable] - bulk)


def _folds(temperature: Array, rise: Array, bulk: float) -> Array:
    """The vertex of a parabola through each turning point of the heat ratio that is near enough to 1 to matter."""
    temperature, ratio = _heat_ratio(temperature, rise, bulk)
    coldness = bulk / temperature
    slope, middle = np.diff(np.log(ratio)) / np.diff(coldness), (coldness[:-1] + coldness[1:]) / 2
    turns = np.flatnonzero((slope[:-1] * slope[1:] < 0) & (np.abs(np.log(ratio[1:-1])) < 1))
    share = slope[turns] / (slope[turns] - slope[turns + 1])
    vertex = middle[turns] + share * (middle[turns + 1] - middle[turns])
    return bulk / vertex[np.abs(vertex - coldness[turns + 1]) > 2e-4]


def _ignition(temperature: Array, rise: Array, bulk: float, coolest: float) -> tuple[float, bool]:
    """The margin to the next fold, and whether one has been passed. Beyond a fold the heat ratio climbs again."""
    temperature, ratio = _heat_ratio(temperature, rise, bulk)
    climbing = ratio > np.minimum.accumulate(ratio) * (1 + DOUBT / 2)
    ahead = ratio[temperature > coolest]
    climbs_ahead = np.flatnonzero(ahead > np.minimum.accumulate(ahead) * (1 + DOUBT / 10))
    margin = max(1.0, float(1 / ahead[: climbs_ahead[0]].min())) if climbs_ahead.size else np.inf
    return margin, bool(climbing[temperature < coolest].any())
