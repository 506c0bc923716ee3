"""The few rules that stand above the models. All else is theirs to decide."""

from collections.abc import Container
from dataclasses import dataclass, field

from .._actions.urls import is_unfit_for_a_guess
from .._extract.summary import BOILERPLATE, Link, PageSummary, Picture
from .._originals.order import best_named
from .._originals.sizes import same_name
from .._page import links
from .._page.series import counter
from .._page.spellings import is_sent_away
from .._page.urls import names_media, split, suffix_of
from .._patterns import AnyOf
from .candidates import Failed, LinkCandidate, PictureCandidate, Visit
from .corrections import Corrections

NEXT_PAGE = "it is the next page of a list that was taken"
STATED = "its page's format lists it"
CHOSEN = "your flags have chosen it"
TAKEN_BY_USER, DROPPED = "you took it", "you dropped it"
LEFT_IN_DOUBT = "left in doubt"
LIKE_THE_OTHERS = "it is like the others of its group"
LAST_RESORT = "it is among the best of a crawl that would end with nothing"
REPEAT = "it was taken by another URL"
THUMBNAIL = "it is the thumbnail of a page that gives its picture"
IS_A_PAGE = "its link leads to a page"
OFF_SITE = "an album on another site"
NOT_THE_FILE = "not a picture: the server sent a page"
PIXEL = "it is a mere pixel"
TO_COMPARE = "it may be a placeholder, which its thumbnail will show"
TOO_OLD = "dated before GALLERY_SINCE"
SENT_AWAY = "it redirects to the front page or a list above, so it seems to be gone"
NOTHING_NEW = "the next page is an earlier one again"
IN_DOUBT = 0.3  # the chance from which a rejection is reported
_PROMISING, _PIXELS = 0.6, 4
_MOST_PAGES_OF_TALK = 200
MOST_PAGES_WITHOUT_NEWS = 3  # new uploads push old items onto the next page, but not without end


@dataclass(frozen=True)
class Choices:
    """What the user has asked for."""

    threshold: float = 0.5  # the chance from which a candidate is taken
    stay_on_site: bool = True
    only_dominant_cluster: bool = False  # of the start's links
    follow: AnyOf | None = None  # links to take whatever their score
    documents: Container[str] = ()  # suffixes of the other files that are wanted
    keeps_repeats: bool = False  # of a picture, in each album that lists it
    corrections: Corrections = field(default_factory=Corrections)


def rule_that_takes(choices: Choices, visit: Visit, link: Link) -> str:
    """Return why a link is taken without a score, or "" if the model is to decide."""
    page = visit.page
    if link.url == page.next_page and _is_paged_list(choices, visit):
        return NEXT_PAGE
    if "by_stated_contents" in link.features:
        return STATED
    if choices.corrections.that_takes([link.url]) and not needs_to_be_likely(visit, link):
        return TAKEN_BY_USER
    if choices.follow and choices.follow.search(link.url):
        return CHOSEN
    is_chosen = choices.only_dominant_cluster and not visit.level
    return CHOSEN if is_chosen and "in_dominant_cluster" in link.features else ""


def is_out_of_bounds(choices: Choices, start: PageSummary, visit: Visit, link: Link) -> bool:
    """Return True if a link is not even a candidate."""
    page, rule = visit.page, rule_that_takes(choices, visit, link)
    if "url_is_document" in link.features and not link.thumbnail:
        return True
    if rule == NEXT_PAGE:
        is_away = choices.stay_on_site and links.is_offsite(link.url, start.url)
        return is_away or _has_run_dry(visit)
    if rule:
        return False
    if choices.only_dominant_cluster and not visit.level:
        return True
    if _is_advertisement(link):
        return True  # a request for an advertisement counts as a click
    if _is_paged_list(choices, visit) and _is_in_pager(link) and _is_later_page(link.url, page.url):
        return True  # the next pages lead there, in order
    # An image host may put a page that shows nothing before the picture's.
    is_way_station = _follows_thumbnail(visit) and _shows_nothing(visit)
    if choices.stay_on_site and links.is_offsite(page.url, start.url):
        return not is_way_station
    return "is_offsite" in link.features and not (link.thumbnail or is_way_station)


def needs_to_be_likely(visit: Visit, link: Link) -> bool:
    """Return True if a link may do more than show a page, so that no mere guess is to reach it."""
    return not link.thumbnail and is_unfit_for_a_guess(link.url, visit.page.url)


def bar_to(choices: Choices, start: PageSummary, link: Link, page: PageSummary) -> str:
    """Return why a page that was read is not to be entered, or "" if nothing forbids it."""
    if choices.stay_on_site and page.is_only_a_list and links.is_offsite(page.url, start.url):
        return OFF_SITE
    is_error_page = "url_names_file" in link.features and not shows_its_file(link, page.pictures)
    return NOT_THE_FILE if is_error_page else ""


def is_gone(url: str, link: Link | None, page: PageSummary) -> bool:
    """Return True if a page has come in the place of a deleted one. A start URL has no link.

    A comic's newest page may rightly redirect to the front page, which then bears its title.
    """
    if not is_sent_away(url, page.url):
        return False
    return not (link and len(link.title) > 3 and link.title in f"{page.title} {page.heading}")


def shows_its_file(link: Link, pictures: list[Picture]) -> bool:
    """Return True if a page in a file's place shows that picture, as an error page does not."""
    urls = [variant.url for picture in pictures for variant in picture.variants]
    return any(same_name(name, url) for name in (link.url, link.thumbnail) if name for url in urls)


