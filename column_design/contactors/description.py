"""A case as the solvers see it: checked, completed from systems and estimates, and in SI floats."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Literal

import numpy as np

from column_design.arrays import Array
from column_design.checks import Check, Input
from column_design.contactors.circuit import Circuit
from column_design.contactors.outcome import StreamPair
from column_design.micro.film.scalar import is_scalar
from column_design.properties.enthalpy import Datum, Enthalpy
from column_design.properties.gas.mixture import GasMixture
from column_design.properties.liquid.dosing import Content, Dose
from column_design.properties.liquid.mixture import Solution
from column_design.properties.reactions.network import Network
from column_design.properties.states import Constants
from column_design.properties.stream import GasStream, LiquidStream

NOMINAL_AREA = 100.0  # m2/m3, where only coefficients per volume are known
Purpose = Literal["answer", "margin", "trial", "survey", "closing", "comparison", "remedy"]
TRIALS = ("trial", "survey", "closing")

AIR_OXYGEN = 0.21  # as the permits' formula has it


@dataclass(frozen=True)
class Bed:
    name: str
    height: float | None  # None for the bed that is to be sized
    packing: Any  # a correlations.Packing, or None
    cooler_temperature: float | None = None  # of the liquid that leaves it


@dataclass(frozen=True)
class Contactor:
    type: Literal["point", "packed", "wetted-wall", "disk", "jet", "sparged"]
    flow_pattern: Literal["counter-current", "co-current"] = "counter-current"
    diameter: float | None = None
    height: float | None = None  # of a wall, a jet or an aerated liquid; a packed column's is in its beds
    beds: tuple[Bed, ...] = ()  # from the lowest up; a packed column has at least one
    tubes: int = 1
    speed: float | None = None  # rad/s
    inner_radius: float | None = None
    outer_radius: float | None = None
    foaming_factor: float = 1.0  # multiplies a packing's flooding velocity
    maldistribution: float = 0.0  # f: two half columns take 1 + f and 1 - f of the mean liquid
    contact_angle: float | None = None  # rad, of the liquid on a wall
    film: Literal["auto", "smooth", "wavy"] = "auto"
    gas_passage: float | None = None  # m, hydraulic diameter of the gas's way past a wall
    atmosphere: float = 0.0  # Pa, outside a sparged vessel
    diameter_step: float | None = None  # what is sized is rounded up to a multiple
    height_step: float | None = None

    @property
    def renews_surface(self) -> bool:
        """Whether the liquid is mixed again and again, so that kL is an empirical mean that no length changes."""
        return self.type in ("packed", "sparged")

    @property
    def mixes_whole(self) -> bool:
        """Whether the liquid is the same everywhere, and so as it leaves."""
        return self.type == "sparged"

    @property
    def least_pressure(self) -> float:
        """The share of its pressure with which the gas must leave. A static head is known better than friction is."""
        return 0.25 if self.mixes_whole else 0.5

    @property
    def is_sized(self) -> bool:
        """Whether a height or the outer radius is left to be found."""
        sizes = [bed.height for bed in self.beds] or [self.outer_radius if self.type == "disk" else self.height]
        return self.type != "point" and None in sizes


@dataclass(frozen=True)
class Volumetric:
    """A coefficient per packed volume. Its `basis` is "pressure", "concentration", "mole fraction" or "height"."""

    name: str  # its key under `transfer`
    value: float
    basis: str

    @property
    def is_of_gas(self) -> bool:
        return "G" in self.name

    @property
    def is_overall(self) -> bool:
        return "O" in self.name


@dataclass(frozen=True)
class TransferOptions:
    """Known values, each of which overrides the correlation."""

    reference_solute: int  # index of the species whose kL and kG these are
    correlation: str | None = None
    hydraulics: str | None = None
    liquid_coefficient: float | None = None  # kL, m/s
    gas_coefficient: float | None = None  # kG, mol/(m2 s Pa)
    volumetric_liquid_coefficient: Volumetric | None = None  # kLa
    volumetric_gas_coefficient: Volumetric | None = None  # kGa
    overall_coefficient: Volumetric | None = None  # of the reference solute alone
    measured_gas_flux: float | None = None  # kg/(m2 s) at which those three hold
    measured_liquid_flux: float | None = None
    interfacial_area: float | None = None  # m2/m3
    holdup: float | None = None
    layer_thickness: float | None = None
    contact_time: float | None = None
    liquid_heat_coefficient: float | None = None  # hL, W/(m2 K)
    gas_heat_coefficient: float | None = None  # hG, W/(m2 K)
    gas_sherwood: tuple[float, float] | None = None  # factor and exponent of a wall's own gas-side correlation
    factors: tuple[float, float, float] = (1.0, 1.0, 1.0)  # on kL, kG and the interfacial area

    @property
    def is_scaled(self) -> bool:
        """Whether the coefficients per volume follow the loads."""
        return bool(self.measured_gas_flux or self.measured_liquid_flux)


@dataclass(frozen=True)
class Target:
    """A removal is from the gas, or from the liquid where the solute is stripped."""

    solute: int
    kind: Literal["removal", "outlet", "liquid_outlet", "loading", "conversion"]
    value: float  # a fraction, a mole fraction, mol/m3, or moles per mole of amine
    basis: Literal["wet", "dry", "flow"] = "wet"  # of an outlet; a flow is in mol/s
    free: bool = False  # whether, in the liquid, the gas counts without the ions that it forms
    reagent: str = ""  # the amine of a loading, or the reactant of a conversion
    weights: tuple[float, ...] = ()  # (S,) the moles of that reagent in each species
    table: str = "target"  # of the case
    reference_oxygen: float | None = None  # in the dry gas, to which an outlet is corrected
    oxygen: float = 0.0  # in the wet gas as it enters; none of it is taken to be absorbed

    @property
    def key(self) -> str:
        return f"{self.table}.{self.kind}"

    def in_gas(self, solute: Array, steam: Array, total: Array, fed: float) -> Array:
        """What it measures, from the molar flows of the solute, of water, of the whole gas, and of the gas's feed."""
        if self.kind == "removal" or self.basis == "flow":
            return solute
        share = solute / (total - steam if self.basis == "dry" else total)
        if self.reference_oxygen is None:
            return share
        below_air = (AIR_OXYGEN - self.oxygen * fed / (total - steam)).clip(1e-6)
        return share * (AIR_OXYGEN - self.reference_oxygen) / below_air

    @property
    def is_share(self) -> bool:
        """Whether it is a share of what is fed."""
        return self.kind in ("removal", "conversion")


