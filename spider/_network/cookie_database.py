"""A browser's cookie database, in memory and as the browser would use it for a site's own tab."""

import re
import sqlite3
import struct
from contextlib import closing
from pathlib import Path
from urllib.parse import unquote

_LOG_HEADER, _FRAME_HEADER = 32, 24  # sqlite.org/fileformat.html, "WAL File Format"
# The table, the column of a cookie's host, and those that name its partition.
_FIREFOX = "moz_cookies", "host", ("originAttributes",)
_CHROMIUM = "cookies", "host_key", ("top_frame_site_key", "has_cross_site_ancestor")
_SITE = re.compile(r"(?:partitionKey=\(\w+,|firstPartyDomain=|^\w+://)([^,)&: ]+)")
_IN_FOREIGN_FRAME = re.compile(r",f\)|^\w+://\S+ 1$")


def first_party_copy(path: Path) -> sqlite3.Connection:
    """Return a copy of a database, less the cookies that a site has set inside other sites.

    Those bear the same names as the real ones, and would overwrite them.
    """
    database = _in_memory(path)
    for table, host, of_partition in (_FIREFOX, _CHROMIUM):
        columns = {row[1] for row in database.execute(f"PRAGMA table_info({table})")}
        if keys := " || ' ' || ".join(name for name in of_partition if name in columns):
            rows = database.execute(f"SELECT rowid, {host}, name, path, {keys} FROM {table}")
            database.executemany(f"DELETE FROM {table} WHERE rowid = ?", _unwanted(rows.fetchall()))
    return database


def _unwanted(rows: list[tuple[int, str, str, str, str | None]]) -> list[tuple[int]]:
    """Return the rows of partitioned cookies. One of the site's own counts if it has no twin."""
    keys = {row[0]: unquote(row[4] or "") for row in rows}
    plain = {
        row[1:4]
        for row in rows
        if not (_SITE.search(keys[row[0]]) or "userContextId" in keys[row[0]])
    }
    return [
        (id,)
        for id, host, name, path, _ in rows
        if (site := _SITE.search(keys[id]))
        if (host, name, path) in plain
        or not are_related(host.lstrip("."), site[1])
        or _IN_FOREIGN_FRAME.search(keys[id])
    ]


def are_related(domain: str, site: str) -> bool:
    """Return True if two domains are the same, or one lies under the other."""
    return f".{site}".endswith(f".{domain}") or domain.endswith(f".{site}")


def _in_memory(path: Path) -> sqlite3.Connection:
    database = sqlite3.connect(":memory:")
    if not hasattr(database, "deserialize"):  # Python 3.10
        with closing(sqlite3.connect(f"{path.resolve().as_uri()}?immutable=1", uri=True)) as file:
            file.backup(database)
        return database
    content, log = bytearray(path.read_bytes()), path.with_name(f"{path.name}-wal")
    if log.exists():
        _merge(content, log.read_bytes())
    content[18:20] = b"\1\1"  # it has no log now
    database.deserialize(content)
    return database


def _merge(database: bytearray, log: bytes) -> None:
    """Apply the transactions that a write-ahead log has committed."""
    size, salt, pages = int.from_bytes(log[8:12], "big"), log[16:24], {}
    for at in range(_LOG_HEADER, len(log) - _FRAME_HEADER - size + 1, _FRAME_HEADER + size):
        number, total, own_salt = struct.unpack_from(">II8s", log, at)
        if own_salt != salt:
            break
        pages[number - 1] = log[at + _FRAME_HEADER : at + _FRAME_HEADER + size]
        if total:
            database.extend(bytes(max(total * size - len(database), 0)))
            while pages:
                index, page = pages.popitem()
                database[index * size : (index + 1) * size] = page
