"""A picture or a film as it came, in memory or, if it is large, in a file."""

import hashlib
import io
import mmap
from dataclasses import dataclass
from datetime import timezone
from email.message import Message
from email.utils import collapse_rfc2231_value, parsedate_to_datetime
from functools import cached_property
from pathlib import Path
from typing import IO, TYPE_CHECKING
from urllib.parse import parse_qsl, unquote

from scrapy.http import Response

from .._page.urls import CAMERA_SUFFIXES, file_name, split, stem_of, suffix_of
from .formats import Format, any_format_of, camera_format, is_cut_short
from .measured import Measured
from .sketch import SIDE

if TYPE_CHECKING:
    from PIL.Image import Image

_CHUNK = 2**20
_SAME_SHAPE = 0.03
_MAY_MOVE = ("gif", "webp", "png", "avif")


def checksum_of(file: IO[bytes], most: float = float("inf")) -> str:
    digest = hashlib.sha256()
    while most and (chunk := file.read(int(min(most, _CHUNK)))):
        digest.update(chunk)
        most -= len(chunk)
    return digest.hexdigest()


@dataclass(eq=False)
class Download:
    url: str
    content: bytes | Path
    format: Format
    size: int
    checksum: str = ""
    width: int = 0
    height: int = 0
    modified: float = 0
    name: str = ""  # the server's, less its suffix
    is_cut_short: bool = False  # of a picture

    @classmethod
    def of(cls, response: Response) -> "Download | None":
        """Return the file of a response, or None if it is none.

        This reads all of the content, which takes a while for a large one.
        """
        from . import pixels  # a rerun with nothing new need not wait for Pillow

        if not (format := any_format_of(response.body)):
            return None
        spool = response.request and response.request.meta.get("gallery_spool")
        content = Path(spool) if spool else response.body
        size = content.stat().st_size if isinstance(content, Path) else len(content)
        name = _given_name(_header(response, "Content-Disposition")) or _name_in(response.url)
        stem = name.rpartition(".")[0] or name or stem_of(response.url)
        if format.suffix == "tif":  # as most camera files are, by their first bytes
            suffix = suffix_of(name)
            suffix = suffix if suffix in CAMERA_SUFFIXES else pixels.camera_suffix(response.body)
            format = camera_format(suffix) if suffix else format
        found = cls(response.url, content, format, size, modified=_modified(response), name=stem)
        with found.open() as file:
            found.checksum = checksum_of(file)
            file.seek(0)
            if not (format.is_film or format.is_document or format.is_camera_file):
                found.width, found.height = pixels.dimensions(file)
                found.is_cut_short = _lacks_its_ending(file, content)
        return found

    def open(self) -> IO[bytes]:
        return (
            self.content.open("rb") if isinstance(self.content, Path) else io.BytesIO(self.content)
        )

    def discard(self) -> None:
        if isinstance(self.content, Path):
            self.content.unlink(missing_ok=True)

    @property
    def area(self) -> int:
        return self.width * self.height

    @cached_property
    def _decoded(self) -> "tuple[Image | None, float, Image | None]":
        """A small copy on white, the share of clear pixels, and, if there are any, one in RGBA."""
        from . import pixels

        with self.open() as file:
            small = pixels.reduced_with_alpha(file) if self.area else None
        if not small:
            return None, 0, None
        transparency = pixels.transparency_of(small)
        return pixels.on_white(small), transparency, small if transparency else None

    def _sketches_beside(self, other: "Download") -> "list[Image]":
        """Return the ways in which this may look in another file, which may lack transparency."""
        from . import pixels

        sketch, _, cut_out = self._decoded
        if not (sketch and other.sketch):
            return []
        return [sketch, *(pixels.on_grounds_of(cut_out, other.sketch) if cut_out else ())]

    @property
    def sketch(self) -> "Image | None":
        return self._decoded[0]

    def measured(self) -> Measured:
        """Return what the deciding code needs to know of the file. This decodes it."""
        from . import pixels

        found = Measured(self.url, self.checksum, self.format.suffix, self.width, self.height)
        sketch, found.transparency, _ = self._decoded
        if sketch:
            found.grey, found.colourfulness, found.flatness = pixels.looks_of(sketch, SIDE)
        return found

    def resembles(self, other: "Download") -> bool | None:
        """Return whether two files show one picture, or None if either cannot be decoded."""
        from . import pixels

        if self.checksum == other.checksum:
            return True
        if not (self.sketch and other.sketch):
            return None
        pairs = [(each, other.sketch) for each in self._sketches_beside(other)]
        pairs += [(self.sketch, each) for each in other._sketches_beside(self)[1:]]
        if any(pixels.resemble(*pair) for pair in pairs):
            return True
        # A still of an animation may be any of its frames.
        return any(pixels.resemble(frame, other.sketch) for frame in self._frames()) or any(
            pixels.resemble(self.sketch, frame) for frame in other._frames()
        )

    def _frames(self) -> "list[Image]":
        """Return sketches of some of an animation's frames, or none of a still."""
        from . import pixels

        with self.open() as file:
            return list(map(pixels.on_white, pixels.frames_of(file))) if self.is_animated else []

    def may_enlarge(self, other: "Download") -> bool:
        """Return True if a file that cannot be compared has more bytes, and no other shape."""
        if self.size <= other.size or self.format.is_film or self.format.suffix == "svg":
            return False
        if not (self.area and other.area):
            return bool(other.area)
        return self.has_shape_of(other)

    def has_shape_of(self, other: "Download") -> bool:
        return abs(self.width * other.height / (self.height * other.width) - 1) < _SAME_SHAPE

    @cached_property
    def is_animated(self) -> bool:
        from . import pixels

        with self.open() as file:
            return self.format.suffix in _MAY_MOVE and pixels.is_animated(file)

    def is_cropped_from(self, whole: "Download") -> bool:
        from . import pixels

        part = self.sketch
        return bool(
            part and any(pixels.is_part(part, each) for each in whole._sketches_beside(self))
        )

    def has_more_detail(self, smaller: "Download") -> bool | None:
        from . import detail

        with self.open() as large, smaller.open() as small:
            return detail.has_more_detail(large, small)


