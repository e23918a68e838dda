"""Boiling liquids, against the steam tables (IAPWS) and the closed forms of a dilute stripper."""

import numpy as np
import pytest
from pytest import approx

import column_design as cd
from column_design.contactors.balances.flash import Flash
from column_design.solving import solve_case

LATENT_HEAT, WATER, BOILING = 2256.5e3, 0.018015, 373.124  # at 1 atm
VOLATILITY, KL, KG, AREA = 12.0, 3e-4, 1e-5, 100.0  # y/x; m/s; mol/(m2 s Pa); m2/m3
FLOW, STEAM, MOLAR_DENSITY = 5.0, 0.75, 958.35 / WATER  # kg/s


def solve(case, changes=None):
    return cd.solve(case.replace(changes or {}), compare="none", profiles=False).to_dict()


@pytest.fixture(scope="module")
def live():
    """A trace of A in water at its boiling point."""
    solute = {"henry": f"{VOLATILITY * 101325 / MOLAR_DENSITY} Pa m3/mol", "diffusivity": "5e-9 m2/s"}
    solute |= {"gas_diffusivity": "3e-5 m2/s", "molar_mass": "18 g/mol", "heat_of_absorption": "40 kJ/mol"}
    return cd.Case.from_dict(
        {
            "gas": {"flow": f"{STEAM} kg/s", "pressure": "1 atm", "temperature": f"{BOILING} K"},
            "gas.composition.H2O": "100 mol%",
            "liquid": {"flow": f"{FLOW} kg/s", "temperature": f"{BOILING - 0.005} K", "composition.A": "0.5 mol/m3"},
            "species.A": solute,
            "contactor": {"type": "packed", "diameter": "1 m", "height": "3 m"},
            "transfer": {"kL": f"{KL} m/s", "kG": f"{KG} mol/(m2 s Pa)", "interfacial_area": f"{AREA} m2/m3"},
            "model.heat": "adiabatic",
        }
    )


@pytest.fixture(scope="module")
def reboiled(live):
    return live.replace({"gas": None, "reboiler": {"pressure": "1 atm", "duty": f"{STEAM * LATENT_HEAT} W"}})


def transfer_units():
    """Overall, on the liquid's side."""
    resistance = 1 / KL + MOLAR_DENSITY / (KG * VOLATILITY * 101325)
    return 3 * AREA * np.pi / 4 / resistance / (FLOW / 958.35)


def test_live_steam_strips_as_colburn_has_it(live):
    factor = VOLATILITY * STEAM / FLOW
    left = (factor - 1) / (factor * np.exp(transfer_units() * (1 - 1 / factor)) - 1)
    result = solve(live)
    assert 1 - result["solutes"]["A"]["removal"] == approx(left, rel=3e-3)
    assert result["liquid_out"]["temperature"] == approx(BOILING, abs=0.005)
    assert max(result["balances"].values()) < 1e-6


def test_a_reboiler_is_one_more_stage(reboiled):
    """With x the bottoms', the vapour has K x, and the bed's liquid x (L + (K - 1) V)/L."""
    share = STEAM / FLOW
    factor, lowest = VOLATILITY * share, 1 + (VOLATILITY - 1) * share
    fed = lowest + (lowest - 1) * np.expm1(transfer_units() * (1 - 1 / factor)) / (1 - 1 / factor)
    result = solve(reboiled)
    assert 1 - result["solutes"]["A"]["removal"] == approx((1 - share) / fed, rel=3e-3)
    assert result["gas_out"]["mass_flow"] == approx(STEAM, rel=1e-3)
    assert result["gas_in"]["flow"] == 0
    assert result["reboiler"]["specific_duty"] * -result["solutes"]["A"]["absorbed_mass"] == approx(STEAM * LATENT_HEAT)


def test_the_height_and_the_duty_that_are_found_give_the_target_back(reboiled):
    target = {"target.solute": "A", "target.removal": f"{100 * solve(reboiled)['solutes']['A']['removal']} %"}
    assert solve(reboiled, target | {"contactor.height": None})["contactor"]["height"] == approx(3, rel=5e-4)
    assert solve(reboiled, target | {"reboiler.duty": None})["reboiler"]["duty"] == approx(
        STEAM * LATENT_HEAT, rel=5e-4
    )


def test_a_cold_feed_condenses_the_steam_that_warms_it(live):
    """Water has 419.1 kJ/kg at its boiling point, and 251.2 at 60 degC."""
    result = solve(live, {"liquid.temperature": "60 degC"})
    assert result["liquid_out"]["temperature"] == approx(BOILING, abs=0.005)
    assert result["liquid_out"]["mass_flow"] - FLOW == approx(FLOW * 167.9e3 / LATENT_HEAT, rel=0.01)


def test_a_feed_above_its_bubble_point_flashes(live):
    """At 130 degC it has 546.4 kJ/kg."""
    result, share = solve(live, {"liquid.temperature": "130 degC"}), (546.4e3 - 419.1e3) / LATENT_HEAT
    vapour = result["flash"]["vapour"]
    assert (vapour["mass_flow"], vapour["temperature"]) == (approx(FLOW * share, rel=0.01), approx(BOILING, abs=0.01))
    fed = 0.5 * result["liquid_in"]["flow"]
    stripped = VOLATILITY * share / (1 + (VOLATILITY - 1) * share)
    assert vapour["flow"] * vapour["composition"]["A"] / fed == approx(stripped, rel=0.01)
    assert max(result["balances"].values()) < 1e-6


