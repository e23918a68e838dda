"""Liquids that are not water, and the chemistry that plain water adds."""

import re

import numpy as np
import pytest
from scipy.integrate import solve_ivp

import column_design as cd
from column_design.case.equation import EquationError, charge_in_name, parse_equation
from correlations import gases

WALL = {"contactor.type": "wetted-wall", "contactor.packing": None, "contactor.diameter": "50 mm"}
WALL |= {"gas.flow": "5 Nm3/h", "liquid.flow": "50 L/h", "contactor.height": "0.5 m"}
UNSTATED = dict.fromkeys(f"liquid.{name}" for name in ("molar_density", "heat_capacity", "thermal_conductivity"))


def test_a_dry_solvent_leaves_saturated_with_chlorine_and_gives_no_water(run):
    """It is pinched: 5 m3/h at p/H = 13.5 mol/m3 is 15.1 % of the 446 mol/h that are fed."""
    tree = run("dry-solvent")
    assert "H2O" not in tree["gas_out"]["composition"]
    assert tree["solutes"]["Cl2"]["removal"] == pytest.approx(0.151, abs=0.002)
    assert tree["liquid_out"]["temperature"] == pytest.approx(333.15, abs=0.3)
    assert "hydrolysis" not in tree["warnings"].get("chemistry", "")


@pytest.mark.parametrize(
    "changes",
    [
        {"gas.temperature": "120 degC"},
        {"liquid.molar_density": None},
        UNSTATED,
        UNSTATED | {"liquid.surface_tension": None, "liquid.solvent": "dichlorobenzene"},
        WALL | {"contactor.film": "wavy"},
        WALL | {"contactor.film": "smooth"},
    ],
)
def test_no_water_comes_from_another_solvent(run, changes):
    assert "H2O" not in run("dry-solvent", changes)["gas_out"]["composition"]


def test_a_gas_keeps_its_water_over_another_solvent_and_is_warned_of_dew(run):
    tree = run("dry-solvent", {"gas.relative_humidity": "80 %", "liquid.temperature": "30 degC"})
    fed, left = (tree[end]["flow"] * tree[end]["composition"]["H2O"] for end in ("gas_in", "gas_out"))
    assert left == pytest.approx(fed, rel=1e-9)
    assert "dew point" in tree["warnings"]["evaporation"]


@pytest.mark.parametrize("changes", [{"liquid.solvent": "Water"}, {"liquid.molar_density": "50 kmol/m3"}])
def test_a_liquid_that_is_said_to_be_water_evaporates(run, changes):
    assert run("dry-solvent", changes)["gas_out"]["composition"]["H2O"] > 0.1


def test_what_another_solvent_borrows_from_water_is_named(run):
    assert "liquid.viscosity" in run("dry-solvent", {"liquid.viscosity": None})["warnings"]["liquid-properties"]


def test_a_system_needs_water(run):
    with pytest.raises(cd.CaseError, match="must be water"):
        run("acid-back-pressure", {"liquid.solvent": "methanol"})


@pytest.mark.parametrize("strength", ["100 mol%", "100 wt%", "10.15 kmol/m3"])
def test_a_pure_liquid_evaporates(run, strength):
    tree = run("pure-liquid", {"liquid.composition.ester": strength})
    assert tree["liquid_in"]["composition"]["ester"] == pytest.approx(10150, rel=1e-3)
    assert tree["gas_out"]["composition"] == {"ester": pytest.approx(0.093, rel=0.03)}


def test_an_evaporating_liquid_is_said_to_cool_and_to_load_the_gas(run):
    tree = run("pure-liquid")
    assert "would cool" in tree["warnings"]["neglected-heat"]
    assert re.search(r"leaves 9\.\d+ mol% in the gas", tree["verdict"])
    assert "dissolved-fraction" not in tree["warnings"]


