"""What a URL looks like once the parts that differ from item to item are taken out."""

cimport cython

from .urls import PICTURE_SUFFIXES
from . import words

cdef frozenset PICTURES = PICTURE_SUFFIXES
cdef frozenset UTILITIES = words.UTILITIES, CATEGORIES = words.CATEGORIES
cdef Py_ssize_t LONGEST_UTILITY = max(map(len, UTILITIES))
cdef tuple SCRIPTS = ("php", "asp", "jsp")


cdef str without_digits(str text):
    cdef Py_UCS4 letter
    for letter in text:
        if "0" <= letter <= "9":
            return "".join([letter for letter in text if not "0" <= letter <= "9"])
    return text


@cython.final
@cython.no_gc
cdef class Shape:
    cdef readonly str host, path, hosts, ending
    cdef readonly tuple folders
    cdef readonly bint picture, utility, numbered
    cdef readonly Py_ssize_t words

    def __init__(self, str url not None):
        cdef Py_ssize_t start = url.find("//") + 2 if "//" in url[:8] else 0
        cdef Py_ssize_t mark = url.find("?", start), slash
        mark = len(url) if mark < 0 else mark
        slash = url.find("/", start, mark)
        slash = mark if slash < 0 else slash
        self.host, self.path = url[start:slash], url[slash:mark]
        self.hosts = without_digits(self.host)
        self.read_path(url[mark + 1:])
        self.count_words(url, slash)

    cdef int read_path(self, str query) except -1:
        cdef str path = self.path, folder = "", stem, pair, suffix = ""
        cdef Py_ssize_t at, start = 1, end = len(path) - path.endswith("/"), dot = -1
        cdef bint digits = True, letters = True
        cdef Py_UCS4 letter
        cdef list folders = []
        for at in range(start, end):
            letter = path[at]
            if letter == "/":
                folder = "0" if digits else path[start:at].lower() if letters else "*"
                folders.append(folder)
                start, dot, digits, letters = at + 1, -1, True, True
            else:
                dot = at if letter == "." else dot
                digits &= "0" <= letter <= "9"
                letters &= "a" <= letter <= "z" or "A" <= letter <= "Z"
        if dot >= 0 and end - dot <= 6:
            suffix, end = path[dot + 1:end].lower(), dot
        self.folders, self.picture = tuple(folders), suffix in PICTURES
        self.ending = "*.picture" if self.picture else "*." + suffix if suffix else "*"
        if self.picture:
            return 0
        self.utility = folder in UTILITIES
        if "/" in query and "=" not in query:  # a path, on a server that rewrites no URLs
            self.utility |= query.lstrip("/").partition("/")[0] in UTILITIES - CATEGORIES
        if query or end - start <= LONGEST_UTILITY:
            stem = path[start:end].lower()
            self.utility |= stem in UTILITIES
        if query:
            keys = [without_digits(pair[:(pair + "=").find("=")]) for pair in query.split("&")]
            self.utility |= len(keys) <= 2 and keys[len(keys) - 1].lower() in UTILITIES
            script = f"{stem}.{suffix}" if suffix.startswith(SCRIPTS) else self.ending
            self.ending = script + "?" + "&".join(sorted(set(keys)) if len(keys) > 1 else keys)
        return 0

    cdef int count_words(self, str url, Py_ssize_t start) except -1:
        """The most joints between words in one name; two escaped letters pass for a word."""
        cdef Py_ssize_t sixths = 0, most = 0
        cdef bint numbered = False
        cdef Py_UCS4 letter
        for letter in url[start:]:
            if letter in "/?&":
                sixths = 0
            sixths += 6 if letter in "-_+" else letter == "%"
            most = max(most, sixths)
            numbered |= "0" <= letter <= "9"
        self.words, self.numbered = most // 6, numbered
        return 0

    @property
    def outline(self):
        return self.hosts, len(self.folders), self.ending

    @property
    def kind(self):
        return self.hosts, self.folders, self.ending

    @property
    def specific(self):
        return self.numbered or self.words >= 2
