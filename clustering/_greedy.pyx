"""The size-sorted greedy pass under Levenshtein distance.

"The first cluster in order that matches" is the same as "the best ranked of all that match". So
no order is kept while the pass runs: filters propose clusters, and the kernel checks only those
that outrank the best match so far. The clusters are sorted once, at the end.

Most strings join one of the few large clusters. So a cluster is filed again in a higher tier as
it grows, and tiers are searched from the top: a match in one outranks all that only lower tiers
hold.
"""

from cpython.mem cimport PyMem_RawMalloc
from cpython.pyport cimport PY_SSIZE_T_MAX
from libc.stdint cimport uint16_t
from libc.stdlib cimport qsort

include "_kernel.pxi"
include "_symbols.pxi"
include "_families.pxi"

cdef extern from "_filters.h" nogil:
    enum:
        BINS
        BLOCK
        BLOCK_WORDS
        PAIR_ROWS
        MOST_MISSES
    ctypedef struct Tally:
        uint8_t bins[BINS]
    ctypedef struct PairBlock:
        uint64_t rows[PAIR_ROWS][BLOCK_WORDS]
    bint has_vectors()
    void prefetch(const void*)
    int near_tallies_portable(const Tally*, int, const Tally*, int, int*)
    int near_tallies_vector(const Tally*, int, const Tally*, int, int*)
    int sharing_pairs_portable(const PairBlock*, const uint16_t*, int, int, int*)
    int sharing_pairs_vector(const PairBlock*, const uint16_t*, int, int, int*)

cdef enum:
    SHELF_WIDTH = 4
    LAST_SHELF = 1023
    MOST_PAIRS = 256
    TIERS = 3

cdef Py_ssize_t TIER_SIZES[TIERS + 1]
TIER_SIZES[:] = [1, 2, 6, PY_SSIZE_T_MAX]

ctypedef struct Cluster:
    Span first
    Py_ssize_t edits  # what the length of the first member allows
    Py_ssize_t size
    Py_ssize_t grown_at
    Py_ssize_t number
    int tier
    int family

# Up to 256 clusters of one shelf. A full tray is indexed by its pairs.
ctypedef struct Tray:
    Tray* older
    int count
    Tally tallies[BLOCK]
    Cluster* clusters[BLOCK]
    PairBlock* pairs

# The clusters whose first members have about the same length.
ctypedef struct Shelf:
    Tray* newest
    Py_ssize_t edits

ctypedef struct Query:
    Span span
    Py_ssize_t edits
    int family
    Tally tally
    uint16_t pairs[MOST_PAIRS]
    int pair_count  # -1 until a full tray asks for them
    Cluster* best


cdef inline Py_ssize_t allowed_edits(Py_ssize_t length, double threshold) noexcept nogil:
    """The most edits with edits / length <= threshold, exactly as floating point decides it."""
    cdef Py_ssize_t edits = <Py_ssize_t>(threshold * length) + 1
    while edits > 0 and (length == 0 or <double>edits / length > threshold):
        edits -= 1
    return edits


cdef inline bint outranks(const Cluster* one, const Cluster* other) noexcept nogil:
    if one.size != other.size:
        return one.size > other.size
    if one.first.length != other.first.length:
        return one.first.length < other.first.length
    return one.grown_at < other.grown_at


cdef int by_rank(const void* one, const void* other) noexcept nogil:
    cdef const Cluster* left = <const Cluster*>one
    cdef const Cluster* right = <const Cluster*>other
    return outranks(right, left) - outranks(left, right)


cdef inline Py_ssize_t shelf_of(double length) noexcept nogil:
    return <Py_ssize_t>min(length / <double>SHELF_WIDTH, <double>LAST_SHELF)


cdef inline void count_symbols(const symbol* text, Py_ssize_t length, Tally* tally) noexcept nogil:
    cdef Py_ssize_t at
    cdef uint8_t* count
    memset(tally, 0, sizeof(Tally))
    if length <= 255:
        for at in range(length):
            tally.bins[text[at] % BINS] += 1
    else:
        for at in range(length):
            count = &tally.bins[text[at] % BINS]
            count[0] += count[0] < 255
    tally.bins[0] = min(tally.bins[0] + tally.bins[BINS - 1], 255)
    tally.bins[BINS - 1] = min(length, 255)


cdef inline uint16_t pair_row(const symbol* pair) noexcept nogil:
    cdef uint32_t mixed = (<uint32_t>pair[0] * 251U + pair[1]) * 2654435761U
    return (mixed >> 22) % PAIR_ROWS