def test_the_advice_for_a_pure_liquid_in_a_fast_gas_leaves_the_gas_in_control(run):
    fast = {"gas.flow": "40 m3/h", "species.ester.henry": "0.7 atm", "contactor.height": "0.2 m"}
    advice = re.search(r'give (\S+) = "(.+)"', run("pure-liquid", fast)["warnings"]["dissolved-fraction"])
    tree = run("pure-liquid", fast | {advice[1]: advice[2]})
    assert "dissolved-fraction" not in tree["warnings"]
    assert tree["ends"]["gas_inlet"]["ester"]["gas_film_share"] > 0.999


def test_more_than_a_pure_liquid_is_refused(run):
    with pytest.raises(cd.CaseError, match="more than the liquid can hold"):
        run("pure-liquid", {"liquid.composition.ester": "11 kmol/m3"})


def wash_oil_height():
    """Treybal's benzene absorber on mole ratios, with a liquid film of kLa c (x_i - x) at the local molar density."""
    inert, oil, area = 10.75 * 0.98, 1.796 * 0.995, np.pi * 0.235**2
    richest, solvent = 0.02 / 0.98, (840 - 16.21 * 0.078112) / (3242 * 0.995)

    def slope(gas_ratio, height):
        ratio = 0.005 / 0.995 + (gas_ratio - 0.05 * richest) * inert / oil
        x, y = ratio / (1 + ratio), gas_ratio / (1 + gas_ratio)
        molar_density = 840 / (x * 0.078112 + (1 - x) * solvent)
        resistance = 1 / (1.9225 * 37.4) + 0.125 / (0.004247 * molar_density)
        return [inert * resistance / (area * (y - 0.125 * x))]

    return solve_ivp(slope, (0.05 * richest, richest), [0.0], rtol=1e-9, atol=1e-12).y[0, -1]


@pytest.mark.parametrize("changes", [{}, {"model.heat": "adiabatic", "species.benzene.heat_of_absorption": "0 J/mol"}])
def test_a_rich_oil_is_counted_in_mole_fractions(run, changes):
    tree = run("wash-oil", changes)
    assert tree["contactor"]["height"] == pytest.approx(wash_oil_height(), rel=3e-4)
    assert tree["contactor"]["height"] == pytest.approx(12.88, rel=0.02)
    gained = tree["liquid_out"]["mass_flow"] - tree["liquid_in"]["mass_flow"]
    assert gained == pytest.approx(0.95 * 0.02 * 10.75 * 0.078112)


def test_the_least_oil_is_that_of_a_tangent_pinch(run):
    """On mole ratios the equilibrium line bends, and the operating line touches it inside the bed."""
    x, top = np.linspace(0.01, 0.16, 1000), (0.005 / 0.995, 0.05 * 0.02 / 0.98)
    least = 10.75e-3 * 0.98 * ((0.125 * x / (1 - 0.125 * x) - top[1]) / (x / (1 - x) - top[0])).max() / 0.995
    with pytest.raises(cd.InfeasibleError, match=f"least liquid flow is {least:.3g} kmol/s"):
        run("wash-oil", {"liquid.flow": "0.001 kmol/s"})


OWN = dict.fromkeys(f"liquid.{name}" for name in ("density", "viscosity", "surface_tension", "molar_density"))


@pytest.mark.parametrize(
    ("name", "density", "viscosity", "molar_mass"),
    [("Methanol", 786.6, 0.544e-3, 0.03204), ("n-dodecane", 745.2, 1.383e-3, 0.17033), ("TEG", 1120, 37e-3, 0.15017)],
)
def test_a_solvent_by_name_has_its_handbook_properties(run, name, density, viscosity, molar_mass):
    changes = {"liquid.solvent": name, "gas.temperature": "25 degC", "liquid.composition": None}
    tree = run("wash-oil", OWN | changes | {"species.benzene.diffusivity": None})
    assert tree["liquid_in"]["density"] == pytest.approx(density, rel=0.003)
    assert tree["liquid_in"]["viscosity"] == pytest.approx(viscosity, rel=0.05)
    assert tree["liquid_in"]["mass_flow"] == pytest.approx(1.796 * molar_mass, rel=1e-3)
    assert "Wilke" in tree["inputs"]["species.benzene.diffusivity"]["origin"]
    assert ("evaporation" in tree["warnings"]) == (name == "Methanol")


