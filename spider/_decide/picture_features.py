"""The features of the picture model: of a picture, its file, its group and the site's others."""

from bisect import bisect_left
from collections import Counter, deque
from math import log
from statistics import fmean, median

from .._extract.summary import Features
from .._files.measured import Measured
from .._originals.sizes import bare_name, identity
from .._page.urls import file_name, names_media
from .candidates import PictureCandidate, PictureGroup, State, Visit
from .site import Site, folder_of, page_key
from .url_relations import likeness

_MOST_COMPARED = 1000  # of the latest files
_MOST_NAMESAKES, _MOST_COUNTED = 20, 4
SAME_PIXELS, _VERY_SAME_PIXELS = 0.95, 0.985
_REDUCED = 1.5  # a ratio of areas
_OF_NAMESAKES, _NO_DIFFERENCE, _ONLY_ENCODING = 8, 3, 1  # levels of grey
_ICON = 100  # pixels on the shorter side
_INHERITED = ("came_has_image", "came_in_dominant_cluster", "came_in_menu", "came_group_size")


class PictureFeatures:
    """Gives the features of a site's pictures, and compares each file with the others."""

    def __init__(self, site: Site) -> None:
        self._site = site
        self._measured: deque[PictureCandidate] = deque(maxlen=_MOST_COMPARED)
        self._latest: deque[PictureCandidate] = deque()
        self._by_name: dict[str, list[PictureCandidate]] = {}
        self._count = 0
        self._groups: dict[PictureGroup, Features] = {}
        self.refresh()

    def add(self, candidate: PictureCandidate) -> None:
        """Count a new picture, and remember it for a while by its name."""
        self._count += 1
        self._by_name.setdefault(bare_name(candidate.url), []).append(candidate)
        self._latest.append(candidate)
        if len(self._latest) > 2 * _MOST_COMPARED:
            name = bare_name(self._latest.popleft().url)
            del self._by_name[name][0]
            if not self._by_name[name]:
                del self._by_name[name]

    def add_file(self, candidate: PictureCandidate, file: Measured) -> None:
        """Compare a picture's file with the others, for second copies."""
        candidate.file = file
        candidate.visit.largest = max(candidate.visit.largest, file.area)
        candidate.group.measured.append(candidate)
        for other in self._measured:
            assert other.file
            if other.file.checksum == file.checksum and other.group is candidate.group:
                other.evidence["same_file_elsewhere"] = candidate.evidence[
                    "same_file_elsewhere"
                ] = 1
            elif other.file.area > file.area:
                _compare(smaller=candidate, larger=other)
            elif other.file.area < file.area:
                _compare(smaller=other, larger=candidate)
        self._measured.append(candidate)

    def refresh(self) -> None:
        """Work out what is usual on the site anew. Call it before scoring a batch."""
        measured = [(each, each.file) for each in self._measured if each.file and each.file.area]
        plausible = [(each, file) for each, file in measured if self._is_plausible(each, file)]
        plausible = plausible or measured
        self._plausible_on: dict[Visit, list[PictureCandidate]] = {}
        for each in sorted((each for each, _ in plausible), key=_order_of):
            self._plausible_on.setdefault(each.visit, []).append(each)
        self._plausible = max(len(plausible), 1)
        self._usual_area = median(file.area for _, file in plausible) if plausible else 1
        self._folders = Counter(folder_of(each.url) for each, _ in plausible)
        self._formats = Counter(file.suffix for _, file in plausible)
        self._sizes = Counter((file.width, file.height) for _, file in measured)
        self._groups = {}

    def of(self, candidate: PictureCandidate) -> Features:
        """Return all the features of a picture, with whatever has been measured so far."""
        if candidate.group not in self._groups:
            self._groups[candidate.group] = self._of_group(candidate.group)
        of_group = self._groups[candidate.group]
        found = candidate.picture.features | of_group | candidate.evidence
        found |= (
            self._of_pages(candidate) | self._of_link(candidate) | self._of_namesakes(candidate)
        )
        found |= self._of_neighbours(candidate)
        found["thumbnail_opens_film"] = "is_film" in found and "links_to_file" in found
        if candidate.file:
            found |= self._of_file(candidate, candidate.file)
            gives_nothing = "links_to_dead" in found or found.get("plausible_behind_link") == 0
            found["is_all_that_is_left"] = gives_nothing and not is_smaller_copy(candidate)
            found["over_group"] = found["size"] / (of_group.get("group_file_size", 0) + 1)
        return found

    def _is_plausible(self, candidate: PictureCandidate, file: Measured) -> bool:
        """Return True if a file is neither on most pages, nor an icon, nor a smaller copy."""
        site = self._site
        return (
            site.pictures_on_taken[candidate.url] <= max(2, site.pages_taken / 2)
            and min(file.width, file.height) > _ICON
            and candidate.evidence.get("likeness_to_larger", 0) < SAME_PIXELS
        )

    def _of_pages(self, candidate: PictureCandidate) -> Features:
        site, visit, url = self._site, candidate.visit, candidate.url
        on_taken = site.pictures_on_taken[url]
        on_others = site.pictures_on_read[url] - on_taken
        return {
            "site_is_read_out": site.is_read_out,
            "pages_taken": min(site.pages_taken, 10),
            "taken_pages_showing": on_taken,
            "share_of_taken_pages": on_taken / site.pages_taken,
            "other_pages_showing": on_others,
            "share_of_other_pages": on_others / max(site.pages_read - site.pages_taken, 1),
            "level": min(visit.level, 5),
            "page_pictures": visit.features.get("origin_pictures", 0),
            "page_tiles": visit.features.get("origin_tiles", 0),
            "page_files": visit.features.get("origin_files", 0),
            "page_prose": visit.features.get("origin_prose", 0),
            "page_has_stated_contents": visit.features.get("origin_has_stated_contents", 0),
            "page_button_tiles": visit.features.get("origin_button_tiles", 0),
            "page_is_offsite": visit.features.get("origin_is_offsite", 0),
            "page_url_depth": visit.features.get("origin_url_depth", 0),
            "page_links_taken": min(visit.taken_links, 6),
            "page_size": visit.largest**0.5,
            "files_in_folder": self._folders[folder_of(url)],
            "share_in_folder": self._folders[folder_of(url)] / self._plausible,
            "named_in_folder": site.folders[folder_of(url)] / self._count,
            "usual_size": self._usual_area**0.5,
        } | {name: visit.features.get(name, 0) for name in _INHERITED}

    def _of_link(self, candidate: PictureCandidate) -> Features:
        """Return what has become of the page that a picture leads to."""
        link = candidate.picture.link
        if not link or (names_media(link) and link == candidate.url):
            return {}
        leading = self._site.leading_to.get(key := page_key(link))
        if not self._site.is_taken[key]:
            has_page = leading is not None and "is_probed" in leading.evidence
            return {
                "links_to_rejected"
                if has_page
                else "links_to_dead"
                if leading
                else "links_to_unread": 1
            }
        if not (leading and leading.visit):
            return {"links_to_taken": 1}
        behind = leading.visit
        found: Features = {
            "links_to_taken": 1,
            "links_upward": behind.level <= candidate.visit.level,
            "plausible_behind_link": min(len(self._plausible_on.get(behind, ())), _MOST_COUNTED),
            "size_behind_link": behind.largest**0.5,
            "pictures_behind_link": behind.features.get("origin_pictures", 0),
            "tiles_behind_link": behind.features.get("origin_tiles", 0),
            "name_behind_link": leading.evidence.get("thumbnail_name", 0),
        }
        if candidate.file:
            found["larger_behind_link"] = (behind.largest / (candidate.file.area + 1)) ** 0.5
        return found

    def _of_neighbours(self, candidate: PictureCandidate) -> Features:
        """Return how a picture stands among its page's plausible ones, of whatever group."""
        own = self._plausible_on.get(candidate.visit, [])
        at = bisect_left(own, candidate.picture.order, key=_order_of)
        before = own[max(at - 1, 0) : at]
        after = [c for c in own[at : at + 2] if c is not candidate]
        neighbours = before + after[:1]
        return {
            "plausible_before": min(at, _MOST_COUNTED),
            "plausible_after": min(len(own) - at - (candidate in own[at : at + 1]), _MOST_COUNTED),
            "neighbours_in_folder": sum(
                folder_of(c.url) == folder_of(candidate.url) for c in neighbours
            ),
            "name_like_neighbours": max(
                (likeness(file_name(c.url), file_name(candidate.url)) for c in neighbours),
                default=0,
            ),
            "distance_to_neighbour": min(
                (abs(_order_of(c) - _order_of(candidate)) for c in neighbours), default=0
            ),
        }

    def _of_namesakes(self, candidate: PictureCandidate) -> Features:
        """Return what is known of the other pictures with this one's name."""
        file, found = candidate.file, Features()
        for other in self._by_name.get(bare_name(candidate.url), [])[-_MOST_NAMESAKES:]:
            if other is candidate:
                continue
            found["namesakes"] = found.get("namesakes", 0) + 1
            is_larger = other.file is not None and other.file.area > (file.area if file else 0)
            if identity(other.url) == identity(candidate.url):
                found["same_but_for_size"] = max(found.get("same_but_for_size", 0), 1 + is_larger)
            if other.file and is_larger:
                found["has_larger_namesake"] = 1
                if file and file.sketch and other.file.sketch:
                    alike = other.file.sketch.likeness(file.sketch)
                    found["likeness_to_namesake"] = max(found.get("likeness_to_namesake", 0), alike)
        return found

    def _of_file(self, candidate: PictureCandidate, file: Measured) -> Features:
        area, stated = max(file.area, 1), candidate.picture.shown_size[0]
        return {
            "is_measured": 1,
            "size": area**0.5,
            "shorter_side": min(file.width, file.height),
            "elongation": abs(log((file.width or 1) / (file.height or 1))),
            "is_wide": file.width > file.height,
            "flatness": file.flatness,
            "colourfulness": file.colourfulness,
            "transparency": file.transparency,
            "is_jpeg": file.suffix == "jpg",
            "format_share": self._formats[file.suffix] / self._plausible,
            "same_size_share": self._sizes[file.width, file.height] / len(self._measured),
            "over_usual": (area / self._usual_area) ** 0.5,
            "over_page": (area / max(candidate.visit.largest, 1)) ** 0.5,
            "over_stated": file.width / stated if stated else 0,
        }

    def _of_group(self, group: PictureGroup) -> Features:
        found: Features = {
            "group_pictures": group.size,
            "group_share": group.size / self._count,
            "group_pictures_a_page": group.size / group.pages,
            "group_page_share": group.pages / self._site.pages_taken,
        }
        members = [(each, each.file) for each in group.measured if each.file]
        if not members:
            return found
        alike = [each.evidence.get("likeness_to_larger", 0) for each, _ in members]
        size = median(file.area for _, file in members) ** 0.5
        pages = fmean(self._site.pictures_on_read[each.url] for each, _ in members)
        return found | {
            "group_file_size": size,
            "group_over_usual": size / self._usual_area**0.5,
            "group_flatness": fmean(file.flatness for _, file in members),
            "group_transparency": fmean(file.transparency for _, file in members),
            "group_in_usual_folders": fmean(
                self._folders[folder_of(each.url)] for each, _ in members
            )
            / self._plausible,
            "group_jpegs": fmean(file.suffix == "jpg" for _, file in members),
            "group_likeness_to_larger": fmean(alike),
            "group_copies": fmean(value > SAME_PIXELS for value in alike),
            "group_on_pages": pages / self._site.pages_read,
        }

    def has_namesake_beside(self, candidate: PictureCandidate) -> bool:
        """Return True if another group on a picture's page has one of the same name."""
        namesakes = self._by_name.get(bare_name(candidate.url), [])[-_MOST_NAMESAKES:]
        return any(_stand_side_by_side(candidate, other) for other in namesakes)

    def repeats_a_taken_one(self, candidate: PictureCandidate) -> bool:
        """Return True if a taken file is this picture again, larger or in another encoding."""
        taken = (other for other in self._measured if other.state is State.TAKEN)
        return candidate.file is not None and any(_repeats(candidate, other) for other in taken)

    def is_copy_of_taken(self, file: Measured) -> bool:
        """Return True if a taken file has the same pixels, and at least as many."""
        taken = (each.file for each in self._measured if each.state is State.TAKEN)
        return any(is_copy(file, other) for other in taken if other)