def is_pixel(candidate: PictureCandidate) -> bool:
    """Return True for a spacer or a counter's dot, unless it may be a placeholder."""
    file = candidate.file
    return bool(file and 0 < file.area <= _PIXELS and not candidate.picture.link)


def rule_that_stores(choices: Choices, visit: Visit, picture: Picture) -> str:
    """Return why a picture is taken without a score, or "" if the model is to decide."""
    if picture.features.get("by_stated_contents"):
        return STATED
    return CHOSEN if choices.only_dominant_cluster and not visit.level else ""


def stays_left(choices: Choices, visit: Visit, member: Link | Picture) -> bool:
    """Return True if the user has left something as it was, whatever a model now makes of it.

    A correction changes the evidence, and should not bring in what it does not name. It names the
    content of a page that it takes, and of the pages below that.
    """
    if choices.threshold < Choices.threshold or not choices.corrections.seen:
        return False
    is_named = visit.is_below_a_take and BOILERPLATE.isdisjoint(member.features)
    url = member.url if isinstance(member, Link) else best_named(member.variants)
    return not is_named and choices.corrections.passes_over(url)


def may_store(choices: Choices, visit: Visit, picture: Picture) -> bool:
    """Return True unless a manifest, or the user's choice of one cluster, leaves a picture out."""
    said = visit.page.features
    if "has_stated_contents" in said and said.get("content_pictures", 0) <= 1:
        return "by_stated_contents" in picture.features  # the viewer only shows one of them
    if choices.only_dominant_cluster and not visit.level:
        return "in_dominant_cluster" in picture.features and names_media(picture.link)
    return True


def is_listed_document(choices: Choices, visit: Visit, link: Link) -> bool:
    """Return True for a file that is no picture, and is either asked for or to be reported."""
    said = link.features
    if "url_is_document" not in said or link.thumbnail:
        return False
    if suffix_of(split(link.url)[1]) in choices.documents:
        return said.keys().isdisjoint(BOILERPLATE)
    return "by_stated_contents" in said or ("in_dominant_cluster" in said and not visit.level)


def takes_repeat(choices: Choices, candidate: LinkCandidate) -> bool:
    """Return True if a page has only pictures that are taken, and the user wants it for them."""
    said = candidate.evidence
    is_repeat = "old_pictures" in said and "share_of_new_pictures" not in said
    return choices.keeps_repeats and is_repeat and candidate.prior >= _PROMISING


def is_broken_promise(candidate: LinkCandidate, page: PageSummary | Failed) -> bool:
    """Return True if a thumbnail like those of the gallery leads to a page that shows nothing."""
    is_empty = isinstance(page, PageSummary) and not page.features.get("content_pictures")
    is_empty = is_empty and not {"new_pictures", "new_tiles"} & candidate.evidence.keys()
    return is_empty and bool(candidate.link.thumbnail) and candidate.prior >= _PROMISING


def may_be_placeholder(candidate: PictureCandidate) -> bool:
    """Return True if a picture looked wanted, and its file may stand in for the real one.

    Only the comparison with its thumbnail can tell. If it is one, that is a loss to report.
    """
    file = candidate.file
    if (
        not file
        or "links_to_page" in candidate.picture.features
        or candidate.prior < Choices.threshold
    ):
        return False
    is_diverted = all(file.url != variant.url for variant in candidate.picture.variants)
    is_below_thumbnail = (
        candidate.picture.link == candidate.url and file.width < candidate.picture.shown_size[0]
    )
    return is_diverted or is_below_thumbnail or "same_file_elsewhere" in candidate.evidence


def is_same_list(link: Link, page: PageSummary) -> bool:
    """Return True if a link leads to another page of the list that it stands on."""
    return links.same_list(link.url, page.url)


def _is_advertisement(link: Link) -> bool:
    """Return True for a link in an advertisement. A site's own menu may be called "banner" too."""
    said = link.features.keys()
    is_picture_beside = "has_image" in said and "in_menu" not in said and bool(BOILERPLATE & said)
    leads_away = bool({"is_offsite", "url_is_utility"} & said)
    return "in_advert" in said and (leads_away or is_picture_beside)


def _has_run_dry(visit: Visit) -> bool:
    """Return True if a pager has gone on for too long without giving anything."""
    return (
        visit.pages_without_news > MOST_PAGES_WITHOUT_NEWS
        or visit.pages_without_pictures > _MOST_PAGES_OF_TALK
    )


def _is_paged_list(choices: Choices, visit: Visit) -> bool:
    page = visit.page
    if page.states_contents or (choices.only_dominant_cluster and not visit.level):
        return bool(page.next_page)
    return page.counts_pages


def _is_in_pager(link: Link) -> bool:
    return not link.features.keys().isdisjoint(("text_is_number", "in_pager", "text_says_end"))


def _is_later_page(url: str, page_url: str) -> bool:
    return links.same_list(url, page_url) and (counter(url)[1] or 0) > (counter(page_url)[1] or 0)


def _shows_nothing(visit: Visit) -> bool:
    """Return True if a page has no picture in its content, or only those of all the site's."""
    evidence = visit.came_by.evidence if visit.came_by else {}
    has_own = not evidence.keys().isdisjoint(("new_pictures", "new_tiles", "old_pictures"))
    return not (has_own and "content_pictures" in visit.page.features)


def _follows_thumbnail(visit: Visit) -> bool:
    """Return True if a thumbnail led to this page, or to the one before it."""
    before = visit.parent.came_by if visit.parent else None
    return any(came_by and came_by.link.thumbnail for came_by in (visit.came_by, before))
