"""Which of the pictures that a walk has not taken are worth showing to the user."""

from collections import Counter
from collections.abc import Callable, Container, Iterable
from dataclasses import dataclass, replace

from .._extract.summary import BOILERPLATE, Link, PageSummary, Picture
from .._files.measured import Measured
from .._originals.order import SMALL
from .._originals.sizes import bare_name, identity, is_thumbnail, names_ornament
from .._page import links
from .._page.mentions import Variant
from .._page.urls import names_film, split
from .candidates import Candidate, LinkCandidate, PictureCandidate
from .probes import SAMPLES
from .single_page import chances_of
from .site import Site, is_tile, page_key, url_of

_ICON, _CONTENT = 32, 70  # pixels on the shorter side, and across
_COVER = 400  # pixels across, up to which a picture on a link to a taken page only stands for it
_SHOWN_LARGE = 200  # pixels
_OF_DECORATION = frozenset(
    "url_says_icon in_advert url_says_logo label_says_logo links_home url_is_home near_logo".split()
)
_ROW = 3  # pictures
_UNCOMMON = 10  # letters of a name
_POSSIBLE, _LIKELY = 0.05, 0.5  # a picture's chances by its page alone
_NOT_UNLIKELY = 0.1  # its chance in a crawl


@dataclass(eq=False)
class LeftPicture:
    """A picture that was not taken, with the page that names it."""

    picture: Picture
    page: PageSummary
    link: str = ""  # the page to take for it, where it is only that page's thumbnail
    is_probed: bool = False
    file: Measured | None = None
    is_own: bool = False  # a model finds it a picture in its own right, whatever its link or name
    way: tuple[Link, ...] = ()  # the links that lead to it from its entry's own page
    found_by: Candidate | None = None  # itself, or the link to its entry's own page

    @property
    def url(self) -> str:
        return url_of(self.picture)

    @property
    def is_dead(self) -> bool:
        return self.is_probed and not (self.file or names_film(self.url))

    def give_up_its_link(self) -> None:
        """Let the next of its size variants stand for it, if there is one."""
        others = [variant for variant in self.picture.variants if variant.url != self.url]
        if others and self.picture.link == self.url:
            self.picture, self.is_probed = replace(self.picture, variants=others, link=""), False

    def working_source(self) -> str:
        """Return the source of the size variant that has given its file, or ""."""
        sources = (v.source for v in self.picture.variants if self.file and v.url == self.file.url)
        return next(sources, "")

    def start_at(self, sources: Container[str]) -> None:
        """Leave out the size variants that stand before the first from one of some sources."""
        variants = self.picture.variants
        if at := next((at for at, v in enumerate(variants) if v.source in sources), 0):
            self.picture = replace(self.picture, variants=variants[at:])

    @classmethod
    def of(cls, candidate: PictureCandidate) -> "LeftPicture":
        left = cls(candidate.picture, candidate.visit.page, "", candidate.is_probed, candidate.file)
        left.is_own, left.found_by = candidate.chance >= _NOT_UNLIKELY, candidate
        return left

    @classmethod
    def on(cls, unread: LinkCandidate) -> "LeftPicture":
        """Return the thumbnail of a link whose page was not read."""
        link = unread.link
        variants = [Variant("img@src", link.thumbnail, SMALL, "shown")]
        features = link.features | ({"url_says_icon": 1} if names_ornament(link.thumbnail) else {})
        picture = Picture(variants, link.group, link.order, features, link.title, link=link.url)
        picture.shown = link.thumbnail
        picture.shown_size = int(link.features.get("image_width", 0)), 0
        return cls(picture, unread.origin.page, link.url, found_by=unread)


