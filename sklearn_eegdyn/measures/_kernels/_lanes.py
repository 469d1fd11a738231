"""Vector instructions for the kernels.

The compiler does not vectorise loops that turn comparisons into bit masks or keep narrow counters,
so vectors are a type of their own here, built on LLVM's portable ones, which it maps to whatever
the processor has. They take the operators below, with a vector or a number on the right. Nothing is
reordered, and only `add_square` and `multiply_add` may be fused: otherwise a lane holds what scalar
code computes.

Memory is reached through addresses, which compile much faster than slices. Nothing is checked:
arrays must be contiguous, and padded by a vector's width.
"""

import operator
from collections.abc import Callable
from typing import Any

from llvmlite import ir
from numba import extending, types
from numba.core.cgutils import get_or_insert_function, pointer_add

# Callers leave out the first argument of an intrinsic, which type checkers cannot know.
intrinsic: Any = extending.intrinsic

HALF, WIDTH, DOUBLE = 8, 16, 32


class Lanes(types.Type):
    """A vector of numbers, or a mask of truth values."""

    def __init__(self, dtype: Any, count: int) -> None:
        self.dtype, self.count = dtype, count
        super().__init__(name=f"Lanes({dtype}, {count})")


@extending.register_model(Lanes)
class _LanesModel(extending.models.PrimitiveModel):
    def __init__(self, manager: Any, lanes: Lanes) -> None:
        element = manager.lookup(lanes.dtype).get_value_type()
        super().__init__(manager, lanes, ir.VectorType(element, lanes.count))


def _convert(context: Any, builder: Any, value: Any, given: Any, wanted: Lanes) -> Any:
    """Repeat a number in every lane, or count a mask as ones and zeros."""
    vector = context.get_value_type(wanted)
    if isinstance(given, Lanes):
        return value if given == wanted else builder.zext(value, vector)
    number = context.cast(builder, value, given, wanted.dtype)
    first = builder.insert_element(vector(ir.Undefined), number, ir.IntType(32)(0))
    return builder.shuffle_vector(first, first, ir.VectorType(ir.IntType(32), wanted.count)(None))


def _operands(context: Any, builder: Any, signature: Any, args: Any) -> list[Any]:
    """Bring all arguments to the type of the first."""
    pairs = zip(args, signature.args, strict=True)
    return [_convert(context, builder, value, given, signature.args[0]) for value, given in pairs]


def _is_float(vector: Any) -> bool:
    return not isinstance(vector.type.element, ir.IntType)


def _compare(builder: Any, symbol: str, left: Any, right: Any) -> Any:
    return (builder.fcmp_ordered if _is_float(left) else builder.icmp_signed)(symbol, left, right)


def _define(function: Any, instruction: str) -> None:
    compares = not instruction.isalpha()

    @extending.type_callable(function)
    def infer(context: Any) -> Callable[..., Any]:
        def result(left: Any, right: Any) -> Any:
            if isinstance(left, Lanes):
                return Lanes(types.boolean, left.count) if compares else left
            return None

        return result

    @extending.lower_builtin(function, Lanes, types.Any)
    def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        left, right = _operands(context, builder, signature, args)
        if compares:
            return _compare(builder, instruction, left, right)
        name = {"and": "and_", "or": "or_"}.get(instruction, instruction)
        return getattr(builder, "f" * _is_float(left) + name)(left, right)


for _name in ("add", "sub", "mul", "and", "or"):
    _define(getattr(operator, f"__{_name}__"), _name)
    _define(getattr(operator, f"__i{_name}__"), _name)
for _name, _symbol in {"lt": "<", "le": "<=", "gt": ">", "ge": ">="}.items():
    _define(getattr(operator, _name), _symbol)


def _address(context: Any, builder: Any, signature: Any, args: Any, vector: Any) -> Any:
    """Point a vector at ``args[0][args[1]]``."""
    return builder.bitcast(builder.gep(args[0], [args[1]]), vector.as_pointer())


@intrinsic
def row_of(typing: Any, array: Any, index: Any) -> Any:
    """The address of ``array[index]``."""

    def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        fields = context.data_model_manager[array]
        data, strides = (fields.get(builder, args[0], name) for name in ("data", "strides"))
        return pointer_add(builder, data, builder.mul(args[1], builder.extract_value(strides, 0)))

    return types.CPointer(array.dtype)(array, types.intp), generate


@intrinsic
def addresses(typing: Any, arrays: Any) -> Any:
    """The address of each array in a tuple."""
    result = types.BaseTuple.from_types([types.CPointer(array.dtype) for array in arrays])

    def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        data = [
            context.data_model_manager[array].get(
                builder, builder.extract_value(args[0], k), "data"
            )
            for k, array in enumerate(arrays)
        ]
        return context.make_tuple(builder, result, data)

    return result(arrays), generate


def _loader(count: int) -> Any:
    @intrinsic
    def load(typing: Any, array: Any, start: Any) -> Any:
        """``array[start : start + count]``."""

        def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
            vector = context.get_value_type(signature.return_type)
            return builder.load(_address(context, builder, signature, args, vector), align=1)

        return Lanes(array.dtype, count)(array, types.intp), generate

    return load


load_half, load, load_double = map(_loader, (HALF, WIDTH, DOUBLE))


