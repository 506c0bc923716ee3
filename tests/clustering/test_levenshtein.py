import random

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from scrapy_gallery.clustering import levenshtein

from . import plain
from .strategies import edited, families


@pytest.mark.parametrize(
    ("a", "b", "distance"),
    [("cat", "dog", 3), ("cowbell", "crowbar", 4), ("", "", 0), ("", "é😀", 2), ("é", "éж", 1)],
)
def test_examples(a, b, distance):
    assert levenshtein(a, b) == levenshtein(b, a) == distance


@settings(max_examples=400)
@given(families(2), st.integers(0, 70))
def test_agrees_with_the_plain_table(pair, bound):
    distance = plain.levenshtein(*pair)
    assert levenshtein(*pair) == distance
    for limit in (bound, distance, max(distance - 1, 0)):
        assert levenshtein(*pair, max_distance=limit) == min(distance, limit + 1)


@pytest.mark.parametrize("edits", [3, 150, 900])
def test_long_strings_whose_band_has_to_widen(edits):
    chance = random.Random(edits)
    a = "".join(chance.choices("abcd", k=1100))
    b = edited(chance, a, edits, "abcd")
    assert levenshtein(a, b) == plain.levenshtein(a, b)


def test_a_huge_bound_is_no_bound():
    assert levenshtein("cat", "dog", 10**30) == 3


@pytest.mark.parametrize(
    ("arguments", "error", "message"),
    [
        ((b"a", "a"), TypeError, "two strings, not bytes and str"),
        (("a", None), TypeError, "two strings"),
        (("a", "b", -1), ValueError, "negative"),
        (("a", "b", 1.5), TypeError, "whole number"),
    ],
)
def test_bad_arguments(arguments, error, message):
    with pytest.raises(error, match=message):
        levenshtein(*arguments)
