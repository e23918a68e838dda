"""An impossible target says why, and gives the limit."""

import pytest

import column_design as cd


def refusal(case, changes):
    with pytest.raises(cd.InfeasibleError) as raised:
        cd.solve(case.replace({"contactor.height": None, "target.solute": case.names("gas.composition")[0], **changes}))
    return str(raised.value)


def test_a_pinch_gives_the_absorption_factor_as_the_best_removal(dilute):
    message = refusal(dilute, {"liquid.flow": "0.0025 m3/s", "target.removal": "90 %"})
    assert "best is 50.0 % removal" in message
    assert "least liquid flow is 0.0045 m3/s" in message


def test_co_current_flow_has_its_own_limit(dilute):
    message = refusal(dilute, {"contactor.flow_pattern": "co-current", "target.removal": "90 %"})
    assert "best is 66.7 % removal" in message
    assert "least liquid flow is 0.045 m3/s" in message


def test_a_flow_at_which_the_given_bed_is_enough_would_do(dilute):
    beds = {"contactor.beds.upper": {"position": 2, "height": "500 m"}, "contactor.beds.lower": {"position": 1}}
    message = refusal(dilute, {"liquid.flow": "0.0025 m3/s", "target.removal": "90 %", **beds})
    assert "least liquid flow is 0.0045 m3/s" in message


def test_a_loaded_liquid_sets_a_floor(dilute):
    assert "holds 250 ppb" in refusal(dilute, {"liquid.composition.A": "5e-4 mol/m3", "target.outlet": "100 ppb"})


def test_stripping_gives_the_least_gas(dilute):
    message = refusal(dilute, {"gas.composition.A": 0, "liquid.composition.A": "1e-3 mol/m3", "target.removal": "90 %"})
    assert "best is 50.0 % removal" in message
    assert "least gas flow is 18 mol/s" in message


def test_recirculation_gives_the_least_bleed(dilute):
    """The returned liquid must hold less than 0.1 ppm: (1 - B/Q) 9e-6/B < 2e-4, with Q = 0.01 m3/s."""
    message = refusal(dilute, {"recirculation.bleed": "0.001 m3/s", "target.removal": "90 %"})
    assert f"bleed (and make-up) is {1 / (100 + 2e-4 / 9e-6):.3g} m3/s" in message


def test_too_little_reagent_is_named(locat):
    message = refusal(locat, {"liquid.flow": "5 m3/h"})
    assert "too little reagent" in message
    assert "Fe3" in message


def test_a_target_that_needs_no_column_or_an_endless_one(dilute):
    assert "already" in refusal(dilute, {"target.outlet": "2 ppm"})


def test_a_rated_column_that_misses_its_target_fails_the_check(locat):
    result = cd.solve(locat.replace({"contactor.height": "3 m"}))
    assert not result.target.met
    assert (result.checks[0].name, result.checks[0].status) == ("target", "fail")
    assert "misses" in result.verdict


def test_what_a_reaction_makes_is_not_called_a_reagent_that_is_short(dilute, monkeypatch):
    monkeypatch.setattr("column_design.contactors.equipment.remedy.MOST_TRIALS", 0)
    changes = {f"species.{name}.diffusivity": "1e-9 m2/s" for name in "BP"} | {"liquid.composition.B": "1e-4 mol/m3"}
    for name, equation in {"main": "A + B -> P", "later": "A + P -> products"}.items():
        changes[f"reactions.{name}"] = {"equation": equation, "rate_constant": "1e3 m3/(mol s)"}
    message = refusal(dilute, changes | {"liquid.flow": "0.0025 m3/s", "target.removal": "90 %"})
    assert "of B is fed" in message
    assert "of P is fed" not in message
