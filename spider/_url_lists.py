"""Lists of URLs as people keep them: one a line, or one column of a spreadsheet's export."""

import csv
import io
import re
import sys
from collections import Counter
from collections.abc import Iterator
from pathlib import Path

from ._page.urls import WEB, absolute, names_media, route_of
from ._text_files import as_typed, decoded, read_bytes

_HOST_FIRST = re.compile(
    r"(?:localhost|[^\s/:@.]+(?:\.[^\s/:@.]+)+|\[[\w:]+\])(?::\d+)?(?:[/?#]|$)"
)
_NO_CERTIFICATE = re.compile(r"localhost|[\d.]+(?:[:/]|$)|\[|[^/]+:(?!443)\d")
_SECOND_URL = re.compile(r"\shttps?://", re.I)
_WITH_SCHEME = re.compile(r"[a-z]{2,9}://", re.I)
_NOT_UTF8 = re.compile("[\udc80-\udcff]")
_UNSEEN = " \t\xa0\u200b\u2060\u3000\ufeff\x1a"
_SEPARATORS = "\t;,|"
_NUMBERED = re.compile(r"#\d+[\t;,|]")
_HEADER = re.compile(r"[^#/\t;,|]*[\t;,|][^/]*$")
_TITLE_THEN_URL = re.compile(r'(?:(?!://).)*?[\t;,|] ?"?https?://')
_QUOTED_CELL = re.compile(r'(?:^|[\t;,|]) ?"[^"]*"?')
_COMMENT = re.compile(r"\s#\s")
LONGEST_LINE = 100_000

Row = tuple[int, list[str]]  # with the number of its line


def typed_url(text: str, schemes: tuple[str, ...] = WEB) -> str:
    """Return the URL that a person means. A missing scheme is https, or http for a local server."""
    url = as_typed(text).strip(_UNSEEN).removeprefix("//")
    if _HOST_FIRST.match(url):
        url = f"{'http' if _NO_CERTIFICATE.match(url) else 'https'}://{url}"
    normal = absolute(url, schemes)
    if normal is None:
        raise ValueError(f"{text!r} is not an http or https URL")
    return normal + route_of(url)


def read_urls(path: Path, schemes: tuple[str, ...] = WEB) -> list[str]:
    """Return the URLs in a file.

    `-` is standard input. Blank lines, # comments and titles above the URLs are passed over.
    """
    name = "standard input" if str(path) == "-" else str(path)
    content = sys.stdin.buffer.read() if str(path) == "-" else read_bytes(path)
    rows = _rows(decoded(content, name, errors="surrogateescape"))
    columns = _url_columns(rows)
    if len(columns) > 1:
        raise ValueError(
            f"{name} has URLs in two columns, {columns[0] + 1} and {columns[1] + 1}; keep only one"
        )
    urls: list[str] = []
    for number, cells in rows:
        cell = "".join(cells[columns[0] : columns[0] + 1] if columns else cells[:1])
        is_title = (
            not urls and not _WITH_SCHEME.match(cell) and not re.match(r"\S*[/.]\S*[a-z]", cell)
        )
        try:
            if cell and not (is_title and not _is_url(cell)):
                urls.append(_url_in(cell, schemes))
            elif not cell and any(map(_WITH_SCHEME.match, cells)):
                raise ValueError("its URL stands in another column than the others")
        except ValueError as error:
            raise ValueError(f"{name}, line {number}: {error}") from None
    if not urls:
        raise ValueError(f"{name} holds no URL")
    return urls


def as_list(urls: list[str]) -> str:
    """Return URLs one a line for `read_urls`, in quotes if a comma or the like would part them."""
    text = "".join(f"{url}\n" for url in urls)
    if [cells for _, cells in _rows(text) if any(cells)] == [[url] for url in urls]:
        return text
    lines = (f'"{url}"' if set(url) & set(_SEPARATORS) else url for url in urls)
    return "".join(f"{line}\n" for line in lines)


def _url_in(cell: str, schemes: tuple[str, ...]) -> str:
    """Return the URL in a cell.

    In other cells any code page will do, but a URL's letters cannot be guessed.
    """
    if _NOT_UTF8.search(cell):
        raise ValueError("not valid UTF-8, and the URL has letters beyond ASCII; save it as UTF-8")
    if _SECOND_URL.search(cell):
        raise ValueError(f"expected one URL and nothing else, not {cell!r}")
    return typed_url(cell, schemes)