@intrinsic
def item(typing: Any, array: Any, index: Any) -> Any:
    """``array[index]``, without the test for a negative index."""

    def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        number = context.get_data_type(array.dtype)
        return builder.load(_address(context, builder, signature, args, number))

    return array.dtype(array, types.intp), generate


@intrinsic
def store(typing: Any, array: Any, start: Any, value: Any) -> Any:
    """Write a number or a vector at ``array[start]``. Floats that go to integers must fit."""

    def generate(context: Any, builder: Any, signature: Any, args: Any) -> None:
        data = args[2]
        if not isinstance(value, Lanes):
            data = context.cast(builder, data, value, array.dtype)
        elif value.dtype != array.dtype:
            data = builder.fptosi(data, context.get_value_type(Lanes(array.dtype, value.count)))
        builder.store(data, _address(context, builder, signature, args, data.type), align=1)

    return types.void(array, types.intp, value), generate


def _operation(emit: Callable[..., Any]) -> Any:
    """Make a function of a vector, and a vector or a number, from its instructions."""

    def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        return emit(builder, *_operands(context, builder, signature, args))

    return intrinsic(lambda typing, left, right: (left(left, right), generate))


@_operation
def full_like(builder: Any, lanes: Any, value: Any) -> Any:
    """``value`` in every lane."""
    return value


@_operation
def minimum(builder: Any, left: Any, right: Any) -> Any:
    """The smaller in each lane; the right one if either is NaN."""
    return builder.select(_compare(builder, "<", left, right), left, right)


@_operation
def maximum(builder: Any, left: Any, right: Any) -> Any:
    """The larger in each lane; the right one if either is NaN."""
    return builder.select(_compare(builder, ">", left, right), left, right)


@_operation
def squared_gap(builder: Any, left: Any, right: Any) -> Any:
    """``(left - right) ** 2``."""
    gap = builder.fsub(left, right)
    return builder.fmul(gap, gap)


@_operation
def distance(builder: Any, left: Any, right: Any) -> Any:
    """``abs(left - right)``."""
    gap = builder.fsub(left, right) if _is_float(left) else builder.sub(left, right)
    if _is_float(gap):
        return _call(builder, "fabs", gap.type, gap)
    return builder.select(_compare(builder, "<", gap, gap.type(None)), builder.neg(gap), gap)


def _call(builder: Any, name: str, result: Any, *args: Any) -> Any:
    vector = args[-1].type
    signature = ir.FunctionType(result, [arg.type for arg in args])
    full_name = f"llvm.{name}.v{vector.count}{vector.element.intrinsic_name}"
    return builder.call(get_or_insert_function(builder.module, signature, full_name), args)


@intrinsic
def multiply_add(typing: Any, left: Any, right: Any, term: Any) -> Any:
    """``left * right + term``, rounded once or twice as the processor likes."""

    def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        return _call(
            builder, "fmuladd", args[0].type, *_operands(context, builder, signature, args)
        )

    return left(left, right, term), generate


@intrinsic
def add_square(typing: Any, term: Any, lanes: Any) -> Any:
    """``multiply_add(lanes, lanes, term)``."""

    def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        return _call(builder, "fmuladd", args[0].type, args[1], args[1], args[0])

    return term(term, lanes), generate


@intrinsic
def where(typing: Any, mask: Any, lanes: Any, otherwise: Any) -> Any:
    """``np.where(mask, lanes, otherwise)``."""

    def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        return builder.select(
            args[0], args[1], _convert(context, builder, args[2], otherwise, lanes)
        )

    return lanes(mask, lanes, otherwise), generate


@intrinsic
def blank(typing: Any, lanes: Any, mask: Any) -> Any:
    """``where(~mask, lanes, np.nan)`` in a single instruction."""

    def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        whole = ir.VectorType(ir.IntType(lanes.dtype.bitwidth), lanes.count)
        ones = builder.or_(builder.bitcast(args[0], whole), builder.sext(args[1], whole))
        return builder.bitcast(ones, args[0].type)

    return lanes(lanes, mask), generate


@intrinsic
def lowest_bits_as_exponent(typing: Any, lanes: Any) -> Any:
    """Move the lowest twelve bits of each double to where its sign and exponent are."""

    def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        whole = ir.VectorType(ir.IntType(64), lanes.count)
        moved = builder.shl(builder.bitcast(args[0], whole), whole([52] * lanes.count))
        return builder.bitcast(moved, args[0].type)

    return lanes(lanes), generate


@intrinsic
def bits(typing: Any, mask: Any) -> Any:
    """A bit for each lane of a mask, the first lane lowest."""

    def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        return builder.zext(builder.bitcast(args[0], ir.IntType(mask.count)), ir.IntType(64))

    return types.int64(mask), generate


@intrinsic
def total(typing: Any, counters: Any) -> Any:
    """The sum of integer lanes, which must fit in one of them, unsigned."""

    def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        added = _call(builder, "vector.reduce.add", args[0].type.element, args[0])
        return builder.zext(added, ir.IntType(64))

    return types.int64(counters), generate


@intrinsic
def count_bits(typing: Any, number: Any) -> Any:
    """The number of set bits."""

    def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        return builder.ctpop(args[0])

    return types.int64(types.int64), generate


@intrinsic
def lowest_bit(typing: Any, number: Any) -> Any:
    """The position of the lowest set bit."""

    def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        return builder.cttz(args[0], ir.IntType(1)(0))

    return types.int64(types.int64), generate
