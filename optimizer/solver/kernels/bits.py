"""Sets as bits of 64-bit words, and random numbers."""

from collections.abc import Iterator
from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numba.extending import intrinsic
from numpy.typing import NDArray

from optimizer.solver.kernels.cache import inlined

Array = NDArray[Any]

BLOCK = 8
"""The words that `unite` handles at once: one or two vector instructions."""
_BLOCK = ir.VectorType(ir.IntType(64), BLOCK)


@intrinsic
def _count_bits(typing: Any, word: Any) -> Any:
    return types.int64(types.int64), lambda _, builder, __, args: builder.ctpop(args[0])


@intrinsic
def _lowest_bit(typing: Any, word: Any) -> Any:
    defined_for_zero = ir.Constant(ir.IntType(1), 0)
    return (
        types.int64(types.int64),
        lambda _, builder, __, args: builder.cttz(args[0], defined_for_zero),
    )


def _addresses(context: Any, builder: Any, signature: Any, args: Any) -> Iterator[Any]:
    """For two arrays, each with an index."""
    for i in (0, 2):
        data = context.make_array(signature.args[i])(context, builder, args[i]).data
        yield builder.bitcast(builder.gep(data, [args[i + 1]]), _BLOCK.as_pointer())


def _blocks(context: Any, builder: Any, signature: Any, args: Any) -> tuple[Any, Any]:
    """The first block's address, and both blocks or-ed."""
    addresses = list(_addresses(context, builder, signature, args))
    return addresses[0], builder.or_(*(builder.load(each, align=8) for each in addresses))


@intrinsic
def _relay(typing: Any, target: Any, at: Any, source: Any, start: Any, bit: Any, word: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, args: Any) -> None:
        zeros, first = ir.Constant(_BLOCK, None), ir.IntType(32)(0)
        firsts = ir.Constant(ir.VectorType(first.type, BLOCK), None)
        flag, more = (
            builder.shuffle_vector(builder.insert_element(zeros, each, first), zeros, firsts)
            for each in (builder.shl(args[4].type(1), args[4]), args[5])
        )
        address, other = _addresses(context, builder, signature, args)
        flagged = builder.icmp_signed("!=", builder.and_(builder.load(other, align=8), flag), zeros)
        old = builder.load(address, align=8)
        builder.store(builder.select(flagged, builder.or_(old, more), old), address, align=8)

    return types.void(target, types.int64, source, *3 * [types.int64]), generate


@intrinsic
def _unite(typing: Any, target: Any, at: Any, source: Any, start: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, args: Any) -> None:
        address, united = _blocks(context, builder, signature, args)
        builder.store(united, address, align=8)

    return types.void(target, types.int64, source, types.int64), generate


@intrinsic
def _cover(typing: Any, one: Any, at: Any, other: Any, start: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        united = _blocks(context, builder, signature, args)[1]
        full = builder.icmp_signed("==", united, ir.Constant(united.type, [-1] * BLOCK))
        flags = ir.IntType(BLOCK)
        return builder.icmp_signed("==", builder.bitcast(full, flags), ir.Constant(flags, -1))

    return types.boolean(one, types.int64, other, types.int64), generate


signed: Any = np.int64
"""Numba takes a sum of signed and unsigned numbers for a float."""
count_bits: Any = _count_bits
lowest_bit: Any = _lowest_bit
unite: Any = _unite
"""target.flat[at : at + BLOCK] |= source.flat[start : start + BLOCK]"""
relay: Any = _relay
"""Puts a word into those of the target's block whose partners in the source's have a bit."""
cover: Any = _cover
"""Whether two such blocks have every bit between them."""


def words_for(bits: int) -> int:
    return max(1, -(-bits // 64))


def aligned_zeros(rows: int, words: int) -> Array:
    """Rows of whole blocks that start on cache lines."""
    words = -(-words // BLOCK) * BLOCK
    spare = np.zeros(rows * words + BLOCK, np.int64)
    skip = -spare.ctypes.data % 64 // 8
    return spare[skip : skip + rows * words].reshape(rows, words)


def as_bits(flags: Array) -> Array:
    """Packs the last axis of a boolean array into words."""
    padding = [(0, 0)] * (flags.ndim - 1) + [(0, 64 * words_for(flags.shape[-1]) - flags.shape[-1])]
    packed = np.packbits(np.pad(flags, padding), axis=-1, bitorder="little")
    return packed.view("<i8").astype(np.int64)


@inlined
def has(sets: Array, row: int, member: int) -> int:
    return (sets[row, member >> 6] >> (member & 63)) & 1


@inlined
def add(sets: Array, row: int, member: int) -> None:
    sets[row, member >> 6] |= 1 << (member & 63)


@inlined
def copy(target: Array, source: Array) -> None:
    for i in range(source.size):
        target.flat[i] = source.flat[i]


@inlined
def _draw(dice: Array) -> int:
    """31 random bits: the top of a 64-bit linear congruential generator (Knuth's constants)."""
    dice[0] = dice[0] * np.uint64(6364136223846793005) + np.uint64(1442695040888963407)
    return np.int64(dice[0] >> np.uint64(33))  # type: ignore[return-value]


@inlined
def below(dice: Array, count: int) -> int:
    return (_draw(dice) * count) >> 31


@inlined
def uniform(dice: Array) -> float:
    """Strictly between 0 and 1."""
    return (_draw(dice) + 0.5) / 2147483648.0
