"""What a taken page is to the gallery: an album, a further page of one, or one item's page."""

from .._extract.summary import BOILERPLATE, Link, Picture
from .._originals.sizes import THUMBNAIL_WIDTH, is_thumbnail
from .._page.links import names_album
from .._page.series import step
from .candidates import Candidate, LinkCandidate, State, Visit
from .corrections import PAGES, PICTURES, Corrections
from .rules import IN_DOUBT, NEXT_PAGE, STATED

_TURNING = {"text_is_number", "text_says_start", "text_says_end"}
_SAME_TEMPLATE, _ARROWS = 0.5, 4


def page_of(candidate: Candidate) -> Visit:
    """Return the taken page that a candidate stands on."""
    return candidate.origin if isinstance(candidate, LinkCandidate) else candidate.visit


def member_of(candidate: Candidate) -> Link | Picture:
    return candidate.link if isinstance(candidate, LinkCandidate) else candidate.picture


def group_id(corrections: Corrections, candidate: Candidate) -> str:
    """Return the id of the report's entry for a taken candidate and the others like it."""
    kind = PAGES if isinstance(candidate, LinkCandidate) else PICTURES
    return candidate.taken_by or corrections.id_of_group(kind, member_of(candidate).group, True)


def is_dropped(corrections: Corrections, candidate: LinkCandidate) -> bool:
    """Return True if the user wants nothing of what lies behind a link.

    A dropped page of a list or a comic is still read, as the pages after it are not dropped.
    """
    if not corrections or candidate.rule == NEXT_PAGE:
        return False
    own = [] if turns_the_page(candidate) else [corrections.id_of(candidate.link.url)]
    return corrections.that_drops([group_id(corrections, candidate), *own]) is not None


def is_listed(link: Link) -> bool:
    """Return True if a link is a thumbnail's, or in its page's dominant cluster."""
    return bool(link.thumbnail) or "in_dominant_cluster" in link.features


def leads_out(link: Link) -> bool:
    """Return True if a link says that it leads up, or to a neighbour."""
    return not link.features.keys().isdisjoint(("points_up", "points_onward", "points_back"))


def may_be_missed(candidate: LinkCandidate) -> bool:
    """Return True if a rejected link came close, and might have led to the gallery's pictures."""
    said, shown = candidate.link.features, candidate.evidence
    if candidate.chance < IN_DOUBT or leads_out(candidate.link):
        return False
    if candidate.origin.level and not BOILERPLATE.isdisjoint(said):  # the start's menu may count
        return False
    is_other_view = "is_size_variant" in said or shown.get("new_with_known_names") == 1
    return "has_content_size" in shown and not is_other_view


def turns_the_page(candidate: LinkCandidate) -> bool:
    """Return True if a link leads to more of its own page: a next page, a neighbour or a frame."""
    link, page, said = candidate.link, candidate.origin.page, candidate.link.features.keys()
    if "by_frame" in said or (link.url == page.next_page and "in_dominant_cluster" not in said):
        return True
    if {"points_onward", "points_back"} & said or _goes_on_as_it_came(candidate):
        is_turn = True
    elif link.thumbnail and not (_TURNING & said and candidate.group.size <= _ARROWS):
        is_turn = False
    elif "text_is_number" in said and len(link.title) < len("2024"):
        is_turn = "content_pictures" in page.features or "in_dominant_cluster" not in said
    else:
        # With no word for it, a lone link to the same page with other pictures turns it too.
        is_lone = candidate.group.size == 1 and candidate.evidence.get("same_heading", 0) == 1
        is_turn = is_lone or (bool(_TURNING & said) and "in_dominant_cluster" not in said)
    return is_turn and candidate.evidence.get("same_template", 1) >= _SAME_TEMPLATE


def is_in_chain(candidate: LinkCandidate) -> bool:
    """Return True for a link to a neighbour, or a link like the one that led to its own page."""
    is_like_the_last = "came_by_this_group" in candidate.group.features
    return _step_of(candidate) in (1, -1) or is_like_the_last or turns_the_page(candidate)


