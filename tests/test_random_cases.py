"""A quick sample of the random cases, and the properties that hold for all of them."""

from itertools import count, islice, pairwise

import pytest

import column_design as cd
from benchmarks.random_cases import random_case
from benchmarks.robustness import GOOD, attempt


def seeds(number, wanted):
    return list(islice((seed for seed in count(10_000) if wanted(random_case(seed))), number))


def single_solute_bed(keys):
    simple = keys["title"].endswith(("none", "first order", "second order", "instantaneous", "equilibrium"))
    plain = not {"liquid.composition.A", "contactor.packing", "transfer.hL"} & set(keys)
    return simple and plain and keys["contactor.type"] == "packed" and keys["gas.composition.A"] < 1


@pytest.mark.parametrize("seed", range(10_000, 10_080))
def test_a_case_solves_or_is_refused_for_a_physical_reason(seed):
    ending = attempt(seed)
    assert ending.status in GOOD, ending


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
    case = cd.Case.from_dict(random_case(2005054))
    left = [
        1 - cd.solve(case.replace({"contactor.height": h}), compare="none").target.achieved for h in ("80 m", "120 m")
    ]
    assert left[0] == pytest.approx(left[1], rel=1e-3)


@pytest.mark.parametrize(
    "seed",
    [
        pytest.param(266, id="a negative reactant beside none of the other"),
        pytest.param(3121, id="a flux that changes sign near a pinch"),
        pytest.param(3509, id="a zero-order front"),
        pytest.param(4337, id="a stiff trace in the bulk"),
        pytest.param(4594, id="a pure gas that a stripping would use up"),
        pytest.param(20861, id="an uptake below the tolerance"),
        pytest.param(1001013, id="a theory that fails where nothing is left"),
        pytest.param(1002961, id="a trace of ions in a tall bed"),
        pytest.param(1003829, id="a step that tanks hold back"),
        pytest.param(50054, id="a dissolved trace in a thin layer"),
        pytest.param(1001746, id="a feed that reacts far faster than the film after it"),
        pytest.param(1007203, id="an intermediate that is made and used up"),
        pytest.param(2000478, id="a trace that lies decades from its last value"),
        pytest.param(40961, id="a film's gas that dips below zero where the reagent runs out"),
        pytest.param(1009774, id="a negative amount that only an equilibrium can make up"),
        pytest.param(2002280, id="no gas side over an instantaneous network"),
        pytest.param(2002312, id="no gas side over a strong acid"),
        pytest.param(1006295, id="a reagent that runs out in a film's last steps"),
        pytest.param(1004066, id="a theory that moves the state at which a flux stops"),
        pytest.param(1003322, id="a trace of gas beside far more of its ions"),
        pytest.param(2003180, id="a liquid that leaves all but empty"),
        pytest.param(2004694, id="a gas that falls straight to its target"),
        pytest.param(2005982, id="ripples behind a gas that is absorbed whole"),
        pytest.param(2008153, id="a dissolved trace that reacts at zero order"),
        pytest.param(2008555, id="an outlet that the feed's first nanometres decide"),
        pytest.param(2008969, id="a slight reaction that spends its reagent"),
        pytest.param(1000610, id="a zero-order bulk that reacts away within one contact"),
        pytest.param(1000703, id="an outlet at the edge of what is resolved"),
        pytest.param(1005032, id="a deep liquid that spends more reagent than the film holds"),
        pytest.param(2011547, id="a zero-order trace that is gone within a picometre"),
        pytest.param(2011850, id="a bed that takes more pressure than there is"),
        pytest.param(2014968, id="a coarsest march that is far out"),
        pytest.param(2013647, id="a gas trapped above the one that displaces it"),
        pytest.param(2005041, id="a zero-order rate that the bulk's cancels"),
        pytest.param(2018407, id="a zero-order feed that is stripped where a film would be starved"),
        pytest.param(5004940, id="a wavy film that dries out"),
        pytest.param(5002490, id="a trace in the bulk that reacts at second order"),
    ],
)
def test_a_hard_kind_of_case(seed):
    ending = attempt(seed)
    assert ending.status in GOOD, ending
