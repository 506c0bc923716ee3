"""The probes that the user's limits spare a walk."""

from .._decide import roles, rules
from .._decide.candidates import LinkCandidate, Stored
from .._decide.messages import Answer, Probe
from .._extract.summary import Picture
from .._storage.entry import Entry
from . import reasons
from .albums import Albums
from .entries import entry_for
from .frontier import Frontier
from .replies import Failure
from .since import Since


class ProbeLimits:
    """Holds one walk to the limits on depth and pages, to GALLERY_UPDATE and to GALLERY_SINCE."""

    def __init__(self, frontier: Frontier, start: Entry, albums: Albums) -> None:
        self._frontier, self._start, self._albums = frontier, start, albums
        self.since = Since(frontier.limits.since) if frontier.limits.since else None

    def answer_to(self, probe: Probe) -> Answer | None:
        """Return the answer to a probe that is not to be made, or None if it is."""
        if reason := self._refusal_of(probe):
            return Failure(reason)
        # Like a stored item it is taken unread, and its entry is then skipped for its date.
        return Stored("") if self.since and self.since.is_old_item(probe) else None

    def _refusal_of(self, probe: Probe) -> str:
        """Return which of the user's limits forbids a probe, or "" if none does."""
        if not (candidate := probe.candidate):
            return ""
        limits, origin, start = self._frontier.limits, candidate.origin, self._start
        if 0 < limits.depth <= start.depth + origin.depth:
            return reasons.PAST_DEPTH_LIMIT
        if start.album_depth + origin.album_depth > limits.album_depth + (not probe.is_sure):
            return reasons.TOO_DEEP
        if self._albums.is_past_page_limit(origin):
            return reasons.PAGE_LIMIT
        if not roles.turns_the_page(candidate):
            return ""
        if not self._frontier.has_pages_left:
            return reasons.PAGE_LIMIT
        if self._is_up_to_date(candidate):
            return reasons.UP_TO_DATE
        return rules.TOO_OLD if self.since and self.since.is_past(candidate) else ""

    def _is_up_to_date(self, turn: LinkCandidate) -> bool:
        """Return True if an update need not turn this page, as all beyond it is known."""
        if not (known_lists := self._frontier.known_lists):
            return False
        visit, is_backward = turn.origin, "points_back" in turn.link.features
        listed = [each for each in visit.listed if "in_dominant_cluster" in each.features]
        if is_backward:
            listed = [each for each in visit.listed if isinstance(each, Picture)]
        elif turn.link.url != visit.page.next_page:
            return False
        if not ((listed := listed or visit.listed) and self._albums.may_open(visit)):
            return False
        common = self._albums.members_on(visit)
        entries = [entry_for(member, visit.page, common) for member in listed]
        return known_lists.is_up_to_date(entries, is_backward)
