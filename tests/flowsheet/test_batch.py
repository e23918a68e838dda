"""A tank's history against closed forms and stoichiometry."""

from pathlib import Path

import numpy as np
import pytest

import column_design as cd

# A trace in a column of 4 transfer units and an absorption factor of 2, fed from a tank that empties in 100 s.
PHYSICAL = {
    "gas": {"pressure": "1 bar", "temperature": "300 K", "flow": "10 mol/s", "composition": {"A": "1 ppm"}},
    "liquid": {"flow": "0.01 m3/s", "density": "1000 kg/m3", "viscosity": "1 mPa s"},
    "species": {"A": {"henry": "50 Pa m3/mol", "diffusivity": "2e-9 m2/s"}},
    "contactor": {"type": "packed", "diameter": "1.1283791670955 m", "height": "2 m"},
    "transfer": {"kL": "1e-4 m/s", "kG": "2e-6 mol/(m2 s Pa)", "interfacial_area": "200 m2/m3", "holdup": "0 %"},
    "model": {"theory": "film"},
    "batch": {"volume": "1 m3", "duration": "600 s"},
    "target": {"solute": "A", "removal": "50 %"},
}
SATURATED = 0.1 / 50  # mol/m3


def efficiency(units):
    """Colburn's share of the possible uptake, at an absorption factor of 2."""
    return 1 - 0.5 / (np.exp(units / 2) - 0.5)


def test_a_physical_solvent_saturates_exponentially(solved):
    result, pace = solved(PHYSICAL), efficiency(4) * 1e-5 / SATURATED
    history = result["batch"]["history"]
    unsaturated = np.exp(-pace * np.array(history["time"]))
    assert history["liquid.A"] == pytest.approx(SATURATED * (1 - unsaturated), abs=3e-3 * SATURATED)
    assert history["gas_out.A"] == pytest.approx(1e-6 * (1 - efficiency(4) * unsaturated), abs=3e-9)
    assert result["batch"]["breakthrough_time"] == pytest.approx(np.log(2 * efficiency(4)) / pace, rel=5e-3)
    assert result["batch"]["absorbed"]["A"] == pytest.approx(result["batch"]["final"]["composition"]["A"], rel=1e-6)
    assert result["target"]["met"] is False


def test_a_breakthrough_within_the_first_step_is_found(solved):
    """Over a tall bed the gas leaves at rest with the tank, which at first gains all that is fed."""
    result = solved(PHYSICAL, {"contactor.height": "40 m", "target.removal": "99.99 %"})
    assert result["batch"]["breakthrough_time"] == pytest.approx(1e-4 * SATURATED / 1e-5, rel=5e-3)


def test_a_sized_batch_meets_its_target_at_the_worst_moment(solved):
    result = solved(PHYSICAL, {"contactor.height": None, "batch.duration": "100 s", "target.margin": "10 %"})
    share = efficiency(result["contactor"]["height"] / 0.5)
    assert share * np.exp(-share * 1e-5 / SATURATED * 100) == pytest.approx(0.5, rel=3e-3)
    assert result["batch"]["breakthrough_time"] is None
    assert result["selected"]["target"]["achieved"] > result["target"]["achieved"] == pytest.approx(0.5, rel=1e-4)


def test_a_tank_that_cannot_last_is_refused(solved):
    with pytest.raises(cd.InfeasibleError, match=r"batch\.volume: the tank does not last"):
        solved(PHYSICAL, {"contactor.height": None})


def test_a_slow_reaction_runs_in_the_tank(solved):
    slow = {"reactions.r.equation": "A -> products", "reactions.r.rate_constant": "5e-3 1/s", "batch.duration": "1 h"}
    result = solved(PHYSICAL, slow)
    supply = efficiency(4) * 1e-5 / SATURATED
    assert result["batch"]["final"]["composition"]["A"] == pytest.approx(SATURATED * supply / (supply + 5e-3), rel=5e-3)


def test_a_reagent_lasts_as_its_stoichiometry_says(solved):
    reagent = {
        "species.B.diffusivity": "2e-9 m2/s",
        "liquid.composition.B": "10 mol/m3",
        "species.A.henry": "5e3 Pa m3/mol",
    }
    reagent |= {"reactions.r.equation": "A + 2 B -> products", "reactions.r.rate_constant": "instantaneous"}
    result = solved(PHYSICAL, reagent | {"batch.duration": "200 h", "transfer.kL": "1e-2 m/s"})
    taken = 1e-5 * (1 - np.exp(-8))  # the gas side controls until the reagent is all but gone
    assert result["batch"]["breakthrough_time"] == pytest.approx(10 / 2 / taken, rel=3e-3)
    assert max(result["batch"]["history"]["gas_out.A"]) < 1.02e-6  # and it does not ring afterwards


