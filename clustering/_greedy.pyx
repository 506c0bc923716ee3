"""The size-sorted greedy pass under Levenshtein distance.

"The first cluster in order that matches" is the same as "the best ranked of all that match". So
no order is kept while the pass runs: filters propose clusters, and the kernel checks only those
that outrank the best match so far. The clusters are sorted once, at the end.

A cluster is filed again in a higher tier as it grows. Most strings match the cluster that the last
string of their kind joined, and then only that cluster's tier can hold a better one. The others
try the large clusters first, and then all.
"""

from cpython.mem cimport PyMem_RawRealloc
from cpython.pyport cimport PY_SSIZE_T_MAX
from libc.stdint cimport uint16_t
from libc.stdlib cimport qsort
from libc.string cimport memmove

include "_kernel.pxi"
include "_symbols.pxi"
include "_families.pxi"

cdef extern from "_filters.h" nogil:
    enum:
        BINS
        BLOCK
        BLOCK_WORDS
        MOST_MISSES
    ctypedef struct Tally:
        uint8_t bins[BINS]
    ctypedef struct Block:
        uint64_t words[BLOCK_WORDS]
    int count_bits(const Block*)
    bint has_vectors()
    void prefetch(const void*)
    int near_tallies_portable(const Tally*, int, const Tally*, int, int*)
    int near_tallies_vector(const Tally*, int, const Tally*, int, int*)
    int sharing_pairs_portable(const Block**, int, int, int, int*)
    int sharing_pairs_vector(const Block**, int, int, int, int*)

include "_shelves.pxi"

cdef enum:
    SHELF_WIDTH = 4
    LAST_SHELF = 1023
    BLOCKS_AT_ONCE = 16
    TIERS = 4
    LARGE = 2  # the tier from which a cluster is large

cdef Py_ssize_t TIER_SIZES[TIERS + 1]
TIER_SIZES[:] = [1, 2, 6, 30, PY_SSIZE_T_MAX]

ctypedef struct Query:
    Span span
    Py_ssize_t edits
    int family
    int ruled_out  # no cluster of this tier or a higher one matches
    Tally tally
    uint16_t pairs[MOST_PAIRS]
    int pair_count  # -1 until an index asks for them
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


cdef inline uint32_t kind_of(const symbol* text, Py_ssize_t length) noexcept nogil:
    """A quick hash that leaves out the digits, which tell an album's URLs apart."""
    cdef uint32_t mixed = 0
    cdef Py_ssize_t at
    for at in range(0, length, 2):
        mixed = mixed * 33U + text[at] if <uint32_t>(text[at] - 48) > 9 else mixed
    return mixed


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
    cdef Cluster** hints  # by kind of string, the cluster that was joined last
    cdef uint32_t hint_count

    def __cinit__(self, Symbols symbols, double threshold, bint vectors):
        cdef Py_ssize_t count = len(symbols.sequences)
        self.symbols = symbols
        self.threshold = threshold
        self.vectors = vectors and has_vectors()
        self.clusters = <Cluster*>allocate(count, sizeof(Cluster))
        self.joined = <Py_ssize_t*>allocate(count, sizeof(Py_ssize_t))
        self.hint_count = min(count + 1, 1 << 30)
        self.hints = <Cluster**>allocate(self.hint_count, sizeof(Cluster*))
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
        cdef Py_ssize_t shelf
        for shelf in range(TIERS * self.families.count * self.shelf_count):
            empty_shelf(&self.shelves[shelf])
        PyMem_RawFree(self.shelves)
        PyMem_RawFree(self.families.of_string)
        PyMem_RawFree(self.hints)
        PyMem_RawFree(self.joined)
        PyMem_RawFree(self.clusters)


cdef inline void check(
    Pass state, const symbol* text, Query* query, Cluster* cluster
) noexcept nogil:
    if query.best != NULL and not outranks(cluster, query.best):
        return
    cdef Py_ssize_t edits = max(query.edits, cluster.edits)
    if edits >= bounded_distance(
        text, query.span.length, <const symbol*>cluster.first.start, cluster.first.length,
        edits, &state.symbols.scratch,
    ):
        query.best = cluster


cdef inline void check_all(
    Pass state, const symbol* text, Query* query, Cluster** clusters, const int* found, int count
) noexcept nogil:
    cdef int at
    # A large input does not fit in the cache, so wait for all of these at once.
    for at in range(count):
        prefetch(clusters[found[at]])
    for at in range(count):
        prefetch(clusters[found[at]].first.start)
        prefetch(<const char*>clusters[found[at]].first.start + 48)
    for at in range(count):
        if clusters[found[at]].tier < query.ruled_out:
            check(state, text, query, clusters[found[at]])