def _is_url(cell: str) -> bool:
    """Return True if a cell holds a URL.

    Without a scheme, a date, a price and a file's name have the looks of a host too.
    """
    host = cell.partition("/")[0]
    is_name = re.search(
        r"\.[^\W\d]{2,}(?::\d+)?$|^localhost|^\d+(?:\.\d+){3}", host
    ) and not names_media(host)
    return bool(_WITH_SCHEME.match(cell) or (is_name and _HOST_FIRST.match(cell)))


def _url_columns(rows: list[Row]) -> list[int]:
    """Return the columns that are mostly URLs. A note that is one does not make a second."""
    for test in (_WITH_SCHEME.match, _is_url):
        counts = Counter(at for _, cells in rows for at, cell in enumerate(cells) if test(cell))
        if counts:
            most = max(counts.values())
            return sorted(at for at, count in counts.items() if 2 * count >= most)
    return []


def _rows(text: str) -> list[Row]:
    written = re.split(r"\r\n?|\n", text.replace("\0", ""))
    for number, line in enumerate(written, 1):
        if len(line) > LONGEST_LINE:
            raise ValueError(
                f"line {number} of the URL list is longer than the limit of {LONGEST_LINE:,} "
                "characters; put each URL on a line of its own"
            )
    lines = list(_without_comments(written))
    hint = next((line[4:5] or "\t" for line in lines[:1] if line.lower().startswith("sep=")), "")
    lines = ["", *lines[1:]] if hint else lines
    commonest = sorted(_SEPARATORS, key=lambda mark: -sum(mark in line for line in lines))
    separator = hint or next((mark for mark in commonest if _separates(mark, lines)), "")
    if not separator:
        cells = (line.strip(_UNSEEN).rstrip(",;" + _UNSEEN).strip('"') for line in lines)
        return [(number, [cell]) for number, cell in enumerate(cells, 1)]
    reader = csv.reader(io.StringIO("\n".join(lines)), delimiter=separator, skipinitialspace=True)
    try:
        return [(reader.line_num, [cell.strip(_UNSEEN) for cell in cells]) for cells in reader]
    except csv.Error as error:
        raise ValueError(f"line {reader.line_num} of the URL list: {error}") from None


def _without_comments(lines: list[str]) -> Iterator[str]:
    """Yield the lines without their comments.

    A `#` begins none inside a quoted cell, or in a title before the column of URLs.
    """
    rows = [line for line in lines if "://" in line and not _is_marked(line)]
    titles_come_first = all(map(_TITLE_THEN_URL.match, rows)) and (
        bool(rows) or any(map(_HEADER.match, lines[:1]))
    )
    is_quoted = False
    for line in lines:
        is_row = _NUMBERED.match(line) or (titles_come_first and _TITLE_THEN_URL.match(line))
        if _is_marked(line) and not (is_quoted or is_row):
            yield ""
        elif is_quoted or '"' in line:
            is_quoted = _ends_in_quotes(f'"{line}' if is_quoted else line)
            yield line
        else:
            comment = _COMMENT.search(line, max(line.rfind("://"), 0))
            yield line[: comment.start()] if comment and not titles_come_first else line


def _is_marked(line: str) -> bool:
    return line.strip(_UNSEEN).startswith("#")


def _ends_in_quotes(line: str) -> bool:
    cells = _QUOTED_CELL.findall(line.replace('""', ""))
    return bool(cells) and cells[-1].count('"') == 1


def _separates(mark: str, lines: list[str]) -> bool:
    """Return True if a mark parts the cells of some lines.

    A URL may hold commas and semicolons, so something else has to show that they part cells.
    """
    if any(line.startswith(f"{mark}http") for line in lines):
        return True
    filled = [text for line in lines if (text := line.strip(_UNSEEN + mark))]
    parted = [line for line in filled if mark in re.sub(r'"[^"]*"', '""', line)]
    if mark == "\t" or not parted:
        return bool(parted) or (
            bool(filled) and all(line.startswith(mark) for line in lines if line)
        )
    if (
        not any("." in line or "://" in line for line in parted)
        or 2 * len(parted) < len(filled) - 2
    ):
        return False

    def shows_cells(line: str) -> bool:
        first, *others = (cell.strip(_UNSEEN) for cell in line.split(mark))
        if not _is_url(first) or '"' in first:
            return not any(_WITH_SCHEME.search(first) and other in first for other in _SEPARATORS)
        return (
            any(
                " " in cell or cell[:1].isupper() or cell[:1] == '"' or _WITH_SCHEME.match(cell)
                for cell in others
            )
            or f"{mark} " in line
        )

    return any(map(shows_cells, parted))
