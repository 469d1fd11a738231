"""Vector instructions for the kernels.

The compiler does not vectorise a loop that turns comparisons into bit masks, so these few
operations are spelled out in LLVM's portable vector types, which it maps to whatever the processor
has. Nothing is fused or reordered: a lane holds exactly what scalar code computes.

Reads are unchecked. Arrays must be contiguous, one-dimensional, and padded by a block's width.
"""

from typing import Any

from llvmlite import ir
from numba import extending, types
from numba.extending import models, register_model

# Callers leave out the first argument of an intrinsic, which type checkers cannot know.
intrinsic: Any = extending.intrinsic

WIDTH = 16
RANK_WIDTH = 64

_DOUBLES = ir.VectorType(ir.DoubleType(), WIDTH)
_RANKS = ir.VectorType(ir.IntType(32), RANK_WIDTH)


class _LanesType(types.Type):
    def __init__(self) -> None:
        super().__init__(name=f"Lanes{WIDTH}")


_LANES = _LanesType()


@register_model(_LanesType)
class _LanesModel(models.PrimitiveModel):
    def __init__(self, manager: Any, numba_type: Any) -> None:
        super().__init__(manager, numba_type, _DOUBLES)


def _address(context: Any, builder: Any, signature: Any, args: Any, vector: Any) -> Any:
    """Point a vector at ``args[0][args[1]]``."""
    data = context.make_array(signature.args[0])(context, builder, args[0]).data
    return builder.bitcast(builder.gep(data, [args[1]]), vector.as_pointer())


def _repeat(builder: Any, value: Any, vector: Any) -> Any:
    first = builder.insert_element(vector(ir.Undefined), value, ir.IntType(32)(0))
    return builder.shuffle_vector(first, first, ir.VectorType(ir.IntType(32), vector.count)(None))


def _as_bits(builder: Any, flags: Any) -> Any:
    bits = builder.bitcast(flags, ir.IntType(flags.type.count))
    return builder.zext(bits, ir.IntType(64))


@intrinsic
def load(typing: Any, array: Any, start: Any) -> Any:
    """``array[start : start + WIDTH]``."""

    def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        return builder.load(_address(context, builder, signature, args, _DOUBLES), align=8)

    return _LANES(array, types.intp), generate


@intrinsic
def store(typing: Any, array: Any, start: Any, lanes: Any) -> Any:
    """``array[start : start + WIDTH] = lanes``."""

    def generate(context: Any, builder: Any, signature: Any, args: Any) -> None:
        builder.store(args[2], _address(context, builder, signature, args, _DOUBLES), align=8)

    return types.void(array, types.intp, _LANES), generate


@intrinsic
def repeat(typing: Any, value: Any) -> Any:
    """``value`` in every lane."""

    def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        return _repeat(builder, args[0], _DOUBLES)

    return _LANES(types.float64), generate


@intrinsic
def squared_gap(typing: Any, left: Any, right: Any) -> Any:
    """``(left - right) ** 2``."""

    def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        gap = builder.fsub(*args)
        return builder.fmul(gap, gap)

    return _LANES(_LANES, _LANES), generate


@intrinsic
def gaps_from(typing: Any, array: Any, one: Any, start: Any) -> Any:
    """``(array[start : start + WIDTH] - array[one]) ** 2``."""

    def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        value = builder.load(_address(context, builder, signature, args, ir.DoubleType()))
        block = _address(context, builder, signature, args[::2], _DOUBLES)
        gap = builder.fsub(builder.load(block, align=8), _repeat(builder, value, _DOUBLES))
        return builder.fmul(gap, gap)

    return _LANES(array, types.intp, types.intp), generate


@intrinsic
def add(typing: Any, left: Any, right: Any) -> Any:
    """``left + right``."""

    def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        return builder.fadd(*args)

    return _LANES(_LANES, _LANES), generate


@intrinsic
def multiply(typing: Any, left: Any, right: Any) -> Any:
    """``left * right``."""

    def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        return builder.fmul(*args)

    return _LANES(_LANES, _LANES), generate


@intrinsic
def where_above(typing: Any, test: Any, limit: Any, lanes: Any, otherwise: Any) -> Any:
    """``np.where(test > limit, lanes, otherwise)``, for numbers ``limit`` and ``otherwise``."""

    def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        above = builder.fcmp_ordered(">", args[0], _repeat(builder, args[1], _DOUBLES))
        return builder.select(above, args[2], _repeat(builder, args[3], _DOUBLES))

    return _LANES(_LANES, types.float64, _LANES, types.float64), generate


@intrinsic
def at_most(typing: Any, lanes: Any, limit: Any) -> Any:
    """A bit for each lane with ``lanes <= limit``; never for NaN."""

    def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        limits = _repeat(builder, args[1], _DOUBLES)
        return _as_bits(builder, builder.fcmp_ordered("<=", args[0], limits))

    return types.int64(_LANES, types.float64), generate


@intrinsic
def ranks_within(typing: Any, ranks: Any, start: Any, low: Any, count: Any) -> Any:
    """A bit for each of ``RANK_WIDTH`` int32 ranks from ``start`` in ``[low, low + count)``."""

    def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        block = builder.load(_address(context, builder, signature, args, _RANKS), align=4)
        # Ranks below `low` wrap around, so one unsigned comparison tests both ends.
        shifted = builder.sub(block, _repeat(builder, args[2], _RANKS))
        inside = builder.icmp_unsigned("<", shifted, _repeat(builder, args[3], _RANKS))
        return _as_bits(builder, inside)

    return types.int64(ranks, types.intp, types.int32, types.int32), generate


@intrinsic
def count_bits(typing: Any, bits: Any) -> Any:
    """The number of set bits."""

    def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        return builder.ctpop(args[0])

    return types.int64(types.int64), generate


@intrinsic
def lowest_bit(typing: Any, bits: Any) -> Any:
    """The position of the lowest set bit."""

    def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        return builder.cttz(args[0], ir.IntType(1)(0))

    return types.int64(types.int64), generate
