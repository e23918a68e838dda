"""Density, viscosity and heat capacity of salt solutions, by Laliberté's model.

The ions are paired into salts in proportion to their equivalents. The coefficients are in data/laliberte.csv.
"""

from collections.abc import Callable, Mapping
from functools import cache
from typing import ClassVar

import numpy as np

from column_design.arrays import Array
from column_design.figures import figure
from column_design.properties.data import table
from column_design.properties.liquid.ions import CHEMICALS
from column_design.properties.liquid.solvent import Mixture, Water, held_temperature
from column_design.properties.liquid.species import SpeciesList
from column_design.properties.liquid.thermodynamics import MOLAR_MASS
from correlations import water

_SOURCE = "Laliberté, J. Chem. Eng. Data 54 (2009) 1725"

_SALTS = {tuple(CHEMICALS[row["salt"]].ions): row["salt"] for row in table("laliberte")}  # by cation and anion
_SALTS |= {("NH4+", "HSO4-"): "(NH4)2SO4", ("H+", "HSO4-"): "H2SO4"}
_FITTED = ("density", "viscosity", "heat capacity")
_USUAL_VOLUME = 0.25  # kg of water that a kg of salt displaces, as a first guess
_LEAST_WATER = 50.0  # kg/m3
_MUCH_GAS = 0.05  # mass fraction of what is not an ion, above which it would move the density by 1 or 2 %
_LEAST_OF_SINGULAR = 0.1  # mass fraction below which a fit that is infinite in pure water thickens it in proportion
_NOTABLE = 0.02  # mass fraction below which a salt cannot move a property enough to mention


@cache
def _fit(salt: str, quantity: str) -> tuple[float, ...] | None:
    """The lowest and highest temperature (degC), the highest mass fraction, and the coefficients."""
    for row in table("laliberte"):
        if (row["salt"], row["property"]) == (salt, quantity):
            return tuple(map(float, " ".join(list(row.values())[2:]).split()))
    return None


class _Fits:
    """One property's fits for m salts. A salt with no fit takes that of the sodium salt of its type."""

    def __init__(self, quantity: str, salts: list[str], stand_ins: list[str]) -> None:
        self.quantity = quantity
        self.used = [salt if _fit(salt, quantity) else other for salt, other in zip(salts, stand_ins, strict=True)]
        self.coldest, self.hottest, self.strongest, *self.coefficients = np.array(
            [_fit(salt, quantity) for salt in self.used]
        ).T

    def held(self, temperature: Array, dissolved: Array) -> tuple[Array, Array]:
        """The temperature (degC) and total mass fraction, (n, m), each held within the salt's own data."""
        celsius = np.maximum(np.minimum(temperature[:, None] - 273.15, self.hottest), self.coldest)
        return celsius, np.minimum(dissolved[:, None] + 1e-9, self.strongest)