cdef inline void cut_into_pairs(const symbol* text, Query* query) noexcept nogil:
    cdef int pair
    query.pair_count = min(query.span.length // 2, <Py_ssize_t>MOST_PAIRS)
    for pair in range(query.pair_count):
        query.pairs[pair] = pair_row(text + query.span.length - 2 * pair - 2)


cdef void index_pairs(Tray* tray, const symbol* text) noexcept nogil:
    """Index a full tray. Without the memory for it, the tray is still searched by its tallies."""
    cdef Py_ssize_t place, at
    tray.pairs = <PairBlock*>PyMem_RawCalloc(1, sizeof(PairBlock))
    if tray.pairs == NULL:
        return
    for place in range(BLOCK):
        text = <const symbol*>tray.clusters[place].first.start
        for at in range(tray.clusters[place].first.length - 1):
            tray.pairs.rows[pair_row(text + at)][place // 64] |= <uint64_t>1 << (place % 64)


@cython.final
@cython.internal
cdef class Pass:
    cdef Symbols symbols
    cdef double threshold
    cdef bint vectors
    cdef Py_ssize_t cluster_count, shelf_count
    cdef Cluster* clusters
    cdef Shelf* shelves
    cdef Py_ssize_t* joined
    cdef Families families

    def __cinit__(self, Symbols symbols, double threshold, bint vectors):
        cdef Py_ssize_t count = len(symbols.sequences)
        self.symbols = symbols
        self.threshold = threshold
        self.vectors = vectors and has_vectors()
        self.clusters = <Cluster*>allocate(count, sizeof(Cluster))
        self.joined = <Py_ssize_t*>allocate(count, sizeof(Py_ssize_t))
        self.families.of_string = <uint8_t*>allocate(count, sizeof(uint8_t))
        with nogil:
            if symbols.narrow:
                find_families(<const uint8_t*>NULL, symbols.spans, count, &self.families)
            else:
                find_families(<const uint32_t*>NULL, symbols.spans, count, &self.families)
        shelf_count = shelf_of(symbols.longest) + 1
        self.shelves = <Shelf*>allocate(TIERS * self.families.count * shelf_count, sizeof(Shelf))
        self.shelf_count = shelf_count

    cdef inline Shelf* shelves_of(self, int tier, int family) noexcept nogil:
        return self.shelves + (tier * self.families.count + family) * self.shelf_count

    def __dealloc__(self):
        cdef Tray* tray
        cdef Py_ssize_t shelf
        for shelf in range(TIERS * self.families.count * self.shelf_count):
            while self.shelves[shelf].newest != NULL:
                tray = self.shelves[shelf].newest
                self.shelves[shelf].newest = tray.older
                PyMem_RawFree(tray.pairs)
                PyMem_RawFree(tray)
        PyMem_RawFree(self.shelves)
        PyMem_RawFree(self.families.of_string)
        PyMem_RawFree(self.joined)
        PyMem_RawFree(self.clusters)


cdef inline int propose(
    Pass state, const symbol* text, Query* query, const Tray* tray, int edits, int* found
) noexcept nogil:
    """List the places in the tray that a lower bound cannot rule out."""
    cdef int count, at, kept = 0, unused
    if tray.pairs == NULL or edits > MOST_MISSES or 2 * edits >= query.span.length - 1:
        if state.vectors:
            return near_tallies_vector(tray.tallies, tray.count, &query.tally, edits, found)
        return near_tallies_portable(tray.tallies, tray.count, &query.tally, edits, found)
    if query.pair_count < 0:
        cut_into_pairs(text, query)
    if state.vectors:
        count = sharing_pairs_vector(tray.pairs, query.pairs, query.pair_count, edits, found)
    else:
        count = sharing_pairs_portable(tray.pairs, query.pairs, query.pair_count, edits, found)
    for at in range(count):
        found[kept] = found[at]
        kept += near_tallies_portable(&tray.tallies[found[at]], 1, &query.tally, edits, &unused)
    return kept


cdef inline void check(
    Pass state, const symbol* text, Query* query, Cluster* cluster
) noexcept nogil:
    if query.best != NULL and outranks(query.best, cluster):
        return
    cdef Py_ssize_t edits = max(query.edits, cluster.edits)
    if edits >= bounded_distance(
        text, query.span.length, <const symbol*>cluster.first.start, cluster.first.length,
        edits, &state.symbols.scratch,
    ):
        query.best = cluster


cdef inline void search_shelf(
    Pass state, const symbol* text, Query* query, const Tray* tray, int edits, int tier
) noexcept nogil:
    cdef int found[BLOCK]
    cdef int at, count
    while tray != NULL:
        count = propose(state, text, query, tray, edits, found)
        # A large input does not fit in the cache, so wait for all these texts at once.
        for at in range(count):
            prefetch(tray.clusters[found[at]].first.start)
            prefetch(<const char*>tray.clusters[found[at]].first.start + 48)
        for at in range(count):
            if tray.clusters[found[at]].tier == tier:
                check(state, text, query, tray.clusters[found[at]])
        tray = tray.older


cdef inline void search(Pass state, const symbol* text, Query* query, int tier) noexcept nogil:
    cdef const uint8_t* apart = state.families.apart[query.family]
    cdef Shelf* shelves
    cdef double longest = state.symbols.longest
    cdef Py_ssize_t shelf, first = shelf_of(query.span.length - query.edits)
    cdef int family, edits
    if state.threshold < 1:
        longest = min(longest, query.span.length / (1 - state.threshold) + 1e-3)
    for family in range(state.families.count):
        if apart[family] > state.threshold * longest + 1e-3:
            continue
        shelves = state.shelves_of(tier, family)
        for shelf in range(first, shelf_of(longest) + 1):
            edits = min(max(query.edits, shelves[shelf].edits), 1 << 20)
            if apart[family] <= edits:
                search_shelf(state, text, query, shelves[shelf].newest, edits, tier)


cdef int file_cluster(Pass state, const symbol* first, Cluster* cluster) except -1 nogil:
    cdef Shelf* shelf = state.shelves_of(cluster.tier, cluster.family)
    shelf += shelf_of(cluster.first.length)
    cdef Tray* tray = shelf.newest
    if tray == NULL or tray.count == BLOCK:
        tray = <Tray*>PyMem_RawMalloc(sizeof(Tray))
        if tray == NULL:
            with gil:
                raise MemoryError
        tray.older, tray.count, tray.pairs = shelf.newest, 0, NULL
        shelf.newest = tray
    shelf.edits = max(shelf.edits, cluster.edits)
    count_symbols(first, cluster.first.length, &tray.tallies[tray.count])
    tray.clusters[tray.count] = cluster
    tray.count += 1
    if tray.count == BLOCK:
        index_pairs(tray, first)
    return 0


cdef int place(Pass state, const symbol* text, Py_ssize_t index) except -1 nogil:
    cdef Query query
    cdef Cluster* joined
    cdef int tier = TIERS
    query.span = state.symbols.spans[index]
    query.edits = allowed_edits(query.span.length, state.threshold)
    query.pair_count, query.best, query.family = -1, NULL, state.families.of_string[index]
    count_symbols(text, query.span.length, &query.tally)
    while tier > 0 and query.best == NULL:
        tier -= 1
        search(state, text, &query, tier)

    joined = query.best
    if joined == NULL:
        joined = &state.clusters[state.cluster_count]
        joined[0] = Cluster(query.span, query.edits, 0, 0, state.cluster_count, -1, query.family)
        state.cluster_count += 1
    joined.size += 1
    joined.grown_at = index
    state.joined[index] = joined.number
    if joined.size == TIER_SIZES[joined.tier + 1]:
        joined.tier += 1
        text = <const symbol*>joined.first.start
        file_cluster(state, text, joined)
    return 0


def greedy_clusters(tuple sequences, double threshold, bint vectors=True):
    """Cluster strings or sequences of tokens; `vectors=False` forces the portable filters."""
    cdef Py_ssize_t index, count = len(sequences)
    for index in range(count):
        if not isinstance(sequences[index], (str, tuple, list)):
            raise TypeError(
                "cluster() takes strings, or tuples or lists of tokens, "
                f"but item {index} is {type(sequences[index]).__name__}"
            )
    cdef Symbols symbols = Symbols(sequences)
    cdef Pass state = Pass(symbols, threshold, vectors)
    with nogil:
        for index in range(count):
            prefetch(symbols.spans[min(index + 4, count)].start)
            if symbols.narrow:
                place(state, <const uint8_t*>symbols.spans[index].start, index)
            else:
                place(state, <const uint32_t*>symbols.spans[index].start, index)
        qsort(state.clusters, state.cluster_count, sizeof(Cluster), by_rank)

    cdef list members = [[] for _ in range(state.cluster_count)]
    for index in range(count):
        (<list>members[state.joined[index]]).append(sequences[index])
    return [members[state.clusters[index].number] for index in range(state.cluster_count)]
