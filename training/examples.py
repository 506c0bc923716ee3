"""Examples for both models: the features of every candidate that a walk scores, with its label."""

import zlib
from collections import Counter
from typing import NamedTuple

import numpy as np

from scrapy_gallery.spider._decide.candidates import LinkCandidate
from scrapy_gallery.spider._decide.scoring import Scorer

_MOST_OF_A_KIND = 24
_WEIGHT_OF_A_SITE = 12
_LEAST_STAKE = 0.02  # a needless page costs requests, even if it has no picture
# Log-odds by which a walk that is told the answers probes about as much as a real one.
_SURE, _LIKELY, _UNCLEAR = 6, 2, 1


class Table(NamedTuple):
    """One site's examples for one model."""

    names: list
    values: np.ndarray
    labels: np.ndarray
    weights: np.ndarray


class Recorder(Scorer):
    """Scores by the given models, or without any by the right answers, and keeps every example."""

    def __init__(self, truth, pages=None, pictures=None):
        super().__init__(pages, pictures)
        self._truth, self._is_told = truth, pages is None
        self.pull = 0 if self._is_told else self.pull
        self._examples = {"pages": {}, "pictures": {}}
        self._wanted_groups = set()

    def score(self, candidate):
        features = candidate.features
        if isinstance(candidate, LinkCandidate):
            model, label = "pages", self._truth.of_link(candidate.origin.page.url, candidate.link)
            stage = "is_probed" in features, "group_probes" in features, "was_put_off" in features
            group = candidate.link.group, min(candidate.origin.level, 2)
        else:
            model, label = (
                "pictures",
                self._truth.of_picture(candidate.visit.page.url, candidate.picture),
            )
            stage = "is_measured" in features, features["site_is_read_out"]
            group = candidate.picture.group
        if label is not None:
            self._examples[model].setdefault((group, stage, label), {})[candidate] = features
        if label:
            self._wanted_groups.add(candidate.group)
        return self._told(candidate, label, stage[0]) if self._is_told else super().score(candidate)

    def reasons(self, candidate, is_taken):
        """Return none, as the fit has no use for them."""
        return ()

    def _told(self, candidate, label, is_probed):
        size = _LIKELY
        if isinstance(candidate, LinkCandidate) and (label or is_probed):
            # A real walk puts off some of the wanted pages, and the others that have pictures.
            lot = zlib.crc32(candidate.link.group.encode()) % 4
            is_put_off = lot == 0 if label else lot < 3 and "has_content_size" in candidate.evidence
            size = _UNCLEAR if is_put_off else _SURE
        if label or is_probed:
            return size if label else -size
        is_worth_a_look = not candidate.group.probes or candidate.group in self._wanted_groups
        return -_LIKELY if is_worth_a_look else -_SURE

    def _importance_of(self, candidates):
        """Return a weight for some links: the more pictures hang on them, the greater."""
        stake = sum(self._truth.stake_in(candidate.link) for candidate in candidates)
        return 2 * (min(stake, 1) + _LEAST_STAKE) ** 0.4

    def tables(self):
        return {
            "pages": table_of(self._examples["pages"], self._importance_of),
            "pictures": table_of(self._examples["pictures"]),
        }


def table_of(kinds, importance_of=lambda examples: 1):
    """Pack examples, which are given by kind. A key ends in its examples' label.

    A group counts little more for having many members, and a site for having many groups.
    """
    rows, labels, weights, importance = [], [], [], []
    for (*_, label), examples in kinds.items():
        some = list(examples.values())[:: len(examples) // _MOST_OF_A_KIND + 1]
        rows += some
        importance += [importance_of(examples)] * len(some)
        labels += [label] * len(some)
        weights += [len(examples) ** 0.3 / len(some)] * len(some)
    names = sorted(Counter(name for row in rows for name in row))
    places = {name: at for at, name in enumerate(names)}
    values = np.zeros((len(rows), len(names)), np.float32)
    for at, row in enumerate(rows):
        values[at, [places[name] for name in row]] = list(row.values())
    labels, weights = np.array(labels, np.int8), np.array(weights, np.float32)
    for label in set(labels):
        weights[labels == label] *= (
            min(1, _WEIGHT_OF_A_SITE / weights[labels == label].sum()) ** 0.7
        )
    return Table(names, values, labels, weights * np.array(importance, np.float32))
