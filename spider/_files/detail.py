"""Whether the larger of two files of one picture has more in it, or is only an enlargement."""

import io
from typing import IO, Any

from PIL import Image, ImageChops, ImageStat

from .decoding import leniently, opened, orientation_of, room_to_decode

_PATCH, _SMOOTH, _OF_AN_ENLARGEMENT = 512, 1.5, 0.3
_BLOCK, _OFF_THE_GRID = 8, 3  # pixels of JPEG
_ON_ITS_GRID, _NEARER_THAN_ITS_SOURCE = 0.85, 0.95
_LANCZOS, _TURN = Image.Resampling.LANCZOS, Image.Transpose
# What takes an upright picture back to how a file of each Exif orientation stores it.
_AS_STORED = {3: _TURN.ROTATE_180, 6: _TURN.ROTATE_90, 8: _TURN.ROTATE_270}


def has_more_detail(large: IO[bytes], small: IO[bytes]) -> bool | None:
    """Return whether the further pixels hold anything, or None if that cannot be told.

    A photograph loses about as much each time that it is reduced. An enlargement loses next to
    nothing the first time, unless the noise of its own encoding hides that.
    """
    with leniently():
        larger, smaller = opened(large), opened(small)
        with room_to_decode(larger, smaller, mode="L") as has_room:
            if not has_room:
                return None
            turn = None if orientation_of(larger) else _AS_STORED.get(orientation_of(smaller))
            larger = larger if turn is None else larger.transpose(turn)
            if _shows_blocks_of(larger, smaller):
                return False
            factor, side = max(larger.size) / max(smaller.size), min(_PATCH, *smaller.size)
            beyond, within = _loss(larger, side * factor, factor), _loss(smaller, side, factor)
        return beyond > _OF_AN_ENLARGEMENT * within if within > _SMOOTH else None
    return None


def _shows_blocks_of(large: Image.Image, small: Any) -> bool:
    """Return True if a picture was made from a smaller JPEG, as it bears that one's errors.

    Reduced again, it is closer to that JPEG than the JPEG's own source can have been, or it
    suffers less from the same encoding on the same grid of blocks than beside it.
    """
    if small.format not in ("JPEG", "MPO"):
        return False
    width, height = (min(side, 2 * _PATCH) for side in small.size)
    left, top = (
        (small.width - width) // 2 // _BLOCK * _BLOCK,
        (small.height - height) // 2 // _BLOCK * _BLOCK,
    )
    across, down = large.width / small.width, large.height / small.height
    box = (
        left * across,
        top * down,
        min((left + width) * across, large.width),
        min((top + height) * down, large.height),
    )
    reduced = large.resize((width, height), _LANCZOS, box).convert("L")
    own = small.crop((left, top, left + width, top + height)).convert("L")
    table = small.quantization[0]
    usual = _error_of_encoding(reduced.crop((_OFF_THE_GRID, _OFF_THE_GRID, width, height)), table)
    is_on_grid = _error_of_encoding(reduced, table) < _ON_ITS_GRID * usual
    return is_on_grid or _apart(reduced, own) < _NEARER_THAN_ITS_SOURCE * usual


def _error_of_encoding(grey: Image.Image, table: list[int]) -> float:
    grey.save(content := io.BytesIO(), "JPEG", qtables=[table])
    return _apart(grey, Image.open(content))


def _loss(image: Image.Image, side: float, factor: float) -> float:
    """Return the levels of grey lost when a square in the middle is reduced and enlarged again."""
    left, top = (image.width - side) / 2, (image.height - side) / 2
    patch = image.crop((left, top, left + side, top + side)).convert("L")
    fewer = patch.resize((round(side / factor),) * 2, _LANCZOS)
    return _apart(patch, fewer.resize(patch.size, _LANCZOS))


def _apart(one: Image.Image, other: Image.Image) -> float:
    return float(ImageStat.Stat(ImageChops.difference(one, other)).mean[0])
