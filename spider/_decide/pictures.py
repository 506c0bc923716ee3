"""Deciding which pictures to store, a round at a time."""

from collections.abc import Callable, Container, Iterable

from .._extract.summary import BOILERPLATE, PageSummary, Picture
from .._extract.tiles import as_tile, link_of
from .._files.measured import Measured
from .._originals.sizes import identity
from .._page.urls import names_film, split
from . import rules
from .candidates import PictureCandidate, PictureGroup, State, Visit
from .chosen import ChosenPictures, larger_behind
from .left_pictures import LeftPictures
from .leftovers import Leftovers
from .links import Links
from .messages import Decision, Probing, StorePicture, pause_now_and_then
from .mislinked import Mislinked
from .model import chance_of
from .picture_features import SAME_PIXELS, PictureFeatures, is_smaller_copy
from .picture_queues import PictureQueues
from .probes import batch_size, measure, side_by_side
from .scoring import LIKELY, SURE, WORTH_PROBING, Scorer, with_group
from .settled import EXAMPLES
from .site import Site, page_key, url_of

_SETTLING = 24  # members that were taken at once, after which the others need no probe
_NEARLY_ALL, _LONG_WAIT = 0.9, 24
_LARGEST_ROUND = 96  # probes
_MOST_UNDECIDED = 600


