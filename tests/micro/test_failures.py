"""A loop that runs out of iterations gives no answer."""

from dataclasses import replace

import numpy as np
import pytest

import column_design as cd
from column_design.contactors import local
from column_design.micro.film import scalar_equation
from column_design.micro.kernels import network_step, single_reaction
from column_design.micro.maxwell_stefan import explicit, newton
from column_design.micro.transient import held_surface
from column_design.numerics import secant
from tests.micro.network.builders import Liquid
from tests.micro.test_flux_models import SECOND_ORDER, Subject
from tests.micro.test_theories import REFERENCE

POWER_LAW = Liquid("A B", "A", ("A + B ->", 5.0, np.inf, {"A": 0.5, "B": 2}))


@pytest.mark.parametrize(
    ("name", "liquid", "module", "limit"),
    [
        ("film", SECOND_ORDER, scalar_equation, "_MOST_ITERATIONS"),
        ("network film", SECOND_ORDER, network_step, "_ITERATIONS"),
        ("penetration", POWER_LAW, single_reaction, "_ITERATIONS"),
        ("penetration", SECOND_ORDER, held_surface, "_MOST_ITERATIONS"),
        ("maxwell-stefan", SECOND_ORDER, newton, "MOST_ITERATIONS"),
        ("explicit", SECOND_ORDER, explicit, "MOST_ITERATIONS"),
        ("heated film", SECOND_ORDER, secant, "_MOST_STEPS"),
    ],
)
def test_a_solver_that_is_cut_short_says_so(name, liquid, module, limit, monkeypatch):
    monkeypatch.setattr(module, limit, int(module is not held_surface))  # which needs only one on a finer grid
    model, states = Subject(name).posed(liquid, {"B": 4.0}, {"A": 1.0}, conductance={"A": 3.0})
    assert np.isinf(model.fluxes(states).error[0])


@pytest.mark.parametrize(
    ("name", "module", "limit"),
    [("film", scalar_equation, "_MOST_ITERATIONS"), ("network film", network_step, "_ITERATIONS")],
)
def test_a_profile_that_did_not_converge_is_not_drawn(name, module, limit, monkeypatch):
    monkeypatch.setattr(module, limit, 1)
    model, states = Subject(name).posed(SECOND_ORDER, {"B": 4.0}, {"A": 1.0})
    assert model.depth_profile(states) is None


def sized_with_failures(monkeypatch, low, high):
    """Lo-Cat, whose theory fails wherever the gas holds between these mole fractions."""
    solve = local.local_fluxes

    def failing(problem, liquid, states, theory, start):
        found = solve(problem, liquid, states, theory, start)
        fraction = np.nanmax(states.saturation * liquid.henry, axis=1) / problem.gas_feed.pressure
        hit.append((low < fraction) & (fraction < high))
        return replace(found, error=np.where(hit[-1], np.inf, found.error))

    hit = []
    monkeypatch.setattr(local, "local_fluxes", failing)
    result = cd.solve(cd.load(REFERENCE / "cases" / "locat-column-auto.toml"), compare="none", profiles=False).to_dict()
    return result, np.concatenate(hit).sum()


def test_a_column_does_without_a_few_nodes_at_which_its_theory_fails(monkeypatch):
    whole, _ = sized_with_failures(monkeypatch, 0, 0)
    holed, failures = sized_with_failures(monkeypatch, 1e-3, 3e-3)
    assert failures and holed["error_estimate"] < 2e-3
    assert holed["contactor"]["height"] == pytest.approx(whole["contactor"]["height"], rel=2e-4)


@pytest.mark.parametrize("low", [0, 3e-4])
def test_a_column_whose_theory_fails_over_much_of_it_has_no_answer(monkeypatch, low):
    with pytest.raises(cd.ConvergenceError, match="did not converge"):
        sized_with_failures(monkeypatch, low, 1)
