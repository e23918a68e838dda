"""A batch's tank over one implicit step in time, which is solved with the contactor as a sump is.

    held = base + span x (returned - drawn + reactions in the tank)

What it holds is counted as a flow: that which would empty it in its first residence time.
"""

import copy
from dataclasses import replace

import numpy as np

from column_design.arrays import Array
from column_design.contactors.balances.scales import TEMPERATURE_SCALE
from column_design.contactors.balances.streams import Streams
from column_design.contactors.outcome import Outcome, SumpOutcome
from column_design.flowsheet.equipment import Equipment, Operation, Ports
from column_design.flowsheet.liquid_line import made, reacting

TRACE = 1e-9  # of the largest total: the least against which another is measured


class Tank(Equipment):
    """It takes "liquid" and gives "liquid".

    Its parameters are what the liquid that is drawn carries; and its temperature, which then needs no search.
    """

    def __init__(self, streams: Streams, circulating: Array) -> None:
        batch, flow = streams.problem.batch, streams.problem.liquid_feed.flow
        assert batch is not None and batch.base is not None and flow is not None
        self.streams, self.flow, self.volume = streams, flow, batch.volume
        self._base, self._span = batch.base, batch.span * flow / batch.volume
        self._width = streams.count - streams.liquid.start
        self.settings = np.append(circulating[streams.liquid], streams.feed[streams.liquid_temperature])

    def scale(self, carried_scale: Array) -> Array:
        return np.append(carried_scale[self.streams.liquid], np.full(int(self.streams.thermal), TEMPERATURE_SCALE))

    def conditions(self, returned: Array, parameters: Array) -> list[Array]:
        held, level, drawn, _ = self._held(returned, parameters)
        carried, mass = parameters[:, : self._width], len(self.streams.problem.network.basis)
        rows = list(((level[:, None] * carried - held) / (1 + self._span)).T)
        if self.streams.swells:  # the mass sets the level; the pump's flow must bring that mass, and that enthalpy
            rows = [*rows[:mass], *rows[mass + 1 :], *(drawn - carried)[:, mass:].T]
        return rows

    def unclosed(self, returned: Array, parameters: Array, conditions: Array, balances: Array) -> float:
        """Nothing is judged against a throughput: the tank's contents are what each step adds up to."""
        return 0.0

    def _held(self, returned: Array, parameters: Array) -> tuple[Array, Array, Array, Array]:
        """What it holds, its volume over the first, what the pump's flow of its liquid carries, and its reactions."""
        streams, carried, mass = self.streams, parameters[:, : self._width], len(self.streams.problem.network.basis)
        held = self._base + self._span * (returned[:, streams.liquid] - carried)
        level = held[:, mass] / carried[:, mass] if streams.swells else np.ones(len(held))
        unknowns = np.tile(streams.feed, (len(held), 1))
        unknowns[:, streams.totals] = carried[:, :mass] / self.flow
        unknowns[:, streams.liquid_temperature] = parameters[:, self._width :]
        near = np.repeat(streams.fresh.liquid.concentration, len(held), axis=0)
        liquid, flow = streams.liquid_of(streams.nearest_real(unknowns), near)
        reacted = reacting(streams, unknowns, level * self.volume, liquid)
        drawn = streams.with_liquid_carried(unknowns, liquid, flow)[:, streams.liquid]
        return held + self._span * made(streams, reacted)[:, streams.liquid], level, drawn, reacted

    def at(self, settings: Array) -> "Tank":
        other = copy.copy(self)
        other.settings = settings
        return other

    def solve(self, inlets: Ports, start: Outcome | None = None) -> Operation:
        held, found = self.balanced(self.streams.carried_by(inlets["liquid"]))
        return Operation({"liquid": replace(self.streams.stream(held).liquid_stream, flow=self.flow)}, sump=found)

    def balanced(self, returned: Array) -> tuple[Array, SumpOutcome]:
        """What it holds, in the liquid's place among what the streams carry, and its outcome."""
        streams = self.streams
        held, level, _, reacted = (each[0] for each in self._held(returned[None], self.settings[None]))
        # A fast rate magnifies the least error in its reactant, so each extent is the one that leaves what was solved.
        count, solved = len(streams.problem.network.basis), level * self.settings[: self._width]
        changes = self._span * made(streams, np.diag(1.0 * ~streams.problem.network.instantaneous))[:, streams.liquid]
        size = np.abs(solved[:count]) + TRACE * np.abs(solved[:count]).max() + 1e-300
        further = np.linalg.lstsq((changes[:, :count] / size).T, (solved - held)[:count] / size, rcond=None)[0]
        held, reacted = held + further @ changes, reacted + further
        return np.append(returned[: streams.liquid.start], held), SumpOutcome(0.0, 0.0, np.zeros(0), reacted, 0.0)