class Pictures:
    """The open pictures of a walk, in their groups."""

    def __init__(
        self,
        site: Site,
        scorer: Scorer,
        choices: rules.Choices,
        tell: Callable[[Decision], None],
        links: Links,
        leftovers: Leftovers,
        excluded: Container[str] = (),
    ) -> None:
        self._site, self._scorer, self._choices = site, scorer, choices
        self._tell, self._links, self._excluded = tell, links, excluded
        self._features = PictureFeatures(site)
        self._groups: dict[str, PictureGroup] = {}
        self._open: dict[str, PictureCandidate] = {}  # by URL
        self._queues = PictureQueues(links)
        self._undecided: list[PictureCandidate] = []  # looked at, and waiting for more evidence
        self._leftovers = leftovers
        self.left = LeftPictures(site, self._features.is_copy_of_taken, excluded)
        self.chosen = ChosenPictures(choices.corrections, self.left)
        self.mislinked = Mislinked(site)
        self.taken = 0
        self.dead = 0  # of those, the ones whose probes gave no file
        self.rejected: list[PictureCandidate] = []  # in the end, and not out of the question

    def __bool__(self) -> bool:
        return bool(self._queues)

    def add_pictures_of(self, visit: Visit) -> None:
        """Make candidates of a taken page's pictures."""
        pictures = [p for p in visit.page.pictures if rules.may_store(self._choices, visit, p)]
        self.add(visit, pictures)

    def add(self, visit: Visit, pictures: list[Picture]) -> None:
        """Make candidates of some pictures on a taken page."""
        for name in dict.fromkeys(picture.group for picture in pictures):
            self._groups.setdefault(name, PictureGroup()).pages += 1
            self._queues.note_group(self._groups[name])
        for picture in pictures:
            url, group = url_of(picture), self._groups[picture.group]
            taken_by = self.chosen.correction_for(picture)
            self.mislinked.note(visit, picture)
            if self._site.taken_files[url] or url in self._excluded:
                continue
            if known := self._open.get(url):
                self._add_mention(known, visit, picture)
                continue
            candidate = self._open[url] = PictureCandidate(visit, picture, group, url)
            candidate.taken_by = taken_by
            group.size += 1
            visit.pictures.append(candidate)
            self._features.add(candidate)
            self._queues.add(candidate)

    def run_round(self) -> Probing[None]:
        """Measure some members of each group, and take those that are sure."""
        self._queues.release()
        self._features.refresh()
        batch: list[PictureCandidate] = []
        groups = []
        while len(batch) < _LARGEST_ROUND and (group := self._queues.take_group()):
            groups.append(group)
            batch += yield from self._members_to_probe(group)
            yield from pause_now_and_then(len(groups))
        self._queues.put_back(groups)
        yield from side_by_side([self._probe(candidate) for candidate in batch])

        self._turn_into_links([candidate for candidate in batch if candidate.is_page])
        batch = [candidate for candidate in batch if candidate.state is State.OPEN]
        self._score_with_groups(batch)
        for candidate in sorted(batch, key=_best_copy_first):
            if candidate.chance >= SURE and not self._site.is_read_out:
                candidate.group.sure += 1
                self._take(candidate)
            else:
                self._undecided.append(candidate)
        for group in dict.fromkeys(candidate.group for candidate in batch):
            self._take_if_agreed(group)
        if len(self._undecided) > _MOST_UNDECIDED:
            self._decide_undecided()
        likely = sum(c.chance >= self._choices.threshold for c in self._undecided if c.file)
        self._site.likely_pictures = self.taken - self.dead + likely

    def finish(self) -> Probing[None]:
        """Decide all that has waited, now that every page has been read."""
        self._site.is_read_out = True
        waited, self._undecided = self._undecided, []
        for candidate in waited:
            (self._undecided.append if candidate.is_probed else self._queues.queue)(candidate)
        while self and not self._links:
            yield from self.run_round()
        if not self._links:  # unless a file has proved to be a page
            self._decide_undecided()
        self._site.is_read_out = False

    def reconsider(self, candidates: Iterable[PictureCandidate]) -> None:
        """Take pictures that were rejected."""
        for candidate in candidates:
            self._take(candidate, rules.LAST_RESORT)

    def in_doubt(self) -> list[PictureCandidate]:
        """Return the narrowly rejected pictures that are no copies of others."""
        return [
            candidate
            for candidate in self.rejected
            if candidate.state is State.REJECTED and candidate.chance >= rules.IN_DOUBT
            if candidate.evidence.get("likeness_to_larger", 0) < SAME_PIXELS
        ]

    def _take_if_agreed(self, group: PictureGroup) -> None:
        """Take a group's likely members now, if nearly all are so and many more are to come."""
        is_large = len(self._links) + len(group.waiting) > _LONG_WAIT
        if self._site.is_read_out or not is_large:
            return
        likely = [
            c for c in self._undecided if c.group is group and c.is_probed and c.chance >= LIKELY
        ]
        if group.sure + len(likely) >= max(EXAMPLES, _NEARLY_ALL * group.probes):
            self._undecided = [each for each in self._undecided if each not in likely]
            group.sure += len(likely)
            for candidate in likely:
                self._take(candidate)

    def _add_mention(self, known: PictureCandidate, visit: Visit, picture: Picture) -> None:
        """Move a picture to a further page that names it, if it is more at home there."""
        if _rank_of_mention(visit, picture) <= _rank_of_mention(known.visit, known.picture):
            return
        known.visit.pictures = [each for each in known.visit.pictures if each is not known]
        known.group.size -= 1
        known.visit, known.picture, known.group = visit, picture, self._groups[picture.group]
        known.group.size += 1
        visit.pictures.append(known)
        if known.file:
            known.group.measured.append(known)
        if known in self._undecided:
            self._undecided.remove(known)
            self._queues.add(known)

    def _score(self, candidate: PictureCandidate) -> float:
        candidate.features = self._features.of(candidate)
        return self._scorer.score(candidate)

    def _score_with_groups(self, candidates: list[PictureCandidate]) -> None:
        self._features.refresh()
        scores = [self._score(candidate) for candidate in candidates]
        by_group: dict[PictureGroup, list[float]] = {}
        for candidate, score in zip(candidates, scores, strict=True):
            by_group.setdefault(candidate.group, []).append(score)
        for candidate, score in zip(candidates, scores, strict=True):
            candidate.chance = with_group(score, by_group[candidate.group], self._scorer.pull)

    def _members_to_probe(self, group: PictureGroup) -> Probing[list[PictureCandidate]]:
        """Return a group's next probes. Members that need none are dealt with on the way."""
        if group.pages_for_files > max(1, group.probes / 2):
            self._turn_into_links(list(filter(_is_linked, group.waiting)))
        chosen: list[PictureCandidate] = []
        while group.waiting and len(chosen) < batch_size(group.probes):
            yield from pause_now_and_then(len(group.waiting))
            candidate = group.waiting.popleft()
            if candidate.state is not State.OPEN:
                continue
            if rule := rules.rule_that_stores(self._choices, candidate.visit, candidate.picture):
                candidate.chance = 1
                self._take(candidate, rule)
            elif candidate.taken_by:
                chosen.append(candidate)
            elif self._is_thumbnail_of_unread_page(candidate):
                self._close(candidate, State.REJECTED, rules.THUMBNAIL)
            else:
                candidate.chance = chance_of(self._score(candidate))
                candidate.prior = candidate.prior if candidate.is_probed else candidate.chance
                if candidate.chance < WORTH_PROBING and not self.chosen.with_its_group(candidate):
                    self._undecided.append(candidate)
                elif self._needs_no_probe(candidate):
                    self._take(candidate)
                else:
                    chosen.append(candidate)
        return chosen

    def _needs_no_probe(self, candidate: PictureCandidate) -> bool:
        """Return True for a likely member of a settled group, unless its pixels may tell more."""
        if candidate.chance < LIKELY or not _is_settled(candidate.group):
            return False
        may_be_copy = self._features.has_namesake_beside(candidate)
        return not (may_be_copy or self.mislinked.is_suspect(candidate.picture))

    def _is_thumbnail_of_unread_page(self, candidate: PictureCandidate) -> bool:
        """Return True for a picture on a link that was handed on as an item, or dropped."""
        picture, site = candidate.picture, self._site
        if not picture.link:
            return False
        key = page_key(picture.link)
        is_item = site.is_streamed[key] and "is_prominent" not in picture.features
        return bool(is_item or site.is_dropped[key])

    def _probe(self, candidate: PictureCandidate) -> Probing[None]:
        picture, group = candidate.picture, candidate.group
        if candidate.is_probed:
            return
        candidate.is_probed = True
        group.probes += 1
        is_sure = candidate.prior >= rules.Choices.threshold
        answer = yield from measure(candidate.visit.page, picture, is_sure, group.working_sources)
        if isinstance(answer, Measured):
            group.working_sources.update(v.source for v in picture.variants if v.url == answer.url)
            is_chosen = candidate.taken_by or self.chosen.with_its_group(candidate)
            if is_chosen and picture.link and not self._site.is_taken[page_key(picture.link)]:
                larger = yield from larger_behind(candidate.visit.page, picture, answer)
                candidate.picture, answer = larger or (picture, answer)
            self._features.add_file(candidate, answer)
        elif isinstance(answer, PageSummary) and _is_linked(candidate) and not answer.obstacle:
            candidate.is_page = True
            group.pages_for_files += 1

    def _turn_into_links(self, candidates: list[PictureCandidate]) -> None:
        """Leave some pictures' links to the page model, as they only looked like files."""
        by_visit: dict[Visit, list[Picture]] = {}
        for candidate in candidates:
            self._close(candidate, State.REJECTED, rules.IS_A_PAGE)
            candidate.group.size -= 1
            by_visit.setdefault(candidate.visit, []).append(candidate.picture)
        for visit, pictures in by_visit.items():
            self._links.add(visit, map(link_of, pictures))
            self.add(visit, list(filter(None, map(as_tile, pictures))))

    def _decide_undecided(self) -> None:
        undecided, self._undecided = self._undecided, []
        self._score_with_groups(undecided)
        unlikely = []
        for candidate in sorted(undecided, key=_best_copy_first):
            if candidate.chance >= self._choices.threshold:
                self._take(candidate)
            elif rules.may_be_placeholder(candidate):
                self._take(candidate, rules.TO_COMPARE)
            else:
                unlikely.append(candidate)
        for candidate in sorted(unlikely, key=lambda each: -each.file.area if each.file else 0):
            if self.chosen.takes(candidate):
                self._take(candidate, rules.TAKEN_BY_USER)
                continue
            self._reject(candidate)
            if _has_file(candidate) and (not self.taken or candidate.chance >= rules.IN_DOUBT):
                self.rejected.append(candidate)

    def _reject(self, candidate: PictureCandidate) -> None:
        self._leftovers.add(candidate)
        self._close(candidate, State.REJECTED)

    def _take(self, candidate: PictureCandidate, rule: str = "") -> None:
        if not rule and rules.stays_left(self._choices, candidate.visit, candidate.picture):
            self._reject(candidate)
            return
        if rules.is_pixel(candidate):
            self._close(candidate, State.REJECTED, rules.PIXEL)
            return
        if self._features.repeats_a_taken_one(candidate):
            self._close(candidate, State.REJECTED, rules.REPEAT)
            return
        self.taken += 1
        self.dead += candidate.is_probed and not _has_file(candidate)
        for name in {candidate.url, url_of(candidate.picture), identity(candidate.url)}:
            self._site.taken_files.add(name)
        self._site.hosts_of_taken.add(split(candidate.url)[0])
        self._close(candidate, State.TAKEN, rule)
        self._tell(StorePicture(candidate, is_last_resort=rule == rules.LAST_RESORT))

    def _close(self, candidate: PictureCandidate, state: State, rule: str = "") -> None:
        self._scorer.close(candidate, state, rule)
        candidate.features = {}
        self._open.pop(candidate.url, None)


