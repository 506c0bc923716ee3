"""What a strategy is asked, and what it answers."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field
from statistics import fmean
from types import SimpleNamespace

from scrapy.settings import BaseSettings
from scrapy.utils.misc import load_object

from ....clustering import TokenAwareDistance
from ..._page.shapes import Shape
from .features import Weight, points_of

STRATEGIES = ("auto", "url", "classic")
Metric = Callable[[str, str], float]
_FEWEST_ITEMS = 3
_URL_METRIC = TokenAwareDistance.for_urls()


@dataclass(frozen=True)
class Options:
    strategy: str = "auto"
    threshold: float = 0.1
    metric: str | Metric | None = None
    example: str | None = None
    guide: tuple[str, ...] = ()  # the signature that won on the page before
    must_choose: bool = False
    thorough: bool = False  # score the clusters that cannot win too

    def __post_init__(self) -> None:
        if self.strategy not in STRATEGIES:
            raise ValueError(f"strategy must be auto, url or classic, not {self.strategy!r}")
        try:
            threshold = float(self.threshold)
        except (TypeError, ValueError):
            threshold = math.nan
        if not 0 <= threshold <= 1:
            raise ValueError(f"threshold must be a number from 0 to 1, not {self.threshold!r}")
        if self.example is not None and not isinstance(self.example, str):
            raise TypeError(f"example must be a URL, not {self.example!r}")
        object.__setattr__(self, "threshold", threshold)
        self.distance()

    @classmethod
    def from_settings(cls, settings: BaseSettings) -> "Options":
        return cls(
            settings.get("GALLERY_STRATEGY", cls.strategy),
            settings.get("GALLERY_THRESHOLD", cls.threshold),
            settings.get("GALLERY_METRIC"),
        )

    @property
    def is_chosen(self) -> bool:
        """Whether the user has chosen the cluster, by an example or by another strategy."""
        return bool(self.example) or self.strategy != "auto"

    def but(self, **changes: object) -> "Options":
        """Return a copy with those changes that are not None."""
        given = {name: value for name, value in changes.items() if value is not None}
        return Options(**{**vars(self), **given})

    def distance(self) -> Metric | None:
        """Return the metric as `cluster` takes it."""
        metric: object = self.metric
        if metric is None or metric == "levenshtein":
            return None
        if metric == "token-aware":
            return _URL_METRIC
        try:
            metric = load_object(metric) if isinstance(metric, str) else metric
        except (ImportError, NameError, ValueError):
            metric = None
        if not callable(metric):
            raise ValueError(
                "metric must be levenshtein, token-aware, or a function of two strings or its "
                f"import path, not {self.metric!r}"
            )
        return metric


@dataclass(eq=False)
class Group:
    """A cluster of links: one list that the page might be about."""

    urls: list[str]
    score: float
    signature: tuple[str, ...] = ()
    tally: SimpleNamespace = field(default_factory=SimpleNamespace)
    nodes: list[int] = field(default_factory=list)  # each URL's anchor, where markup was used
    records: list[int] = field(default_factory=list)
    shapes: list[Shape] = field(default_factory=list)


@dataclass
class Ranking:
    groups: list[Group]  # best first
    features: dict[str, Weight]
    winner: Group | None = None
    decided_by: str = ""  # what overruled the scores, if anything did
    presence: dict[str, float] = field(default_factory=dict)  # why the page has a main list, or not

    @property
    def targets(self) -> list[str]:
        return self.winner.urls if self.winner else []

    @property
    def items(self) -> set[str]:
        """The targets, if they are enough for a list whose titles may say anything."""
        return set(self.targets) if len(self.targets) >= _FEWEST_ITEMS else set()

    @property
    def confidence(self) -> float:
        """The model's belief in the answer. Groups with the winner's links count for it."""
        if self.decided_by or not self.groups:
            return 1.0
        if not self.features:
            return self.groups[0].score / sum(group.score for group in self.groups)
        best = self.groups[0].score
        has_list = 1 / (1 + math.exp(-max(best, -30)))
        if not self.winner:
            return 1 - has_list
        targets = set(self.targets)
        odds = [math.exp(group.score - best) for group in self.groups]
        agreeing = sum(
            chance
            for chance, group in zip(odds, self.groups, strict=True)
            if 2 * len(targets.intersection(group.urls)) > min(len(targets), len(group.urls))
        )
        return has_list * agreeing / sum(odds)

    def reasons(self, group: Group) -> list[str]:
        """Return the features that most set a list apart from the page's others, each with its
        points.
        """
        overruled = [self.decided_by] if group is self.winner and self.decided_by else []
        points = points_of(self.features, group.tally)
        others = [points_of(self.features, other.tally) for other in self.groups[:20]]
        usual = {reason: fmean(other[reason] for other in others) for reason in points}
        return overruled + (told(points, usual) or [f"{len(group.urls)} links"])


def told(points: dict[str, float], usual: dict[str, float]) -> list[str]:
    notable = [reason for reason, value in points.items() if abs(value) >= 0.3]
    notable.sort(key=lambda reason: -abs(points[reason] - usual.get(reason, 0)))
    return [f"{points[reason]:+.1f} {reason}" for reason in notable[:5]]
