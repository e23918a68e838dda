"""The marcher on real chemistries, and on the states that are hardest for it."""

from dataclasses import replace

import numpy as np
import pytest

from column_design.arrays import take_rows
from column_design.micro.flux import Theory
from column_design.micro.theories.models import flux_model
from column_design.micro.transient.contact import Contact, Resolution
from tests.micro.network.builders import INSTANT, Liquid
from tests.micro.network.liquids import DIFFUSIVITY, SYSTEMS, sample

THIN = Theory("finite-layer", "plug")


def layer(states, sherwood):
    return replace(states, layer_thickness=sherwood * states.reference_diffusivity / states.liquid_coefficient)


def solved(network, states, theory):
    answer = flux_model(network, theory).fluxes(states)
    assert answer.error.max() <= 1e-3
    return answer


@pytest.mark.parametrize("name", SYSTEMS)
def test_real_chemistries_meet_the_gas_side_of_a_bed(name):
    network, states = sample(name, 3, seed=1)
    states = layer(states, np.array([0.3, 2.0, 10.0]))
    answer = solved(network, states, Theory("finite-layer", gas_side="mean"))
    finite = np.isfinite(states.gas_conductance) & network.volatile
    surface = (states.saturation - answer.interface / np.where(finite, states.gas_conductance, 1.0))[finite]
    level = (states.saturation + answer.interface_concentration)[finite]
    assert np.all(np.abs(surface - answer.interface_concentration[finite]) <= 1e-4 * level + 1e-20)


def test_a_thin_layer_of_amine_that_is_swamped_leaves_at_equilibrium():
    """The amine runs out within one step, where BDF2 alone has no solution."""
    liquid = SYSTEMS["mea"][0]
    states = layer(liquid.states({"Am": 6.0}, {"CO2": 300.0}, DIFFUSIVITY, kl=1e-5), 0.1)
    flow = states.layer_thickness[0] * np.pi * 1e-5**2 / (4 * DIFFUSIVITY["CO2"])
    assert solved(liquid.network, states, THIN).interface[0, 0] == pytest.approx(306 * flow, rel=1e-4)


def test_a_gas_far_outnumbers_the_acid_from_the_first_step():
    liquid = SYSTEMS["acid"][0]
    states = layer(liquid.states({"H+": 10.0, "HSO4-": 10.0, "NH3": 12.4}, {"NH3": 14.4}, DIFFUSIVITY), 0.1)
    flow = states.layer_thickness[0] * np.pi * 1e-4**2 / (4 * DIFFUSIVITY["NH3"])
    hydrolysed = 14.4 * 1.75e6 * 1e-8 / 20
    assert solved(liquid.network, states, THIN).interface[0, 0] == pytest.approx((22 + hydrolysed) * flow, rel=1e-3)


def test_a_trace_that_the_liquid_lacks_is_not_lost_in_rounding():
    """Sulphur is a difference of two components in the obvious basis, and AmH+ rules both."""
    liquid = Liquid("H2S HS- Am AmH+ X-", "H2S", ("H2S + Am <=> AmH+ + HS-", INSTANT, 80.0))
    states = layer(liquid.states({"Am": 3000, "AmH+": 5, "X-": 5}, {"H2S": 1e-6}, DIFFUSIVITY, {"H2S": 1e3}), 0.1)
    contact = Contact.of(liquid.network, states, THIN)
    marched, flow = contact.follow(Resolution(24, 12, 1e-4)), (states.layer_thickness / contact.time)[0]
    assert not marched.failed.any()
    assert marched.uptake.sum() == pytest.approx(flow * marched.mixing_cup[0, :2].sum(), rel=1e-6)
    sulphide = marched.mixing_cup[0, 1]
    assert sulphide * (5 + sulphide) == pytest.approx(80 * 3000 * 1e-6, rel=1e-3)


def test_a_state_does_not_depend_on_its_batch():
    network, states = sample("mdea", 4)
    together = solved(network, states, Theory("penetration")).interface
    alone = solved(network, take_rows(states, slice(3, 4)), Theory("penetration")).interface
    np.testing.assert_allclose(alone, together[3:], rtol=2e-4)


def test_layers_that_start_from_one_another_give_the_differences_that_they_give_apart():
    network, states = sample("mdea", 1)
    states = take_rows(states, np.zeros(3, int))
    states = replace(states, saturation=states.saturation * np.array([[1.0], [1.001], [0.998]]))
    contact, resolution = Contact.of(network, states, Theory("penetration")), Resolution(12, 6, 1e-10)
    apart, following = (replace(contact, family=size).means(resolution)[:, 0] for size in (1, 3))
    assert np.diff(following) == pytest.approx(np.diff(apart), rel=1e-4)


def test_an_intermediate_that_the_bulk_lacks_may_fall_below_its_bulk_value():
    """With r - r_bulk the product P is then negative, and rounding must not keep its step from settling."""
    liquid = Liquid("A B P", "A", ("A + P ->", 69.0), ("A + B -> P", 3318.0))
    states = liquid.states({"A": 1144.7, "B": 1.38}, {"A": 1141.9}, {"A": 1.4e-9, "P": 4.6e-10}, {"A": 9e-7}, kl=5e-5)
    flux = solved(liquid.network, states, Theory("penetration", gas_side="mean")).interface[0, 0]
    assert flux == pytest.approx(-2.8 / (1 / 9e-7 + 1 / 5e-5), rel=0.02)


def test_a_complex_is_stripped_into_a_clean_gas_as_into_a_trace():
    """Both vanish at the surface, where the logarithms of mass action are far from linear."""
    liquid = Liquid("A B C", "A", ("A + B <=> C", INSTANT, 0.8))
    states = layer(liquid.states({"A": 10.0, "B": 30.0}, {"A": [0.0, 1e-20, 1e-9]}), 100.0)
    np.testing.assert_allclose(solved(liquid.network, states, THIN).interface[:, 0], -10 * 1e-4, rtol=2e-4)