def _has_file(candidate: PictureCandidate) -> bool:
    """Return True if a probe has found a file, or has left a film unmeasured."""
    return candidate.file is not None or (candidate.is_probed and names_film(candidate.url))


def _is_linked(candidate: PictureCandidate) -> bool:
    return candidate.state is State.OPEN and candidate.url == candidate.picture.link


def _best_copy_first(candidate: PictureCandidate) -> tuple[bool, bool]:
    """Return a key that puts a smaller copy or a thumbnail after the picture that it repeats."""
    return is_smaller_copy(candidate), "links_to_page" in candidate.picture.features


def _is_settled(group: PictureGroup) -> bool:
    return group.sure >= max(_SETTLING, _NEARLY_ALL * group.probes)


def _rank_of_mention(visit: Visit, picture: Picture) -> tuple[int, ...]:
    """Return a key that is the greater, the more a page is a picture's own."""
    features = picture.features
    is_boilerplate = BOILERPLATE & features.keys()
    is_tile = {"links_to_page", "has_card_link"} & features.keys()
    # Of two lists of linked files, the deeper is the album and the other only shows samples.
    depth = visit.album_depth if "in_dominant_cluster" in features and not is_tile else 0
    is_elsewhere = "page_shows_only_other_lists" in features  # in the data of a whole site
    return "by_metadata" not in features, not is_elsewhere, not is_boilerplate, not is_tile, depth