class LeftPictures:
    """Tells content from icons, dead files and copies of what is taken."""

    def __init__(
        self, site: Site, is_copy: Callable[[Measured], bool], excluded: Container[str]
    ) -> None:
        """`is_copy` says whether a file shows a taken picture, and is no larger.

        `excluded` has the pages that another walk sees to.
        """
        self._site, self.is_copy, self._excluded = site, is_copy, excluded

    def on_page(self, page: PageSummary) -> list[LeftPicture]:
        """Return the pictures in the content of a rejected page, less those that are known."""
        site, chances = self._site, dict(zip(page.pictures, chances_of(page), strict=True))
        found = []
        for picture in site.own_pictures(page):
            left = LeftPicture(picture, page, is_own=chances[picture] >= _LIKELY)
            is_in_content = is_tile(picture) and BOILERPLATE.isdisjoint(picture.features)
            is_listed = is_tile(picture) and "in_dominant_cluster" in picture.features
            if is_listed and "links_offsite" not in picture.features:
                left.link, left.is_own = picture.link, False
            elif not (is_in_content or chances[picture] >= _POSSIBLE):
                continue
            if left.is_own or not site.pictures_on_taken[left.url]:
                found.append(left)
        return [each for each in found if not site.taken_files[each.url]]

    def worth_showing(self, pictures: Iterable[LeftPicture]) -> list[LeftPicture]:
        """Return the pictures of content. One that is not measured is judged as its group's are."""
        verdicts = {each: self.is_content(each) for each in pictures}
        probed = [each for each in verdicts if each.is_probed]
        probes = Counter(each.picture.group for each in probed)
        hopeless = {group for group, count in probes.items() if count >= SAMPLES}
        hopeless -= {each.picture.group for each in probed if verdicts[each]}
        # Where those that looked like copies or logos have proved to be none, so may the others.
        votes = Counter[str]()
        for each in filter(self._is_hidden_by_a_guess, probed):
            votes[each.picture.group] += 1 if verdicts[each] else -1
        for each in verdicts:
            if votes[each.picture.group] > 1 and not each.is_probed:
                verdicts[each] = verdicts[each] or self._is_hidden_by_a_guess(each)
        return [each for each in verdicts if verdicts[each] and each.picture.group not in hopeless]

    def hidden_unseen(self, pictures: list[LeftPicture]) -> list[LeftPicture]:
        """Return the unmeasured pictures that are not shown, and that may be content after all."""
        shown = set(self.worth_showing(pictures))
        return [
            each
            for each in pictures
            if not (each in shown or each.is_probed or each.link or self.is_third_partys(each))
            if not _is_small(each) and (self._is_hidden_by_a_guess(each) or self.is_content(each))
        ]

    def is_content(self, left: LeftPicture) -> bool:
        """Return False for what is known to be dead, an icon or a copy of a taken picture."""
        if self._is_taken(left):
            return False
        if (file := left.file) is None:
            return not (left.is_dead or self._is_decoration(left) or self._seems_a_copy(left))
        least = _COVER if self._is_cover(left) else _CONTENT
        is_large = min(file.width, file.height) > _ICON and file.area > least**2
        is_drawing = not file.area and not self._is_decoration(left)
        return (is_large or is_drawing) and not self.is_copy(file)

    def is_third_partys(self, left: LeftPicture) -> bool:
        """Return True for a picture on a host that has given the gallery nothing."""
        is_offsite = links.is_offsite(left.url, left.page.url)
        return is_offsite and split(left.url)[0] not in self._site.hosts_of_taken

    def _is_hidden_by_a_guess(self, left: LeftPicture) -> bool:
        """Return True if only a picture's link or its name says that it is no content.

        A comic's picture links to a taken page, and a designer's work may be called "logo".
        """
        if self._is_taken(left):
            return False
        return _stands_like_content(left) if self._is_decoration(left) else self._seems_a_copy(left)

    def _is_taken(self, left: LeftPicture) -> bool:
        return any(self._site.taken_files[variant.url] for variant in left.picture.variants)

    def _seems_a_copy(self, left: LeftPicture) -> bool:
        """Return True if a picture's URL or its link says that it is a taken one again."""
        return self._site.taken_files[identity(left.url)] > 0 or self._is_cover(left)

    def _is_decoration(self, left: LeftPicture) -> bool:
        """Return True if the markup shows an icon, a logo or an ad, which is not even fetched."""
        said, stated = left.picture.features, max(left.picture.shown_size)
        if 0 < stated <= _ICON or ("in_advert" in said and self.is_third_partys(left)):
            return True
        return not (left.is_own or stated >= _SHOWN_LARGE or _OF_DECORATION.isdisjoint(said))

    def _is_cover(self, left: LeftPicture) -> bool:
        """Return True for a thumbnail of a taken page, by its link or by its uncommon name."""
        if left.is_own or not is_tile(left.picture):
            return False
        site, link, name = self._site, left.picture.link, bare_name(left.url)
        is_elsewhere = not site.pictures_on_taken[left.url]
        is_namesake = is_elsewhere and len(name) >= _UNCOMMON and site.names_on_taken[name]
        return bool(is_namesake or site.is_taken[page_key(link)] or link in self._excluded)


def _stands_like_content(left: LeftPicture) -> bool:
    """Return True for a JPEG, or one of a row of pictures, outside its page's boilerplate."""
    said = left.picture.features
    is_like_content = "suffix_is_jpeg" in said or said.get("group_size", 0) >= _ROW
    return is_like_content and BOILERPLATE.isdisjoint(said) and not _is_small(left)


def _is_small(left: LeftPicture) -> bool:
    """Return True if a picture's best file is a thumbnail, by its name or its stated size."""
    is_shown_small = 0 < max(left.picture.shown_size) < _SHOWN_LARGE
    return is_thumbnail(left.url) or (is_shown_small and left.url == left.picture.shown)
