# Families: large sets of strings with one beginning, such as the URLs of one host.
#
# Any alignment of two strings uses up one of their two beginnings first, so the least value on
# the far edges of the beginnings' table is a lower bound for every pair from the two families.
# It is worked out once, and rules out most of a large input without looking at it.

cdef enum:
    MOST_FAMILIES = 64  # family 0 is everything else, and has no beginning
    LEAST_MEMBERS = 256
    LONGEST_BEGINNING = 64
    SLOTS = 2048
    NEAR = 2

ctypedef struct Families:
    int count
    uint8_t* of_string
    uint8_t apart[MOST_FAMILIES][MOST_FAMILIES]

ctypedef struct Slot:
    Span beginning
    Py_ssize_t members
    int family


cdef inline Slot* slot_of(const symbol* text, Py_ssize_t length, Slot* slots) noexcept nogil:
    """Enter a string under its text up to the third slash; NULL if another holds that slot."""
    cdef Py_ssize_t at = 0, slashes = 0, shared
    cdef uint32_t mixed = 0
    length = min(length, <Py_ssize_t>LONGEST_BEGINNING)
    while at < length and slashes < 3:
        slashes += text[at] == ord("/")
        mixed = (mixed + text[at]) * 2654435761U
        at += 1
    cdef Slot* slot = &slots[(mixed >> 16) % SLOTS]
    if slot.members == 0:
        slot.beginning = Span(text, length)
    shared = common_prefix(
        text, <const symbol*>slot.beginning.start, min(length, slot.beginning.length)
    )
    if shared < at:
        return NULL
    slot.beginning.length = shared
    slot.members += 1
    return slot


cdef int least_edits(const symbol* a, int height, const symbol* b, int width) noexcept nogil:
    cdef int row[LONGEST_BEGINNING + 1]
    cdef int i, j, corner, replaced, least = width
    for j in range(width + 1):
        row[j] = j
    for i in range(height):
        corner, row[0] = row[0], i + 1
        for j in range(width):
            replaced, corner = corner + (a[i] != b[j]), row[j + 1]
            row[j + 1] = min(replaced, row[j] + 1, corner + 1)
        least = min(least, row[width])
    for j in range(width):
        least = min(least, row[j])
    return least


cdef void merge_near_families(Families* families, Py_ssize_t count) noexcept nogil:
    """Hosts such as img1 and img2 rule nothing out, and one index of both is quicker than two."""
    cdef uint8_t merged[MOST_FAMILIES]
    cdef Families before = families[0]
    cdef Py_ssize_t index
    cdef int one, other
    cdef uint8_t* apart
    merged[0], families.count = 0, 1
    for one in range(1, before.count):
        other = 1
        while before.apart[one][other] > NEAR:  # ends at `one` itself, at the latest
            other += 1
        merged[one] = families.count if other == one else merged[other]
        families.count += other == one
    memset(families.apart, 255, sizeof(families.apart))
    for one in range(before.count):
        for other in range(before.count):
            apart = &families.apart[merged[one]][merged[other]]
            apart[0] = min(apart[0], before.apart[one][other])
    for index in range(count):
        families.of_string[index] = merged[families.of_string[index]]


cdef void find_families(
    const symbol* text, const Span* spans, Py_ssize_t count, Families* families
) noexcept nogil:
    """Without the memory to look, every string stays in family 0."""
    cdef Span beginnings[MOST_FAMILIES]
    cdef Py_ssize_t index, least = max(<Py_ssize_t>LEAST_MEMBERS, count // 256)
    cdef int one, other
    cdef Slot* slot
    families.count = 1
    if count < 32 * LEAST_MEMBERS:
        return
    cdef Slot* slots = <Slot*>PyMem_RawCalloc(SLOTS, sizeof(Slot))
    cdef Slot** entered = <Slot**>PyMem_RawCalloc(count, sizeof(Slot*))
    if slots != NULL and entered != NULL:
        for index in range(count):
            text = <const symbol*>spans[index].start
            entered[index] = slot_of(text, spans[index].length, slots)
        for index in range(count):
            slot = entered[index]
            if slot == NULL or slot.members < least:
                continue
            if slot.family == 0 and families.count < MOST_FAMILIES:
                slot.family, beginnings[families.count] = families.count, slot.beginning
                families.count += 1
            families.of_string[index] = slot.family
    for one in range(1, families.count):
        for other in range(1, one):
            families.apart[one][other] = least_edits(
                <const symbol*>beginnings[one].start, beginnings[one].length,
                <const symbol*>beginnings[other].start, beginnings[other].length,
            )
            families.apart[other][one] = families.apart[one][other]
    merge_near_families(families, count)
    PyMem_RawFree(entered)
    PyMem_RawFree(slots)
