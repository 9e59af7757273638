"""A numba type for 16 float32 numbers that are computed on together.

numba vectorises simple loops by itself, but then sends every value through memory. With this type a
kernel keeps several rows of the DTW table in registers. LLVM maps it to whatever the processor has.

Each of the 16 places is called a lane. The kernels use ``load``, ``store``, ``spread``, ``absolute``,
``root``, ``least``, and the signs for adding, subtracting and multiplying. Nothing here is about DTW.

LLVM is the compiler under numba. An "intrinsic" is a function that numba calls while it compiles, with
the types of the arguments. It returns two things: a signature, written ``result(argument, ...)``, and a
function ``emit``, which writes the LLVM instructions with a ``builder``.
"""

import operator
from collections.abc import Callable
from typing import Any

from llvmlite import ir
from numba import types
from numba.core.cgutils import get_or_insert_function
from numba.extending import intrinsic, models, overload, register_model

LANES = 16
_VECTOR = ir.VectorType(ir.FloatType(), LANES)
_INT32 = ir.IntType(32)
_ALIGNMENT = 4  # bytes: all that is promised is the start of a float32


class _LanesType(types.Type):
    """The type as numba knows it."""

    def __init__(self) -> None:
        super().__init__(name="Lanes")


_lanes = _LanesType()


@register_model(_LanesType)
class _LanesModel(models.PrimitiveModel):
    """Tells numba that LLVM holds such a value as one ``_VECTOR``."""

    def __init__(self, manager: Any, numba_type: Any) -> None:
        super().__init__(manager, numba_type, _VECTOR)


def _address(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    """A pointer to ``array[row]``, where those are the first two ``arguments``."""
    array_class = context.make_array(signature.args[0])
    first_number = array_class(context, builder, arguments[0]).data
    row = arguments[1]
    offset = builder.mul(row, row.type(LANES))
    row_start = builder.gep(first_number, [offset])  # "get element pointer": so many numbers further on
    return builder.bitcast(row_start, _VECTOR.as_pointer())


@intrinsic
def load(_typing: Any, array: Any, row: Any) -> Any:
    """``array[row]`` of a C-ordered float32 array (rows, LANES). The bounds are not checked."""

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        address = _address(context, builder, signature, arguments)
        return builder.load(address, align=_ALIGNMENT)

    return _lanes(array, types.intp), emit


@intrinsic
def store(_typing: Any, array: Any, row: Any, value: Any) -> Any:
    """``array[row] = value``."""

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> None:
        address = _address(context, builder, signature, arguments)
        builder.store(arguments[2], address, align=_ALIGNMENT)

    return types.void(array, types.intp, _lanes), emit


@intrinsic
def spread(_typing: Any, number: Any) -> Any:
    """The same number in every lane."""

    def emit(_context: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
        in_lane_0 = builder.insert_element(_VECTOR(None), arguments[0], _INT32(0))
        sources = ir.VectorType(_INT32, LANES)(None)  # all zeros: every lane copies lane 0
        return builder.shuffle_vector(in_lane_0, in_lane_0, sources)

    return _lanes(types.float32), emit


def _unary(llvm_name: str) -> Any:
    """An intrinsic that applies one of LLVM's own functions to each lane."""

    def emit(_context: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
        function_type = ir.FunctionType(_VECTOR, [_VECTOR])
        function = get_or_insert_function(builder.module, function_type, f"llvm.{llvm_name}.v{LANES}f32")
        return builder.call(function, arguments)

    def operation(_typing: Any, a: Any) -> Any:
        return _lanes(_lanes), emit

    return intrinsic(operation)


def _binary(build: Callable[..., Any]) -> Any:
    """An intrinsic that combines two values lane by lane, with what ``build(builder, a, b)`` writes."""

    def emit(_context: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
        return build(builder, *arguments)

    def operation(_typing: Any, a: Any, b: Any) -> Any:
        return _lanes(_lanes, _lanes), emit

    return intrinsic(operation)


def _build_least(builder: Any, a: Any, b: Any) -> Any:
    is_less = builder.fcmp_ordered("<", a, b)
    return builder.select(is_less, a, b)


def _define_operator(symbol: Callable[..., Any], instruction: str) -> None:
    """Make a ``symbol`` such as + work on lanes, by LLVM's ``instruction``."""

    def build(builder: Any, a: Any, b: Any) -> Any:
        # "contract" lets a multiplication and an addition merge into one instruction.
        return getattr(builder, instruction)(a, b, flags=["contract"])

    operation = _binary(build)

    def on_lanes(a: Any, b: Any) -> Any:
        return operation(a, b)

    @overload(symbol)
    def choose_by_type(a: Any, b: Any) -> Any:
        return on_lanes if a == b == _lanes else None  # None leaves other types to numba


absolute = _unary("fabs")
root = _unary("sqrt")
least = _binary(_build_least)
_define_operator(operator.add, "fadd")
_define_operator(operator.sub, "fsub")
_define_operator(operator.mul, "fmul")
