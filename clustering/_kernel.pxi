# The bounded, bit-parallel Levenshtein kernel, included by each module that needs it.
#
# A column of the edit table is held as two bit sets: the rows whose value is one more than the
# row above, and those where it is one less (Myers 1999, Hyyro 2003). One step then settles 64
# rows. Values never fall along a diagonal, so the diagonal that ends in the last cell is all
# that has to be watched: once it passes the bound, no path can come back under it.

from libc.stdint cimport int8_t, uint8_t, uint32_t, uint64_t
from libc.string cimport memcmp, memset

ctypedef fused symbol:
    uint8_t
    uint32_t

cdef enum:
    STRIPE = 64

ctypedef struct Scratch:
    uint64_t* masks  # for each symbol, the rows of the stripe that hold it; all zero between calls
    int8_t* carries  # for each column, the change along the last row of the stripe above

ctypedef struct Column:
    uint64_t rises
    uint64_t falls
    uint64_t level  # the rows that equal their upper left neighbour


cdef inline int advance(Column* column, uint64_t equal, int carry) noexcept nogil:
    """Step one column right, given the change along the top edge; return that along the bottom."""
    cdef uint64_t rises = column.rises
    cdef uint64_t free = equal | <uint64_t>(carry < 0)
    cdef uint64_t level = (((free & rises) + rises) ^ rises) | free | column.falls
    cdef uint64_t grows = column.falls | ~(level | rises)
    cdef uint64_t shrinks = level & rises
    cdef int carry_out = <int>(grows >> 63) - <int>(shrinks >> 63)
    grows = (grows << 1) | <uint64_t>(carry > 0)
    shrinks = (shrinks << 1) | <uint64_t>(carry < 0)
    column.rises = shrinks | ~(level | grows)
    column.falls = level & grows
    column.level = level
    return carry_out


cdef inline void set_masks(uint64_t* masks, const symbol* rows, Py_ssize_t count) noexcept nogil:
    cdef Py_ssize_t row
    for row in range(count):
        masks[rows[row]] |= <uint64_t>1 << row


cdef inline void clear_masks(uint64_t* masks, const symbol* rows, Py_ssize_t count) noexcept nogil:
    cdef Py_ssize_t row
    for row in range(count):
        masks[rows[row]] = 0


cdef inline Py_ssize_t one_stripe(
    const symbol* rows, Py_ssize_t height, const symbol* columns, Py_ssize_t width,
    Py_ssize_t bound, uint64_t* masks,
) noexcept nogil:
    cdef Py_ssize_t offset = width - height
    cdef Py_ssize_t distance = offset
    cdef Py_ssize_t at
    cdef Column column = Column(~<uint64_t>0, 0, 0)
    set_masks(masks, rows, height)
    for at in range(offset):
        advance(&column, masks[columns[at]], 1)
    for at in range(height):
        advance(&column, masks[columns[offset + at]], 1)
        distance += (~column.level >> at) & 1
        if distance > bound:
            break
    clear_masks(masks, rows, height)
    return distance


cdef inline Py_ssize_t banded_stripes(
    const symbol* rows, Py_ssize_t height, const symbol* columns, Py_ssize_t width,
    Py_ssize_t bound, Scratch* scratch,
) noexcept nogil:
    """Sweep 64 rows at a time, over the columns that a path within the bound can touch."""
    cdef Py_ssize_t offset = width - height
    cdef Py_ssize_t slack = (bound - offset) // 2
    cdef Py_ssize_t distance = offset
    cdef Py_ssize_t top = 0, reached = 0
    cdef Py_ssize_t count, stop, at, row
    cdef Column column
    while top < height and distance <= bound:
        count = min(height - top, <Py_ssize_t>STRIPE)
        stop = min(width, top + count + offset + slack)
        memset(scratch.carries + reached, 1, stop - reached)
        reached = stop
        column = Column(~<uint64_t>0, 0, 0)
        set_masks(scratch.masks, rows + top, count)
        for at in range(max(0, top - slack), stop):
            scratch.carries[at] = advance(&column, scratch.masks[columns[at]], scratch.carries[at])
            row = at - offset - top
            if 0 <= row < count:
                distance += (~column.level >> row) & 1
                if distance > bound:
                    break
        clear_masks(scratch.masks, rows + top, count)
        top += count
    return distance


cdef inline Py_ssize_t common_prefix(
    const symbol* a, const symbol* b, Py_ssize_t most
) noexcept nogil:
    cdef Py_ssize_t count = 0, word = 8 // sizeof(symbol)
    while count + word <= most and memcmp(a + count, b + count, 8) == 0:
        count += word
    while count < most and a[count] == b[count]:
        count += 1
    return count


cdef inline Py_ssize_t common_suffix(
    const symbol* a_end, const symbol* b_end, Py_ssize_t most
) noexcept nogil:
    cdef Py_ssize_t count = 0
    while count < most and a_end[-count - 1] == b_end[-count - 1]:
        count += 1
    return count


cdef inline Py_ssize_t bounded_distance(
    const symbol* a, Py_ssize_t a_length, const symbol* b, Py_ssize_t b_length,
    Py_ssize_t bound, Scratch* scratch,
) noexcept nogil:
    """The distance, or bound + 1 when it is larger."""
    cdef Py_ssize_t shared, band, distance
    if a_length > b_length:
        a, b = b, a
        a_length, b_length = b_length, a_length
    if b_length - a_length > bound:
        return bound + 1

    shared = common_prefix(a, b, a_length)
    a += shared
    b += shared
    shared += common_suffix(a + a_length - shared, b + b_length - shared, a_length - shared)
    a_length -= shared
    b_length -= shared
    if a_length == 0:
        return b_length
    if a_length <= STRIPE:
        return one_stripe(a, a_length, b, b_length, bound, scratch.masks)

    # Widening the band step by step makes the time follow the distance rather than the bound.
    band = b_length - a_length + STRIPE
    while True:
        band = min(band, bound)
        distance = banded_stripes(a, a_length, b, b_length, band, scratch)
        if distance <= band or band == bound:
            return distance
        band *= 4