@dataclass(frozen=True)
class ModelOptions:
    theory: Literal["auto", "film", "penetration", "surface-renewal", "finite-layer"] = "auto"
    velocity_profile: Literal["parabolic", "plug"] = "parabolic"
    heat: Literal["isothermal", "adiabatic", "cooled"] = "isothermal"
    diffusion: Literal["fick", "maxwell-stefan", "maxwell-stefan-explicit"] = "fick"
    equation_of_state: Literal["ideal", "peng-robinson"] = "ideal"
    heat_film_ratio: float = 10.0
    has_fitted_kl: bool = False  # kL was fitted to beds as they are, and so holds the effect of a thin layer already


@dataclass(frozen=True)
class Cooling:
    temperature: float
    coefficient: float  # W/(m2 K), on the wetted area


@dataclass(frozen=True)
class Reboiler:
    """It is at the pressure of the gas feed, which is no more than a first guess of its vapour."""

    duty: float | None  # W added; None where the target sets it
    first_duty: float  # that, or a guess


@dataclass(frozen=True)
class BatchTank:
    volume: float  # m3, of `liquid_feed`
    duration: float
    # Of one implicit step, with which the tank joins the contactor's balances: see `flowsheet.tank`.
    base: Array | None = None
    span: float = 0.0  # s


@dataclass(frozen=True)
class Pilots:
    """The runs of real absorbers with which a system's heights were compared."""

    solute: str
    runs: int
    factor: float  # real over calculated height, at most, in the share of them that an interval covers