class Electrolyte(Water):
    """Water with salts, acids or bases. Dissolved gases and ions of unknown mass do not count."""

    origins: ClassVar[Mapping[str, str]] = dict.fromkeys(
        ("density", "viscosity", "heat_capacity", "molar_density"), "built in (Laliberté 2009)"
    )
    references: ClassVar[tuple[str, ...]] = (_SOURCE,)
    follows_totals: ClassVar[bool] = False

    def __init__(self, listed: SpeciesList) -> None:
        super().__init__(listed)
        names, charge = listed.names, listed.charge
        known = np.array([name in MOLAR_MASS for name in names])
        pairs = [(i, j) for i in np.flatnonzero(known & (charge > 0)) for j in np.flatnonzero(known & (charge < 0))]
        self._salts = [_SALTS.get((names[i], names[j]), f"{names[i]} with {names[j]}") for i, j in pairs]
        if not pairs:
            return
        self._neutral = 1.0 * (charge == 0)
        self._cation, self._anion = np.array(pairs).T
        self._anion_charge = np.maximum(
            -charge, 0.0
        )  # all of them, or a trace would take the cations of an unknown one
        self._pair_mass = np.array(
            [MOLAR_MASS[names[j]] * charge[i] - MOLAR_MASS[names[i]] * charge[j] for i, j in pairs]
        )
        stand_ins = ["NaCl" if charge[j] == -1 else "Na2SO4" for _, j in pairs]
        self._density, self._viscosity, self._heat_capacity = (_Fits(name, self._salts, stand_ins) for name in _FITTED)

    def mixture(self, temperature: Array, concentration: Array) -> Mixture:
        mixture = super().mixture(temperature, concentration)
        if not self._salts:
            return mixture
        masses, water_mass = self._packing(mixture.temperature, mixture.density)(concentration)
        salt_mass = masses.sum(axis=1)
        mixture.density = water_mass + salt_mass
        mixture.water = np.maximum(water_mass / water.MOLAR_MASS - concentration @ self._neutral, 0.0)
        fractions, dissolved = masses / mixture.density[:, None], salt_mass / mixture.density
        thickening = (fractions * self._log_viscosity_ratio(mixture.temperature, dissolved)).sum(axis=1)
        mixture.viscosity = mixture.water_viscosity * np.exp(thickening)
        of_salts = (fractions * self._apparent_heat_capacity(mixture.temperature, dissolved)).sum(axis=1)
        mixture.heat_capacity = (1 - dissolved) * mixture.heat_capacity + of_salts
        return mixture

    def density(self, temperature: Array, amounts: Array) -> Callable[[Array], Array]:
        if not self._salts:
            return super().density(temperature, amounts)
        temperature = held_temperature(temperature)
        packing = self._packing(temperature, np.asarray(water.density(temperature)))

        def density(concentration: Array) -> Array:
            masses, water_mass = packing(concentration)
            return masses.sum(axis=1) + water_mass

        return density

    def warnings(self, mixture: Mixture) -> list[str]:
        molecules = np.nan_to_num(self.listed.molar_mass) * (self.listed.charge == 0)
        shares = (mixture.concentration * molecules / mixture.density[:, None]).max(axis=0)
        found = [
            f"{self.listed.names[i]} is taken to leave the density as it is" for i in np.flatnonzero(shares > _MUCH_GAS)
        ]
        if not self._salts:
            return found
        fractions = self._masses(mixture.concentration) / mixture.density[:, None]
        highest, celsius = fractions.max(axis=0), mixture.temperature - 273.15
        for fits in (self._density, self._viscosity):
            for k in np.flatnonzero(highest > _NOTABLE):
                subject = f"the {fits.quantity} of {self._salts[k]}"
                if fits.used[k] != self._salts[k]:
                    found.append(f"{subject} is not known, and is taken as that of {fits.used[k]}")
                elif highest[k] > fits.strongest[k]:
                    found.append(f"{subject} is known to {100 * fits.strongest[k]:.0f} wt%, not {100 * highest[k]:.0f}")
                elif celsius.min() < fits.coldest[k] - 15 or celsius.max() > fits.hottest[k] + 15:
                    ends = (figure(round(end[k]) + 273.15, "K") for end in (fits.coldest, fits.hottest))
                    found.append(f"{subject} is known from {' to '.join(ends)}")
        return found

    def _masses(self, concentration: Array) -> Array:
        """Of each salt, kg/m3."""
        present = np.maximum(concentration, 0.0)
        equivalents = present @ self._anion_charge + 1e-30
        return present[:, self._cation] * present[:, self._anion] / equivalents[:, None] * self._pair_mass

    def _packing(self, temperature: Array, of_water: Array) -> Callable[[Array], tuple[Array, Array]]:
        """From concentrations to the kg/m3 of each salt, and of the water that fills the rest, at these temperatures.

        A salt's apparent volume is (w + c2 + c3 t)/((c0 w + c1) exp(1e-6 (t + c4)^2)), at the mass fraction w of all.
        """
        t = self._density.held(temperature, temperature)[0]
        c0, c1, c2, c3, c4 = self._density.coefficients
        offset, displaced = c2 + c3 * t, of_water[:, None] * np.exp(-1e-6 * (t + c4) ** 2)

        def packing(concentration: Array) -> tuple[Array, Array]:
            masses = self._masses(concentration)
            salt_mass, weights = masses.sum(axis=1), masses * displaced
            water_mass = np.maximum(of_water - _USUAL_VOLUME * salt_mass, _LEAST_WATER)
            for _ in range(3):  # the volumes barely depend on the fraction; a fixed count keeps the result smooth
                w = np.minimum((salt_mass / (salt_mass + water_mass))[:, None], self._density.strongest)
                water_mass = np.maximum(of_water - (weights * (w + offset) / (c0 * w + c1)).sum(axis=1), _LEAST_WATER)
            return masses, water_mass

        return packing

    def _log_viscosity_ratio(self, temperature: Array, dissolved: Array) -> Array:
        """Of each salt's apparent viscosity to water's, by the model's own equation for water."""
        t, w = self._viscosity.held(temperature, dissolved)
        v1, v2, v3, v4, v5, v6 = self._viscosity.coefficients
        w = np.where(v2 < 0, np.maximum(w, _LEAST_OF_SINGULAR), w)
        of_water = (t + 246) / ((0.05594 * t + 5.2842) * t + 137.37)
        return (v1 * w**v2 + v3) / (v4 * t + 1) - np.log((v5 * w**v6 + 1) * of_water)

    def _apparent_heat_capacity(self, temperature: Array, dissolved: Array) -> Array:
        t, w = self._heat_capacity.held(temperature, dissolved)
        a1, a2, a3, a4, a5, a6 = self._heat_capacity.coefficients
        return 1000 * (a1 * np.exp(a2 * t + a3 * np.exp(0.01 * t) + a4 * w) + a5 * w**a6)