def test_what_a_named_solvent_lacks_is_said(run):
    with pytest.raises(cd.CaseError, match="none is built in for toluene"):
        run("wash-oil", {"liquid.solvent": "toluene", "species.benzene.henry": None})
    with pytest.raises(cd.CaseError, match="acetone would boil"):
        run("wash-oil", {"liquid.solvent": "acetone", "liquid.temperature": "60 degC"})
    cold = {"liquid.solvent": "hexadecane", "liquid.temperature": "5 degC"}
    assert "extrapolated" in run("wash-oil", OWN | cold)["warnings"]["liquid-properties"]
    assert "mean toluene?" in run("wash-oil", OWN | {"liquid.solvent": "tolune"})["warnings"]["liquid-properties"]


def test_every_built_in_name_serves_in_an_equation():
    for gas in gases.library():
        for name in (gas.name, gas.name.title(), gas.formula, gas.cas):
            assert parse_equation(f"2 {name} + OH- -> products").reactants == {name: 2, "OH-": 1}
            assert parse_equation(f"{name} -> products").reactants == {name: 1}
            assert charge_in_name(name) == 0


@pytest.mark.parametrize("left", ["CO2 OH-", "CO2 2 NaOH", "ethylene oxide H2O", "ethylene oxide+H2O"])
def test_a_missing_plus_is_not_a_name(left):
    with pytest.raises(EquationError, match="not one species"):
        parse_equation(f"{left} -> products")


def test_a_name_with_a_space_is_the_same_gas(run):
    hyphened = {
        "gas.composition.ethylene oxide": None,
        "gas.composition.ethylene-oxide": "0.5 %",
        "reactions.hydrolysis.equation": "ethylene-oxide -> products",
    }
    expected = run("spaced-name", hyphened)["gas_out"]["composition"]["ethylene-oxide"]
    assert run("spaced-name")["gas_out"]["composition"]["ethylene oxide"] == pytest.approx(expected)


def test_the_advice_on_chlorine_in_water_can_be_followed(run):
    warning = run("chlorine-water")["warnings"]["chemistry"]
    assert "about 3.2 mol/m3, not 0.062" in warning
    changes = dict(re.findall(r'(\w+) = "([^"]+)"', warning))
    # The liquid film controls: at Ha of about 2, the bed has well under the gas film's twenty transfer units.
    assert 0.2 < run("chlorine-water", changes)["solutes"]["Cl2"]["removal"] < 0.7
    tree = run("chlorine-water", changes | {"liquid.flow": "0.5 m3/h", "contactor.height": "30 m"})
    # C + (K C/gamma^2)^(1/3), with C = 0.062 mol/m3, K = 500 mol2/m6 and gamma = 0.94.
    assert sum(tree["liquid_out"]["composition"][name] for name in ("Cl2", "Cl-")) == pytest.approx(3.33, rel=0.02)
    assert "chemistry" not in tree["warnings"]


def test_a_trace_of_sulphide_does_not_move_a_chelate_liquor_s_density():
    liquor = {"flow": "1 m3/h", "temperature": "25 degC", "pH": 7.5, "composition.Fe3": "60 mol/m3"}
    results = (
        cd.solve(cd.Case.from_dict({"system": "lo-cat", "liquid": liquor | {"composition.H2S": trace}})).to_dict()
        for trace in ("1e-9 mol/m3", "1e-2 mol/m3")
    )
    clean, sour = (result["liquid_in"]["density"] for result in results)
    assert sour == pytest.approx(clean, abs=1e-2 * 0.056)  # the mass of so much NaHS
