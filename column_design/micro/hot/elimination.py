"""Newton's linear system for the Maxwell-Stefan film, solved by a Riccati sweep over all places at once.

Each cell gives the values y at its near node from those at its far node, the extents X across it, and two parameters p
that the whole film shares. Each node adds its reaction to the extents. From the bulk, the sweep keeps y as a linear
function of the extents that reach a node, which stays bounded however fast the reactions are. No extent reaches the
interface, and two equations there settle p. A place whose system is singular comes back as not finite.
"""

import numpy as np

from column_design.arrays import Array


def eliminate(matrix: Array, right: Array) -> None:
    """Turn `right` (K, M, ...) into its product with the inverse of `matrix` (K, K, ...), which is used up.

    There is no pivoting: the matrices of the film are near the identity, or heavy on their diagonal.
    """
    for k in range(len(matrix)):
        matrix[k, k + 1 :] /= matrix[k, k]
        right[k] /= matrix[k, k]
        for other in range(len(matrix)):
            if other != k:
                matrix[other, k + 1 :] -= matrix[other, k] * matrix[k, k + 1 :]
                right[other] -= matrix[other, k] * right[k]


def sweep(cells: Array, reaction: Array, interface: Array) -> tuple[Array, Array, Array, Array]:
    """The values (Y, node, place), the extents (R, node, place) and the parameters (2, place) that satisfy

        y_j = cells_j (y_j+1, X_j, p, 1)        X_j - X_j-1 = reaction_j (y_j, 1)        0 = interface (y_0, p, 1)

    `cells` is (Y, Y + R + 3, node, place), `reaction` (R, Y + 1, node, place) and `interface` (2, Y + 3, place).
    Last comes the slope (Y, place) of y_0 in the second parameter, were the second equation at the interface left out.
    """
    values, reactions, (nodes, places) = len(cells), len(reaction), cells.shape[2:]
    # At each node, the rows of y_j, X_j and X_j-1: first in (X_j, p, 1), and then in (X_j-1, p, 1).
    rows = np.zeros((nodes, values + 2 * reactions, reactions + 3, places))
    own, arriving = rows[:, :values], rows[:, values + reactions :]
    own[...] = cells[:, values:].transpose(2, 0, 1, 3)
    rows[:, values:, :reactions] = np.tile(np.eye(reactions), (2, 1))[..., None]
    arriving[:, :, -1] = -reaction[:, -1].transpose(1, 0, 2)
    carried, reacted = cells[:, :values].transpose(2, 0, 1, 3), reaction[:, :values].transpose(2, 0, 1, 3)
    beyond = np.zeros(own.shape[1:])
    for node in range(nodes - 1, -1, -1):
        here, near, before = rows[node], own[node], arriving[node]
        near += _product(carried[node], beyond)
        before -= _product(reacted[node], near)
        for r in range(reactions):
            column = here[:, r] / before[r, r]
            here -= column[:, None] * before[r]
            here[:, r] = column
        beyond = near

    balance = _product(interface[:, :values], own[0, :, reactions:]) + interface[:, values:]
    (a, b, e), (c, d, f) = balance
    parameters = np.array([b * f - d * e, c * e - a * f]) / (a * d - b * c)
    response = rows[0, :values, -2] - rows[0, :values, -3] * b / a

    found = rows[:, :, -1] + np.einsum("nikp,kp->nip", rows[:, :, reactions:-1], parameters)
    extents = found[:, values : values + reactions]
    passed_on, stride = rows[:, values : values + reactions, :reactions], 1
    while stride < nodes:  # X_j = passed_on_j X_j-1 + extents_j, summed over twice as many nodes each time
        extents[stride:] += np.einsum("nikp,nkp->nip", passed_on[stride:], extents[:-stride])
        passed_on[stride:] = np.einsum("nijp,njkp->nikp", passed_on[stride:], passed_on[:-stride])
        stride *= 2
    found[1:, :values] += np.einsum("nikp,nkp->nip", rows[1:, :values, :reactions], extents[:-1])
    return found[:, :values].transpose(1, 0, 2), extents.transpose(1, 0, 2), parameters, response


def _product(left: Array, right: Array) -> Array:
    """Of two matrices at each place, which is their last axis."""
    return np.einsum("ijp,jkp->ikp", left, right)