def test_a_condenser_leaves_the_gas_saturated_and_takes_the_rest_of_the_heat(reboiled):
    """Water's vapour pressure is 7.385 kPa at 40 degC. All but the gas returns, so the duties are nearly equal."""
    result = solve(reboiled, {"species.A.henry": "1e4 Pa m3/mol", "condenser.temperature": "40 degC"})
    assert result["gas_out"]["composition"]["H2O"] == approx(7385 / 101325, rel=1e-3)
    assert result["condenser"]["duty"] == approx(STEAM * LATENT_HEAT, rel=1e-3)
    assert result["liquid_out"]["mass_flow"] == approx(FLOW, rel=1e-4)
    assert max(result["balances"].values()) < 1e-6


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"liquid.temperature": "20 degC", "reboiler.duty": "1.6 MW"}, "too little steam.*takes 1[67]"),
        ({"reboiler.duty": "11 MW"}, "would boil off"),
        (
            {"reboiler.duty": "0.5 MW", "contactor.height": None, "target": {"solute": "A", "removal": "90 %"}},
            "too little",
        ),
        ({"reboiler.duty": None}, "reboiler.duty: missing"),
        ({"gas.flow": "1 kg/s"}, "raises the column's own vapour"),
        ({"condenser.temperature": "101 degC"}, "condenses nothing"),
        ({"recirculation.bleed": "1 kg/s"}, "cannot have this"),
        ({"target": {"solute": "A", "loading": 0.2}}, "no amine"),
        ({"target": {"solute": "A", "conversion": "50 %"}}, "reactant in the liquid"),
    ],
)
def test_it_is_refused_with_the_cause(reboiled, changes, words):
    with pytest.raises(cd.ColumnDesignError, match=words):
        solve(reboiled, changes)


def test_a_rich_amine_flashes_and_is_stripped_to_its_loading():
    keys = {
        "system": "co2-mea",
        "gas": {"flow": "700 kg/h", "pressure": "2 bar", "temperature": "121 degC", "composition.H2O": "100 mol%"},
        "liquid": {"flow": "6800 kg/h", "temperature": "110 degC", "composition.MEA": "30 wt%", "loading.CO2": 0.48},
        "contactor": {"type": "packed", "packing": "Mellapak 250Y", "diameter": "0.5 m"},
        "model": {"heat": "adiabatic", "theory": "film"},
        "target": {"solute": "CO2", "loading": 0.28},
    }
    case = cd.Case.from_dict(keys)
    result = solve(case)
    assert result["liquid_out"]["loading"]["CO2"] == approx(0.28, rel=1e-4)
    assert sum(result["liquid_in"]["partial_pressure"].values()) > 3e5 and result["flash"]["vapour"]["flow"] > 0
    lean = solve(case, {"contactor.height": "10 m"})["liquid_out"]  # which has had the time to come to rest
    assert sum(lean["partial_pressure"].values()) == approx(2e5, rel=0.02)
    with pytest.raises(cd.CaseError, match=r"target\.loading"):
        solve(case, {"target.loading": None, "target.liquid_outlet": "0.28 mol/mol"})


def test_a_conversion_is_sized_by_its_stoichiometry(dilute):
    """Half of the 0.5 mol/s of B takes 0.125 mol/s of A."""
    changes = {
        "gas.composition.A": "2 mol%",
        "liquid": {"flow": "0.01 m3/s", "composition.B": "50 mol/m3"},
        "species.B.diffusivity": "1e-9 m2/s",
        "reactions.r": {"equation": "A + 2 B -> products", "rate_constant": "instantaneous"},
        "contactor.height": None,
        "target": {"solute": "B", "conversion": "50 %"},
    }
    result = solve(dilute, changes)
    assert result["solutes"]["A"]["absorbed"] == approx(0.125, rel=1e-4)
    assert (result["target"]["solute"], result["target"]["achieved"]) == ("B", approx(0.5, rel=1e-4))
    with pytest.raises(cd.InfeasibleError, match="the gas brings too little A"):
        solve(dilute, changes | {"gas.composition.A": "1 mol%"})


@pytest.mark.parametrize("steam", [0.01, 0.1, 0.3])
def test_a_condenser_takes_only_the_water_beyond_the_dew_point(reboiled, steam):
    """Water's vapour pressure at 60 degC is 19.946 kPa."""
    streams = solve_case(reboiled, profiles=False).outcome.restart.model.streams
    vapour = np.zeros((1, streams.count))
    vapour[0, streams.gas], vapour[0, streams.steam], vapour[0, streams.pressure] = 1e-9, steam, 101325
    left = Flash(streams, carrier=1 - steam, temperature=333.15)(vapour).carried[0, streams.steam]
    assert left == approx(min(steam, (1 - steam) * 19.946 / (101.325 - 19.946)), rel=1e-3)
