"""A quick sample of the random cases, the properties that hold for all of them, and the hard ones, frozen."""

import math
import re
from itertools import count, islice, pairwise
from pathlib import Path

import pytest

import column_design as cd
from benchmarks import answers, refusals
from benchmarks.random_cases import random_case
from benchmarks.random_duties import DUTIES, plain_duty
from benchmarks.robustness import GOOD, Ending, any_case, attempt, run, times_the_median
from column_design.errors import Fault

HARD = answers.read(Path(__file__).with_name("hard_cases.jsonl"))


def seeds(number, wanted):
    return list(islice((seed for seed in count(10_000) if wanted(random_case(seed))), number))


def single_solute_bed(keys):
    simple = keys["title"].endswith(("none", "first order", "second order", "instantaneous", "equilibrium"))
    plain = not {"liquid.composition.A", "contactor.packing", "transfer.hL"} & set(keys)
    return simple and plain and keys["contactor.type"] == "packed" and keys["gas.composition.A"] < 1


def is_quick(keys):
    """A mixed liquor under a transient theory takes up to half a minute, and is left to the benchmark."""
    plain = keys["model.theory"] == "film" and not {"target.solute", "model.heat"} & set(keys)
    return keys.get("system") != "aqueous" or plain


QUICK = [seed for seed in range(10_000, 10_080) if is_quick(random_case(seed))]
QUICK += seeds(8, lambda keys: keys.get("system") == "aqueous" and is_quick(keys))


@pytest.mark.parametrize("seed", sorted(set(QUICK)))
def test_a_case_solves_or_is_refused_for_a_physical_reason(seed):
    ending = attempt(seed)
    assert ending.status in GOOD, ending


@pytest.mark.parametrize("seed", range(1, len(DUTIES)))
def test_a_plain_duty_solves(seed):
    ending = attempt(seed, plain_duty)
    assert ending.status == "solved", ending


@pytest.mark.parametrize(
    ("changes", "key", "message"),
    [
        ({}, "target.removal", "no height meets it"),
        ({"gas.composition.A": "1 %"}, "target.outlet", "the gas is pure A, and stays so"),
        ({}, "target.removal", "the feed meets it already; there is nothing to size"),
        ({"contactor.diameter": "3 m"}, "contactor.diameter", "the bed floods"),
        ({"contactor.height": "2 m"}, "contactor.diameter", "it would take more than half of the gas's pressure"),
        ({"contactor.height": "2 m"}, "gas.flow", "a reason that nothing tests"),
        ({"contactor.height": "2 m", "find.least": "contactor.height"}, "find.least", "no height keeps to the target"),
    ],
)
def test_a_false_refusal_is_not_believed(changes, key, message):
    case = cd.Case.from_dict(plain_duty(3)).replace({"contactor.height": None, **changes})
    with pytest.raises(refusals.Doubt):
        refusals.prove(case, cd.InfeasibleError(Fault(key, message)))


def test_a_seed_is_timed_against_its_own_kind_or_else_a_wider_one():
    jobs = [(["packed", "rated"], 1.0)] * 10 + [(["packed", "sized"], 4.0)] * 11 + [(["packed", "find"], 8.0)]
    endings = [Ending(seed, kind, "solved", "", seconds) for seed, (kind, seconds) in enumerate(jobs)]
    times = times_the_median([*endings, Ending(99, ["packed", "rated"], "too slow", "", 60.0)])
    assert (times[0], times[10], times[21], times[99]) == (1, 1, 2, 60)


@pytest.mark.parametrize("seed", seeds(15, lambda keys: single_solute_bed(keys) and "contactor.height" in keys))
def test_a_taller_bed_never_absorbs_less(seed):
    case = cd.Case.from_dict(random_case(seed))
    results = [cd.solve(case.replace({"contactor.height": f"{height} m"})).to_dict() for height in (0.1, 1, 10, 100)]
    for short, tall in pairwise(results):
        slack = short["error_estimate"] + tall["error_estimate"] + 1e-9
        assert tall["solutes"]["A"]["absorbed"] >= short["solutes"]["A"]["absorbed"] * (1 - slack)


