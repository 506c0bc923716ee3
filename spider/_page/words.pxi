# The words of a class name, an id or a URL. Part of outline.pyx.

cdef enum:
    SHORTEST_HASH = 6
    LONGEST_CHANCE_WORD = 4


cpdef list words_of(str name):
    """Split at anything but ASCII letters, and where camelCase starts a word.

    Letters that follow digits mark a hash or an id, whose short words are there by chance.
    """
    cdef list words = []
    cdef Py_ssize_t at, start = 0, length = len(name), run_start = 0, run_words = 0
    cdef Py_UCS4 letter
    cdef bint lower, upper, digit, after_lower = False, after_digit = False
    cdef bint mixed = False, is_hash = False
    for at in range(length + 1):
        letter = name[at] if at < length else " "
        lower, upper, digit = "a" <= letter <= "z", "A" <= letter <= "Z", "0" <= letter <= "9"
        if not lower and (after_lower or not upper):
            if at > start:
                words.append(name[start:at].lower() if mixed else name[start:at])
            start, mixed = at + (not upper), False
        is_hash |= after_digit and (lower or upper)
        if not (lower or upper or digit):
            if is_hash and at - run_start >= SHORTEST_HASH:
                words[run_words:] = [
                    word for word in words[run_words:] if len(word) > LONGEST_CHANCE_WORD
                ]
            run_start, run_words, is_hash = at + 1, len(words), False
        mixed |= upper
        after_lower, after_digit = lower, digit
    return words
