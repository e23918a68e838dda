"""What a wall, a disk or a jet must say about its film."""

import copy
from abc import ABC, abstractmethod
from typing import Literal, Self

import numpy as np

from column_design.arrays import Array
from column_design.contactors.balances.streams import Phases
from column_design.contactors.description import Problem
from column_design.contactors.outcome import Assessment
from column_design.contactors.passage import Coefficients, LocalFlows
from column_design.properties.states import GasState
from correlations import wall
from correlations.relation import Values


class Film(ABC):
    """A film and the gas beside it. It is a `Passage` too, for the cases in which the liquid is taken as mixed.

    `LocalFlows.height` is the length of the film's path, and may hold one value for each place.
    """

    section = 1.0  # m2 through which the gas flows; any value serves where nothing depends on the velocities
    has_hydraulics = False
    estimates_gas_coefficient = False
    smooth = True  # whether the liquid flows unmixed
    deep = False  # whether the liquid is, as a rule, far deeper than the gas reaches
    start = 0.0  # m: the position at which the path begins
    size_name: Literal["height", "outer_radius"] = "height"
    mixed = False  # whether it is solved as if it were mixed: kL then goes with the local driving force, not the feed's

    def __init__(self, problem: Problem, length: float | None, *, parabolic: bool) -> None:
        self.problem, self.length, self.parabolic = problem, length, parabolic
        self.fresh = problem.feeds
        self.reference = problem.transfer.reference_solute

    def changed(self, **attributes: object) -> Self:
        other = copy.copy(self)
        vars(other).update(attributes)
        return other

    @abstractmethod
    def area(self, length: Values) -> Values:
        """m2 of interface."""

    @abstractmethod
    def thickness(self, flows: LocalFlows) -> Array:
        """m: the liquid's volume over that area."""

    @abstractmethod
    def assess(self, flows: LocalFlows) -> Assessment:
        """The checks of the film's range, and its part of the result."""

    def estimated_gas_coefficient(self, flows: LocalFlows) -> Array:
        """m/s, at low flux."""
        return np.full(len(flows.gas_velocity), np.inf)

    def position(self, length: Values, passed: Values) -> Values:
        """Where the liquid has passed that share of the area."""
        return length * passed

    def thinning(self, length: Values, passed: Values) -> Values:
        """The thickness there over its mean."""
        return 1.0

    def contact_time(self, flows: LocalFlows) -> Array:
        """s: how long the surface is exposed."""
        volume = self.area(flows.height) * self.thickness(flows)
        return volume / (flows.liquid_velocity * self.section * (1.5 if self.parabolic else 1.0))

    def deep_coefficient(self, flows: LocalFlows) -> Array:
        """The mean kL of a deep liquid with this surface, which ties every theory to the film."""
        return wall.penetration_kl(flows.liquid.diffusivity[:, self.reference], self.contact_time(flows))

    def liquid_coefficient(self, flows: LocalFlows) -> Array:
        coefficient = self.deep_coefficient(flows)
        if not self.mixed:
            return coefficient
        flow_per_area = flows.liquid_velocity * self.section / self.area(flows.height)
        return flow_per_area * _transfer_units(coefficient / flow_per_area, self.parabolic)

    def coefficients(self, flows: LocalFlows) -> Coefficients:
        given, ones = self.problem.transfer, np.ones(len(flows.gas_velocity))
        thickness = self.thickness(flows)
        specific_area = ones * self.area(flows.height) / (flows.height * self.section)
        gas_coefficient = ones * (given.gas_coefficient or np.inf)
        if self.estimates_gas_coefficient:
            gas_coefficient = flows.per_pressure(self.estimated_gas_coefficient(flows))
        liquid_coefficient = ones * (given.liquid_coefficient or self.liquid_coefficient(flows))
        holdup = specific_area * thickness
        return Coefficients(liquid_coefficient, gas_coefficient, specific_area, holdup, thickness, 0 * ones)

    def feed_flows(self, length: float) -> LocalFlows:
        return Phases.of(self.fresh).through(self.section, length)

    def schmidt(self, gas: GasState) -> Array:
        return gas.viscosity / (gas.density * gas.diffusivity[:, self.reference])

    def knows_gas_diffusivity(self) -> bool:
        return bool(np.isfinite(self.fresh.gas.diffusivity[0, self.reference]))


def _transfer_units(deep_uptake: Array, parabolic: bool) -> Array:
    """-ln of the driving force that a film has left without reaction, from kL A/Q of a deep liquid with its surface.

    Fo = D t/d^2. A short film is deep, a long one is its series, and the two are joined at Fo = 0.02.
    """
    fourier = np.pi * (deep_uptake / (3 if parabolic else 2)) ** 2
    short, long = np.minimum(fourier, 0.02), np.clip(fourier, 0.02, 2.0)
    if parabolic:
        early, rate, approach = 3 * (1 - short / 6), 1.5 * wall.long_film_kl(1.0, 1.0), wall.smooth_film_approach
    else:
        early, rate, approach = np.full_like(short, 2.0), np.pi**2 / 4, _plug_approach
    developing = np.log(approach(0.02) / approach(long))
    return -np.log1p(-early * np.sqrt(short / np.pi)) + developing + rate * np.maximum(fourier - 2.0, 0.0)


def _plug_approach(fourier: Values) -> Values:
    return sum(2 / root**2 * np.exp(-(root**2) * fourier) for root in np.pi * (np.arange(8) + 0.5))