def is_smaller_copy(candidate: PictureCandidate) -> bool:
    """Return True if a larger file has the same pixels as a picture's."""
    return candidate.evidence.get("likeness_to_larger", 0) > SAME_PIXELS


def is_copy(file: Measured, larger: Measured) -> bool:
    """Return True if another file has the same pixels, and at least as many."""
    if not (file.sketch and larger.sketch) or larger.area < file.area:
        return file.checksum == larger.checksum
    alike = larger.sketch.likeness(file.sketch)
    if larger.area > _REDUCED * file.area:
        return alike > _VERY_SAME_PIXELS
    # Two shots of a series have one size too.
    return alike > _VERY_SAME_PIXELS and larger.sketch.difference(file.sketch) < _NO_DIFFERENCE


def _order_of(candidate: PictureCandidate) -> int:
    return candidate.picture.order


def _repeats(candidate: PictureCandidate, other: PictureCandidate) -> bool:
    """Return True for the same pixels, with a sign that they are not just two shots of a series."""
    file, larger = candidate.file, other.file
    if not (file and file.sketch and larger and larger.sketch) or larger.area < file.area:
        return False
    if larger.checksum == file.checksum:
        return _is_second_link(candidate, other)
    if larger.sketch.likeness(file.sketch) < _VERY_SAME_PIXELS:
        return False
    # An arrow beside a picture makes no thumbnail of it, unless it is much the smaller too.
    is_linked = "links_to_page" in candidate.picture.features or larger.area > _REDUCED * file.area
    is_its_tile = is_linked and page_key(candidate.picture.link) == page_key(other.visit.page.url)
    difference = larger.sketch.difference(file.sketch)
    is_reduced = larger.area > _REDUCED * file.area and difference < _NO_DIFFERENCE
    # A series stands in one group, and a grid with a slider of the same pictures in two.
    is_beside = _stand_side_by_side(candidate, other)
    if is_beside and identity(candidate.url) == identity(other.url) and difference < _OF_NAMESAKES:
        return True
    is_namesake = bare_name(candidate.url) == bare_name(other.url)
    is_elsewhere_too = is_namesake and candidate.group is not other.group
    is_shown_again = (is_beside or is_elsewhere_too) and difference < _ONLY_ENCODING
    is_converted = larger.suffix != file.suffix and difference < _OF_NAMESAKES
    is_recoded = larger.area == file.area and (is_converted or is_shown_again)
    return is_its_tile or is_reduced or is_recoded


