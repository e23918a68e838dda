"""The steady state of a loop: Broyden's method on the stream at which it is torn.

A vessel's answer is smooth only to its solver's tolerance, which is far looser than a balance must close. So the search
takes trials, answers once near its end, and then closes the loop on those answers' own meshes and corrections.
"""

from collections.abc import Callable
from typing import Literal, Protocol, TypeVar

import numpy as np

from column_design.arrays import Array
from column_design.errors import ColumnDesignError, ConvergenceError, Fault

CLOSED = 2e-7  # of each variable's scale
STALLED = 1e-4  # a loop that closes no further than this is refused; short of CLOSED, its balances say so
NEAR = 4e-3  # within this of an answer, its correction holds to about the solver's tolerance
MOST_ROUNDS, MOST_SETBACKS = 40, 3
FLAT = 0.1  # a miss that a step changes by less than this tells the secant nothing
LONGEST, GROWTH = 8.0, 2.0  # a step, over that of plain substitution; or in a slow loop, over the one before

Step = Literal["answer", "trial", "closing"]


class Round(Protocol):
    """One way round the loop."""

    @property
    def returned(self) -> Array:
        """The torn variables, none of them negative, as they come back."""

    @property
    def scale(self) -> Array:
        """The change in each that is as large as what the loop does to it."""


AnyRound = TypeVar("AnyRound", bound=Round)


def steady(
    go_round: Callable[[Array, Step, AnyRound], AnyRound],
    torn: Array,
    first: AnyRound,
    conserved: Array | bool = False,
    leading: int | None = None,
) -> AnyRound:
    """`first` is the answer at `torn`. Each round starts from the one before it.

    The loop keeps sums of the `conserved` variables, as of its iron, and is steady at any: so no step may move one.
    The miss of a `leading` variable has one root, but may be flat up to a kink: the trials keep it bracketed.
    """
    last, answered, scale, inverse = first, torn, first.scale, -np.eye(len(torn))
    step: Step = "answer"
    best, least, setbacks = first, np.inf, 0
    sides: dict[bool, Array] = {}
    earlier = stride = 0.0
    for _ in range(MOST_ROUNDS):
        grown = np.maximum(last.scale / scale, 1.0)  # as that of H+ does, by decades, when a buffer gives out
        scale, inverse = scale * grown, inverse * grown / grown[:, None]
        miss = (last.returned - torn) / scale
        size = float(np.abs(miss).max(initial=0.0))
        if step != "trial" and size < least:
            best, least = last, size
        elif step == "closing":
            setbacks += 1
        if least < CLOSED or (setbacks >= MOST_SETBACKS and least < STALLED):
            break
        move = -inverse @ miss
        move *= min(1.0, max(LONGEST * size, GROWTH * stride) / (np.abs(move).max() + 1e-300))
        if leading is not None:
            is_flat, earlier = abs(miss[leading] - earlier) < FLAT * abs(earlier), miss[leading]
            if step == "trial" and abs(earlier) > NEAR and (is_flat or move[leading] * earlier < 0):
                move, inverse = miss * (LONGEST if is_flat else 1.0), -np.eye(len(torn))
        ahead, floor = torn + scale * move, np.minimum(torn, last.returned) / 4
        if (low := conserved & (ahead < floor - STALLED * scale.max())).any():
            ahead += ((floor - ahead)[low] / (last.returned - ahead)[low]).max() * (last.returned - ahead)
        ahead = np.maximum(ahead, floor)
        if leading is not None:
            sides = (sides if step == "trial" else {}) | {bool(miss[leading] > 0): torn}
            low_side, high_side = sides.get(True, torn), sides.get(False, torn)
            width = high_side[leading] - low_side[leading]
            if width > 10 * NEAR * scale[leading] and not low_side[leading] < ahead[leading] < high_side[leading]:
                ahead, inverse = (low_side + high_side) / 2, -np.eye(len(torn))
                move = (ahead - torn) / scale
        if step != "trial" and (np.abs(ahead - answered) < NEAR * scale).all():
            step = "closing"
        else:
            # A small miss may be far from a slow loop's root, and only a trial teaches the secant its slope.
            is_blind = leading is not None and step == "answer"
            step = "answer" if np.abs(move).max() < 5 * NEAR and not is_blind else "trial"
        try:
            following = go_round(ahead, step, last)
        except ColumnDesignError:
            if np.allclose(ahead, last.returned, rtol=1e-9, atol=0):
                raise
            # The secant may have gone too far. What the loop itself returns is refused only for a reason.
            ahead, step, inverse = last.returned, "answer", -np.eye(len(torn))
            following = go_round(ahead, step, last)
        if step == "answer":
            answered, least = ahead, np.inf
        else:
            moved, change = (ahead - torn) / scale, inverse @ ((following.returned - ahead) / scale - miss)
            if abs(moved @ change) > 1e-3 * (moved @ moved):
                inverse += np.outer(moved - change, moved @ inverse) / (moved @ change)
        torn, last, stride = ahead, following, float(np.abs((ahead - torn) / scale).max())
    if least > STALLED:
        message = f"the loop did not settle in {MOST_ROUNDS} rounds; give the lean liquid, and leave a size to be found"
        raise ConvergenceError(Fault("regenerator", message))
    return best
