"""What Pillow can tell of a picture: its size, and whether another is the same."""

import io
from collections.abc import Generator
from contextlib import closing
from itertools import chain, islice
from math import isqrt
from mmap import mmap
from statistics import StatisticsError, correlation, fmean
from typing import IO, cast

from PIL import Image, ImageChops, ImageOps, ImageStat, TiffImagePlugin

from .decoding import FEW_PIXELS, leniently, opened, orientation_of, room_to_decode

_SIDEWAYS = (5, 6, 7, 8)  # orientations
# Against decompression bombs. A JPEG is decoded at an eighth of its size, so it may be larger.
_MOST_PIXELS = 64_000_000
_SKETCH, _GRID = 96, (12, 12)
_ANIMATED_FORMATS = ("GIF", "WEBP", "PNG", "AVIF")
_FRAMES = (0, 1, 2, 3, 4, 6, 8, 12, 16, 24, 32, 48, 64)  # that are looked at
_BLANK = 0.85  # the share of one shade
_CROPS = (0.5, 0.0, 1.0, 0.25, 0.75)
_IS_REDUCED, _MAKE, _DNG_VERSION = 254, 271, 50706  # TIFF tags
_CAMERA_SUFFIXES = {"NIKON": "nef", "SONY": "arw"}


def dimensions(file: IO[bytes]) -> tuple[int, int]:
    """Return a picture's size as displayed, from its header; zeros where Pillow cannot tell."""
    size = (0, 0)
    with leniently():
        image = opened(file)
        size = image.size
        if orientation_of(image) in _SIDEWAYS:
            return size[1], size[0]
    return size


def lacks_strips(tiff: bytes | mmap) -> bool:
    """Return whether a TIFF ends before its directory does, or before the last of its strips or
    tiles.
    """
    with leniently():
        file = io.BytesIO(tiff) if isinstance(tiff, bytes) else cast(IO[bytes], tiff)
        tags = opened(file).tag_v2  # type: ignore[attr-defined]
        starts, sizes = (tags.get(273) or tags[324]), (tags.get(279) or tags[325])
        return bool(
            max(start + size for start, size in zip(starts, sizes, strict=True)) > len(tiff)
        )
    return True


def camera_suffix(tiff: bytes) -> str:
    """Return the suffix of a camera's file, which begins with a preview; "" for a plain TIFF."""
    with leniently():
        file = io.BytesIO(tiff)
        tags = TiffImagePlugin.ImageFileDirectory_v2(file.read(8))
        file.seek(tags.next)
        tags.load(file)
        if _DNG_VERSION in tags:
            return "dng"
        if tags.get(_IS_REDUCED) == 1:
            return _CAMERA_SUFFIXES.get(tags[_MAKE].split()[0], "")
    return ""


def reduced(file: IO[bytes], longest: int = _SKETCH) -> Image.Image | None:
    """Return a small, upright copy on white, or None if the file cannot be decoded."""
    image = reduced_with_alpha(file, longest)
    return image and on_white(image)


def reduced_with_alpha(file: IO[bytes], longest: int = _SKETCH) -> Image.Image | None:
    """Return a small, upright copy in RGBA, or None if the file cannot be decoded.

    An animation may open with a blank or a title card, so its first frame that is neither counts.
    """
    with closing(frames_of(file, longest)) as frames:
        opening = list(islice(frames, 2))
        for frame in chain(opening, frames) if len(opening) > 1 else ():
            if looks_of(on_white(frame), _GRID[0])[2] < _BLANK:
                return frame
    return opening[0] if opening else None


def frames_of(file: IO[bytes], longest: int = _SKETCH) -> Generator[Image.Image, None, None]:
    """Yield small, upright copies in RGBA: one of a still, and some of an animation's frames."""
    image = None
    with leniently():
        image = opened(file)
    if image is None:
        return
    with room_to_decode(image, mode="RGB", longest=longest) as has_room:
        for number in _FRAMES if has_room else ():
            if (number + 1) * image.width * image.height > _MOST_PIXELS:
                return
            if not (frame := _frame(image, number, longest)):
                return
            yield frame


