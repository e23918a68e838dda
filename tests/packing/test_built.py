"""The column that is built: its margin, its beds, and its diameter."""

from pathlib import Path

import numpy as np
import pytest
from pytest import approx

import column_design as cd

EXAMPLES = Path(cd.__file__).parent / "examples"
SCRUBBER = {
    "system": "nh3-water",
    "gas": {"flow": "2000 Nm3/h", "pressure": "1 atm", "temperature": "25 degC", "composition": {"NH3": "0.3 %"}},
    "liquid": {"flow": "15 m3/h"},
    "contactor": {"type": "packed", "packing": "50 mm plastic Pall ring", "diameter": "0.8 m"},
    "transfer": {"correlation": "onda", "hydraulics": "billet-schultes"},
    "target": {"solute": "NH3", "removal": "98 %", "margin": "30 %"},
    "species.NH3.henry": "1.695 Pa m3/mol",  # as for the figures below, which are not about the chemistry
    "limits": {"pressure_drop": "350 Pa"},
}


def solve(case, changes=None):
    case = cd.load(EXAMPLES / f"{case}.toml") if isinstance(case, str) else cd.Case.from_dict(case)
    return cd.solve(case.replace(changes or {}), compare="none").to_dict()


def statuses(result):
    return {(check["name"], check["status"]) for check in result["checks"] if check["name"] != "margin"}


def test_the_pressure_drop_and_its_check_are_the_built_bed_s():
    result = solve(SCRUBBER)
    calculated = result["gas_in"]["pressure"] - result["gas_out"]["pressure"]
    assert (calculated, result["contactor"]["pressure_drop"]) == approx((307, 1.3 * 307), rel=3e-3)
    assert ("pressure-drop", "warn") in statuses(result)
    assert result["target"]["achieved"] == approx(0.98, abs=1e-5)
    assert result["selected"]["target"]["achieved"] == approx(1 - 0.02**1.3, abs=2e-4)


@pytest.mark.parametrize(
    ("example", "changes"),
    [
        ("locat", {}),
        ("wetted-wall", {}),
        ("ammonia-scrubber", {"contactor.flow_pattern": "co-current", "target.outlet": "1500 ppm"}),
        ("disk", {"contactor.outer_radius": None, "target": {"solute": "O2", "liquid_outlet": "0.05 mol/m3"}}),
    ],
)
def test_the_checks_and_figures_with_the_margin_are_those_of_a_rating(example, changes):
    sized = solve(example, changes | {"target.margin": "40 %"})
    found, size = sized["contactor"], "outer_radius" if example == "disk" else "height"
    sizes = {size: found[f"selected_{size}"], "diameter": found["diameter"]}
    rated = solve(example, changes | {f"contactor.{key}": f"{value} m" for key, value in sizes.items() if value})
    assert statuses(sized) == statuses(rated)
    assert sized["selected"]["target"]["achieved"] == approx(rated["target"]["achieved"], rel=2e-3)
    assert (found["pressure_drop"] or 0) == approx(rated["contactor"]["pressure_drop"] or 0, rel=1e-3)


def test_a_margin_that_leaves_no_gas_fails_its_check():
    pure = {"gas.composition.NH3": "100 %", "gas.flow": "20 Nm3/h", "limits": None}
    pure |= {"transfer.correlation": None, "transfer.hydraulics": None}
    given = {"contactor.packing": None, "transfer": {"kL": "1e-5 m/s", "interfacial_area": "50 m2/m3"}}
    result = solve(SCRUBBER, pure | given)
    assert result["selected"] is None and (result["checks"][0]["name"], result["checks"][0]["status"]) == (
        "margin",
        "fail",
    )


def test_beds_with_no_height_share_it():
    whole = solve(SCRUBBER)["contactor"]
    beds = {"contactor.beds": {"a": {"position": 1}, "b": {"position": 2, "height": "1 m"}, "c": {"position": 3}}}
    parts = solve(SCRUBBER, beds)["contactor"]
    share = (whole["height"] - 1) / 2
    assert [bed["height"] for bed in parts["beds"]] == approx([share, 1, share], rel=1e-3)
    assert [bed["selected_height"] for bed in parts["beds"]] == approx([1.3 * share, 1, 1.3 * share], rel=1e-3)


def test_a_warm_absorber_keeps_its_fraction_at_the_bulge():
    sized = solve("co2-mea-absorber")["contactor"]
    rated = solve("co2-mea-absorber", {f"contactor.{key}": f"{sized[key]} m" for key in ("height", "diameter")})
    assert (sized["flood_fraction"], rated["contactor"]["flood_fraction"]) == approx((0.7, 0.7), abs=7e-4)
    assert rated["target"]["achieved"] == approx(0.9, abs=5e-4)


@pytest.mark.parametrize("seed", range(6))
def test_the_built_bed_runs_at_its_design_fraction(seed):
    random = np.random.default_rng(seed)
    fraction = random.uniform(0.5, 0.85)
    changes = {
        "contactor.diameter": None,
        "gas.pressure": f"{random.uniform(0.3, 1.5)} bar",
        "liquid.temperature": f"{random.uniform(20, 35)} degC",
        "liquid.flow": "30 m3/h",
        "model": {"heat": ("isothermal", "adiabatic")[seed % 2], "theory": "film"},
        "target.flood_fraction": fraction,
        "limits.flood_fraction": fraction,
        **({"contactor.height": "3 m"} if seed > 3 else {}),
    }
    result = solve(SCRUBBER, changes)
    assert result["contactor"]["flood_fraction"] == approx(fraction, rel=1e-3)
    assert ("flooding", "pass") in statuses(result)


def test_a_wall_s_bore_keeps_its_fraction_where_the_gas_warms():
    changes = {"contactor.diameter": None, "contactor.height": "2 m", "liquid.temperature": "55 degC"}
    wall = solve("wetted-wall", changes | {"cooling.temperature": "55 degC", "model.theory": "film"})["contactor"]
    assert wall["flood_fraction"] == approx(0.7, rel=1e-3)


@pytest.mark.parametrize(
    ("flow", "inner", "status"), [("3 mL/s", "30 mm", "pass"), ("10 mL/s", "30 mm", "warn"), ("3 mL/s", "1 mm", "warn")]
)
def test_a_disk_warns_of_waves_and_of_turbulence_at_its_feed(flow, inner, status):
    assert ("waves", status) in statuses(solve("disk", {"liquid.flow": flow, "contactor.inner_radius": inner}))


def test_a_bed_that_spends_much_of_the_pressure_is_fitted_to_its_gradient():
    """At one mass flux the gradient goes as 1/P, so P_in^2 - P_top^2 = 2 h P_top x the gradient at the top."""
    tall = {"contactor.diameter": None, "contactor.height": "200 m", "gas.composition.NH3": "100 ppm"}
    result = solve(SCRUBBER, tall | {"target": None, "target.pressure_gradient": "300 Pa/m", "liquid.flow": "5 m3/h"})
    assert result["gas_out"]["pressure"] == approx(np.hypot(101325, 200 * 300) - 200 * 300, rel=0.03)