def _lacks_its_ending(file: IO[bytes], content: bytes | Path) -> bool:
    if isinstance(content, bytes):
        return is_cut_short(content)
    with mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ) as mapped:
        return is_cut_short(mapped)


def _header(response: Response, name: str) -> str:
    value = response.headers.get(name) or b""
    try:
        return value.decode()
    except UnicodeDecodeError:
        return value.decode("latin-1")


def _modified(response: Response) -> float:
    try:
        moment = parsedate_to_datetime(_header(response, "Last-Modified"))
        return max(moment.replace(tzinfo=moment.tzinfo or timezone.utc).timestamp(), 0)
    except (ValueError, OverflowError):
        return 0


def _given_name(disposition: str) -> str:
    if not disposition:
        return ""
    message = Message()
    message["Content-Disposition"] = disposition
    try:
        given = [v for k, v in message.get_params([], "Content-Disposition") if k == "filename"]
        # By RFC 6266 the encoded `filename*`, which is parsed into a tuple, has the say.
        name = collapse_rfc2231_value(max(given, key=lambda v: isinstance(v, tuple), default=""))
    except (TypeError, ValueError, LookupError):
        return ""
    return name.replace("\\", "/").rpartition("/")[2]


def _name_in(url: str) -> str:
    """Split before unquoting, as a name may hold `&`, `#` and `=`."""
    _, path, query = split(url)
    last = unquote(path.rpartition("/")[2].partition(";")[0])
    values = [value for _, value in reversed(parse_qsl(query))]
    names = (text.rpartition("/")[2] for text in (last, *values))
    ending = file_name(url)
    return next((name for name in names if ending and name.endswith(ending)), ending)
