"""The CBZ format: writing an archive, and reading what pages one has, even if it is damaged."""

import hashlib
import os
import struct
import zipfile
import zlib
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from pathlib import Path
from typing import IO, NamedTuple

from lxml import etree

from .._files.formats import format_of
from .._page.urls import PICTURE_SUFFIXES, suffix_of
from .places import Album

MEDIA_TYPE = "application/vnd.comicbook+zip"
# A member's own header: its signature, its CRC, its size, and the lengths of its name and extras.
_HEADER, _SIGNATURE = struct.Struct("<4s10xII4xHH"), b"PK\x03\x04"
# RuntimeError is for a member that claims a password, or an unknown compression.
_DAMAGE = (zipfile.BadZipFile, zlib.error, EOFError, OSError, RuntimeError, ValueError)


class ArchivePage(NamedTuple):
    checksum: str
    suffix: str
    read: Callable[[], bytes]


class Contents(NamedTuple):
    pages: list[ArchivePage]
    is_damaged: bool = False


def contents_of(file: IO[bytes]) -> Contents:
    """Return the whole pages of an archive, which can be read while its file is open."""
    try:
        archive = zipfile.ZipFile(file)
        members = ((name, partial(archive.read, name)) for name in sorted(archive.namelist()))
        return Contents(list(_pages_among(members)))
    except _DAMAGE:
        return Contents(list(_pages_among(_whole_members(file))), is_damaged=True)


def _pages_among(members: Iterator[tuple[str, Callable[[], bytes]]]) -> Iterator[ArchivePage]:
    for name, read in members:
        content = read()  # which checks its CRC
        if suffix_of(name) in PICTURE_SUFFIXES or format_of(content):
            yield ArchivePage(hashlib.sha256(content).hexdigest(), suffix_of(name), read)


def _whole_members(file: IO[bytes]) -> Iterator[tuple[str, Callable[[], bytes]]]:
    """Yield the uncompressed members that are whole, found without the archive's directory."""

    def read(start: int, size: int) -> bytes:
        file.seek(start)
        return file.read(size)

    at, end = 0, file.seek(0, os.SEEK_END)
    while len(header := read(at, _HEADER.size)) == _HEADER.size:
        signature, crc, size, name_length, extras_length = _HEADER.unpack(header)
        start = at + _HEADER.size + name_length + extras_length
        if signature != _SIGNATURE or start + size > end:
            return
        name = file.read(name_length).decode("ascii", "replace")
        if zlib.crc32(read(start, size)) == crc:
            yield name, partial(read, start, size)
        at = start + size


def pack(path: Path, album: Album, pages: Sequence[ArchivePage]) -> None:
    """Write an archive, and wait until it is on the disk, as it may be its pages' only copy."""
    digits = max(len(str(len(pages))), 4)
    with path.open("wb") as file:
        with zipfile.ZipFile(file, "w") as archive:
            for number, page in enumerate(pages, 1):
                archive.writestr(zipfile.ZipInfo(f"{number:0{digits}}.{page.suffix}"), page.read())
            archive.writestr(zipfile.ZipInfo("ComicInfo.xml"), _comic_info(album, len(pages)))
        file.flush()
        os.fsync(file.fileno())


def _comic_info(album: Album, pages: int) -> bytes:
    """Return an album's ComicInfo.xml, in the order that the Anansi Project's schema wants."""
    info = etree.Element("ComicInfo")
    fields = {"Title": album.title, "Series": album.series, "Number": album.number}
    for name, value in (fields | {"Web": album.url, "PageCount": str(pages)}).items():
        if value:
            etree.SubElement(info, name).text = value
    return etree.tostring(info, encoding="utf-8", xml_declaration=True, pretty_print=True)
