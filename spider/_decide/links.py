"""Deciding which links to follow, a round at a time."""

from collections.abc import Callable, Container, Iterable
from dataclasses import replace
from typing import TypeGuard

from .._extract.summary import Link, PageSummary
from .._files.measured import Measured
from . import link_features, roles, rules
from .candidates import Failed, LinkCandidate, LinkGroup, State, Stored, Visit
from .messages import Decision, FollowItem, Probe, Probing, ReportLoss, SkipDocument, TakePage
from .model import chance_of
from .probes import SAMPLES, batch_size, measure, read_page, samples_of, side_by_side
from .scoring import LIKELY, WORTH_PROBING, Scorer, with_group
from .settled import Examples, ItemPages
from .site import Site, page_key, url_of

_LARGEST_ROUND = 96  # probes
_CLEARLY_NOT, _CLEARLY = 0.1, 0.85
_MOST_PUT_OFF = 150


class Links:
    """The open links of a walk, in their groups."""

    def __init__(
        self,
        site: Site,
        scorer: Scorer,
        choices: rules.Choices,
        tell: Callable[[Decision], None],
        excluded: Container[str] = (),
    ) -> None:
        self._site, self._scorer, self._choices = site, scorer, choices
        self._tell, self._excluded = tell, excluded
        self._groups: list[LinkGroup] = []
        self._put_off: list[LinkCandidate] = []  # probed, and unclear
        # By page key. The first link to a page is in its group, and the others wait for it.
        self._open: dict[str, list[LinkCandidate]] = {}
        self._read: dict[str, PageSummary | Failed] = {}  # and not taken
        self._examples: dict[str, Examples] = {}
        self._asked: set[int] = set()
        self.rejected_on_start: list[LinkCandidate] = []

    def __bool__(self) -> bool:
        return bool(self._groups or self._put_off)

    def __len__(self) -> int:
        return len(self._open)

    def is_open(self, url: str) -> bool:
        """Return True if a link to this page is still to be decided."""
        return page_key(url) in self._open

    def enter(self, page: PageSummary, came_by: LinkCandidate | None) -> Visit:
        """Take a page."""
        site, origin = self._site, came_by.origin if came_by else None
        visit = Visit(page, came_by)
        if came_by and origin:
            is_next_page = came_by.rule == rules.NEXT_PAGE
            visit.level = origin.level + (not is_next_page)
            visit.depth, visit.is_continuation = origin.depth + 1, roles.turns_the_page(came_by)
            visit.album_depth = origin.album_depth + (not visit.is_continuation)
            if visit.is_continuation:
                visit.turns = origin.turns + (-1 if "points_back" in came_by.link.features else 1)
            visit.largest = round(came_by.evidence.get("new_size", 0) ** 2)
            visit.largest = origin.largest if is_next_page else visit.largest
            if is_next_page and not self._has_news(page):
                visit.pages_without_news = origin.pages_without_news + 1
            came_by.visit = visit
            self._examples.setdefault(came_by.link.group, Examples()).add(visit, page)
        site.is_taken.add(page_key(page.url))
        site.note_taken(page)
        self._tell(TakePage(visit, page))
        return visit

    def add_links_of(self, visit: Visit) -> None:
        """Make candidates of a taken page's links."""
        page, own = visit.page, self._site.own_pictures(visit.page)
        visit.picture_groups = {picture.group for picture in own}
        visit.sample_urls = [url_of(picture) for picture in own[:: len(own) // 6 + 1]]
        visit.list_groups = {k.group for k in page.links if "in_dominant_cluster" in k.features}
        visit.tiles = {page_key(link.url) for link in page.links[:500] if link.thumbnail}
        visit.features = link_features.of_visit(self._site, visit)
        self.add(visit, page.links)
        for link in page.links:
            if rules.is_listed_document(self._choices, visit, link):
                self._tell(SkipDocument(visit, link))
        if any(map(roles.turns_the_page, visit.links)):
            tiles = [link for link in page.links if "in_dominant_cluster" in link.features]
            visit.listed = [
                *(
                    tiles
                    or (
                        p
                        for p in own
                        if "in_main" in p.features
                        or "is_prominent" in p.features
                        or "in_dominant_cluster" in p.features
                    )
                )
            ]
        visit.page = replace(page, links=[], pictures=[]) if visit.came_by else page

    def add(self, visit: Visit, found: Iterable[Link]) -> None:
        """Make candidates of some links on a taken page."""
        members: dict[str, list[Link]] = {}
        for link in found:
            members.setdefault(link.group, []).append(link)
        for links in members.values():
            if not (new := [link for link in links if self._is_new(visit, link)]):
                continue
            group = LinkGroup(link_features.of_group(self._site, visit, links), size=len(new))
            for link in new:
                candidate = LinkCandidate(visit, link, group)
                ways = self._open.get(page_key(link.url), [])
                # An item's "next page" is its neighbour, which their list has named already.
                if not (
                    ways and ways[0].origin.level < visit.level and roles.is_listed(ways[0].link)
                ):
                    candidate.rule = rules.rule_that_takes(self._choices, visit, link)
                visit.links.append(candidate)
                self._queue(candidate)

    def run_round(self) -> Probing[list[Visit]]:
        """Probe some members of each group, decide what is clear, and return the pages taken.

        What is unclear is put off until nothing else is left, as more is known by then.
        """
        batch: list[LinkCandidate] = []
        for group in self._groups:
            if len(batch) < _LARGEST_ROUND:
                batch += self._members_to_probe(group)
        yield from self._probe(batch)
        # All are scored before any is taken, so that none sees its neighbour's page as taken.
        self._score_with_groups(batch)
        self._put_off += [each for each in batch if _CLEARLY_NOT < each.chance < _CLEARLY]
        decidable = [each for each in batch if not _CLEARLY_NOT < each.chance < _CLEARLY]
        is_idle = not (batch or any(group.waiting for group in self._groups))
        if is_idle or len(self._put_off) > _MOST_PUT_OFF:
            decidable += yield from self._best_put_off()
        decidable.sort(key=lambda candidate: not candidate.rule)
        visits = [visit for candidate in decidable if (visit := self._decide(candidate))]
        self._groups = [group for group in self._groups if group.waiting]
        return visits

    def reconsider(self, candidates: Iterable[LinkCandidate]) -> None:
        """Take links that were rejected."""
        for candidate in candidates:
            candidate.state, candidate.rule = State.OPEN, rules.LAST_RESORT
            self._queue(candidate)

    def in_doubt(self) -> list[LinkCandidate]:
        """Return the narrowly rejected links whose pages have pictures that were not taken."""
        site = self._site
        return [
            candidate
            for key, candidate in site.leading_to.items()
            if candidate.chance >= rules.IN_DOUBT and not site.is_taken[key]
            if "has_content_size" in candidate.evidence and not roles.leads_out(candidate.link)
            if candidate.evidence.get("new_with_known_names", 0) < 1
            if "is_size_variant" not in candidate.link.features
            if isinstance(page := self._read.get(key), PageSummary) and site.new_pictures(page)
        ]

    def _has_news(self, page: PageSummary) -> bool:
        site = self._site
        return bool(site.new_pictures(page)) or any(
            not site.links_on_taken[page_key(link.url)] and not rules.is_same_list(link, page)
            for link in page.links
        )

    def _is_new(self, visit: Visit, link: Link) -> bool:
        key = page_key(link.url)
        if self._site.is_taken[key] or key in self._excluded:
            return False
        if rules.is_out_of_bounds(self._choices, self._site.start, visit, link):
            return False
        way = hash((link.group, key, link.url == visit.page.next_page))
        is_new = way not in self._asked
        self._asked.add(way)
        return is_new

    def _queue(self, candidate: LinkCandidate) -> None:
        ways = self._open.setdefault(page_key(candidate.link.url), [])
        ways.append(candidate)
        if len(ways) == 1 or candidate.rule:
            self._put_in_group(candidate)

    def _put_in_group(self, candidate: LinkCandidate) -> None:
        group = candidate.group
        if not group.waiting and group not in self._groups:
            self._groups.append(group)
        group.waiting.append(candidate)
        candidate.is_queued = True

    def _score(self, candidate: LinkCandidate) -> float:
        candidate.features = link_features.of_candidate(self._site, candidate)
        return self._scorer.score(candidate)

    def _members_to_probe(self, group: LinkGroup) -> list[LinkCandidate]:
        """Return a group's next probes. Members that need none are decided on the way."""
        site = self._site
        chosen: list[LinkCandidate] = []
        unlikely: list[LinkCandidate] = []
        while group.waiting and len(chosen) < batch_size(group.probes):
            candidate = group.waiting.popleft()
            key = page_key(candidate.link.url)
            if candidate.state is not State.OPEN:
                continue
            if self._site.is_taken[key]:
                self._close(candidate, State.REJECTED, rules.REPEAT)
                continue
            candidate.chance = 1 if candidate.rule else chance_of(self._score(candidate))
            candidate.prior = candidate.chance
            name = candidate.link.group
            is_hopeless = (
                site.failures_in_group[name] >= SAMPLES and not site.answers_in_group[name]
            )
            if self._streams(candidate):
                continue
            if candidate.chance >= (self._choices.threshold if is_hopeless else WORTH_PROBING):
                chosen.append(candidate)
            else:
                unlikely.append(candidate)
        if chosen and not group.probes:  # the first probes may yet speak for the others
            group.waiting.extendleft(reversed(unlikely))
        else:
            for candidate in unlikely:
                self._close(candidate, State.REJECTED)
        return chosen

    def _streams(self, candidate: LinkCandidate) -> bool:
        """Hand a link on unprobed if its group is settled, and return whether it was."""
        link = candidate.link
        examples = self._examples.get(link.group)
        if not examples or candidate.chance < LIKELY or candidate.rule == rules.NEXT_PAGE:
            return False
        if not (pages := examples.settled()) or page_key(link.url) in self._read:
            return False
        self._take_unread(candidate, pages)
        return True

    def _take_unread(self, candidate: LinkCandidate, pages: ItemPages | None) -> None:
        site, key = self._site, page_key(candidate.link.url)
        site.is_taken.add(key)
        site.is_streamed.add(key)
        site.streamed += 1
        self._close(candidate, State.TAKEN)
        self._tell(FollowItem(candidate, pages))

    def _probe(self, batch: list[LinkCandidate]) -> Probing[None]:
        site = self._site
        unread = {page_key(c.link.url): c for c in batch if page_key(c.link.url) not in self._read}
        steps = [read_page(self._probe_for(c)) for c in unread.values()]
        for key, answer in zip(unread, (yield from side_by_side(steps)), strict=True):
            self._read[key] = answer
            if _is_readable(answer):
                self._read[key] = site.note_read(answer)
        readable = []
        for candidate in batch:
            page = self._read[page_key(candidate.link.url)]
            if _is_readable(page) and (
                reason := rules.bar_to(self._choices, site.start, candidate.link, page)
            ):
                page = Failed(reason)
            candidate.answer = page
            candidate.group.probes += 1
            if _is_readable(page):
                readable.append((candidate, page))
                site.answers_in_group[candidate.link.group] += 1
                candidate.group.answered.append(candidate)
                candidate.group.template = candidate.group.template or page.template
            else:
                site.failures_in_group[candidate.link.group] += 1
        yield from side_by_side([self._gather_evidence(*pair) for pair in readable])

    def _probe_for(self, candidate: LinkCandidate) -> Probe:
        link, is_sure = candidate.link, candidate.prior >= rules.Choices.threshold
        if candidate.rule == rules.LAST_RESORT:
            is_sure = False
        return Probe(link.url, candidate.origin.page, link, is_sure=is_sure, candidate=candidate)

    def _gather_evidence(self, candidate: LinkCandidate, page: PageSummary) -> Probing[None]:
        """Measure a few of a page's new pictures and, early in a group, the link's thumbnail."""
        link, origin = candidate.link, candidate.origin.page
        is_sure = self._probe_for(candidate).is_sure
        is_later_page = candidate.rule == rules.NEXT_PAGE  # which is taken as it is
        samples = [] if is_later_page else samples_of(self._site.new_pictures(page))
        files = yield from side_by_side([measure(page, picture, is_sure) for picture in samples])
        measured = [file for file in files if isinstance(file, Measured)]
        is_early = max(self._site.taken_in_group[link.group] + 1, candidate.group.probes) <= SAMPLES
        if link.thumbnail and measured and is_early and not candidate.evidence:
            [answer] = yield [Probe(link.thumbnail, origin, link)]
            candidate.thumbnail = answer if isinstance(answer, Measured) else None
        candidate.evidence = link_features.of_target(self._site, candidate, page, measured)

    def _score_with_groups(self, candidates: list[LinkCandidate]) -> None:
        for group in dict.fromkeys(candidate.group for candidate in candidates):
            link_features.sum_up(group)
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
        yield from side_by_side(
            [
                self._gather_evidence(c, c.answer)
                for c in waiting
                if c.evidence and isinstance(c.answer, PageSummary)
            ]
        )
        for candidate in waiting:
            candidate.evidence |= {"was_put_off": 1} if candidate.evidence else {}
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
        page, site, key = candidate.answer, self._site, page_key(candidate.link.url)
        if page is None or candidate.state is not State.OPEN:  # another link has led there
            return None
        if site.is_taken[key] or (_is_readable(page) and site.is_taken[page_key(page.url)]):
            if candidate.rule == rules.NEXT_PAGE and not site.is_taken[key]:
                self._tell(ReportLoss(candidate, Failed(rules.NOTHING_NEW)))
            self._close(candidate, State.REJECTED, rules.REPEAT)
            return None
        if isinstance(page, Stored):
            self._take_unread(candidate, None)
            return None
        is_taken = candidate.chance >= self._choices.threshold
        if not is_taken and _is_readable(page) and rules.takes_repeat(self._choices, candidate):
            candidate.rule, is_taken = rules.CHOSEN, True
        is_broken_promise = not is_taken and rules.is_broken_promise(candidate, page)
        if not (is_taken or is_broken_promise):
            self._close(candidate, State.REJECTED)
            return None
        if is_broken_promise or not _is_readable(page):
            site.losses += not is_broken_promise
            self._tell(ReportLoss(candidate, page))
            self._close(candidate, State.TAKEN)
            return None
        del self._read[key]
        if key != page_key(page.url):
            site.is_taken.add(key)
        visit = self.enter(page, candidate)
        self._close(candidate, State.TAKEN)
        return visit

    def _close(self, candidate: LinkCandidate, state: State, rule: str = "") -> None:
        """End a link. If it was rejected, the next link to its page has its turn."""
        site, group, key = self._site, candidate.group, page_key(candidate.link.url)
        self._scorer.close(candidate, state, rule or candidate.rule)
        if state is State.TAKEN:
            group.taken += 1
            site.taken_in_group[candidate.link.group] += 1
            candidate.origin.taken_links += 1
        elif not rule:
            group.rejected += 1
            site.rejected_in_group[candidate.link.group] += 1
            if candidate.evidence and not (
                candidate.origin.level or roles.leads_out(candidate.link)
            ):
                self.rejected_on_start.append(candidate)
        if candidate.answer and not rule:
            site.leading_to[key] = candidate
        candidate.features = link_features.inherited(candidate) if candidate.visit else {}
        candidate.answer = None
        others = [each for each in self._open.pop(key, ()) if each.state is State.OPEN]
        if state is State.TAKEN or rule:
            for other in others:
                other.state = State.REJECTED
        elif others:
            self._open[key] = others
            self._put_in_group(others[0])


def _is_readable(answer: PageSummary | Failed) -> TypeGuard[PageSummary]:
    return isinstance(answer, PageSummary) and not answer.obstacle
