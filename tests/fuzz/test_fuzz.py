import random

import pytest

from .targets import clusters, distances, pages


@pytest.mark.parametrize(("target", "rounds"), [(distances, 50), (clusters, 10), (pages, 200)])
def test_a_few_rounds(target, rounds):
    for seed in range(rounds):
        target(random.Random(seed))
