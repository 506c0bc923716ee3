"""Most links are already in their final form, which is far cheaper to see than to parse."""


cdef Py_ssize_t after_plain_origin(str href, Py_ssize_t at) except -1:
    """Where the path starts, if the host is a lower-case ASCII name with no port; else 0."""
    cdef Py_UCS4 letter
    cdef Py_ssize_t label = at
    for at in range(at, len(href) + 1):
        letter = href[at] if at < len(href) else "/"
        if letter in "./" and at == label:
            return 0
        if letter == "/":
            return at if "a" <= href[label] <= "z" else 0  # a host that ends in digits is an IP
        if letter == ".":
            label = at + 1
        elif letter == "-":
            if href[at - 1] == "-":  # as in xn--, which has to be checked
                return 0
        elif not ("a" <= letter <= "z" or "0" <= letter <= "9"):
            return 0
    return 0


def plainly_resolved(str href not None, str origin not None, str folder not None):
    """The URL without its fragment, or None if the full rules are needed to tell."""
    cdef Py_ssize_t at, start = 0, end = len(href)
    cdef Py_UCS4 letter, before = "/"
    cdef bint in_query = False
    if href.startswith("http://") or href.startswith("https://"):
        start = after_plain_origin(href, 8 if href[4] == "s" else 7)
        if start == 0 or start == end:
            return href + "/" if start else None
    elif end == 0 or href[0] in "?#" or href.startswith("//"):
        return None
    for at in range(start, end):
        letter = href[at]
        if letter == "#":
            end = at
            break
        in_query |= letter == "?"
        if not in_query and before == "/" and letter in ".%":
            if letter == "." or href[at + 1:at + 2] == "2":  # may be . or .., also as %2e
                return None
        if not (
            "a" <= letter <= "z" or "A" <= letter <= "Z" or "0" <= letter <= "9"
            or letter in "/-_.~!$&()*+,;=@%"
            or (in_query and letter in "?[]|")
            or (letter == ":" and (in_query or start or href[0] == "/"))
        ):
            return None
        before = letter
    if start:
        return href[:end]
    return (origin if href[0] == "/" else folder) + href[:end]
