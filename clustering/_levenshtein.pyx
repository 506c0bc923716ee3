# cython: binding=False, embedsignature=True
"""The Python face of the kernel."""

from cpython.number cimport PyIndex_Check

include "_kernel.pxi"
include "_symbols.pxi"

cdef extern from "Python.h":
    Py_ssize_t PyNumber_AsSsize_t(object number, void* clamp_if_null) except? -1

cdef enum:
    SHORT = 1024

# Short Latin-1 strings, the usual case, share this space under the GIL and allocate nothing.
cdef uint64_t shared_masks[256]
cdef int8_t shared_carries[SHORT]
cdef Scratch shared_scratch = Scratch(&shared_masks[0], &shared_carries[0])


def levenshtein(a, b, max_distance=None):
    """Count the inserts, deletes and replacements that turn one string into the other.

    With `max_distance`, stop as soon as it is passed and return `max_distance + 1`.

    >>> levenshtein("cowbell", "crowbar"), levenshtein("cowbell", "crowbar", max_distance=2)
    (4, 3)
    """
    if not (isinstance(a, str) and isinstance(b, str)):
        raise TypeError(
            f"levenshtein() compares two strings, not {type(a).__name__} and {type(b).__name__}"
        )
    cdef Py_ssize_t a_length = PyUnicode_GET_LENGTH(a), b_length = PyUnicode_GET_LENGTH(b)
    cdef Py_ssize_t longest = max(a_length, b_length)
    cdef Py_ssize_t bound = longest if max_distance is None else min(longest, checked(max_distance))
    if longest > SHORT or PyUnicode_KIND(a) != 1 or PyUnicode_KIND(b) != 1:
        return any_distance(Symbols((a, b), True), bound)
    return bounded_distance(
        <const uint8_t*>PyUnicode_DATA(a), a_length,
        <const uint8_t*>PyUnicode_DATA(b), b_length,
        bound, &shared_scratch,
    )


cdef inline Py_ssize_t checked(object max_distance) except -1:
    if not PyIndex_Check(max_distance):
        raise TypeError(f"max_distance must be a whole number or None, not {max_distance!r}")
    cdef Py_ssize_t bound = PyNumber_AsSsize_t(max_distance, NULL)
    if bound < 0:
        raise ValueError(f"max_distance must not be negative, but is {max_distance}")
    return bound


cdef Py_ssize_t any_distance(Symbols pair, Py_ssize_t bound) noexcept:
    with nogil:
        return bounded_distance(
            <const uint32_t*>pair.spans[0].start, pair.spans[0].length,
            <const uint32_t*>pair.spans[1].start, pair.spans[1].length,
            bound, &pair.scratch,
        )
