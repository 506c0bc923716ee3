"""Deciding which links to follow, a round at a time."""

from collections.abc import Callable, Container, Iterable, Mapping
from dataclasses import replace
from itertools import islice

from .._extract.summary import Link, PageSummary
from . import link_features, probe_features, roles, rules
from .candidates import Failed, LinkCandidate, LinkGroup, State, Stored, Visit
from .corrections import PAGES
from .leftovers import Leftovers
from .link_probes import LinkProbes, is_readable
from .messages import (
    LONG_LIST,
    Decision,
    FollowItem,
    Probing,
    ReportLoss,
    SkipDocument,
    TakePage,
    pause_after,
    pause_now_and_then,
)
from .model import chance_of
from .open_links import OpenLinks
from .probes import batch_size
from .scoring import LIKELY, WORTH_PROBING, Scorer, with_group
from .settled import Examples, ItemPages
from .site import Site, page_key
from .visits import describe, listed_on, visit_of

_LARGEST_ROUND = 96  # probes
_CLEARLY_NOT, _CLEARLY = 0.1, 0.85
_MOST_PUT_OFF, _MOST_COMPARED = 150, 60


class Links:
    """The open links of a walk, in their groups."""

    def __init__(
        self,
        site: Site,
        scorer: Scorer,
        choices: rules.Choices,
        tell: Callable[[Decision], None],
        leftovers: Leftovers,
        excluded: Container[str] = (),
    ) -> None:
        self._site, self._scorer, self._choices = site, scorer, choices
        self._tell, self._leftovers, self._excluded = tell, leftovers, excluded
        self._open = OpenLinks()
        self._put_off: list[LinkCandidate] = []  # probed, and unclear
        self._probes = LinkProbes(site, choices)
        self._examples: dict[str, Examples] = {}
        self._asked: set[int] = set()
        self.corrections_met: set[str] = set()  # the ids of those that name a candidate
        self.rejected_on_start: list[LinkCandidate] = []

    def __bool__(self) -> bool:
        return bool(self._open.groups or self._put_off)

    def __len__(self) -> int:
        return len(self._open)

    @property
    def answers(self) -> Mapping[str, PageSummary | Failed]:
        """What the probes have given, by page key, but for the pages that are taken."""
        return self._probes.answers

    def is_open(self, url: str) -> bool:
        """Return True if a link to this page is still to be decided."""
        return url in self._open

    def newly_closed(self) -> list[str]:
        """Return the keys of the pages whose last open link was decided since the last call."""
        keys, self._open.closed = self._open.closed, []
        return keys

    def enter(self, page: PageSummary, came_by: LinkCandidate | None) -> Visit:
        """Take a page."""
        visit = visit_of(self._site, page, came_by)
        if came_by:
            came_by.visit = visit
            visit.is_below_a_take = bool(came_by.taken_by) or came_by.origin.is_below_a_take
            self._examples.setdefault(came_by.link.group, Examples()).add(visit, page)
        self._site.note_taken(page)
        self._tell(TakePage(visit, page))
        return visit

    def add_links_of(self, visit: Visit) -> None:
        """Make candidates of a taken page's links, and let go of the rest of its summary."""
        page = visit.page
        describe(self._site, visit)
        self.add(visit, page.links)
        for link in page.links:
            if rules.is_listed_document(self._choices, visit, link):
                self._tell(SkipDocument(visit, link))
        if any(map(roles.turns_the_page, visit.links)):
            visit.listed = listed_on(self._site, page)
        if visit.came_by:
            visit.page = replace(page, links=[], pictures=[])

    def add(self, visit: Visit, found: Iterable[Link]) -> None:
        """Make candidates of some links on a taken page."""
        members: dict[str, list[Link]] = {}
        for link in found:
            members.setdefault(link.group, []).append(link)
        for links in members.values():
            if not (new := [link for link in links if self._is_new(visit, link)]):
                continue
            group = LinkGroup(link_features.of_group(self._site, visit, links), size=len(new))
            group.mutual_links = {page_key(link.url): 0 for link in new[:_MOST_COMPARED]}
            for link in new:
                candidate = LinkCandidate(visit, link, group)
                # An item's "next page" is a neighbour that their list has named.
                if not self._open.is_listed_above(link.url, visit.level):
                    candidate.rule = rules.rule_that_takes(self._choices, visit, link)
                if candidate.rule == rules.TAKEN_BY_USER:
                    correction = self._choices.corrections.that_takes([link.url])
                    assert correction
                    candidate.taken_by = correction.id
                    self.corrections_met.add(correction.id)
                visit.links.append(candidate)
                self._open.add(candidate)

    def run_round(self) -> Probing[list[Visit]]:
        """Probe some members of each group, decide what is clear, and return the pages taken.

        What is unclear is put off until nothing else is left, as more is known by then.
        """
        batch: list[LinkCandidate] = []
        due = list(islice(self._open.groups, LONG_LIST))
        for group in due:
            if len(batch) < _LARGEST_ROUND:
                batch += yield from self._members_to_probe(group)
        yield from pause_after(len(due))
        yield from self._probes.probe(batch)
        # All are scored before any is taken, so that none sees its neighbour's page as taken.
        self._score_with_groups(batch)
        self._put_off += [each for each in batch if _CLEARLY_NOT < each.chance < _CLEARLY]
        decidable = [each for each in batch if not _CLEARLY_NOT < each.chance < _CLEARLY]
        is_idle = not (batch or any(group.waiting for group in self._open.groups))
        if is_idle or len(self._put_off) > _MOST_PUT_OFF:
            decidable += yield from self._best_put_off()
        decidable.sort(key=lambda candidate: not candidate.rule)
        visits = [visit for candidate in decidable if (visit := self._decide(candidate))]
        self._open.forget_if_empty(due)
        return visits

    def reconsider(self, candidates: Iterable[LinkCandidate]) -> None:
        """Take links that were rejected."""
        for candidate in candidates:
            candidate.state, candidate.rule = State.OPEN, rules.LAST_RESORT
            self._open.add(candidate)

    def read_for_the_report(self, rejected: list[LinkCandidate]) -> Probing[None]:
        """Probe and score some links that were rejected unseen. They stay rejected."""
        yield from self._probes.probe(rejected)
        self._score_with_groups(rejected)
        for candidate in rejected:
            candidate.reasons = self._scorer.reasons(candidate, is_taken=False)
            self._site.leading_to[page_key(candidate.link.url)] = candidate

    def in_doubt(self) -> list[LinkCandidate]:
        """Return the narrowly rejected links whose pages have pictures that were not taken."""
        site = self._site
        return [
            candidate
            for key, candidate in site.leading_to.items()
            if not site.is_taken[key] and roles.may_be_missed(candidate)
            if isinstance(page := self._probes.answers.get(key), PageSummary)
            and site.new_pictures(page)
        ]

    def _is_new(self, visit: Visit, link: Link) -> bool:
        key = page_key(link.url)
        if self._site.is_taken[key] or link.url in self._excluded:
            return False
        if rules.is_out_of_bounds(self._choices, self._site.start, visit, link):
            return False
        way = hash((link.group, key, link.url == visit.page.next_page))
        is_new = way not in self._asked
        self._asked.add(way)
        return is_new

    def _score(self, candidate: LinkCandidate) -> float:
        candidate.features = link_features.of_candidate(self._site, candidate)
        return self._scorer.score(candidate)

    def _members_to_probe(self, group: LinkGroup) -> Probing[list[LinkCandidate]]:
        """Return a group's next probes. Members that need none are decided on the way."""
        site = self._site
        chosen: list[LinkCandidate] = []
        unlikely: list[LinkCandidate] = []
        while group.waiting and len(chosen) < batch_size(group.probes):
            yield from pause_now_and_then(len(group.waiting))
            candidate = group.waiting.popleft()
            key = page_key(candidate.link.url)
            if candidate.state is not State.OPEN:
                continue
            if self._site.is_taken[key]:
                self._close(candidate, State.REJECTED, rules.REPEAT)
                continue
            if roles.is_dropped(self._choices.corrections, candidate):
                site.is_dropped.add(key)
                self._close(candidate, State.REJECTED, rules.DROPPED)
                continue
            candidate.chance = 1 if candidate.rule else chance_of(self._score(candidate))
            candidate.prior = candidate.chance
            is_hopeless = site.is_hopeless(candidate.link.group)
            if self._streams(candidate):
                continue
            is_risky = rules.needs_to_be_likely(candidate.origin, candidate.link)
            least = rules.Choices.threshold if is_hopeless or is_risky else WORTH_PROBING
            if candidate.chance >= least or self._with_its_group(candidate):
                chosen.append(candidate)
            else:
                unlikely.append(candidate)
        if chosen and not group.probes:  # the first probes may yet speak for the others
            group.waiting.extendleft(reversed(unlikely))
        else:
            for candidate in unlikely:
                self._close(candidate, State.REJECTED)
        return chosen

    def _with_its_group(self, candidate: LinkCandidate) -> str:
        """Return the id of the correction that takes a link with the rest of its group, or ""."""
        link = candidate.link
        id = self._choices.corrections.that_takes_the_rest(PAGES, link.group, link.url)
        return "" if id and rules.needs_to_be_likely(candidate.origin, link) else id

    def _streams(self, candidate: LinkCandidate) -> bool:
        """Hand a link on unprobed if its group is settled, and return whether it was."""
        link = candidate.link
        examples = self._examples.get(link.group)
        if not examples or candidate.chance < LIKELY or candidate.rule == rules.NEXT_PAGE:
            return False
        if self._choices.corrections.takes_more_behind(link.group) or self._stays_left(candidate):
            return False
        if not (pages := examples.settled()) or page_key(link.url) in self._probes.answers:
            return False
        self._take_unread(candidate, pages)
        return True

    def _stays_left(self, candidate: LinkCandidate) -> bool:
        is_scored = not candidate.rule
        return is_scored and rules.stays_left(self._choices, candidate.origin, candidate.link)

    def _take_unread(self, candidate: LinkCandidate, pages: ItemPages | None) -> None:
        site, key = self._site, page_key(candidate.link.url)
        site.is_taken.add(key)
        site.is_streamed.add(key)
        site.streamed += 1
        self._close(candidate, State.TAKEN)
        self._tell(FollowItem(candidate, pages))

    def _score_with_groups(self, candidates: list[LinkCandidate]) -> None:
        for group in dict.fromkeys(candidate.group for candidate in candidates):
            probe_features.sum_up(group)
        for candidate in candidates:
            candidate.score = self._score(candidate)
        for candidate in candidates:
            scores = [member.score for member in candidate.group.answered] or [candidate.score]
            candidate.chance = (
                1 if candidate.rule else with_group(candidate.score, scores, self._scorer.pull)
            )

    def _best_put_off(self) -> Probing[list[LinkCandidate]]:
        """Look again at what was put off. Return the best group's, or all if none is wanted."""
        waiting = [each for each in self._put_off if each.state is State.OPEN]
        yield from self._probes.look_again(waiting)
        self._score_with_groups(waiting)
        best = max(waiting, key=lambda candidate: candidate.chance, default=None)
        threshold, due = self._choices.threshold, waiting
        if best and best.chance >= threshold and len(waiting) <= _MOST_PUT_OFF:
            due = [
                c for c in waiting if c.chance >= (threshold if c.group is best.group else _CLEARLY)
            ]
        self._put_off = [candidate for candidate in waiting if candidate not in due]
        return due

    def _decide(self, candidate: LinkCandidate) -> Visit | None:
        """Take or reject a probed link, and return its page's visit if there is one to enter."""
        page = candidate.answer
        if page is None or candidate.state is not State.OPEN:  # another link has led there
            return None
        if self._is_repeat(candidate, page):
            self._close(candidate, State.REJECTED, rules.REPEAT)
        elif isinstance(page, Stored):
            self._take_unread(candidate, None)
        elif not self._is_wanted(candidate):
            if rules.is_broken_promise(candidate, page):
                self._leftovers.add(candidate)  # the pages behind it may have pictures
                self._lose(candidate, page)
            else:
                self._close(candidate, State.REJECTED)
        elif is_readable(page):
            return self._take(candidate, page)
        else:
            self._site.losses += 1
            self._lose(candidate, page)
        return None

    def _is_repeat(self, candidate: LinkCandidate, page: PageSummary | Failed) -> bool:
        """Return True if a link's page is taken already. Of a pager's link, that is a loss."""
        if self._site.is_taken[page_key(candidate.link.url)]:
            return True
        is_repeat = is_readable(page) and self._site.is_taken[page_key(page.url)] > 0
        if is_repeat and candidate.rule == rules.NEXT_PAGE:
            self._tell(ReportLoss(candidate, Failed(rules.NOTHING_NEW)))
        return is_repeat

    def _is_wanted(self, candidate: LinkCandidate) -> bool:
        """Return True if a model or a rule takes a probed link. The user's has its name noted."""
        is_likely = candidate.chance >= self._choices.threshold
        if (is_likely and not self._stays_left(candidate)) or rules.takes_repeat(
            self._choices, candidate
        ):
            return True
        goes_on = is_readable(candidate.answer) and roles.is_in_chain(candidate)
        if ("yield" in candidate.evidence or goes_on) and (id := self._with_its_group(candidate)):
            candidate.rule, candidate.taken_by = rules.TAKEN_BY_USER, id
        return bool(candidate.taken_by)

    def _take(self, candidate: LinkCandidate, page: PageSummary) -> Visit:
        key = page_key(candidate.link.url)
        del self._probes.answers[key]
        self._site.is_taken.add(key)
        visit = self.enter(page, candidate)
        self._close(candidate, State.TAKEN)
        return visit

    def _lose(self, candidate: LinkCandidate, answer: PageSummary | Failed) -> None:
        self._tell(ReportLoss(candidate, answer))
        self._close(candidate, State.TAKEN)

    def _close(self, candidate: LinkCandidate, state: State, rule: str = "") -> None:
        """Give a link its verdict, and let go of what only the decision needed."""
        site, key = self._site, page_key(candidate.link.url)
        self._scorer.close(candidate, state, rule or candidate.rule)
        if state is State.TAKEN:
            site.taken_in_group[candidate.link.group] += 1
            candidate.origin.taken_links += 1
            candidate.samples = {}
        elif not (rule or candidate.origin.level or roles.leads_out(candidate.link)):
            self.rejected_on_start += [candidate] if candidate.evidence else []
        if state is State.REJECTED and not rule:
            self._leftovers.add(candidate)
        if candidate.answer and not rule:
            site.leading_to[key] = candidate
        candidate.features = link_features.inherited(candidate) if candidate.visit else {}
        candidate.answer = None
        self._open.remove(candidate, settles_page=state is State.TAKEN or rule == rules.REPEAT)