FAST = {
    "gas": {"pressure": "61 kPa", "temperature": "18.4 degC", "flow": "7.6e-3 mol/s", "composition.A": "345 ppm"},
    "liquid": {"flow": "2.36 mL/s", "composition.B": "447 mol/m3"},
    "species.A": {"henry": "120 Pa m3/mol", "diffusivity": "6.4e-10 m2/s"},
    "reactions.r": {"equation": "A + 3 B -> products", "rate_constant": "2.8e5 m3/(mol s)"},
    "contactor": {"type": "wetted-wall", "diameter": "25 mm", "height": "26.7 mm", "flow_pattern": "co-current"},
    "transfer.kG": "2.5e-6 mol/(m2 s Pa)",
    "batch": {"volume": "134 mL", "duration": "149 s"},
}
SPENT = {
    "gas": {"pressure": "15.67 bar", "temperature": "27.6 degC", "flow": "31.97 mol/s", "composition.A": "8.255 %"},
    "liquid": {"flow": "26.56 m3/h", "composition.B": "13.47 mol/m3"},
    "species.A": {"henry": "25.87 Pa m3/mol", "diffusivity": "2.48e-9 m2/s"},
    "reactions.r": {"equation": "A + B -> products", "rate_constant": "0.02 m3/(mol s)"},
    "contactor": {"type": "packed", "diameter": "1 m", "height": "2.94 m"},
    "transfer": {"kL": "9e-4 m/s", "kG": "1.166e-7 mol/(m2 s Pa)", "interfacial_area": "36.7 m2/m3", "holdup": "5.7 %"},
    "batch": {"volume": "16.25 m3", "duration": "1456 s"},
}


@pytest.mark.parametrize(("keys", "moles"), [(FAST, 3), (SPENT, 1)])
def test_a_fast_reaction_or_a_spent_reagent_in_the_tank_leaves_a_sound_history(solved, keys, moles):
    """B has lost so many moles for each of A that is absorbed and is not in the tank."""
    result = solved(keys, {"species.B.diffusivity": "4.3e-10 m2/s"})
    history = result["batch"]["history"]
    reacted = history["absorbed.A"][-1] / history["volume"][-1] - history["liquid.A"][-1]
    assert history["liquid.B"][0] - history["liquid.B"][-1] == pytest.approx(moles * reacted, rel=1e-4)
    assert len(history["time"]) < 50 and result["error_estimate"] < 5e-3 and max(result["balances"].values()) < 1e-6


def test_a_laminar_film_has_a_tank_too(solved):
    film = {
        "gas": {"pressure": "1 bar", "temperature": "300 K", "composition": {"A": "1 ppm"}},
        "liquid": {"flow": "1 mL/s"},
        "species": PHYSICAL["species"],
        "contactor": {"type": "wetted-wall", "film": "smooth", "diameter": "20 mm", "height": "0.2 m"},
    }
    pace = solved(film)["solutes"]["A"]["absorbed"] / SATURATED / 1e-4
    final = solved(film, {"batch.volume": "0.1 L", "batch.duration": f"{1 / pace} s"})["batch"]["final"]
    assert final["composition"]["A"] == pytest.approx(SATURATED * (1 - np.exp(-1)), rel=3e-3)


def test_an_isothermal_tank_warns_of_the_heat_of_all_its_passes(solved):
    rich = {"gas.composition.A": "5 %", "species.A.henry": "5 Pa m3/mol", "species.A.heat_of_absorption": "100 kJ/mol"}
    result = solved(PHYSICAL, rich)
    rise = result["batch"]["absorbed"]["A"] * 100e3 / (1000 * 4180)
    warned = [each["message"] for each in result["checks"] if each["message"].startswith("Over the batch")]
    assert rise > 5 and f"{rise:.2g}"[:2] in warned[0]


def test_the_chlorine_release_spends_and_warms_its_tank(solved):
    case = cd.load(Path(cd.__file__).parent / "examples" / "chlorine-release.toml")
    result = solved(case, {"model.theory": "film", "contactor.height": "7 m"})
    batch, released = result["batch"], 204e3 * 0.138 / 2
    history = batch["history"]
    held = {name: np.multiply(history[f"liquid.{name}"], history["volume"]) for name in ("OH-", "Na+", "Cl-", "OCl-")}
    assert held["OH-"][0] == pytest.approx(49e3, rel=0.01)
    assert held["OH-"][0] - held["OH-"][-1] == pytest.approx(2 * released, rel=1e-4)
    assert held["Cl-"][-1] == pytest.approx(batch["absorbed"]["Cl2"], rel=1e-6)
    assert held["Na+"] == pytest.approx(held["Na+"][0], rel=1e-6)
    assert held["Na+"] == pytest.approx(held["OH-"] + held["Cl-"] + held["OCl-"], rel=1e-6)
    assert 28 < history["temperature"][-1] - history["temperature"][0] < 40  # 40 K if nothing evaporated
    assert batch["breakthrough_time"] is None and not result["dosing"]
