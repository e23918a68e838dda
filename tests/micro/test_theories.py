"""What every isothermal theory must do, beyond `test_flux_models`: meet its closed forms, at second order."""

import csv
from dataclasses import replace
from math import erf, exp, pi, sqrt, tanh
from pathlib import Path

import numpy as np
import pytest
from scipy.optimize import brentq
from scipy.special import erfcx

from column_design import enhancement
from column_design.micro.film import scalar_equation
from column_design.micro.film.network import NetworkFilm
from column_design.micro.flux import Theory
from column_design.micro.theories.models import flux_model
from column_design.micro.transient.contact import Contact, Resolution
from tests.micro.network.builders import INSTANT, Liquid

THEORIES = {
    "film": Theory("film"),
    "penetration": Theory("penetration"),
    "renewal": Theory("surface-renewal"),
    "plug": Theory("finite-layer", "plug"),
    "parabolic": Theory("finite-layer", "parabolic"),
}
CONTACT_TIME = 4 / pi
DEEP = 100.0  # Sh
REFERENCE = Path(__file__).parents[1] / "reference"


@pytest.fixture(params=THEORIES)
def theory(request):
    return THEORIES[request.param]


def tolerance(theory):
    return 1e-4 if theory.name == "film" else 1e-3


def factor(theory, hatta, q=np.inf, sherwood=DEEP, **groups):
    names = {"theory": theory.name, "velocity_profile": theory.velocity_profile}
    return enhancement(hatta, q, sherwood=sherwood, **names, **groups)


def question(liquid, bulk, saturation, diffusivity=None, conductance=None, sherwood=DEEP):
    """In units in which kL and the gas's diffusivity are 1."""
    speeds = dict.fromkeys(liquid.names, 1.0) | (diffusivity or {})
    states = liquid.states(bulk, saturation, speeds, conductance, kl=1.0, kinetic=True)
    return replace(states, layer_thickness=np.full(len(states.bulk), sherwood))


def answer(theory, liquid, *arguments, **options):
    found = flux_model(liquid.network, theory).fluxes(question(liquid, *arguments, **options))
    assert found.error.max() <= tolerance(theory)
    return found


def first_order(theory, hatta):
    if theory.name == "film":
        return hatta / tanh(hatta)
    if theory.name == "surface-renewal":
        return sqrt(1 + hatta**2)
    age = hatta**2 * CONTACT_TIME
    return hatta * ((1 + 0.5 / age) * erf(sqrt(age)) + exp(-age) / sqrt(pi * age))


def instantaneous(theory, q, ratio):
    if theory.name == "film":
        return 1 + q
    # Danckwerts: the front stands at 2 beta sqrt(t).
    beta = brentq(lambda b: q / ratio**0.5 * exp(b * b) * erf(b) - erfcx(b / ratio**0.5), 1e-9, 5)
    return 1 / erf(beta)


def test_physical_absorption_gives_kl(theory):
    assert factor(theory, 0.0) == pytest.approx(1, rel=tolerance(theory))


def test_first_order(theory):
    hatta = np.geomspace(1e-2, 1e4, 13)
    np.testing.assert_allclose(factor(theory, hatta), [first_order(theory, h) for h in hatta], rtol=tolerance(theory))


def test_a_great_excess_of_reagent_is_first_order(theory):
    hatta = np.array([0.3, 3.0, 300.0])
    expected = [first_order(theory, h) for h in hatta]
    np.testing.assert_allclose(factor(theory, hatta, 1e9), expected, rtol=tolerance(theory))


@pytest.mark.parametrize("hatta", [np.inf, 1e7])
def test_instantaneous(theory, hatta):
    q, ratio = (axis.ravel() for axis in np.meshgrid([0.01, 1.0, 300.0], [0.05, 1.0, 20.0]))
    expected = [instantaneous(theory, *state) for state in zip(q, ratio, strict=True)]
    found = factor(theory, hatta, q, sherwood=1e3, diffusivity_ratio=ratio)
    np.testing.assert_allclose(found, expected, rtol=tolerance(theory))


def test_the_reference_table(theory):
    with (REFERENCE / "enhancement.csv").open(encoding="utf-8") as table:
        profiles = ("", theory.velocity_profile)
        rows = [r for r in csv.DictReader(table) if r["theory"] == theory.name and r["velocity_profile"] in profiles]
    hatta, q, biot, ratio, sherwood, expected = np.array([list(row.values())[2:] for row in rows], dtype=float).T
    found = factor(theory, hatta, q, sherwood, biot=biot, diffusivity_ratio=ratio)
    np.testing.assert_allclose(1 / (1 / found + 1 / biot), expected, rtol=tolerance(theory))