def _stand_side_by_side(candidate: PictureCandidate, other: PictureCandidate) -> bool:
    """Return True for two pictures of one page that are in different groups."""
    return other.visit is candidate.visit and other.group is not candidate.group


def _is_second_link(candidate: PictureCandidate, other: PictureCandidate) -> bool:
    """Return True if one page has led to both files, as by a thumbnail and by a name below it."""
    one, another = candidate.visit, other.visit
    are_files = one.page.is_file and another.page.is_file
    return are_files and one.parent is another.parent and candidate.group is not other.group


def _compare(smaller: PictureCandidate, larger: PictureCandidate) -> None:
    """Note in both candidates how alike their files are, if no other pair was more so."""
    assert smaller.file
    assert larger.file
    small, large = smaller.file.sketch, larger.file.sketch
    if not (small and large):
        return
    alike = large.likeness(small)
    if alike > smaller.evidence.get("likeness_to_larger", 0):
        smaller.evidence["likeness_to_larger"] = alike
        smaller.evidence["larger_by"] = (larger.file.area / smaller.file.area) ** 0.5
        smaller.evidence["difference_to_larger"] = large.difference(small)
        smaller.evidence["larger_is_in_group"] = larger.group is smaller.group
    if alike > larger.evidence.get("likeness_to_smaller", 0):
        larger.evidence["likeness_to_smaller"] = alike
