"""The inner loops of the passage comparison. A match is (a_start, b_start, length, edits)."""

include "_kernel.pxi"
include "_symbols.pxi"

ctypedef struct Match:
    Py_ssize_t a_start
    Py_ssize_t b_start
    Py_ssize_t length


class TooRepetitive(Exception):
    pass


@cython.final
@cython.internal
cdef class Walk:
    """Runs never leave their diagonal, so the table is walked one diagonal at a time."""

    cdef Symbols texts
    cdef const uint32_t* a
    cdef const uint32_t* b
    cdef double ratio
    cdef Py_ssize_t min_length, max_strikes, most_matches
    cdef long long work_left
    cdef list matches

    cdef inline bint passes(self, Py_ssize_t length, Py_ssize_t edits) noexcept:
        return <double>(length - edits) / length > self.ratio

    cdef Py_ssize_t distance(
        self, const uint32_t* a, const uint32_t* b, Py_ssize_t length, Py_ssize_t bound
    ) except -1:
        self.work_left -= length * (1 + bound // STRIPE)
        if self.work_left < 0:
            raise TooRepetitive
        return bounded_distance(a, length, b, length, bound, &self.texts.scratch)

    cdef inline Py_ssize_t judged(
        self, const uint32_t* a, const uint32_t* b, Py_ssize_t length, Py_ssize_t edits
    ) except -1:
        """Tighten `edits`, an upper bound, only if the ratio would fail with it.

        Passages of one length that differ in two places at most are exactly that far apart.
        """
        if edits <= 2 or self.passes(length, edits):
            return edits
        return self.distance(a, b, length, edits)

    cdef int keep(
        self, const uint32_t* a, const uint32_t* b, Py_ssize_t length, Py_ssize_t edits,
        Py_ssize_t room,
    ) except -1:
        """Extend a finished run over strikes, and record it."""
        cdef Py_ssize_t tried = length, start = length
        while tried < room and tried - length < self.max_strikes:
            edits = self.judged(a, b, tried + 1, edits + (a[tried] != b[tried]))
            tried += 1
            if self.passes(tried, edits):
                length = tried
        self.work_left -= tried - start
        if self.work_left < 0 or len(self.matches) == self.most_matches:
            raise TooRepetitive
        self.matches.append((a - self.a, -length, b - self.b, edits))
        return 0

    cdef int diagonal(self, const uint32_t* a, const uint32_t* b, Py_ssize_t cells) except -1:
        cdef Py_ssize_t at = 0, start, edits, more
        while at + self.min_length <= cells:
            if a[at] != b[at]:
                at += 1
                continue
            start, edits = at, 0
            while at < cells:
                if a[at] != b[at]:
                    more = self.judged(a + start, b + start, at + 1 - start, edits + 1)
                    if not self.passes(at + 1 - start, more):
                        break
                    edits = more
                at += 1
            if at - start >= self.min_length:
                self.keep(a + start, b + start, at - start, edits, cells - start)
        return 0

    cdef list outermost(self):
        """Drop contained matches. In this order a match can only lie inside an earlier one."""
        cdef Match* reaching = <Match*>allocate(len(self.matches), sizeof(Match))
        cdef Match match
        cdef Py_ssize_t count = 0, at, edits
        cdef list kept = []
        try:
            for a_start, minus_length, b_start, edits in sorted(self.matches):
                match = Match(a_start, b_start, -minus_length)
                self.work_left -= count
                at = 0
                while at < count and not contains(&reaching[at], &match):
                    if reaching[at].a_start + reaching[at].length <= match.a_start:
                        count -= 1
                        reaching[at] = reaching[count]
                    else:
                        at += 1
                if at == count:
                    reaching[count] = match
                    count += 1
                    edits = self.distance(
                        self.a + match.a_start, self.b + match.b_start, match.length, edits
                    )
                    kept.append((a_start, b_start, match.length, edits))
        finally:
            PyMem_RawFree(reaching)
        return kept


cdef inline bint contains(const Match* outer, const Match* inner) noexcept:
    return (
        inner.a_start + inner.length <= outer.a_start + outer.length
        and outer.b_start <= inner.b_start
        and inner.b_start + inner.length <= outer.b_start + outer.length
    )


def find_matches(
    str a, str b, double ratio, Py_ssize_t min_length, Py_ssize_t max_strikes,
    Py_ssize_t most_matches, long long most_work,
):
    cdef Py_ssize_t shift, height = len(a), width = len(b)
    cdef Walk walk = Walk()
    walk.texts = Symbols((a, b), True)
    walk.a = <const uint32_t*>walk.texts.spans[0].start
    walk.b = <const uint32_t*>walk.texts.spans[1].start
    walk.ratio, walk.min_length, walk.max_strikes = ratio, min_length, max_strikes
    walk.most_matches, walk.work_left, walk.matches = most_matches, most_work, []
    for shift in range(height):
        walk.diagonal(walk.a + shift, walk.b, min(height - shift, width))
    for shift in range(1, width):
        walk.diagonal(walk.a, walk.b + shift, min(height, width - shift))
    return walk.outermost()


def best_chain(list matches, Py_ssize_t width):
    """The places of the matches, sorted by a_start, in the chain that covers most.

    A Fenwick tree over positions in `b` holds the best chain that ends by each of them, among
    the matches that have already ended in `a`.
    """
    cdef Py_ssize_t count = len(matches), place, ended, at, best, next_to_end = 0
    cdef list a_ends = [match[0] + match[2] for match in matches]
    cdef list by_a_end = sorted(range(count), key=a_ends.__getitem__)
    # Place `count` stands for the empty chain.
    cdef list tree = [count] * (width + 1), covered = [0] * (count + 1), before = [count] * count
    for place in range(count):
        a_start, at, length, _ = matches[place]
        while a_ends[by_a_end[next_to_end]] <= a_start:
            ended = by_a_end[next_to_end]
            next_to_end += 1
            offer(tree, covered, matches[ended][1] + matches[ended][2], ended)
        best = count
        while at > 0:
            if covered[tree[at]] > covered[best]:
                best = tree[at]
            at &= at - 1
        before[place], covered[place] = best, covered[best] + length
    cdef list chain = []
    place = covered.index(max(covered))
    while place != count:
        chain.append(place)
        place = before[place]
    return chain[::-1]


cdef int offer(list tree, list covered, Py_ssize_t at, Py_ssize_t place) except -1:
    while at < len(tree):
        if covered[place] > covered[tree[at]]:
            tree[at] = place
        at += at & -at
    return 0
