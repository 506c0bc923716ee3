"""Which of a picture's files is best. The most pixels win, but for a few reasons."""

from .._files.download import Download
from .._page.mentions import Variant
from .guesses import ASKED_WIDTH, ENLARGED, ends_the_search, is_made_from, is_styled
from .order import LINKED
from .sizes import is_thumbnail, stated_width

_TEASER = 200  # pixels on the longer side, up to which an animation is only a preview
_TOO_NEAR_TO_TELL = 1.15
_LEAST_OF_CROP = 0.25

Fetched = tuple[Variant, Download]


def best_of(files: dict[Variant, Download]) -> list[Variant]:
    """Return the best, then any that are as good. Of equals, the first that is given leads."""
    worth = {variant: _pixels(variant, file, files) for variant, file in files.items()}
    best, *others = sorted(files, key=lambda variant: (-worth[variant], variant.trust == "guess"))
    equals = []
    for variant in others:
        if files[variant].checksum == files[best].checksum:
            equals.append(variant)
        elif _is_better((variant, files[variant]), than=(best, files[best])):
            best, equals = variant, []
        elif worth[variant] == worth[best] and not is_made_from(variant.url, best.url):
            equals.append(variant)
    return [best, *(variant for variant in equals if variant.trust != "guess")]


def _pixels(variant: Variant, file: Download, files: dict[Variant, Download]) -> float:
    """Return a file's number of pixels.

    Films, SVG and camera files cannot be measured; there the page's word counts.
    """
    if file.area:
        return file.area
    smaller = (other.area + 1 for other in files.values() if file.may_enlarge(other))
    return max(((variant.expected + 1) ** 2, *smaller))


def _is_better(smaller: Fetched, than: Fetched) -> bool:
    (variant, file), (other, larger) = smaller, than
    if file.format.is_camera_file or larger.format.is_camera_file:
        return file.format.is_camera_file and variant.expected >= min(other.expected, LINKED)
    if not (file.area and larger.area):
        return False
    if file.is_animated != larger.is_animated:
        is_preview = max(file.width, file.height) <= _TEASER
        return file.is_animated and not is_preview and bool(file.resembles(larger))
    is_source = is_made_from(other.url, variant.url)
    if is_source and file.area == larger.area:
        return True
    is_as_ordered = stated_width(other.url) in (larger.width, larger.height)
    if not larger.has_shape_of(file):
        is_ample = file.area >= _LEAST_OF_CROP * larger.area and not is_thumbnail(variant.url)
        # A thumbnail with margins has the whole picture in it too, but is smaller either way.
        may_be_source = is_source and (file.width >= larger.width or file.height >= larger.height)
        return (may_be_source or is_as_ordered) and is_ample and larger.is_cropped_from(file)
    if other.source.endswith(ENLARGED) and max(larger.width, larger.height) >= ASKED_WIDTH:
        return variant.trust == "guess" or larger.has_more_detail(file) is not True
    is_upload = is_source and (is_as_ordered or variant.trust == "guess")
    if not (is_upload or (is_as_ordered and variant.expected >= LINKED)):
        return False
    is_near = larger.width < _TOO_NEAR_TO_TELL * file.width
    if is_near or (has_more := larger.has_more_detail(file)) is False:
        return True
    # A plain URL may give a default size, but what a resizer reads is the upload.
    return has_more is None and is_source and (ends_the_search(variant) or is_styled(other.url))
