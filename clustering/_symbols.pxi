# Sequences as the kernel reads them: every character or token replaced by a small number.

cimport cython
from cpython.mem cimport PyMem_RawCalloc, PyMem_RawFree

cdef extern from "Python.h":
    int PyUnicode_KIND(object text)
    void* PyUnicode_DATA(object text)
    Py_ssize_t PyUnicode_GET_LENGTH(object text)
    Py_UCS4 PyUnicode_READ(int kind, void* data, Py_ssize_t index) nogil

ctypedef struct Span:
    const void* start
    Py_ssize_t length


cdef void* allocate(Py_ssize_t count, size_t size) except NULL:
    cdef void* memory = PyMem_RawCalloc(count + 1, size)
    if memory == NULL:
        raise MemoryError
    return memory


@cython.final
@cython.internal
cdef class Symbols:
    """Some sequences, and the scratch space to compare any two of them.

    Latin-1 strings are read in place as bytes (`narrow`). Anything else is numbered in order of
    first appearance, which keeps the table of masks as small as the alphabet in use.
    """

    cdef tuple sequences
    cdef Span* spans
    cdef uint32_t* numbers
    cdef bint narrow
    cdef Py_ssize_t longest
    cdef Scratch scratch

    def __cinit__(self, tuple sequences, bint always_number=False):
        cdef Py_ssize_t index, total = 0, alphabet = 256
        self.sequences = sequences
        self.spans = <Span*>allocate(len(sequences), sizeof(Span))
        self.narrow = not always_number
        for index in range(len(sequences)):
            sequence = sequences[index]
            if isinstance(sequence, str):
                self.spans[index] = Span(PyUnicode_DATA(sequence), PyUnicode_GET_LENGTH(sequence))
                self.narrow &= PyUnicode_KIND(sequence) == 1
            else:
                self.spans[index].length = len(sequence)
                self.narrow = False
            total += self.spans[index].length
            self.longest = max(self.longest, self.spans[index].length)
        if not self.narrow:
            self.numbers = <uint32_t*>allocate(total, sizeof(uint32_t))
            alphabet = self.number_all()
        self.scratch.masks = <uint64_t*>allocate(alphabet, sizeof(uint64_t))
        self.scratch.carries = <int8_t*>allocate(self.longest, sizeof(int8_t))

    cdef Py_ssize_t number_all(self) except -1:
        """Fill `numbers` and return the size of the alphabet. ASCII keeps its own codes."""
        cdef dict known = {}
        cdef uint32_t* output = self.numbers
        cdef Py_ssize_t index, at
        cdef Py_UCS4 character
        for index in range(len(self.sequences)):
            sequence = self.sequences[index]
            for at in range(self.spans[index].length):
                if isinstance(sequence, str):
                    character = PyUnicode_READ(
                        PyUnicode_KIND(sequence), PyUnicode_DATA(sequence), at
                    )
                    if character < 128:
                        output[at] = character
                        continue
                    token = character
                else:
                    token = sequence[at]
                output[at] = number_of(token, known)
            self.spans[index].start = output
            output += self.spans[index].length
        return 128 + len(known)

    def __dealloc__(self):
        PyMem_RawFree(self.spans)
        PyMem_RawFree(self.numbers)
        PyMem_RawFree(self.scratch.masks)
        PyMem_RawFree(self.scratch.carries)


cdef Py_ssize_t number_of(object token, dict known) except -1:
    if not isinstance(token, str):
        raise TypeError(f"a token must be a string, not {type(token).__name__}")
    if PyUnicode_GET_LENGTH(token) == 1 and ord(token) < 128:
        return ord(token)
    return known.setdefault(token, 128 + len(known))
