"""Probing links: reading their pages, and turning what those show into evidence."""

from typing import TypeGuard

from .._extract.summary import PageSummary
from .._files.measured import Measured
from . import probe_features, rules
from .candidates import Failed, LinkCandidate
from .messages import Answer, Probe, Probing
from .probes import SAMPLES, measure, read_page, samples_of, side_by_side
from .site import Site, page_key, url_of


def is_readable(answer: PageSummary | Failed | None) -> TypeGuard[PageSummary]:
    """Return True for a page, unless it only stands in the way of one."""
    return isinstance(answer, PageSummary) and not answer.obstacle


class LinkProbes:
    """Reads each page of a site once, however many links lead to it."""

    def __init__(self, site: Site, choices: rules.Choices) -> None:
        self._site, self._choices = site, choices
        self.answers: dict[str, PageSummary | Failed] = {}  # by page key, until the page is taken

    def probe(self, batch: list[LinkCandidate]) -> Probing[None]:
        """Give each of some links its answer and its evidence."""
        by_key = {page_key(candidate.link.url): candidate for candidate in batch}
        unread = {key: each for key, each in by_key.items() if key not in self.answers}
        answers = yield from side_by_side([read_page(_probe_for(each)) for each in unread.values()])
        for key, answer in zip(unread, answers, strict=True):
            self.answers[key] = self._site.note_read(answer) if is_readable(answer) else answer
        for candidate in batch:
            self._note_answer(candidate, self.answers[page_key(candidate.link.url)])
        yield from side_by_side([self._gather_evidence(candidate) for candidate in batch])

    def look_again(self, put_off: list[LinkCandidate]) -> Probing[None]:
        """Work out the evidence of some links anew, as more pages have been taken since."""
        yield from side_by_side([self._gather_evidence(candidate) for candidate in put_off])
        for candidate in put_off:
            if candidate.evidence:
                candidate.evidence["was_put_off"] = 1

    def _note_answer(self, candidate: LinkCandidate, answer: PageSummary | Failed) -> None:
        site, link, group = self._site, candidate.link, candidate.group
        if is_readable(answer) and (bar := rules.bar_to(self._choices, site.start, link, answer)):
            answer = Failed(bar)
        candidate.answer = answer
        group.probes += 1
        if is_readable(answer):
            site.answers_in_group[link.group] += 1
            group.answered.append(candidate)
            group.answers += 1
            for key in group.mutual_links.keys() & {page_key(each.url) for each in answer.links}:
                group.mutual_links[key] += 1
            group.template = group.template or answer.template
        else:
            site.failures_in_group[link.group] += 1

    def _gather_evidence(self, candidate: LinkCandidate) -> Probing[None]:
        """Measure a few of a page's new pictures and, early in a group, the link's thumbnail."""
        site, link, page = self._site, candidate.link, candidate.answer
        if not is_readable(page):
            return
        is_sure = _probe_for(candidate).is_sure
        is_later_page = candidate.rule == rules.NEXT_PAGE  # which is taken as it is
        samples = [] if is_later_page else samples_of(site.new_pictures(page))
        steps = [measure(page, picture, is_sure) for picture in samples]
        is_early = site.taken_in_group[link.group] < SAMPLES and candidate.group.probes <= SAMPLES
        if link.thumbnail and samples and is_early and not candidate.evidence:
            steps.append(_measure_thumbnail(candidate))
        answers = yield from side_by_side(steps)
        measured = [file for file in answers[: len(samples)] if isinstance(file, Measured)]
        candidate.samples = {
            url_of(picture): file if isinstance(file, Measured) else None
            for picture, file in zip(samples, answers, strict=False)
            if not isinstance(file, PageSummary)
        }
        if measured and answers[len(samples) :] and isinstance(answers[-1], Measured):
            candidate.thumbnail = answers[-1]
        candidate.evidence = probe_features.of_target(site, candidate, page, measured)


def _measure_thumbnail(candidate: LinkCandidate) -> Probing[Answer]:
    [answer] = yield [Probe(candidate.link.thumbnail, candidate.origin.page, candidate.link)]
    return answer


def _probe_for(candidate: LinkCandidate) -> Probe:
    link = candidate.link
    is_sure = candidate.prior >= rules.Choices.threshold and candidate.rule != rules.LAST_RESORT
    return Probe(link.url, candidate.origin.page, link, is_sure=is_sure, candidate=candidate)
