"""The fitted models, which are shipped as data. `python -m training` writes them."""

import json
import math
from functools import cache
from importlib.resources import files

from .._extract.summary import Features
from .trees import Trees

_MOST_REASONS = 4


class Model:
    """Gives the log-odds that a candidate is wanted, and the reasons for them."""

    def __init__(self, text: str) -> None:
        data = json.loads(text)
        self._trees = Trees(data["features"], data["roots"], data["nodes"])

    def score(self, features: Features) -> float:
        """Return the log-odds."""
        return self._trees.score(features)

    def moves(self, features: Features) -> dict[str, float]:
        """Return by how much each feature has moved the score."""
        return self._trees.contributions(features)

    def reasons(self, features: Features) -> list[str]:
        """Return the features that moved the score most, such as `+1.2 in dominant cluster = 1`."""
        moves = sorted(self.moves(features).items(), key=lambda move: -abs(move[1]))
        return [
            f"{move:+.1f} {name.replace('_', ' ')} = {features.get(name, 0):.4g}"
            for name, move in moves[:_MOST_REASONS]
        ]


@cache
def shipped(name: str) -> Model:
    """Return the model for "pages", for "pictures" or for a "single_page"."""
    return Model(files(__package__).joinpath(f"{name}.json").read_text("utf-8"))


def chance_of(score: float) -> float:
    """Turn log-odds into a probability."""
    return 1 / (1 + math.exp(-max(score, -50)))
