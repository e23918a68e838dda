"""Small linear systems, for use inside a kernel. A singular one comes out as inf or nan."""

import numpy as np

from column_design.arrays import Array
from column_design.numerics.compiled import subtract_eight


def solve_dense(rows: Array) -> None:
    """The last column is the right-hand side, and becomes the solution."""
    size = len(rows)
    for row in range(size):
        best = row
        for other in range(row + 1, size):
            best = other if abs(rows[other, row]) > abs(rows[best, row]) else best
        inverse, rows[best, row] = 1 / rows[best, row], rows[row, row]
        for column in range(row + 1, size + 1):
            rows[best, column], rows[row, column] = rows[row, column], rows[best, column] * inverse
        for other in range(row + 1, size):
            for column in range(row + 1, size + 1 if rows[other, row] else 0):
                rows[other, column] -= rows[other, row] * rows[row, column]
    for row in range(size - 2, -1, -1):
        for column in range(row + 1, size):
            rows[row, size] -= rows[row, column] * rows[column, size]


def empty_blocks(nodes: int, size: int) -> Array:
    """A row of this for each node, which holds that node's rows of a block-tridiagonal matrix one after another."""
    return np.zeros((nodes, size * (row_start(size, 1) + 1)))


def row_start(size: int, row: int) -> int:
    """Where its lower, diagonal and upper blocks begin, side by side. The rest is room for pivoting."""
    return row * (4 * size + 12)


def subtract_row(target: Array, at: int, source: Array, start: int, count: int, factor: float) -> None:
    """`count` values, and up to seven more."""
    for eight in range((count + 7) >> 3):
        subtract_eight(target, at + 8 * eight, source, start + 8 * eight, factor)


def solve_blocks(blocks: Array, right: Array) -> None:
    """Solve lower x[j-1] + diagonal x[j] + upper x[j+1] = right[j], by Gauss's method. x takes the place of `right`.

    A node may trade pivots with the next. As `empty_blocks` lays them out, the whole matrix's row i and column c are at
    i width + size + c, across the nodes too. An unsigned index is not tested for counting from the end.
    """
    size, band, x = right.shape[1], blocks.reshape(-1), right.reshape(-1)
    count, width, at = len(x), row_start(size, 1), np.uintp
    ends = np.zeros(count, np.intp)
    for first in range(0, count, size):
        last = end = min(first + 2 * size, count)
        for row in range(first, first + size):
            own = row * width + size
            best, pivot = row, band[own + row]
            for later in range(row + 1, last):
                if abs(band[at(later * width + size + row)]) > abs(pivot):
                    best, pivot = later, band[at(later * width + size + row)]
            end = min(first + 3 * size, count) if best >= first + size else end
            for column in range(row, end if best > row else 0):
                one, two = at(own + column), at(best * width + size + column)
                band[one], band[two] = band[two], band[one]
            x[row], x[best] = x[best], x[row]
            ends[row], inverse = end, 1 / pivot
            start = row + 1 - ((row + 1 + size) & 3)  # so that the vectors are aligned in memory
            for later in range(row + 1, last):
                factor = band[at(later * width + size + row)] * inverse
                if factor:
                    subtract_row(band, later * width + size + start, band, own + start, end - start, factor)
                    x[at(later)] -= factor * x[at(row)]
            band[own + row] = inverse
    for row in range(count - 1, -1, -1):
        own, total = row * width + size, x[row]
        for column in range(ends[row] - 1, row, -1):
            total -= band[at(own + column)] * x[at(column)]
        x[row] = total * band[own + row]
