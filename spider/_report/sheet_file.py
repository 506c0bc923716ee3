"""Putting the contact sheet in its store, where the user may have edited the last one."""

import re
from collections.abc import Iterable
from hashlib import sha256
from typing import IO

from .._storage.store import CONTACT_SHEET, OWN_FOLDER, Store, partial_file

_HTML = "text/html; charset=utf-8"
_SEAL = re.compile(rb'<meta name="checksum" content="\w{64}">')


def save_sheet(store: Store, path: str, html: Iterable[bytes]) -> None:
    """Write a sheet piece by piece, as one of thousands of pictures would take much memory."""
    with partial_file(store) as partial:
        with partial.open("wb") as file:
            _write_sealed(file, html)
        store.write(path, partial, _HTML)


def _write_sealed(file: IO[bytes], html: Iterable[bytes]) -> None:
    """Write a page, and before its title the checksum of all the rest, which shows an edit."""
    checksum, place = sha256(), 0
    for piece in html:
        checksum.update(piece)
        before, title, after = piece.partition(b"<title>")
        file.write(before)
        if title and not place:
            place = file.tell()
            file.write(_seal(checksum.hexdigest()))  # to keep the room for the final one
        file.write(title + after)
    file.seek(place)
    file.write(_seal(checksum.hexdigest()))


def _seal(checksum: str) -> bytes:
    return f'<meta name="checksum" content="{checksum}">'.encode()


def make_way(store: Store) -> tuple[str, str]:
    """Return where the new sheet goes, so that no edit of the user's is lost."""
    if not store.size_of(CONTACT_SHEET):
        return CONTACT_SHEET, ""
    with store.open(CONTACT_SHEET) as file:
        present = file.read()
    if not (seal := _SEAL.search(present)):  # nothing tells whether it has been edited
        kept = f"{OWN_FOLDER}/index-{sha256(present).hexdigest()[:8]}.html"
        store.write(kept, present, _HTML)
        return CONTACT_SHEET, f"The earlier {CONTACT_SHEET} is kept as {kept}."
    checksum = sha256(present[: seal.start()])
    checksum.update(memoryview(present)[seal.end() :])  # a slice would be a copy of megabytes
    if seal[0] == _seal(checksum.hexdigest()):
        return CONTACT_SHEET, ""
    path = f"{OWN_FOLDER}/{CONTACT_SHEET}"
    return path, f"{CONTACT_SHEET} has been edited and stays as it is. The new one is {path}."
