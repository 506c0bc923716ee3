"""A whole crawl of a recording without Scrapy, and its score."""

from dataclasses import dataclass

from scrapy_gallery.spider._decide.losses import Stake, is_loss_likely
from scrapy_gallery.spider._decide.messages import FollowItem, Probe, StorePicture
from scrapy_gallery.spider._decide.probes import page_of_file
from scrapy_gallery.spider._decide.rules import Choices
from scrapy_gallery.spider._decide.scoring import Scorer
from scrapy_gallery.spider._decide.settled import BesideItem
from scrapy_gallery.spider._decide.site import url_of
from scrapy_gallery.spider._decide.walk import walk
from scrapy_gallery.spider._extract.summary import PageSummary
from scrapy_gallery.spider._files.measured import Measured

from .originals import stored_name

_MOST_REQUESTS = 6000


@dataclass
class Result:
    name: str
    folder: str
    wanted: int
    right: int
    wrong: int
    requests: int
    warns: bool  # by its exit code, of what it has left or of storing nothing

    @property
    def f1(self):
        total = self.wanted + self.right + self.wrong
        return 2 * self.right / total if total else 1

    def __str__(self):
        found = f"{self.right}/{self.wanted}, {self.wrong} wrong, {self.requests} requests"
        return f"{self.f1:.2f} {self.name}: {found}"


def crawl(replay, start, scorer):
    """Return the pictures that a crawl would store, what it would leave, and its requests."""
    pictures, asked, queued, followed, decisions = [], set(), set(), set(), []

    def tell(decision):
        decisions.append(decision)
        if isinstance(decision, FollowItem):
            queued.add(decision.candidate.link.url)

    left = replay.drive(walk(Probe(start), scorer, Choices(), tell), asked).left
    for decision in decisions:  # which grows while it is read
        if isinstance(decision, StorePicture):
            pictures.append(decision.candidate.picture)
        elif isinstance(decision, FollowItem) and len(asked) < _MOST_REQUESTS:
            probe = Probe(
                decision.candidate.link.url, decision.candidate.origin.page, decision.candidate.link
            )
            if probe.url in followed:
                continue
            followed.add(probe.url)
            asked.add(probe.url)
            page = replay.answer(probe.url)
            if isinstance(page, Measured):
                pictures += page_of_file(probe).pictures
            elif isinstance(page, PageSummary) and (picture := decision.pages.picture_on(page)):
                pictures.append(picture)
            elif isinstance(page, PageSummary):
                excluded = BesideItem(decision.pages, queued.__contains__)
                left += replay.drive(walk(probe, scorer, Choices(), tell, excluded), asked).left
    return pictures, left, asked | set(map(url_of, pictures))


def score(replay, labels, scorer=None):
    """Crawl a site. A smaller copy, a second copy and a stray file each count as wrong."""
    pictures, left, asked = crawl(replay, labels.start, scorer or Scorer())
    names = {stored_name(replay, picture) for picture in pictures} - {None}
    right = sum(not names.isdisjoint(accepted) for accepted in labels.wanted)
    neutral = set(labels.optional).difference(*labels.wanted)
    source = replay.source
    return Result(
        source.name,
        source.folder,
        len(labels.wanted),
        right,
        len(names - neutral) - right,
        len(asked),
        not names or _warns_of(left, pictures, len(names)),
    )


def _warns_of(left, pictures, stored):
    """Return True if the report on a crawl would make a loss likely."""
    known = {variant.url for picture in pictures for variant in picture.variants}
    stakes = []
    for each in left:
        if urls := [picture.url for picture in each.pictures if picture.url not in known]:
            stakes.append(Stake(each.chance, urls, each.is_main_list, each.is_beside_the_way))
    return is_loss_likely(stakes, stored)


def summary(results):
    mean = sum(result.f1 for result in results) / len(results)
    exact = sum(result.f1 == 1 for result in results)
    poor = sum(result.f1 < 0.5 for result in results)
    requests = sum(r.requests for r in results) / max(sum(r.right for r in results), 1)
    silent = sum(result.right < 0.9 * result.wanted and not result.warns for result in results)
    alarms = sum(result.f1 == 1 and result.wanted > 0 and result.warns for result in results)
    return (
        f"mean F1 {mean:.3f}, {exact} of {len(results)} sites exact, {poor} under 0.5, "
        f"{silent} silent misses, {alarms} false alarms, {requests:.1f} requests a picture"
    )
