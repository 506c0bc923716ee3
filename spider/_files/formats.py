"""Telling a picture or a film by its bytes, whatever its URL and its server claim."""

import re
from mmap import mmap
from typing import NamedTuple

from .._page.urls import CAMERA_SUFFIXES

Content = bytes | mmap


class Format(NamedTuple):
    suffix: str
    media_type: str

    @property
    def is_film(self) -> bool:
        return self.media_type.startswith("video/")

    @property
    def is_document(self) -> bool:
        return self.suffix in DOCUMENT_SUFFIXES

    @property
    def is_camera_file(self) -> bool:
        return self.suffix in CAMERA_SUFFIXES


def camera_format(suffix: str) -> Format:
    return Format(suffix, f"image/x-{suffix}")


_SIGNATURES = {
    Format("jpg", "image/jpeg"): rb"\xff\xd8\xff",
    Format("png", "image/png"): rb"\x89PNG\r\n\x1a\n",
    Format("gif", "image/gif"): rb"GIF8[79]a",
    Format("webp", "image/webp"): rb"RIFF.{4}WEBP",
    Format("avif", "image/avif"): rb".{4}ftyp(?:mif1.{4}(?:.{4}){0,4})?avi[fs]",
    Format("heic", "image/heic"): rb".{4}ftyp(?:hei[cxms]|mif1)",
    Format("jxl", "image/jxl"): rb"\xff\x0a|\0\0\0\x0cJXL ",
    Format("jp2", "image/jp2"): rb"\0\0\0\x0cjP  ",
    camera_format("cr2"): rb"II\*\0.{4}CR\x02",
    camera_format("cr3"): rb".{4}ftypcrx ",
    camera_format("crw"): rb"II\x1a\0\0\0HEAPCCDR",
    camera_format("orf"): rb"IIR[OS]\x08\0|MMOR\0\0",
    camera_format("raf"): rb"FUJIFILMCCD-RAW",
    camera_format("rw2"): rb"IIU\0",
    camera_format("x3f"): rb"FOVb",
    Format("tif", "image/tiff"): rb"II[*+]\0|MM\0[*+]",
    Format("bmp", "image/bmp"): rb"BM.{12}[\x0c\x28\x34\x38\x40\x6c\x7c]\0\0\0",
    Format("mov", "video/quicktime"): rb".{4}ftypqt  |\0...(?:moov|mdat|wide)",
    Format("3gp", "video/3gpp"): rb".{4}ftyp3g",
    Format("mp4", "video/mp4"): rb".{4}ftyp(?!M4[ABP]|crx)",
    Format("webm", "video/webm"): rb"\x1aE\xdf\xa3.{0,60}webm",
    Format("mkv", "video/x-matroska"): rb"\x1aE\xdf\xa3",
    Format("avi", "video/x-msvideo"): rb"RIFF.{4}AVI ",
    Format("ogv", "video/ogg"): rb"OggS.{0,200}\x80theora",
    Format("mpg", "video/mpeg"): rb"\0\0\x01[\xba\xb3]",
    Format("wmv", "video/x-ms-wmv"): rb"\x30\x26\xb2\x75\x8e\x66\xcf\x11",
    Format("flv", "video/x-flv"): rb"FLV\x01",
    Format(
        "svg", "image/svg+xml"
    ): rb"(?:\xef\xbb\xbf)?\s*(?:<\?[^>]*>\s*|<!--(?:[^-]|-[^-])*-->\s*"
    rb"|<!DOCTYPE svg[^>\[]*(?:\[[^\]]*\])?>\s*)*<svg[\s>]",
}
_PATTERNS = {format: re.compile(pattern, re.S) for format, pattern in _SIGNATURES.items()}
_DOCUMENTS = {
    Format("pdf", "application/pdf"): b"%PDF-",
    Format("psd", "image/vnd.adobe.photoshop"): b"8BPS\0",
    Format("zip", "application/zip"): b"PK\x03\x04",
}
DOCUMENT_SUFFIXES = frozenset(format.suffix for format in _DOCUMENTS)
UNVIEWABLE_SUFFIXES = DOCUMENT_SUFFIXES | CAMERA_SUFFIXES
KNOWN_SUFFIXES = DOCUMENT_SUFFIXES.union(format.suffix for format in _SIGNATURES)
_OTHER_MEDIA = (b"video/", b"audio/", b"application/pdf", b"application/zip")
_START_OF_SCAN = 0xDA