def _goes_on_as_it_came(candidate: LinkCandidate) -> bool:
    """Return True for a wordless arrow in a chain of numbered pages, which is no album in one."""
    group, url = candidate.group, candidate.link.url
    is_arrow = "came_by_this_group" in group.features and group.size <= _ARROWS
    return is_arrow and _step_of(candidate) is not None and not names_album(url)


def _step_of(candidate: LinkCandidate) -> int | None:
    """Return by how much a link changes the number in its page's URL, if it changes no more."""
    return step(candidate.origin.page.url.rstrip("/"), candidate.link.url.rstrip("/"))


def likely_members(visit: Visit, threshold: float) -> list[Candidate]:
    """Return the links and the pictures that a page will probably give, in its order."""
    links = [link for link in visit.links if not turns_the_page(link)]
    candidates: list[Candidate] = [*links, *visit.pictures]
    groups = {each.group for each in candidates if _is_likely(each, threshold)}
    found = [
        each
        for each in candidates
        if _is_likely(each, threshold)
        or (each.state is State.OPEN and not each.chance and each.group in groups)
    ]
    return sorted(found, key=lambda each: member_of(each).order)


def is_known(visit: Visit, threshold: float) -> bool:
    """Return True once enough of a page is decided to tell an album from an item's page."""
    queued = [link for link in visit.links if link.state is State.OPEN and link.is_queued]
    if any(not link.group.probes for link in queued):
        return False
    if len(likely_members(visit, threshold)) > 1:
        return True
    pictures = (each for each in visit.pictures if "links_to_page" not in each.picture.features)
    unscored = any(each.state is State.OPEN and not each.chance for each in pictures)
    return not (unscored or any(not link.chance or link.chance >= threshold for link in queued))


def only_member(visit: Visit, threshold: float) -> Candidate | None:
    """Return a page's one picture, or its one plain link onward. An album has neither."""
    page, members = visit.page, likely_members(visit, threshold)
    goes_on = any(turns_the_page(link) and _is_likely(link, threshold) for link in visit.links)
    if len(members) != 1 or goes_on or visit.is_continuation or page.states_contents:
        return None
    [member] = members
    if isinstance(member, LinkCandidate):
        is_unread = member.state is State.TAKEN and not member.visit
        return None if is_unread or member.link.thumbnail or member.rule == STATED else member
    picture = member.picture
    is_small = is_thumbnail(picture.shown) or 0 < picture.shown_size[0] <= THUMBNAIL_WIDTH
    is_tile = is_small and "in_dominant_cluster" in picture.features and not visit.level
    return None if is_tile or has_unfilled_gallery(visit) else member


def has_unfilled_gallery(visit: Visit) -> bool:
    """Return True if a gallery's page has an empty box for pictures, which a script would fill."""
    is_gallery = not visit.level or names_album(visit.page.url)
    return is_gallery and "has_empty_gallery" in visit.page.features


def is_album(visit: Visit, threshold: float) -> bool:
    """Return True if a page seems to hold several pictures or items, from what is known so far."""
    if any(link.chance for link in visit.links) and is_known(visit, threshold):
        return len(likely_members(visit, threshold)) > 1
    return visit.page.features.get("content_pictures", 0) > 1


def turns_out_of_order(visit: Visit, threshold: float) -> bool:
    """Return True if an earlier page, or one beyond the next, will probably be taken from here."""
    turns = [k for k in visit.links if turns_the_page(k) and _is_likely(k, threshold)]
    paging = [k for k in turns if "by_frame" not in k.link.features]
    return len(paging) > 1 or any("points_back" in k.link.features for k in paging)


def _is_likely(candidate: Candidate, threshold: float) -> bool:
    is_open = candidate.state is State.OPEN
    return candidate.state is State.TAKEN or (is_open and candidate.chance >= threshold)
