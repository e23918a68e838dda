"""One contact of gas and liquid under a transient theory, as a path for the marcher, and the means over it."""

from dataclasses import dataclass, replace

import numpy as np

from column_design.arrays import Array, take_rows
from column_design.micro.flux import PASSING, States, Theory
from column_design.micro.transient import grid
from column_design.micro.transient.marching import LayerPath, Marched, march
from column_design.numerics import bdf2
from column_design.properties.reactions.network import Network

# With A_i held over a contact, an instantaneous reaction can take any flux at A_i = 0. So A_i is held through a
# conductance this many times the gas's: it then varies by C*/STIFFNESS at most, and the flux is always defined.
STIFFNESS = 1e5
_RENEWALS = 9.0  # mean ages through which surface renewal is marched; e^-9 of the surface is older
_DEEP = 12.0  # a wall this many times sqrt(D t) away has no effect
_FLAT = 200.0  # and nor has the velocity profile, at this distance
_ROUNDING = 1e-7  # of the bulk: a gas that is leaner still is lost beside it
_GRADING = 1.75  # the power by which surface renewal's steps crowd at the start


@dataclass(frozen=True)
class Resolution:
    """A discretisation, and how tightly each step is iterated."""

    cells: int
    steps: int
    tolerance: float

    def doubled(self) -> "Resolution":
        return Resolution(2 * self.cells, 2 * self.steps, self.tolerance)


@dataclass(frozen=True)
class Contact:
    """n contacts. Their means come as one table, with columns for S fluxes, S surface values and R excess rates."""

    network: Network
    theory: Theory
    states: States  # with the finite thickness that is marched
    time: Array
    steepness: Array
    family: int = 1  # of contacts in a row that are all but the same

    @classmethod
    def of(cls, network: Network, states: States, theory: Theory) -> "Contact":
        age = mean_age(states, theory)
        time, steepness = age, grid.steepness(network, states, age)
        if theory.name == "surface-renewal":
            time = age * _renewals(network, states, theory, steepness)
            steepness = np.maximum(steepness, grid.steepness(network, states, time))
        reach = np.sqrt(states.diffusivity.max(axis=1) * time)
        thickness = _DEEP * reach
        if theory.name == "finite-layer":
            thickness = np.minimum(states.layer_thickness, _FLAT * reach)
        return cls(network, theory, replace(states, layer_thickness=thickness), time, steepness)

    def rows(self, chosen: Array) -> "Contact":
        states = take_rows(self.states, chosen)
        return Contact(self.network, self.theory, states, self.time[chosen], self.steepness[chosen])

    def follow(self, resolution: Resolution, held: Array | None = None) -> Marched:
        """March through the contact. With `held`, (n, V), the volatile species' surface values are kept at those."""
        stations = self._stations(resolution)
        conditions = [self.states] * len(stations)
        if held is not None:
            saturation = np.zeros_like(self.states.saturation)
            saturation[:, self.network.volatile] = held
            # Falling as a physical flux does, so that it takes the same share of the driving force at all times.
            mean = self._ages(stations) @ bdf2.increments(stations, 1 / stations[1:])
            conductance = STIFFNESS * self.states.gas_conductance / mean
            conditions[1:] = [
                replace(self.states, saturation=saturation, gas_conductance=conductance / x) for x in stations[1:]
            ]
        parabolic = self.theory.name == "finite-layer" and self.theory.velocity_profile == "parabolic"
        flow_per_area = self.states.layer_thickness / self.time / (1.5 if parabolic else 1.0)
        bulk_rate = self.network.rates(self.states.bulk, self.states.rate_constant, self.states.equilibrium_constant)
        path = LayerPath(stations, conditions, flow_per_area, parabolic, self.steepness, bulk_rate, self.family)
        return march(self.network, path, resolution.cells, resolution.tolerance)

    def means(self, resolution: Resolution, held: Array | None = None) -> Array:
        """The table of means; nan in the rows that failed."""
        marched, ages = self.follow(resolution, held), self._ages(self._stations(resolution))
        table = (ages @ np.concatenate([marched.uptake, marched.exposure, marched.reacted], axis=2))[:, 0]
        table[marched.failed] = np.nan
        return table

    def flux_scale(self, table: Array) -> Array:
        """(n, V) what an error in each gas's flux is measured against. It stays finite where a flux changes sign."""
        states, volatile = self.states, self.network.volatile
        flux = np.abs(table[:, : len(volatile)][:, volatile])
        resistance = 1 / states.liquid_coefficient[:, None] + 1 / states.gas_conductance[:, volatile]
        exchange = (np.minimum(states.saturation, states.bulk) + _ROUNDING * states.bulk)[:, volatile] / resistance
        absent = (states.saturation + states.bulk)[:, volatile] == 0
        passing = PASSING * exchange + (0.0 if states.unfelt is None else states.unfelt[:, volatile])
        return flux + passing + np.where(absent, 1e-4, 1e-12) * flux.max(axis=1, keepdims=True) + 1e-40

    def _stations(self, resolution: Resolution) -> Array:
        """Crowded at the start, where a fast reaction or the gas side takes over within a sliver of the contact.

        Surface renewal spans many ages, and a finite layer's reagent can run out abruptly, so they take more steps.
        Unless the old surface is rare, the steps stop growing, for a slow reaction tells most at the end.
        """
        steps = resolution.steps * (1 if self.theory.name == "penetration" else 2)
        even = np.arange(steps + 1) / steps
        return even**_GRADING if self.theory.name == "surface-renewal" else even**2 * (2 - even)

    def _ages(self, stations: Array) -> Array:
        """(n, 1, steps) the density of surface: even, or exponential with the oldest surface in the last step."""
        if self.theory.name != "surface-renewal":
            return np.ones((len(self.time), 1, len(stations) - 1))
        older = np.exp(-(self.time / mean_age(self.states, self.theory))[:, None, None] * stations**2)
        older[..., -1] = 0.0
        return -np.diff(older) / np.diff(stations**2)


def _renewals(network: Network, states: States, theory: Theory, steepness: Array) -> Array | float:
    """Where the gas side controls, the rare old surface that has spent its reagent rules the mean A_i, and so E."""
    if theory.gas_side == "mean":
        return _RENEWALS
    biot = states.gas_conductance[:, network.volatile].min(axis=1) / states.liquid_coefficient
    return _RENEWALS + np.log1p(np.minimum(steepness / biot, 1e5))


def mean_age(states: States, theory: Theory) -> Array:
    """What ties a theory to kL: the contact time 4 D/(pi kL^2), or 1/s = D/kL^2 for surface renewal."""
    factor = 1.0 if theory.name == "surface-renewal" else 4 / np.pi
    return factor * states.reference_diffusivity / states.liquid_coefficient**2
