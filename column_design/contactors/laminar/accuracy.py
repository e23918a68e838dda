"""What counts as a great change in a marched film: the measure of Newton's steps, of the mesh and of the error."""

import numpy as np

from column_design.arrays import Array
from column_design.contactors.balances.scales import scales
from column_design.contactors.laminar import layer
from column_design.contactors.laminar.balances import ORDER, FilmBalances, FilmEvaluation, Profile
from column_design.numerics.collocation import Mesh
from column_design.numerics.collocation.mesh import element

GAS_TRACE, LIQUID_TRACE = 1e-7, 1e-4  # of a solute's feed: less is not resolved, unless a target asks for it
TAIL = 0.05  # of a gas's peak: less counts only as far as it reaches the outlet
JUMP_TOLERANCE = 1.2e-2  # an element's error at the outlet is about half the square of its jump
LIQUID_JUMP_TOLERANCE = 3e-2  # the liquid's jumps make no error, and only show where the march needs shorter steps
# A gas near equilibrium with the surface is read off its last polynomial, whose end misses by a share of the jump.
LAST_SHARE, LAST_JUMP_TOLERANCE = 0.2, 2e-3
GROSS_JUMP = 0.25
DISCERNED = 0.03  # of the greatest change in the liquid
MOST_GROWTH, MOST_SHRINKING = 4.1, 12.1  # from one element to the next; the march is stable as its steps shrink
MOST_ELEMENTS = 48