cdef Py_ssize_t search_index(
    Pass state, const symbol* text, Query* query, const Shelf* shelf, int edits
) noexcept nogil:
    """Returns how many of the shelf's clusters it has dealt with."""
    cdef const Block* rows[MOST_PAIRS]
    cdef int found[BLOCK * BLOCKS_AT_ONCE]
    cdef int at, blocks, count, kept, unused
    cdef Py_ssize_t done = 0
    if query.pair_count < 0:
        query.pair_count = cut_into_pairs(text, query.span.length, query.pairs)
    cdef int row_count = rare_rows(shelf, query.pairs, query.pair_count, edits, rows)
    while row_count > edits + 1 and done < shelf.blocks * BLOCK:
        blocks = min(shelf.blocks - done // BLOCK, <Py_ssize_t>BLOCKS_AT_ONCE)
        for at in range(row_count):
            prefetch(rows[at])
            prefetch(rows[at] + 2)
        if state.vectors:
            count = sharing_pairs_vector(rows, row_count, blocks, edits, found)
        else:
            count = sharing_pairs_portable(rows, row_count, blocks, edits, found)
        for at in range(count):
            prefetch(&shelf.tallies[done + found[at]])
        kept = 0
        for at in range(count):
            found[kept] = found[at]
            kept += near_tallies_portable(
                &shelf.tallies[done + found[at]], 1, &query.tally, edits, &unused
            )
        check_all(state, text, query, shelf.clusters + done, found, kept)
        for at in range(row_count):
            rows[at] += blocks
        done += blocks * BLOCK
    return done


cdef inline void search_shelf(
    Pass state, const symbol* text, Query* query, const Shelf* shelf, int edits
) noexcept nogil:
    cdef int found[BLOCK]
    cdef int count
    cdef Py_ssize_t done = 0
    if shelf.blocks and edits <= MOST_MISSES:
        done = search_index(state, text, query, shelf, edits)
    while done < shelf.count:
        count = min(shelf.count - done, <Py_ssize_t>BLOCK)
        if state.vectors:
            count = near_tallies_vector(shelf.tallies + done, count, &query.tally, edits, found)
        else:
            count = near_tallies_portable(shelf.tallies + done, count, &query.tally, edits, found)
        check_all(state, text, query, shelf.clusters + done, found, count)
        done += BLOCK


cdef inline Py_ssize_t longest_match(Pass state, Py_ssize_t length) noexcept nogil:
    if state.threshold >= 1:
        return state.symbols.longest
    return <Py_ssize_t>min(<double>state.symbols.longest, length / (1 - state.threshold) + 1e-3)


cdef inline void search(Pass state, const symbol* text, Query* query, int tier) noexcept nogil:
    cdef const uint8_t* apart = state.families.apart[query.family]
    cdef Shelf* shelves
    cdef Py_ssize_t longest = longest_match(state, query.span.length)
    cdef Py_ssize_t shelf, first = shelf_of(query.span.length - query.edits)
    cdef int family, edits
    for family in range(state.families.count):
        if apart[family] > state.threshold * longest + 1e-3:
            continue
        shelves = state.shelves_of(tier, family)
        for shelf in range(first, shelf_of(longest) + 1):
            edits = min(max(query.edits, shelves[shelf].edits), 1 << 20)
            if apart[family] <= edits:
                search_shelf(state, text, query, &shelves[shelf], edits)


cdef int file_cluster(Pass state, const symbol* first, Cluster* cluster) except -1 nogil:
    cdef Py_ssize_t shelf = shelf_of(cluster.first.length)
    cdef Py_ssize_t longest = longest_match(state, (shelf + 1) * SHELF_WIDTH - 1)
    if shelf == LAST_SHELF:
        longest = state.symbols.longest
    cdef int reach = min(allowed_edits(longest, state.threshold), <Py_ssize_t>MOST_MISSES)
    return shelve(state.shelves_of(cluster.tier, cluster.family) + shelf, first, cluster, reach)


cdef int place(Pass state, const symbol* text, Py_ssize_t index) except -1 nogil:
    cdef Query query
    cdef Cluster* joined
    query.span = state.symbols.spans[index]
    cdef Cluster** hint = state.hints
    if state.cluster_count > 4 * BLOCK:  # until then, a search costs less than the hash
        hint += kind_of(text, query.span.length) % state.hint_count
        prefetch(hint)
    query.edits = allowed_edits(query.span.length, state.threshold)
    query.pair_count, query.best, query.family = -1, NULL, state.families.of_string[index]
    count_symbols(text, query.span.length, &query.tally)
    query.ruled_out = TIERS
    if hint != state.hints and hint[0] != NULL:
        check(state, text, &query, hint[0])
    search(state, text, &query, LARGE if query.best == NULL else query.best.tier)
    if query.best == NULL:
        query.ruled_out = LARGE
        search(state, text, &query, 0)

    joined = query.best
    if joined == NULL:
        joined = &state.clusters[state.cluster_count]
        joined[0] = Cluster(query.span, query.edits, 0, 0, state.cluster_count, -1, query.family)
        state.cluster_count += 1
    hint[0] = joined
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