def format_of(content: bytes) -> Format | None:
    head = content[:4096]
    return next((format for format, pattern in _PATTERNS.items() if pattern.match(head)), None)


def any_format_of(content: bytes) -> Format | None:
    """Return the format of a picture, a film or a document, which is stored only on request."""
    documents = (format for format, start in _DOCUMENTS.items() if content.startswith(start))
    return format_of(content) or next(documents, None)


def claims_other_media(content_type: bytes | None) -> bool:
    """Return whether a server says that it is sending a film or the like."""
    return (content_type or b"").lower().startswith(_OTHER_MEDIA)


def is_cut_short(content: Content) -> bool:
    """Return whether a file lacks its format's ending. Nothing is decoded."""
    format = any_format_of(content[:4096])
    match format.suffix if format else None:
        case "pdf":
            return b"%%EOF" not in content[-4096:]
        case "zip":
            return b"PK\x05\x06" not in content[-66_000:]
        case "jpg":
            return content.rfind(b"\xff\xd9", _jpeg_data(content)) < 0
        case "png":
            return content.rfind(b"IEND\xaeB`\x82") < 0
        case "gif":
            return not _reaches_gif_trailer(content)
        case "webp" | "avi":
            return len(content) < 8 + int.from_bytes(content[4:8], "little")
        case "bmp":
            return len(content) < int.from_bytes(content[2:6], "little")
        case "avif" | "heic" | "mp4" | "mov" | "3gp":
            return _ends_in_a_box(content) or max(map(content.find, (b"mdat", b"idat"))) < 0
        case "jxl":
            return content[0] == 0 and _ends_in_a_box(content)
        case "jp2":
            return b"\xff\xd9" not in content[-4096:]
        case "svg":
            ends_itself = content.find(b"<", content.find(b"<svg") + 1) < 0
            is_closed = ends_itself and content[-4096:].rstrip().endswith(b"/>")
            return content.rfind(b"</svg") < 0 and not is_closed
        case "tif":
            from .pixels import lacks_strips

            return lacks_strips(content)
    return False


def _reaches_gif_trailer(content: Content) -> bool:
    def palette(flags_at: int) -> int:
        return 6 << (content[flags_at] & 7) if content[flags_at] & 0x80 else 0

    try:
        at = 13 + palette(10)
        while content[at] in b"!,":  # an extension or a frame, each with a chain of blocks
            at += 2 if content[at] == ord("!") else 11 + palette(at + 9)
            while content[at]:
                at += content[at] + 1
            at += 1
    except IndexError:
        return False
    return b";" in content[at:]


def _ends_in_a_box(content: Content) -> bool:
    """Return True if an ISO base media file ends in the middle of a box.

    In ISO base media files, each box begins with its size; 0 is "all the rest".
    """
    at = 0
    while at + 8 <= len(content):
        size = int.from_bytes(content[at : at + 4], "big")
        size = int.from_bytes(content[at + 8 : at + 16], "big") if size == 1 else size
        if size < 8:
            return False
        at += size
    return at != len(content)


def _jpeg_data(content: Content) -> int:
    """Skip the headers, where an embedded thumbnail has an ending of its own."""
    at = 2
    while at + 4 <= len(content) and content[at] == 0xFF and content[at + 1] != _START_OF_SCAN:
        at += 2 + int.from_bytes(content[at + 2 : at + 4], "big")
    return at
