"""Which of a picture's files is best. The most pixels win, but for a few reasons."""

from .._files.download import Download
from .._page.mentions import Variant
from .guesses import ASKED_WIDTH, ENLARGED, is_made_from
from .order import LINKED
from .sizes import is_thumbnail, stated_width

_TEASER = 200  # pixels on the longer side, up to which an animation is only a preview
_TOO_NEAR_TO_TELL = 1.15
_LEAST_OF_CROP = 0.25

Fetched = tuple[Variant, Download]


def best_of(files: dict[Variant, Download]) -> list[Variant]:
    """Return the best, then any that are as good. Of equals, the first that is given leads."""
    worth = {copy: _pixels(copy, file, files) for copy, file in files.items()}
    best, *others = sorted(files, key=lambda copy: (-worth[copy], copy.trust == "guess"))
    equals = []
    for copy in others:
        if files[copy].checksum == files[best].checksum:
            equals.append(copy)
        elif _is_better((copy, files[copy]), than=(best, files[best])):
            best, equals = copy, []
        elif worth[copy] == worth[best] and not is_made_from(copy.url, best.url):
            equals.append(copy)
    return [best, *(copy for copy in equals if copy.trust != "guess")]


def _pixels(copy: Variant, file: Download, files: dict[Variant, Download]) -> float:
    """Return a file's number of pixels.

    Films, SVG and camera files cannot be measured; there the page's word counts.
    """
    if file.area:
        return file.area
    smaller = (other.area + 1 for other in files.values() if file.may_enlarge(other))
    return max(((copy.expected + 1) ** 2, *smaller))


def _is_better(smaller: Fetched, than: Fetched) -> bool:
    (copy, file), (other, larger) = smaller, than
    if file.format.is_camera_file or larger.format.is_camera_file:
        return file.format.is_camera_file and copy.expected >= min(other.expected, LINKED)
    if not (file.area and larger.area):
        return False
    if file.is_animated != larger.is_animated:
        is_preview = max(file.width, file.height) <= _TEASER
        return file.is_animated and not is_preview and bool(file.resembles(larger))
    is_source = is_made_from(other.url, copy.url)
    if is_source and file.area == larger.area:
        return True
    is_as_ordered = stated_width(other.url) in (larger.width, larger.height)
    if not larger.has_shape_of(file):
        is_ample = file.area >= _LEAST_OF_CROP * larger.area and not is_thumbnail(copy.url)
        return (is_source or is_as_ordered) and is_ample and larger.is_cropped_from(file)
    if other.source.endswith(ENLARGED) and max(larger.width, larger.height) >= ASKED_WIDTH:
        return copy.trust == "guess" or larger.has_more_detail(file) is not True
    is_upload = is_source and (is_as_ordered or copy.trust == "guess")
    if not (is_upload or (is_as_ordered and copy.expected >= LINKED)):
        return False
    is_near = larger.width < _TOO_NEAR_TO_TELL * file.width
    return is_near or larger.has_more_detail(file) is False
