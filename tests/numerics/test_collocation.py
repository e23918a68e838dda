"""The collocation solver alone, on a counter-current exchanger."""

from dataclasses import dataclass, field

import numpy as np
import pytest

from column_design.numerics import collocation
from column_design.numerics.collocation import linear


@dataclass
class Exchanger:
    """Stream 0 enters at 1 and gives `units` times the difference to stream 1, which has twice its capacity."""

    units: float
    forward: np.ndarray = field(default_factory=lambda: np.array([True, False]))
    bounded: np.ndarray = field(default_factory=lambda: np.zeros(2, dtype=bool))
    mixed: np.ndarray = field(default_factory=lambda: np.zeros(2, dtype=bool))
    sizing = depends_on_length = False

    def evaluate(self, unknowns, beds, frozen, lengths, start):
        return collocation.Evaluation(unknowns * [1, 2], self.units * np.outer(unknowns @ [1, -1], [-1, 1]), None)

    def holds(self):
        return np.zeros(0, dtype=bool)

    def nearest_real(self, unknowns):
        return np.maximum(unknowns, 0)

    def scale(self, mesh, unknowns, detail, lengths):
        return mesh.element_maximum(np.abs(unknowns).max(axis=1, keepdims=True) * [1, 1] + 1e-30)

    def lengths(self, parameters):
        return np.ones(1)

    def added(self, parameters):
        return np.array([[1.0, 0.0]])

    def unclosed(self, leaving, parameters, conditions, balances):
        return 0.0

    def parameter_scale(self, carried_scale):
        return np.empty(0)

    def exact(self):
        return 0.5 / (np.exp(self.units / 2) - 0.5)


def solve(model, elements, order):
    mesh = collocation.Mesh.uniform(1, elements, order)
    count = len(mesh.nodes)
    return collocation.converge(
        model, collocation.Iterate(mesh, np.ones((count, 2)), np.empty(0), np.empty((count, 0)))
    )


@pytest.mark.parametrize(("order", "elements"), [(1, 200), (2, 24), (3, 10)])
def test_the_outlet_converges_at_order_2p_minus_1(order, elements):
    model = Exchanger(4.0)
    coarse, fine = (abs(solve(model, n, order).leaving[0, 0] - model.exact()) for n in (elements, 2 * elements))
    assert np.log2(coarse / fine) == pytest.approx(2 * order - 1, abs=0.15)


def test_any_mesh_conserves():
    assert solve(Exchanger(300.0), 2, 4).leaving.sum() == pytest.approx(1, abs=1e-9)


def test_the_error_estimate_bounds_the_error_of_a_trace_outlet():
    model = Exchanger(50.0)
    _, solution, error = collocation.verify(model, collocation.resolve(model, solve(model, 2, 4)), 1e-4)
    assert abs(solution.leaving[0, 0] / model.exact() - 1) < error < 1e-4


def test_elements_that_are_far_finer_than_they_need_be_are_joined():
    model, edges = Exchanger(20.0), np.append(np.linspace(0, 0.25, 41), 1.0)
    start = collocation.Iterate(collocation.Mesh(edges, 4), np.ones((164, 2)), np.empty(0), np.empty((164, 0)))
    fitted = collocation.resolve(model, collocation.converge(model, start))
    assert np.count_nonzero(fitted.mesh.edges < 0.25) < 8
    assert fitted.leaving[0, 0] == pytest.approx(model.exact(), rel=1e-3)


def test_a_model_that_cannot_be_evaluated_is_reported():
    with pytest.raises(collocation.NotConverged):
        solve(Exchanger(np.nan), 2, 4)


def test_stirred_tanks_conserve_converge_at_first_order_and_never_overshoot():
    def tanks(model, elements):
        mesh = collocation.Mesh(np.linspace(0, 1, elements + 1), 4, stirred=True)
        start = collocation.Iterate(mesh, np.ones((4 * elements, 2)), np.empty(0), np.empty((4 * elements, 0)))
        return collocation.converge(model, start)

    model, steep = Exchanger(4.0), tanks(Exchanger(300.0), 2)
    coarse, fine = (abs(tanks(model, elements).leaving[0, 0] - model.exact()) for elements in (50, 100))
    assert coarse / fine == pytest.approx(2, abs=0.05)
    assert steep.leaving.sum() == pytest.approx(1, abs=1e-9)
    assert steep.unknowns.min() > 0


@pytest.mark.parametrize("elements", [1, 2, 7])
def test_a_chain_of_elements_is_solved_as_its_whole_matrix_is(elements):
    random, forward, size = np.random.default_rng(elements), np.array([True, False, True]), 6
    own = random.normal(size=(elements, size, size)) + 4 * np.eye(size)
    lift, outflow = random.normal(size=(elements, size, 3)), random.normal(size=(elements, 3, size))
    whole = np.zeros((elements, size, elements, size))
    for here in range(elements):
        whole[here, :, here] = own[here]
        for there, flows in ((here - 1, forward), (here + 1, ~forward)):
            if 0 <= there < elements:
                whole[here, :, there] = -(lift[here] * flows) @ outflow[there]
    right = random.normal(size=(elements * size, 2))
    expected = np.linalg.solve(whole.reshape(len(right), -1), right)
    assert linear.chained(own, lift, outflow, forward)(right) == pytest.approx(expected, rel=1e-9)


def test_a_finer_mesh_takes_no_differences_of_a_linear_model(monkeypatch):
    model = Exchanger(20.0)
    coarse = solve(model, 2, 4)
    monkeypatch.setattr(collocation.equations.Equations, "_differences", None)
    finer = collocation.resolve(model, coarse)
    assert finer.mesh.size > coarse.mesh.size
    assert finer.leaving[0, 0] == pytest.approx(model.exact(), rel=1e-3)