def test_more_rate_or_more_reagent_never_absorbs_less(theory):
    found = factor(theory, np.geomspace(0.1, 1e3, 7)[:, None], np.geomspace(0.1, 1e3, 5), sherwood=1.5, biot=30.0)
    assert np.diff(np.log(found), axis=0).min() > -tolerance(theory)
    assert np.diff(np.log(found), axis=1).min() > -tolerance(theory)


def test_a_gas_side_that_acts_at_every_instant(theory):
    biot = np.geomspace(1e-2, 1e3, 6)
    expected = 1 / (1 + 1 / biot)
    if theory.name in ("penetration", "finite-layer"):  # Crank, The Mathematics of Diffusion, eq. 3.37
        depth = biot * sqrt(CONTACT_TIME)
        expected = (erfcx(depth) - 1 + 2 * depth / sqrt(pi)) / (biot * CONTACT_TIME)
    found = answer(theory, Liquid("A", "A"), {"A": 3.0}, {"A": 1.0}, conductance={"A": biot})
    np.testing.assert_allclose(found.interface[:, 0], -2 * expected, rtol=tolerance(theory))


@pytest.mark.parametrize("order", [0.0, 0.5, 2.0, 3.0])
def test_a_fast_reaction_of_any_order_gives_its_hatta_number(theory, order):
    liquid = Liquid("A B", "A", ("A ->", 1e6, np.inf, {"A": order}))
    expected = sqrt(2 / (order + 1) * 1e6 * 2.0 ** (order + 1))
    assert answer(theory, liquid, {}, {"A": 2.0}).interface[0, 0] == pytest.approx(expected, rel=tolerance(theory))


def test_an_equilibrium_among_equal_diffusivities_moves_as_its_total(theory):
    liquid, saturation = Liquid("A B C", "A", ("A + B <=> C", INSTANT, 0.8)), np.array([0.0, 0.01, 1.0, 100.0])
    found = answer(theory, liquid, {"A": 10.0, "B": 30.0}, {"A": saturation})
    expected = saturation + 30 * 0.8 * saturation / (1 + 0.8 * saturation) - 10
    np.testing.assert_allclose(found.interface[:, 0], expected, rtol=tolerance(theory))


def test_ions_move_as_a_neutral_salt(theory):
    liquid = Liquid("A H+ X-", "A", ("A <=> H+ + X-", INSTANT, 1e12))
    salt = 2 / (1 / 3.0 + 1 / 0.5)  # Nernst and Haskell
    found = answer(theory, liquid, {}, {"A": 1e-12}, {"H+": 3.0, "X-": 0.5})
    assert found.interface[0, 0] == pytest.approx(salt if theory.name == "film" else salt**0.5, rel=tolerance(theory))


def test_two_gases_that_do_not_meet_share_the_film_or_the_contact_time(theory):
    liquid = Liquid("A E", "A E", ("E ->", 9.0))
    found = answer(theory, liquid, {"A": 0.5}, {"A": 1.0, "E": 1.0}, {"E": 2.0})
    own = 2.0 if theory.name == "film" else 2.0**0.5
    expected = [0.5, own * first_order(theory, sqrt(2 * 9) / own)]
    np.testing.assert_allclose(found.interface[0], expected, rtol=tolerance(theory))


@pytest.mark.parametrize("gas_side", ["instant", "mean"])
@pytest.mark.parametrize("reaction", [("A + 2 B -> P", 3.0), ("A + 2 B -> P", INSTANT)])
def test_the_general_solver_agrees_with_the_fast_path(theory, reaction, gas_side):
    """A second gas that takes no part sends the question to the general solver."""
    arguments = {"B": [1.0, 40.0, 900.0]}, {"A": 1.0}, {"B": 0.4}, {"A": [2.0, 300.0, 40.0]}
    fast, general = (
        answer(replace(theory, gas_side=gas_side), Liquid("A B P E", gases, reaction), *arguments, sherwood=2.0)
        for gases in ("A", "A E")
    )
    np.testing.assert_allclose(general.interface, fast.interface, rtol=1.5 * tolerance(theory), atol=1e-20)
    np.testing.assert_allclose(general.excess_rate, fast.excess_rate, rtol=5 * tolerance(theory))