@pytest.mark.parametrize("seed", seeds(20, lambda keys: "target.removal" in keys and single_solute_bed(keys)))
def test_rating_a_sized_column_returns_the_target_and_a_refusal_is_true(seed):
    case = cd.Case.from_dict(random_case(seed))
    try:
        sized = cd.solve(case).to_dict()
    except cd.InfeasibleError:
        assert not cd.solve(case.replace({"contactor.height": "1000 m"})).target.met
        return
    rated = cd.solve(case.replace({"contactor.height": f"{sized['contactor']['height']!r} m"})).to_dict()
    allowed = (sized["error_estimate"] + rated["error_estimate"] + 1e-6) * max(sized["solutes"]["A"]["ntu"], 1)
    assert 1 - rated["target"]["achieved"] == pytest.approx(1 - sized["target"]["required"], rel=allowed)
    assert rated["target"]["met"]


def test_a_tall_bed_lets_out_only_what_the_fresh_liquid_gives_up_at_its_top():
    """The feed holds the solute, and its reagents destroy that within millimetres, however tall the bed below."""
    case = cd.Case.from_dict(HARD["a feed that holds the solute in a tall bed"]["case"])
    left = [
        1 - cd.solve(case.replace({"contactor.height": h}), compare="none").target.achieved for h in ("80 m", "120 m")
    ]
    assert left[0] == pytest.approx(left[1], rel=1e-3)


def test_a_bed_is_sized_to_where_a_zero_order_reaction_empties_the_liquid():
    """The holdup destroys what the make-up brings, and what crosses both films towards the liquid's mean strength."""
    result = cd.solve(cd.Case.from_dict(HARD["a zero-order reaction that empties a sump's liquid"]["case"]))
    brought, mean = 0.442172 / 3600 * 5000, 5000 * 0.442172 / 12.0107 / 2
    flux = (1.29653e5 / 28.172 - mean) / (1 / (4.18076e-7 * 28.172) + 1 / 6.64811e-5)
    height = brought / (math.pi / 4 * (0.161443 * 171.837 - 32.1678 * flux))
    assert result.contactor.height.m == pytest.approx(height, rel=1e-3)


def test_a_wall_is_sized_to_where_a_zero_order_reaction_empties_the_gas():
    """All of Nusselt's film reacts, and leaves saturated. Water's kinematic viscosity is 0.948 mm2/s at 22.4 degC."""
    result = cd.solve(cd.Case.from_dict(HARD["a zero-order reaction that empties the gas over a wall"]["case"]))
    flow, perimeter, fraction = 2.94464e-8, math.pi * 0.025, 5.9594856e-5
    thickness = (3 * 0.948e-6 * flow / perimeter / 9.80665) ** (1 / 3)
    reacted = 1.16912e-2 * fraction - flow * fraction * 2.09909e6 / 380.072
    assert result.contactor.height.m == pytest.approx(reacted / (3.06465e-4 * perimeter * thickness), rel=3e-3)


@pytest.mark.parametrize(
    "seed",
    [9_000_496, 9_100_487, 9_100_094, 21_000_813, 24_000_248, 40_001_519],
    ids=[
        "oxygen that dwindles in a loop",
        "a reagent spent beside a minor gas",
        "a gas spent with no gas film",
        "a trace of chlorine over spent bleach",
        "a stage that is left no gas",
        "and one whose reaction is of zero order",
    ],
)
def test_what_runs_out_leaves_the_balances_solvable(seed):
    assert run(any_case(seed))[:2] == ("solved", "")


@pytest.mark.parametrize(
    "seed",
    [21_001_576, 21_001_767, 21_000_460],
    ids=["caustic that CO2 spends", "a reaction of zero order", "two half columns"],
)
def test_a_sump_that_is_far_from_its_first_estimate_closes(seed):
    assert run(any_case(seed))[:2] == ("solved", "")


@pytest.mark.parametrize(
    "seed",
    [31_007_234, 31_007_393, 31_002_809, 31_000_768, 31_000_986, 31_006_996, 41_000_098],
    ids=[
        "a brine whose ions all but cancel",
        "a liquid that a zero-order reaction empties",
        "tanks that would spoil the test of a mesh",
        "a reaction near rest",
        "a flux near rest",
        "a loop that carries oxygen",
        "a reboiler that boils off over a third",
    ],
)
def test_what_once_stalled_or_swung_is_solved_and_closes(seed):
    assert run(any_case(seed))[:2] == ("solved", "")


