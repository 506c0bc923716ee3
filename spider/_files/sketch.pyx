"""Comparing pictures quickly, by small grey sketches of them."""

from libc.math cimport fabs, log, sqrt

cdef enum:
    FINE = 32  # cells on a side of a sketch
    COARSE = 12
    CELLS = COARSE * COARSE
    SHAPES = 8
    UNIT = 127

SIDE = FINE
# Widths over heights to which thumbnails are cropped.
cdef double[SHAPES] ASPECTS = [0.5, 0.67, 0.8, 1, 1.25, 1.5, 1.8, 2.4]


cdef class Sketch:
    """A picture's grey levels, squeezed into a square, with its true shape."""

    cdef bytes grey
    cdef int shape
    # The whole, then for each shape a crop from the middle and one from the top.
    cdef signed char[1 + 2 * SHAPES][CELLS] views
    cdef double[1 + 2 * SHAPES] lengths

    def __init__(self, bytes grey not None, double aspect):
        cdef int shape
        cdef double width, height
        if len(grey) != FINE * FINE or not aspect > 0:
            raise ValueError(f"a sketch needs {FINE * FINE} grey levels and a positive aspect")
        self.grey, self.shape = grey, 0
        self.draw(0, 0, 0, FINE, FINE)
        for shape in range(SHAPES):
            if fabs(log(aspect / ASPECTS[shape])) < fabs(log(aspect / ASPECTS[self.shape])):
                self.shape = shape
            width = FINE * min(1.0, ASPECTS[shape] / aspect)
            height = FINE * min(1.0, aspect / ASPECTS[shape])
            self.draw(1 + 2 * shape, (FINE - width) / 2, (FINE - height) / 2, width, height)
            self.draw(2 + 2 * shape, (FINE - width) / 2, 0, width, height)

    cdef void draw(self, int view, double left, double top, double width, double height) noexcept:
        """Reduce a rectangle to coarse cells, with their mean taken out."""
        cdef const unsigned char* grey = self.grey
        cdef double[CELLS] cells
        cdef double mean = 0, most = 1e-9, length = 0
        cdef int cell, sample, x, y
        for cell in range(CELLS):
            cells[cell] = 0
            for sample in range(16):
                x = <int>(left + width * (4 * (cell % COARSE) + sample % 4 + 0.5) / (4 * COARSE))
                y = <int>(top + height * (4 * (cell // COARSE) + sample // 4 + 0.5) / (4 * COARSE))
                cells[cell] += grey[min(y, FINE - 1) * FINE + min(x, FINE - 1)]
            mean += cells[cell] / CELLS
        for cell in range(CELLS):
            most = max(most, fabs(cells[cell] - mean))
        for cell in range(CELLS):
            self.views[view][cell] = <signed char>(UNIT * (cells[cell] - mean) / max(most, 1.0))
            length += self.views[view][cell] * self.views[view][cell]
        self.lengths[view] = sqrt(length) + 1e-9

    cdef double correlation(self, int view, Sketch other) noexcept:
        cdef int cell, total = 0
        for cell in range(CELLS):
            total += self.views[view][cell] * other.views[0][cell]
        return total / (self.lengths[view] * other.lengths[0])

    def likeness(self, Sketch smaller not None):
        """Return from -1 to 1 how much another picture is like this one, or like a crop of it."""
        return max(
            self.correlation(0, smaller),
            self.correlation(1 + 2 * smaller.shape, smaller),
            self.correlation(2 + 2 * smaller.shape, smaller),
        )

    def difference(self, Sketch other not None):
        """Return the root of the mean square of the differences between two sketches' levels."""
        cdef const unsigned char* one = self.grey
        cdef const unsigned char* another = other.grey
        cdef int cell, apart
        cdef double total = 0
        for cell in range(FINE * FINE):
            apart = one[cell] - another[cell]
            total += apart * apart
        return sqrt(total / (FINE * FINE))