class ErrorNorm:
    """The scale of each of the streams' unknowns at each node, (nodes, m), for a profile with these values.

    `local` judges a gas by its own size down to a trace, and `broad` leaves out its tail.
    """

    def __init__(self, model: FilmBalances, profile: Profile, values: Array) -> None:
        self.model, self.profile, self.values = model, profile, values
        streams, mesh, gas = model.streams, profile.mesh, model.streams.gas
        passed = layer.root_area(mesh.nodes) ** 2
        phases, _, states = model.conditions(values, profile.drift, profile.length, passed)
        self.local = mesh.element_maximum(scales(streams, values, phases, states, model.goal))
        peak = np.maximum(self.local[:, gas].max(axis=0), streams.feed[gas])
        self.trace = self._trace(GAS_TRACE, in_liquid=False) * peak
        self.local[:, gas] += self.trace
        self.broad = self.local.copy()
        self.broad[:, gas] += TAIL * peak

    def _trace(self, usual: float, *, in_liquid: bool) -> float:
        goal = self.model.goal
        if goal and goal.in_liquid == in_liquid and goal.initial > 0 and goal.allowed > 0:
            return min(usual, 0.1 * goal.allowed / goal.initial)
        return usual

    def packed(self, scale: Array) -> Array:
        """The scale of each of Newton's unknowns."""
        model, profile = self.model, self.profile
        network, totals, peak = model.problem.network, model.streams.totals, scale.max(axis=0, keepdims=True)
        # A solute that returns with the liquid is judged by what the liquid holds, which may be far below saturation.
        held = np.abs(self.values[:, totals]).max(axis=0)
        own = np.clip(held, self._trace(LIQUID_TRACE, in_liquid=True) * peak[0, totals], peak[0, totals])
        peak[0, totals] = np.where(network.volatile[network.basis] & (held > 0), own, peak[0, totals])
        returned = model.circuit.scale(self.carried(peak)[0])
        return np.concatenate([scale[:, model.free].ravel(), returned, np.ones(int(profile.sizing))])

    def differenced(self) -> Array:
        """The scale of each finite difference. A trace of a reagent would be lost in the march's error in the gas."""
        scale, totals, network = self.local.copy(), self.model.streams.totals, self.model.problem.network
        scale[:, totals] += DISCERNED * np.ptp(self.values[:, totals], axis=0).max() * ~network.volatile[network.basis]
        return self.packed(scale)

    def carried(self, scale: Array) -> Array:
        """From the scale of the streams' unknowns to that of what they carry."""
        streams, carried = self.model.streams, scale.copy()
        gas, liquid, flow = streams.fresh.gas, streams.fresh.liquid, streams.fresh.liquid_flow
        assert flow is not None
        carried[:, streams.totals] *= flow
        carried[:, streams.liquid_flow] *= liquid.density
        if streams.enthalpy:
            per_mole = streams.enthalpy.gas_heat_capacity(gas.carrier_fraction, gas.mole_fraction, gas.water_fraction)
            carried[:, streams.gas_temperature] *= (streams.fresh.gas_flow or 0.0) * per_mole
            carried[:, streams.liquid_temperature] *= flow * liquid.density * liquid.heat_capacity
        return carried

    def _outlet_scale(self, scale: Array, leaving: Array) -> Array:
        """(m,). A gas is judged by what is left of it; below a trace, it matters only that it stays there."""
        scale, gas = np.where(self.model.forward, scale[-1], scale[0]), self.model.streams.gas
        scale[gas] = np.where(np.abs(leaving[gas]) > self.trace, np.abs(leaving[gas]), 1e3 * self.trace)
        return scale

    def shift(self, other: Profile) -> float:
        """How far `other` lies from this profile: at the outlets, in length, and (by a tenth) along the way."""
        model, outflow = self.model, element(ORDER).outflow
        before, after = (
            np.where(model.forward, outflow @ each.values[-ORDER:], outflow[::-1] @ each.values[:ORDER])
            for each in (self.profile, other)
        )
        at_outlets = (after - before) / self._outlet_scale(self.local, after)
        along = np.abs(model.pack(other) - model.pack(self.profile)) / self.packed(self.broad)
        along[: len(other.values) * len(model.free)] /= 10
        return float(np.append(np.abs(at_outlets[model.free]), along).max(initial=0.0))

    def stripping_shift(self, before: Array, found: FilmEvaluation) -> float:
        """How far the remnant of a solute that is mostly stripped lies from what left `before`."""
        streams, network = self.model.streams, self.model.problem.network
        fed, left = found.entering[0, streams.totals], found.leaving[0, streams.totals]
        given_up = -network.components @ found.passed.amounts[0, :, : len(network.species)].sum(axis=0)
        stripped = (given_up > fed / 2) & (left > self._trace(LIQUID_TRACE, in_liquid=True) * fed) & (fed > 0)
        return float(np.abs(before[streams.totals] / left - 1)[stripped].max(initial=0.0))

    def _jumps(self, found: FilmEvaluation, outlet: Array) -> Array:
        """(elements, m), relative. The tail of a solute counts where `outlet` (m,) holds more than a trace of it."""
        streams, network = self.model.streams, self.model.problem.network
        scale, gas, totals = self.carried(self.broad)[::ORDER], streams.gas, streams.totals
        reaching = np.maximum(self.local[::ORDER, gas], np.abs(found.leaving[0, gas]))
        scale[:, gas] = np.where(outlet[gas] > self.trace, np.minimum(reaching, scale[:, gas]), scale[:, gas])
        trace, fed = self._trace(LIQUID_TRACE, in_liquid=True), found.entering[0, totals]
        stripped = (fed * network.volatile[network.basis] > 0) & (outlet[totals] > trace * fed)
        scale[:, totals] += np.where(stripped, trace, 1.0) * scale[:, totals].max(axis=0)
        return np.abs(found.jumps[0]) / scale

    def mesh_error(self, found: FilmEvaluation) -> float:
        model, jumps = self.model, self._jumps(found, np.abs(found.leaving[0]))
        error = (jumps**2).sum(axis=0) / 2
        error[model.streams.gas] += LAST_SHARE * jumps[0 if model.counter_current else -1, model.streams.gas]
        return float(error[model.free].max(initial=0.0))

    def fitted_mesh(self, found: FilmEvaluation) -> Mesh:
        """The mesh with each element divided that starts far from what arrives at it; the same mesh, if none does."""
        model, mesh = self.model, self.profile.mesh
        allowed = np.full((mesh.size, model.streams.count), LIQUID_JUMP_TOLERANCE)
        allowed[:, model.free] = JUMP_TOLERANCE
        allowed[0 if model.counter_current else -1, model.streams.gas] = LAST_JUMP_TOLERANCE
        jumps, inlet = self._jumps(found, np.zeros(model.streams.count)), -1 if model.counter_current else 0
        # The first fall of a gas is resolved before the rest, which until then is mostly the error of the former.
        if jumps[inlet, : model.streams.liquid.start].max(initial=0.0) > GROSS_JUMP:
            finer = mesh.graded(start=not model.counter_current, end=model.counter_current)
        else:
            excess = (jumps / allowed).max(axis=1)
            if excess.max() <= 1:
                # What leaves an element that is too long may be small by chance, so its last nodes count too.
                last = np.where(model.forward, found.carried[0, -2:], found.carried[0, :2])
                outlet = np.abs(np.vstack([last, found.leaving])).max(axis=0)
                excess = (self._jumps(found, outlet) / allowed).max(axis=1)
            finer = mesh.split(np.clip(np.ceil(excess ** (1 / ORDER)), 1, 3).astype(int))
        finer = _graded(finer)
        return finer if mesh.size < finer.size <= MOST_ELEMENTS else mesh

    def difference(self, one: FilmEvaluation, other: FilmEvaluation) -> float:
        """The largest relative difference in what was absorbed, and in what leaves."""
        streams, network = self.model.streams, self.model.problem.network
        before, after = (each.passed.amounts[0, :, streams.solutes] for each in (one, other))
        moved = np.abs(after).sum(axis=1)
        absorbed = np.abs(before.sum(axis=1) - after.sum(axis=1)) / np.maximum(moved, 1e-6 * moved.max() + 1e-300)
        scale = self._outlet_scale(self.carried(self.local), other.leaving[0])
        floor = 0.05 * np.maximum(after.sum(axis=1), 0.0).sum() + 1e-300
        floor += self._trace(LIQUID_TRACE, in_liquid=True) * np.abs(other.entering[0, streams.totals])
        reacted = np.abs(other.passed.amounts[0, :, len(network.species) :].sum(axis=0))
        floor += (
            0.05 * reacted @ np.abs(network.stoichiometry @ network.components.T) * ~network.volatile[network.basis]
        )
        scale[streams.totals] = np.abs(other.leaving[0, streams.totals]) + floor
        return float(max(absorbed.max(), (np.abs(one.leaving[0] - other.leaving[0]) / scale).max()))


def _graded(mesh: Mesh) -> Mesh:
    while True:
        widths = np.pad(mesh.widths, 1, constant_values=np.inf)
        after, before = mesh.widths > MOST_GROWTH * widths[:-2], mesh.widths > MOST_SHRINKING * widths[2:]
        if not (after | before).any():
            return mesh
        cuts = np.append(
            (mesh.edges[:-1] + mesh.widths / 3)[after], (mesh.edges[1:] - mesh.widths / 4)[before & ~after]
        )
        mesh = Mesh(np.union1d(mesh.edges, cuts), ORDER)