@pytest.mark.parametrize(
    ("seed", "changes"),
    [
        (31_006_288, {}),
        (70_000_864, {}),
        (30_003_876, {"contactor.height": "5 cm"}),
        (41_001_171, {"contactor.height": "3 m"}),
        (41_000_348, {"contactor.diameter": "1.5 m", "contactor.height": "0.1 mm"}),
        (40_002_605, {"gas.composition.H2S": 4.5e-9, "gas.composition.SO2": 6.3e-8}),
    ],
    ids=[
        "passes that swing ever wider",
        "a tank whose change is lost in its reagent's rounding",
        "sulphite that ignites with peroxide",
        "and over a sump whose bleed holds the solids",
        "a pass that changes nothing",
        "solids that are nearly all the reagents' own",
    ],
)
def test_an_awkward_liquor_is_solved_and_closes(seed, changes):
    assert run(any_case(seed) | changes)[:2] == ("solved", "")


def test_a_bed_too_short_to_make_the_solids_has_the_least_bleed():
    result = run(any_case(40_002_673) | {"contactor.diameter": "3.4 m", "contactor.height": "1 cm"})[2]
    assert result["recirculation"]["bleed"] == pytest.approx(1e-6 * 1364.79 / 3600, rel=1e-4)


def test_a_disk_over_a_sump_takes_all_the_chlorine_that_its_gas_film_passes():
    """Caustic leaves none at the surface. What the sump returns of it is far below the error of a march."""
    result = run(any_case(41_000_892))[2]
    area, pressure = math.pi * (0.285873**2 - 0.0377187**2), 2.09337e5 * any_case(41_000_892)["gas.composition.Cl2"]
    assert result["solutes"]["Cl2"]["absorbed"] == pytest.approx(3.21466e-7 * pressure * area, rel=1e-2)


def test_a_diameter_is_fitted_to_the_brink_of_flooding_though_the_first_guess_floods():
    keys = any_case(41_000_338) | {"target.flood_fraction": "99.5 %"}
    del keys["target.pressure_gradient"]
    assert run(keys)[2]["contactor"]["flood_fraction"] == pytest.approx(0.995, abs=1e-3)


def test_the_mixing_of_stirred_elements_does_not_meet_a_target():
    keys = any_case(60_000_214) | {"recirculation.bleed": "3.27 m3/h"}
    status, message, _ = run(keys)
    assert (status, "back-pressure is 43" in message) == ("refused", True)
    assert not run(keys | {"contactor.height": "1000 m"})[2]["target"]["met"]


def test_hydrogen_chloride_that_fails_with_no_gas_film_is_told_to_have_one():
    status, message, _ = run(keys := any_case(70_004_550))
    assert status == "solved" or "give transfer.kG" in message
    result = run(keys | {"transfer.kG": "1e-5 mol/(m2 s Pa)", "transfer.reference_solute": "HCl"})[2]
    assert result["solutes"]["HCl"]["flux"] == pytest.approx(1e-5 * 1.40655e5 * keys["gas.composition.HCl"], rel=0.01)


def test_a_rough_mesh_that_overshoots_does_not_meet_a_target():
    """Just above the least flow, its outlet at 1000 m is below zero."""
    keys = any_case(41_002_712) | {"liquid.flow": "265 m3/h"}
    del keys["contactor.diameter"]
    assert run(keys)[0] in GOOD


def test_a_target_just_beyond_a_plateau_is_refused_and_not_chased():
    """A rough mesh says that 5 m will do."""
    keys = any_case(31_004_252) | {"recirculation.bleed": "4 m3/h"}
    assert run(keys)[0] == "refused"
    usages = [run(keys | {"contactor.height": height})[2]["target"]["usage"] for height in ("5 m", "30 m")]
    assert 1 < min(usages) <= max(usages) < 1.02


