# A shelf holds the clusters whose first members have about one length, with an index of them.
#
# Cut a string into pairs of symbols. One edit spoils one pair at most, so a string within k edits
# lacks at most k of them. A pair that is kept has moved by k / 2 at most, measured from each
# string's middle. So the index has a row of bits for each pair in each zone of a string, and a
# search reads only the rows of the rare pairs.

cdef enum:
    ROWS = 2048
    ROW_BYTES = 256  # for a bit a row
    ZONE = 8  # half symbols
    MOST_PAIRS = 256

ctypedef struct Cluster:
    Span first
    Py_ssize_t edits  # what the length of the first member allows
    Py_ssize_t size
    Py_ssize_t grown_at
    Py_ssize_t number
    int tier
    int family

ctypedef struct Shelf:
    Py_ssize_t count, capacity
    Py_ssize_t edits
    Tally* tallies
    Cluster** clusters
    Py_ssize_t blocks, stride  # of each row: those filled, and those there is room for
    Block* rows
    uint8_t common[ROW_BYTES]  # the rows that most of the newest block hold


cdef inline uint16_t row_of(const symbol* pair, Py_ssize_t from_middle) noexcept nogil:
    cdef uint32_t zone = <uint32_t>from_middle // <uint32_t>ZONE
    cdef uint32_t mixed = ((zone * 65599U + pair[0]) * 251U + pair[1]) * 2654435761U
    return (((mixed ^ (mixed >> 15)) * 2246822519U) >> 20) % ROWS


cdef inline int cut_into_pairs(
    const symbol* text, Py_ssize_t length, uint16_t* rows
) noexcept nogil:
    cdef int pair, count = min(length // 2, <Py_ssize_t>MOST_PAIRS)
    cdef Py_ssize_t at
    for pair in range(count):
        at = length - 2 * pair - 2
        rows[pair] = row_of(text + at, 2 * at - length)
    return count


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


cdef void* resized(void* memory, size_t size) except NULL nogil:
    memory = PyMem_RawRealloc(memory, size)
    if memory == NULL:
        with gil:
            raise MemoryError
    return memory


cdef int widen_rows(Shelf* shelf) except -1 nogil:
    # An odd stride keeps the rows from competing for the same places in the cache.
    cdef Py_ssize_t row, stride = (shelf.stride + shelf.stride // 4 + 1) | 1
    shelf.rows = <Block*>resized(shelf.rows, ROWS * stride * sizeof(Block))
    for row in range(ROWS - 1, 0, -1):
        memmove(
            shelf.rows + row * stride, shelf.rows + row * shelf.stride,
            shelf.blocks * sizeof(Block),
        )
    shelf.stride = stride
    return 0


cdef int index_block(Shelf* shelf, const symbol* text, int reach) except -1 nogil:
    """Enter each pair of the newest clusters in every zone that `reach` edits could move it to."""
    cdef Py_ssize_t place, at, row, length, shift
    cdef Cluster* cluster
    if shelf.blocks == shelf.stride:
        widen_rows(shelf)
    cdef Block* rows = <Block*>resized(NULL, ROWS * sizeof(Block))
    memset(rows, 0, ROWS * sizeof(Block))
    for place in range(BLOCK):
        cluster = shelf.clusters[shelf.blocks * BLOCK + place]
        text, length = <const symbol*>cluster.first.start, cluster.first.length
        for at in range(length - 1):
            shift = -reach
            while shift < reach + ZONE:
                row = row_of(text + at, 2 * at - length + min(shift, reach))
                rows[row].words[place // 64] |= <uint64_t>1 << (place % 64)
                shift += ZONE
    memset(shelf.common, 0, sizeof(shelf.common))
    for row in range(ROWS):
        shelf.rows[row * shelf.stride + shelf.blocks] = rows[row]
        shelf.common[row // 8] |= (count_bits(&rows[row]) > BLOCK * 3 // 4) << (row % 8)
    shelf.blocks += 1
    PyMem_RawFree(rows)
    return 0


cdef int shelve(Shelf* shelf, const symbol* first, Cluster* cluster, int reach) except -1 nogil:
    if shelf.count == shelf.capacity:
        shelf.capacity += shelf.capacity // 2 + 16
        shelf.tallies = <Tally*>resized(shelf.tallies, shelf.capacity * sizeof(Tally))
        shelf.clusters = <Cluster**>resized(shelf.clusters, shelf.capacity * sizeof(Cluster*))
    shelf.edits = max(shelf.edits, cluster.edits)
    count_symbols(first, cluster.first.length, &shelf.tallies[shelf.count])
    shelf.clusters[shelf.count] = cluster
    shelf.count += 1
    if shelf.count % BLOCK == 0 and shelf.edits <= MOST_MISSES:
        index_block(shelf, first, reach)
    return 0


cdef inline int rare_rows(
    const Shelf* shelf, const uint16_t* pairs, int count, int edits, const Block** rows
) noexcept nogil:
    """To leave pairs out is always safe. A few more than twice the edits rule out nearly all."""
    cdef int pair, kept = 0
    for pair in range(count):
        rows[kept] = shelf.rows + pairs[pair] * shelf.stride
        kept += ~shelf.common[pairs[pair] // 8] >> (pairs[pair] % 8) & 1
    return min(kept, 2 * edits + 6)


cdef void empty_shelf(Shelf* shelf) noexcept nogil:
    PyMem_RawFree(shelf.tallies)
    PyMem_RawFree(shelf.clusters)
    PyMem_RawFree(shelf.rows)