def _frame(image: Image.Image, number: int, longest: int) -> Image.Image | None:
    with leniently():
        if number and image.format not in _ANIMATED_FORMATS:
            return None
        image.seek(number)
        pixels = image.width * image.height
        if pixels > FEW_PIXELS and image.mode not in ("RGB", "L"):  # a conversion would copy it all
            step = isqrt(pixels // FEW_PIXELS) + 1
            fewer = max(image.width // step, 1), max(image.height // step, 1)
            image = image.resize(fewer, Image.Resampling.NEAREST)
        if image.mode.startswith(("I", "F")):
            image = _as_8_bits(image)
        elif image.mode not in ("RGB", "L"):
            image = image.convert("RGBA")
        elif getattr(image, "is_animated", False):
            image = image.copy()  # later frames are drawn over this one
        image.thumbnail((longest, longest))
        return ImageOps.exif_transpose(image).convert("RGBA")
    return None


def on_white(image: Image.Image) -> Image.Image:
    """Return an RGBA picture as it looks on a white page."""
    return _on(image, (255, 255, 255))


def on_grounds_of(image: Image.Image, preview: Image.Image) -> list[Image.Image]:
    """Return an RGBA picture on black, and on the colour that a preview has where it is clear."""
    clear = (
        ImageOps.invert(image.getchannel("A")).resize(preview.size).point(lambda a: 255 * (a > 250))
    )
    ground = ImageStat.Stat(preview, clear).median if clear.getbbox() else (0, 0, 0)
    return [_on(image, colour) for colour in {(0, 0, 0), tuple(ground)}]


def _on(image: Image.Image, colour: tuple[int, ...]) -> Image.Image:
    return Image.alpha_composite(Image.new("RGBA", image.size, colour), image).convert("RGB")


def transparency_of(image: Image.Image) -> float:
    """Return the share of an RGBA picture's pixels that are more clear than not."""
    return sum(image.getchannel("A").histogram()[:128]) / (image.width * image.height)


def looks_of(sketch: Image.Image, side: int) -> tuple[bytes, float, float]:
    """Return a sketch's grey levels in a square, its colourfulness, and its flatness."""
    square = sketch.resize((side, side), Image.Resampling.BOX)
    grey = square.convert("L")
    colourfulness = fmean(ImageStat.Stat(ImageChops.difference(square, grey.convert("RGB"))).mean)
    levels = grey.histogram()
    commonest = max(sum(levels[at : at + 16]) for at in range(0, 256, 16))
    return grey.tobytes(), colourfulness, commonest / side**2


def _as_8_bits(image: Image.Image) -> Image.Image:
    """Return a picture in 8 bits, as Pillow would clip deeper samples to white."""
    deep = image.convert("F" if image.mode == "F" else "I")
    brightest = cast("float", deep.getextrema()[1])
    white = 65535 if image.mode.startswith("I;16") or 255 < brightest < 65536 else brightest or 1
    return deep.point(lambda value: value * (255 / white)).convert("L")


def resemble(one: Image.Image, other: Image.Image) -> bool:
    """Return whether one is the other resized, turned, or cropped to another shape as thumbnails
    are.
    """
    if any(_match(one.rotate(turn, expand=True), other) for turn in (0, 90, 180, 270)):
        return True
    if abs(one.width / one.height - other.width / other.height) < 0.05:
        return False
    return is_part(one, other) or is_part(other, one)


def is_part(part: Image.Image, whole: Image.Image) -> bool:
    return any(_match(ImageOps.fit(whole, part.size, centering=(at, at)), part) for at in _CROPS)


def is_animated(file: IO[bytes]) -> bool:
    with leniently():
        return bool(getattr(opened(file), "is_animated", False))
    return False


def _match(one: Image.Image, other: Image.Image) -> bool:
    """Close in colour and, unless both are plain, alike in where they are light and dark."""
    grids = [image.resize(_GRID, Image.Resampling.BOX) for image in (one, other)]
    apart = fmean(abs(a - b) for a, b in zip(grids[0].tobytes(), grids[1].tobytes(), strict=True))
    greys = [list(grid.convert("L").tobytes()) for grid in grids]
    if max(max(grey) - min(grey) for grey in greys) < 12:
        return apart < 4
    try:
        return apart < 20 and correlation(*greys) > 0.9
    except StatisticsError:
        return False