@dataclass(frozen=True)
class Problem:
    title: str
    network: Network
    liquid: Solution
    gas: GasMixture
    constants: Constants
    datum: Datum
    gas_feed: GasStream
    liquid_feed: LiquidStream  # with recirculation its flow is that which circulates, and see `make_up`
    contactor: Contactor
    transfer: TransferOptions
    model: ModelOptions
    target: Target | None  # the one of `targets` that governs
    flood_fraction: float  # that sets the diameter, where none is given
    margin: float  # on the height
    bleed: float | None  # m3/s; None without recirculation, and a first estimate with `dissolved_solids`
    circuit: Callable[..., Circuit]  # of the streams, each bed's cooler temperature, and whether the flows oppose
    cooling: Cooling | None
    limits: Mapping[str, float]  # every design check's threshold, by name
    reagents: Mapping[str, Dose]  # that the liquid is stated to hold, by their names as bought, such as "NaOH"
    system: str | None  # the built-in chemistry, if any
    equations: tuple[str, ...]  # (R,) each reaction as written
    inputs: Mapping[str, Input]  # by dotted key: every value that the calculation uses
    checks: tuple[Check, ...]  # what reading the case found worth saying
    references: tuple[str, ...]  # sources of the built-in data that were used
    pressure_gradient: float | None = None  # Pa/m that sets the diameter, in place of the fraction of flooding
    reboiler: Reboiler | None = None
    condenser_temperature: float | None = None
    swells: bool = False  # whether the liquid's volume follows what it takes up, even with no energy balance
    targets: tuple[Target, ...] = ()
    unfollowed: tuple[tuple[str, int, float], ...] = ()  # a name for `products`, its reaction and its molar mass
    oxygen_per_reagent: float | None = None  # mol/mol, for a catalyst that air regenerates
    pilots: Pilots | None = None
    doses: tuple[Dose, ...] = ()  # into the sump, or else already in the feed
    titrants: tuple[Dose, ...] = ()  # what a stated pH has added to the liquid, or withheld from it
    # Of a sump that is dosed or held at its solids. A dosed one's `liquid_feed` is a first estimate of what circulates;
    # any other's is its make-up.
    make_up: LiquidStream | None = None
    first_liquor: LiquidStream | None = None  # of a sump with no dosing: such an estimate, for a cold start
    ample_bleed: float = 0.0  # m3/s, where the given one may be too small for any liquor: one to approach it from
    dissolved_solids: Content | None = None
    sump_volume: float = 0.0  # m3
    batch: BatchTank | None = None
    tolerance: float = 1e-4  # on the size and the outlets; looser for the rows of a spread
    profiles: bool = True  # whether the profiles across the liquid are wanted
    seeks_remedy: bool = True  # whether a refusal is worth more sizings, to name the least flow
    start: Any = None  # the `restart` of an earlier outcome
    # "margin": `start` sized this same equipment. "trial": a step of a search, which keeps the correction of `start`
    # and tests no mesh; it is exact at `start` alone, and is never reported. "survey": a trial that may be far from
    # `start`, and then does without it. "closing": a trial so near to `start` that it is reported in its place, on its
    # tested mesh and in its passages. "comparison": `start` is this same column under another correlation, and only
    # the size and the uptake are wanted, roughly. "remedy": it is only asked whether some size meets the target.
    purpose: Purpose = "answer"

    @cached_property
    def enthalpy(self) -> Enthalpy:
        return Enthalpy(self.network, self.constants, self.datum)

    @cached_property
    def feeds(self) -> StreamPair:
        """The states of the gas and the liquid as the case gives them."""
        gas, liquid, one = self.gas_feed, self.liquid_feed, np.ones(1)
        gas_state = self.gas.state(
            gas.temperature * one, gas.pressure * one, gas.mole_fraction[None], gas.water_fraction * one
        )
        liquid_state = self.liquid.state(
            liquid.temperature * one, liquid.concentration[None], liquid.concentration[None]
        )
        return StreamPair(gas_state, liquid_state, gas.flow, liquid.flow)

    @property
    def is_passing_step(self) -> bool:
        """Whether it is a batch's trial, of which only the streams are wanted. Its answers check the equipment."""
        return self.purpose == "trial" and self.batch is not None and self.batch.base is not None

    @property
    def may_boil(self) -> bool:
        """Whether the balances hold for a boiling liquid, and for steam."""
        return self.contactor.type == "packed" and self.model.heat != "isothermal" and self.gas_feed.flow is not None

    @property
    def has_steam(self) -> bool:
        """Whether its gas is mostly steam, live or from a reboiler."""
        return self.may_boil and self.gas_feed.water_fraction > 0.5

    @property
    def has_heated_interface(self) -> bool:
        return self.transfer.liquid_heat_coefficient is not None

    @property
    def has_ordinary_interface(self) -> bool:
        """Whether it is at the bulk's temperature, and Fick's law holds beside it."""
        return self.model.diffusion == "fick" and not self.has_heated_interface

    @cached_property
    def has_scalar_film(self) -> bool:
        """Whether the film theory comes down to one equation, whose answer is smooth and costs next to nothing."""
        return self.has_ordinary_interface and is_scalar(self.network)

    @property
    def expects_transient(self) -> bool:
        """Whether the theory will be a transient one. The rule takes the film for a bed whose layer is not known."""
        if self.model.theory == "film" or self.model.diffusion != "fick":
            return False
        beds, known = self.contactor.beds, self.transfer.holdup or self.transfer.layer_thickness
        return bool(self.model.theory != "auto" or known or not beds or beds[0].packing)