def test_a_batch_that_takes_up_next_to_nothing_stays_as_it_was():
    status, _, result = run(any_case(31_006_956) | {"stages.s1.contactor.height": "1e-9 m"})
    assert status == "solved"
    assert result["stages"]["s1"]["liquid_in"]["composition"]["B"] == pytest.approx(160.486)


def test_acid_strips_no_more_carbonate_than_a_magnesium_brine_brings():
    status, _, result = run(any_case(40_001_595))
    fed = result["liquid_in"]["composition"]
    carbon = sum(fed[name] for name in ("CO2", "HCO3-", "CO3-2", "MgCO3")) * result["liquid_in"]["flow"]
    assert status == "solved"
    assert 0 < -result["solutes"]["CO2"]["absorbed"] < carbon
    assert result["liquid_out"]["composition"]["Mg+2"] == pytest.approx(fed["Mg+2"], rel=5e-3)


def test_a_pure_gas_that_a_swelling_film_takes_whole_is_refused():
    ending = attempt(40_000_978)
    assert (ending.status, "the gas has no carrier" in ending.cause) == ("refused", True)


def test_a_target_that_the_sump_meets_alone_needs_no_bed():
    status, message, _ = run(any_case(40_002_969))
    assert (status, "add none" in message) == ("refused", True)
    assert run(any_case(40_002_969) | {"contactor.height": "1 mm"})[2]["target"]["met"]


def test_a_bed_is_sized_to_where_a_zero_order_reaction_empties_its_feed():
    """The holdup destroys all but the 0.02 % that the gas strips."""
    height = run(any_case(40_002_352))[2]["contactor"]["height"]
    assert height == pytest.approx(26.1723 / 3600 * 54.5712 / (9.38779 * 0.196446 * math.pi / 4), rel=1e-3)


def test_a_reflux_that_holds_far_more_ammonia_than_is_fed_closes_against_the_feed():
    assert run(any_case(24_000_798))[:2] == ("solved", "")


def test_a_slow_reaction_that_turns_round_under_a_thin_layer_settles():
    assert run(any_case(30_002_810))[:2] == ("solved", "")


def test_a_tall_stripper_whose_steam_is_all_refluxed_strips_nothing():
    status, _, result = run(any_case(30_002_598) | {"contactor.height": "30 m"})
    assert status == "solved"
    assert result["target"]["achieved"] == pytest.approx(0, abs=1e-6)


def test_doses_that_outgrow_the_bleed_are_refused_for_that():
    """Each H2S takes four of bleach, of which a cubic metre holds 2 kmol: a hundred litres an hour and more."""
    status, message, _ = run(any_case(21_002_608))
    least = 4 * 0.7117 * 0.004866 * 6.39826 / 2100 * 3600
    assert status == "refused"
    assert least < float(re.search(r"the bleed must exceed ([\d.]+) m3/h", message)[1]) < 2 * least


def test_a_liquor_that_cannot_reach_its_solids_comes_to_rest_with_the_gas():
    """6.7 ppm of chlorine over a sump at pH 7, whose bleed was to hold 2 wt%."""
    status, _, result = run(any_case(9_110_421))
    assert status == "solved"
    assert result["recirculation"]["dissolved_solids"] < 0.01
    assert result["liquid_in"]["partial_pressure"]["Cl2"] == pytest.approx(6.67134e-6 * 0.938425e5, rel=0.02)


@pytest.mark.parametrize("name", HARD)
def test_a_hard_case_keeps_its_ending_and_its_answer(name):
    """The answers are the program's own, so this holds them still; other tests hold them true."""
    assert HARD[name]["ending"] in GOOD
    assert not answers.changes(HARD[name], answers.solved_again(HARD[name]))


def test_a_refusal_or_a_move_of_a_frozen_case_is_noticed():
    old = {"ending": "solved", "answer": {"height": 1.0}}
    assert not answers.changes(old, old | {"answer": {"height": 1.0001}})
    assert answers.changes(old, old | {"answer": {"height": 1.0003}})
    assert answers.changes(old, old | {"answer": {}})
    assert answers.changes(old, {"ending": "refused", "answer": "a pinch"})
    assert answers.changes({"ending": "refused", "answer": "a pinch"}, {"ending": "crashed", "answer": "KeyError"})
