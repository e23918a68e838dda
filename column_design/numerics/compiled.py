"""Loops over small arrays, compiled by numba when they are first run.

Importing numba takes as long as a small job, so a case that needs no kernel never does. The machine code is kept on
disk, and only the first use after an install or an edit waits for it.
"""

import hashlib
import logging
from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import cache, wraps
from pathlib import Path
from types import FunctionType
from typing import Any, TypeVar, TypeVarTuple, cast

import numpy as np

from column_design.arrays import Array

Arguments = TypeVarTuple("Arguments")
Value = TypeVar("Value")


def kernel(function: Callable[[*Arguments], Value]) -> Callable[[*Arguments], Value]:
    """Compile it, with every function that it calls. Division by zero gives inf or nan, and no index is checked.

    Its `__wrapped__` is the plain Python, for a debugger.
    """
    compiled = None

    @wraps(function)
    def call(*arguments: *Arguments) -> Value:
        nonlocal compiled
        compiled = compiled or _compile(cast(FunctionType, function), arguments)
        try:
            return compiled(*arguments)
        except SystemError as error:  # numba's wrapping of what a signal raised, as Ctrl-C does
            cause: BaseException = error
            while cause.__cause__:
                cause = cause.__cause__
            raise cause from None

    return call


def packed(values: Array, kind: type = float) -> Array:
    """An array of the one layout that the kernels take. Another would be compiled for afresh."""
    return np.array(values, kind, order="C")


def subtract_eight(target: Array, at: int, source: Array, start: int, factor: float) -> None:
    """In a kernel these are vector instructions, which numba does not find for a loop as short as a row of a block."""
    target[at : at + 8] -= factor * source[start : start + 8]


def _compile(function: FunctionType, arguments: tuple[object, ...]) -> Any:
    import numba

    # numba's cache sees only edits to the kernel's own file, so the name that it is kept under covers the rest.
    digest = hashlib.sha256()
    for part in _used_by(function):
        if isinstance(part, FunctionType):
            _register(part)
            part = part.__code__.co_code, part.__code__.co_consts, part.__code__.co_names
        digest.update(repr(part).encode())
    function.__qualname__ = f"{function.__name__}_{digest.hexdigest()[:12]}"
    # BioSTEAM's users switch numba off to import it sooner, which would make these loops a hundred times slower.
    disabled, numba.config.DISABLE_JIT = numba.config.DISABLE_JIT, False
    try:
        dispatcher = numba.njit(function, error_model="numpy")
        with suppress(RuntimeError, AttributeError):  # no folder can be written to; or numba has changed within
            dispatcher.enable_caching()
            # Kept code needs numba's runtime alone. To set up its whole compiler first would double the wait.
            numba.core.runtime.rtsys.initialize(dispatcher.targetctx)
            dispatcher._cache.load_overload = dispatcher._cache._load_overload
        folder = dispatcher.stats.cache_path
        if not (folder and any(Path(folder).glob(f"*{function.__qualname__}*"))):
            logging.getLogger(__name__).info("compiling the solvers for their first use, and then solving")
        dispatcher.compile(tuple(map(numba.typeof, arguments)))
    finally:
        numba.config.DISABLE_JIT = disabled
    return dispatcher


def _used_by(function: FunctionType) -> Iterator[object]:
    """The function, and the functions and constants that it names, at any depth."""
    yield function
    for value in map(function.__globals__.get, function.__code__.co_names):
        if isinstance(value, FunctionType):
            yield from _used_by(value)
        elif isinstance(value, float | int | tuple):
            yield value


@cache
def _register(function: FunctionType) -> None:
    from numba import extending, types

    if function is subtract_eight:
        extending.type_callable(function)(lambda _: lambda target, at, source, start, factor: types.void)
        arguments = types.Array, types.Integer, types.Array, types.Integer, types.Float
        extending.lower_builtin(function, *arguments)(_lower_subtract_eight)
    else:
        extending.register_jitable(error_model="numpy", no_cfunc_wrapper=True)(function)


def _lower_subtract_eight(context: Any, builder: Any, signature: Any, arguments: Any) -> None:
    """LLVM splits so wide a vector into those that the processor has."""
    from llvmlite import ir

    eight, lanes = ir.VectorType(ir.DoubleType(), 8), ir.VectorType(ir.IntType(32), 8)(None)
    arrays = (context.make_array(signature.args[place])(context, builder, arguments[place]) for place in (0, 2))
    target, source = (
        builder.bitcast(builder.gep(array.data, [index]), eight.as_pointer())
        for array, index in zip(arrays, arguments[1::2], strict=True)
    )
    first = builder.insert_element(eight(None), arguments[4], ir.IntType(32)(0))
    factor = builder.shuffle_vector(first, eight(None), lanes)
    product = builder.fmul(factor, builder.load(source, align=8))
    builder.store(builder.fsub(builder.load(target, align=8), product), target, align=8)
