"""The kernels' linear algebra against LAPACK, and what keeps their machine code true to its source."""

import os
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

from column_design.numerics.anderson import anderson_step
from column_design.numerics.compiled import kernel
from column_design.numerics.elimination import empty_blocks, row_start, solve_blocks, solve_dense


@kernel
def solve_compiled(blocks, right):
    solve_blocks(blocks, right)


@pytest.mark.parametrize("seed", range(12))
def test_blocks_agree_with_a_dense_solve_though_a_diagonal_block_is_singular(seed):
    random = np.random.default_rng(seed)
    nodes, size = random.integers(2, 7), random.integers(1, 12)
    rows = random.normal(size=(nodes, size, 3 * size + 1))
    rows[0, :, size] = 0.0
    whole = np.zeros((nodes * size, (nodes + 2) * size))
    for node in range(nodes):
        whole[node * size : (node + 1) * size, node * size : (node + 3) * size] = rows[node, :, :-1]
    matrix, right = whole[:, size:-size], rows[..., -1].flatten()
    dense = np.column_stack([matrix, right])
    blocks, solved = empty_blocks(nodes, size), rows[..., -1].copy()
    for row in range(size):
        blocks[:, row_start(size, row) :][:, : 3 * size] = rows[:, row, :-1]
    (solve_compiled if seed % 2 else solve_blocks)(blocks, solved)
    solve_dense(dense)
    assert solved.ravel() == pytest.approx(np.linalg.solve(matrix, right), rel=1e-9)
    assert dense[:, -1] == pytest.approx(np.linalg.solve(matrix, right), rel=1e-9)


def test_anderson_finds_a_fixed_point_that_substitution_leaves():
    slope, offset = np.array([[-1.5, 0.2], [0.1, 0.5]]), np.array([1.0, 2.0])
    x, history = np.zeros((1, 2)), np.zeros((1, 4, 2, 2))
    for known in range(1, 8):
        x = anderson_step(history, np.array([known]), x @ slope.T + offset, x)
    assert x[0] == pytest.approx(np.linalg.solve(np.eye(2) - slope, offset), rel=1e-8)


def test_kept_code_follows_an_edit_to_another_file_even_with_numba_switched_off(tmp_path):
    (tmp_path / "outer.py").write_text(
        "from column_design.numerics.compiled import kernel\nfrom inner import scaled\n"
        "@kernel\ndef run(x):\n    return scaled(x) / 0.0, scaled(x)\n"
    )
    path = os.pathsep.join([str(tmp_path), str(Path(__file__).parents[2])])
    settings = {"PYTHONPATH": path, "NUMBA_DISABLE_JIT": "1", "PYTHONDONTWRITEBYTECODE": "1"}
    for factor in (2.0, 3.0):
        (tmp_path / "inner.py").write_text(f"FACTOR = {factor}\ndef scaled(x):\n    return FACTOR * x\n")
        command = [sys.executable, "-c", "import outer; print(*outer.run(1.0))"]
        ran = subprocess.run(command, env=os.environ | settings, capture_output=True, text=True, check=True)
        assert ran.stdout.split() == ["inf", str(factor)]  # plain Python would not divide by zero