@pytest.mark.parametrize("reactions", [[("A + B -> P", 5.0)], [("A + B -> P", 5.0), ("A + P <=> Q", 2.0, 3.0)]])
def test_what_enters_is_found_again(theory, reactions):
    """In the liquid at the end of a contact; or in the film, by the slope of A + P + 2 Q into the bulk."""
    liquid, atoms = Liquid("A B P Q", "A", *reactions), np.array([1.0, 0.0, 1.0, 2.0])
    states = question(liquid, {"B": 4.0}, {"A": 1.0}, {"B": 0.4, "P": 0.7}, {"A": 5.0}, sherwood=1.5)
    if theory.name == "film":
        profile = flux_model(liquid.network, theory).depth_profile(states)
        potential = profile.concentration @ (atoms * states.diffusivity[0])
        flux = flux_model(liquid.network, theory).fluxes(states).interface[0, 0]
        np.testing.assert_allclose(potential, flux * (1 - profile.depth), atol=3e-4 * flux)
        return
    contact = Contact.of(liquid.network, states, theory)
    marched = contact.follow(Resolution(24, 12, 1e-4))
    flow = contact.states.layer_thickness / contact.time / (1.5 if theory == THEORIES["parabolic"] else 1.0)
    gained = marched.uptake[0] + marched.reacted[0] @ liquid.network.stoichiometry
    np.testing.assert_allclose(flow * (marched.mixing_cup[0] - states.bulk[0]), gained.sum(axis=0), atol=1e-11)
    assert marched.uptake.sum() == pytest.approx(flow[0] * marched.mixing_cup[0] @ atoms, rel=1e-10)


def test_the_scheme_is_of_second_order(theory):
    liquid = Liquid("A B", "A", ("A + B ->", 5.0))
    states = question(liquid, {"B": 4.0}, {"A": 1.0}, {"B": 0.4}, sherwood=1.5)
    if theory.name == "film":
        film = NetworkFilm(liquid.network).gridded(states)
        fluxes = [film.solve(np.tile(states.bulk, (1, cells + 1, 1))).interface[0] for cells in (32, 64, 128)]
    else:
        contact = Contact.of(liquid.network, states, theory)
        fluxes = [contact.means(Resolution(cells, cells // 2, 1e-10))[0] for cells in (48, 96, 192)]
    first, second = np.abs(np.diff(fluxes, axis=0)).max(axis=1)
    assert np.log2(first / second) == pytest.approx(2, abs=0.25)


@pytest.mark.parametrize(
    ("profile", "expected"),
    [
        ("plug", [0.39270, 0.75789, 0.99016, 0.99990, 1.0, 1.0]),
        ("parabolic", [0.26180, 0.52299, 0.88521, 0.96919, 0.98539, 0.99389]),
    ],
)
def test_a_thin_layer_absorbs_less(profile, expected):
    found = factor(THEORIES[profile], 0.0, sherwood=[0.5, 1, 2, 3, 4, 6])
    np.testing.assert_allclose(found, expected, rtol=5e-4)


@pytest.mark.parametrize("profile", ["plug", "parabolic"])
def test_the_finite_layer_meets_penetration_as_sh_grows(profile):
    groups = {"hatta": np.array([0.5, 5.0, 500.0]), "q": 3.0, "diffusivity_ratio": 2.0}
    sherwood = np.array([[1.0], [2.0], [4.0], [40.0], [np.inf]])
    gap = 1 - factor(THEORIES[profile], **groups, sherwood=sherwood) / factor(THEORIES["penetration"], **groups)
    assert np.all(np.diff(gap[:3], axis=0) < 0)
    assert np.abs(gap[3:]).max() < 1e-3


@pytest.mark.parametrize(("profile", "mean_velocity"), [("plug", 1.0), ("parabolic", 2 / 3)])
def test_a_very_thin_layer_leaves_saturated_and_spent(profile, mean_velocity):
    found = factor(THEORIES[profile], np.array([30.0, 1e4, np.inf]), 6.0, sherwood=0.05, diffusivity_ratio=2.0)
    np.testing.assert_allclose(found, mean_velocity * 0.05 * (1 + 3) / CONTACT_TIME, rtol=1e-3)


@pytest.mark.parametrize("supply", [np.inf, 1e-3])
def test_a_faint_reaction_is_not_lost_in_the_rounding_of_what_crosses_the_film(supply):
    """A falls straight from 1 to 0.9, and reacts at Ha^2 times its mean."""
    film = scalar_equation.FilmGroups(*np.array([[1e-7, supply, 1.0, 0.9, 0.0]]).T)
    for table in (scalar_equation.solve(film), scalar_equation.solve_coarsely(film, None)[0]):
        assert table[2, 0] / 1e-14 == pytest.approx(0.95, rel=1e-6)
