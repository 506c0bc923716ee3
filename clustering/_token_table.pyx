"""The Damerau table behind the token-aware distance."""

cimport cython
from cpython.mem cimport PyMem_Free, PyMem_Malloc
from libc.math cimport INFINITY, fabs

cdef double ROUNDING = 1e-6
cdef double TIE = 1e-9

cdef enum Norm:
    LONGER
    SHORTER
    FIRST

ctypedef struct Costs:
    double ins_del_cost
    double subst_cost
    double swap_cost
    double duplicate_cost
    double digit_change_penalty
    double token_initial_penalty
    double token_sep_subst_penalty
    double token_delta_penalty
    double space_only_cost

ctypedef struct Limits:
    double total
    double share
    Norm norm
    bint per_token

ctypedef struct Letter:
    Py_UCS4 code
    bint separator
    bint initial
    bint digit
    double indel  # the cost of inserting or deleting it
    double token_length  # of its token, up to and including it

ctypedef struct Cell:
    double cost
    double in_token
    bint over


cdef inline double cap(const Limits* limits, double first, double second) noexcept nogil:
    cdef double length = first
    cdef double most = limits.total if limits.total > 0 else INFINITY
    if limits.share > 0:
        if limits.norm != FIRST:
            length = max(first, second) if limits.norm == LONGER else min(first, second)
        most = min(most, limits.share * length)
    return most + ROUNDING


cdef inline double replacement(const Costs* costs, const Letter* x, const Letter* y) noexcept nogil:
    if x.code == y.code:
        return 0
    return (
        costs.subst_cost
        + costs.token_initial_penalty * (x.initial | y.initial)
        + costs.token_sep_subst_penalty * (x.separator | y.separator)
        + costs.digit_change_penalty * (x.digit & y.digit)
    )


cdef inline void offer(Cell* best, const Cell* source, double step, bint guarded) noexcept nogil:
    if source.cost + step < best.cost - TIE and not (guarded and source.over):
        best.cost = source.cost + step
        best.in_token = source.in_token + step


cdef double last_cell(
    const Costs* costs, const Limits* limits, double most,
    const Letter* a, Py_ssize_t height, const Letter* b, Py_ssize_t width, Cell* row,
) noexcept nogil:
    """Fill the table three rows at a time. Letter 0 of each text stands for the table's edge."""
    cdef Cell* above = row + width + 1
    cdef Cell* two_above = above + width + 1
    cdef Cell best
    cdef double lowest = 0, lowest_above
    cdef bint separator, guarded
    cdef Py_ssize_t i, j
    for i in range(height + 1):
        row, above, two_above = two_above, row, above
        lowest_above, lowest = lowest, INFINITY
        for j in range(width + 1):
            best = Cell(INFINITY if i or j else 0, 0, False)
            separator = a[i].separator | b[j].separator
            guarded = separator and i > 0 and j > 0
            if i and j:
                offer(&best, &above[j - 1], replacement(costs, &a[i], &b[j]), guarded)
            if i > 1 and j > 1 and a[i].code == b[j - 1].code and a[i - 1].code == b[j].code:
                offer(
                    &best, &two_above[j - 2],
                    costs.swap_cost + costs.digit_change_penalty * (a[i].digit & b[j].digit),
                    guarded,
                )
            if j:
                offer(&best, &row[j - 1], b[j].indel, guarded)
            if i:
                offer(&best, &above[j], a[i].indel, guarded)
            if separator:
                best.in_token = 0
            elif limits.per_token:
                best.over = best.in_token > cap(limits, a[i].token_length, b[j].token_length)
            row[j] = best
            lowest = min(lowest, best.cost)
        # A swap reaches over one row, so it takes two rows above the cap to settle the matter.
        if lowest > most and lowest_above > most:
            return INFINITY
    return INFINITY if row[width].over else row[width].cost


@cython.final
@cython.auto_pickle(False)
cdef class TokenTable:
    cdef Costs costs
    cdef Py_UCS4 separator
    cdef Norm norm
    cdef bint per_token

    def __init__(self, dict costs, Py_UCS4 separator, str norm_type, bint per_token):
        self.costs = costs
        self.separator = separator
        self.norm = {"max": LONGER, "min": SHORTER, "first": FIRST}[norm_type]
        self.per_token = per_token

    cdef double describe(self, str text, bint spaceless, Letter* letter) noexcept:
        """Fill in the letters of a text, after one for the edge, and return its length."""
        cdef double weight, length = 0
        cdef Py_UCS4 code
        cdef bint first = True
        cdef Letter* before
        letter[0] = Letter(0, False, False, False, 0, 0)
        for code in text:
            before, letter = letter, letter + 1
            weight = self.costs.ins_del_cost
            if not first and code == before.code:
                weight = self.costs.duplicate_cost
            letter.code = code
            letter.separator = code == self.separator
            letter.initial = first or before.separator
            letter.digit = code.isdecimal()
            letter.token_length = 0 if letter.separator else before.token_length + weight
            letter.indel = (
                weight
                + self.costs.token_initial_penalty * letter.initial
                + self.costs.digit_change_penalty * letter.digit
            )
            if spaceless and letter.separator:
                letter.indel = self.costs.space_only_cost
            length += weight
            first = False
        return length

    def distance(
        self, str a, str b, Py_ssize_t token_delta, bint spaceless, double limit, double norm_limit
    ):
        """The distance between two prepared, unequal texts."""
        cdef Py_ssize_t height = len(a), width = len(b)
        cdef Limits limits = Limits(limit, norm_limit, self.norm, self.per_token and not spaceless)
        cdef double a_length, b_length, most, cost
        cdef Letter* letters = <Letter*>PyMem_Malloc((height + width + 2) * sizeof(Letter))
        cdef Cell* rows = <Cell*>PyMem_Malloc(3 * (width + 1) * sizeof(Cell))
        try:
            if letters == NULL or rows == NULL:
                raise MemoryError
            a_length = self.describe(a, spaceless, letters)
            b_length = self.describe(b, spaceless, letters + height + 1)
            most = cap(&limits, a_length, b_length)
            if height == 0 or width == 0:
                cost = a_length + b_length
            else:
                cost = 0 if spaceless else self.costs.token_delta_penalty * fabs(token_delta)
                with nogil:
                    cost += last_cell(
                        &self.costs, &limits, most - cost,
                        letters, height, letters + height + 1, width, rows,
                    )
            return cost if cost <= most else INFINITY
        finally:
            PyMem_Free(letters)
            PyMem_Free(rows)
