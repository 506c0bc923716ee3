"""Opening pictures with Pillow, and what decoding one will take of the memory budget."""

import threading
import warnings
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from typing import IO, Any

from PIL import Image

from .budget import DECODING

_FORMATS = ("JPEG", "PNG", "GIF", "WEBP", "AVIF", "TIFF", "BMP", "JPEG2000")
ORIENTATION = 0x0112  # the Exif tag
FEW_PIXELS = 8_000_000  # up to which a picture is copied at its full size, to convert it
# How many whole pictures a decoder holds at once, where that is more than one.
_COPIES = {"WEBP": 4, "AVIF": 3, "JPEG2000": 5, "TIFF": 2}
_START_OF_SCAN, _LONGEST_HEADER = 0xDA, 1000  # a marker of JPEG, and segments before it


class _Quiet:
    """Hides Pillow's warnings while any thread reads a picture.

    The filters are the whole process's, so threads that each restored them would leave ours in.
    """

    def __init__(self) -> None:
        self._lock, self._readers, self._filters = threading.Lock(), 0, ExitStack()

    def __enter__(self) -> None:
        with self._lock:
            if not self._readers:
                self._filters.enter_context(warnings.catch_warnings())
                warnings.filterwarnings("ignore", module=r"PIL\.")
            self._readers += 1

    def __exit__(self, *error: object) -> None:
        with self._lock:
            self._readers -= 1
            if not self._readers:
                self._filters.close()


_QUIET = _Quiet()


@contextmanager
def leniently() -> Iterator[None]:
    """Pass over all errors, as Pillow's decoders raise many kinds at a broken file."""
    with suppress(Exception), _QUIET:
        yield


def opened(file: IO[bytes]) -> Image.Image:
    """Open a picture of any size.

    `Image.open` refuses a huge picture by its header, though nothing is decoded yet.
    """
    Image.preinit()
    start = file.tell()
    try:
        return Image.open(file, formats=_FORMATS)
    except Image.DecompressionBombError:
        file.seek(start)
        head = file.read(16)
        file.seek(start)
        readers = (Image.OPEN[name] for name in _FORMATS if name in Image.OPEN)
        return next(read for read, accepts in readers if accepts and accepts(head))(file, "")


def orientation_of(image: Image.Image) -> Any:
    """Return how an opened picture is still to be turned. Pillow turns a TIFF by itself."""
    # The method of PNG files would decode the picture, to look behind it.
    return None if image.format == "TIFF" else Image.Image.getexif(image).get(ORIENTATION)


@contextmanager
def room_to_decode(*images: Image.Image, mode: str, longest: int = 0) -> Iterator[bool]:
    """Wait until the budget has room to decode some pictures. Gives False if it never will.

    A JPEG is set to be decoded in `mode`, and at a fraction of its size if `longest` allows.
    """
    size = 0
    for image in images:
        with leniently():
            size += _coefficients_of(image)
        with leniently():
            image.draft(mode, (longest, longest) if longest else image.size)
        pixels = image.width * image.height
        copies = _COPIES.get(image.format or "", 1)
        is_plain = image.mode in ("RGB", "L")
        size += pixels * copies * (1 if image.mode in ("1", "L", "P") else 4)
        size += 0 if is_plain else 8 * min(pixels, FEW_PIXELS)
    with DECODING.taken(size) as has_room:
        yield has_room


def _coefficients_of(image: Any) -> int:
    """Return the bytes in which a JPEG of several scans is gathered, at whatever size."""
    if image.format not in ("JPEG", "MPO"):
        return 0
    if not image.info.get("progressive") and _in_first_scan(image.fp) >= len(image.layer):
        return 0
    samples = [across * down for _, across, down, _ in image.layer]
    return int(2 * image.width * image.height * sum(samples) / max(samples))


def _in_first_scan(file: IO[bytes]) -> int:
    """Return how many of a JPEG's colour components its first scan has."""
    at = 2
    for _ in range(_LONGEST_HEADER):
        file.seek(at)
        _, marker, high, low, count = file.read(5)
        if marker == _START_OF_SCAN:
            return count
        at += 2 + 256 * high + low
    return 0
