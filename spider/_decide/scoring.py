"""Scoring candidates: the two models, the pull of a group, and the log of each decision."""

import logging
from collections.abc import Iterable
from dataclasses import dataclass
from statistics import median

from .._extract.summary import Features
from .candidates import Candidate, LinkCandidate, State
from .explanations import OF_LINKS, OF_PICTURES, explain
from .model import Model, chance_of, shipped

logger = logging.getLogger(__name__)

WORTH_PROBING = 0.02  # the least chance, unseen, for which a request is made
SURE = 0.9  # from which a candidate is taken without waiting for more evidence
LIKELY = 0.6  # enough for that in a large group whose members all agree
_GROUP_PULL, _FARTHEST = 0.4, 3


class Scorer:
    """Scores links by the page model, and pictures by the picture model."""

    pull = _GROUP_PULL  # how far each score is drawn toward its group's median

    def __init__(self, pages: Model | None = None, pictures: Model | None = None) -> None:
        self._pages, self._pictures = pages, pictures

    def _model_for(self, candidate: Candidate) -> Model:
        if isinstance(candidate, LinkCandidate):
            return self._pages or shipped("pages")
        return self._pictures or shipped("pictures")

    def score(self, candidate: Candidate) -> float:
        """Return the log-odds that a candidate is wanted, by its `features`."""
        return self._model_for(candidate).score(candidate.features)

    def reasons(self, candidate: Candidate, is_taken: bool) -> tuple[str, ...]:
        """Return in plain words why a model takes or rejects a candidate."""
        topics = OF_LINKS if isinstance(candidate, LinkCandidate) else OF_PICTURES
        moves = self._model_for(candidate).moves(candidate.features)
        return tuple(explain(moves, topics, is_taken))

    def close(self, candidate: Candidate, state: State, rule: str = "") -> None:
        """Give a candidate its final state, and log why."""
        candidate.state = state
        is_link = isinstance(candidate, LinkCandidate)
        is_probed = candidate.evidence if isinstance(candidate, LinkCandidate) else candidate.file
        if rule:
            candidate.reasons = (rule,)
        elif is_probed:  # for all the others, this would slow a long crawl
            candidate.reasons = self.reasons(candidate, state is State.TAKEN)
        logger.debug(
            "%s %s %s, chance %.2f: %s",
            "Took" if state is State.TAKEN else "Rejected",
            "link" if is_link else "picture",
            candidate.link.url if isinstance(candidate, LinkCandidate) else candidate.url,
            candidate.chance,
            rule or _Reasons(self._model_for(candidate), candidate.features),
        )


@dataclass
class _Reasons:
    """Worked out only if they are printed, as Scrapy lets every record reach its handlers."""

    model: Model
    features: Features

    def __str__(self) -> str:
        return "; ".join(self.model.reasons(self.features))


def with_group(score: float, group_scores: Iterable[float], pull: float = _GROUP_PULL) -> float:
    """Return a chance that is drawn toward the group's, as a template treats its members alike."""
    # One that differs greatly has a reason of its own, as a spacer among photographs does.
    apart = max(-_FARTHEST, min(median(group_scores) - score, _FARTHEST))
    return chance_of(score + pull * apart)
