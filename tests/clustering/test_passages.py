from dataclasses import astuple
from itertools import pairwise

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from scrapy_gallery.clustering import compare_texts

from . import plain
from .strategies import families


@settings(max_examples=300)
@given(
    families(2, st.integers(0, 30)),
    st.sampled_from([0, 0.4, 0.6, 0.8, 1]),
    st.integers(1, 6),
    st.integers(0, 4),
)
def test_agrees_with_the_plain_walk(pair, ratio, min_length, max_strikes):
    a, b = pair
    result = compare_texts(a, b, ratio, min_length, max_strikes)
    expected = plain.passages(a, b, ratio, min_length, max_strikes)
    assert sorted(map(astuple, result.matches)) == expected

    chain = [astuple(match) for match in result.chain]
    assert sum(match[1] - match[0] for match in chain) == plain.most_covered(expected)
    for gap, (left, right) in zip(result.gaps, pairwise(chain), strict=True):
        assert plain.follows(right, left)
        assert astuple(gap)[:4] == (left[1], right[0], left[3], right[2])
        between = a[gap.a_start : gap.a_end], b[gap.b_start : gap.b_end]
        assert gap.cosine == pytest.approx(plain.cosine(*between))


def test_worked_examples():
    [match] = compare_texts("ABCDEFZ", "FABCDFEY", 0.6, 3).matches
    assert astuple(match) == (0, 6, 1, 7, 4 / 6)
    [match] = compare_texts("AB AB AB AB", "AB AB AB AB", 0.6, 2).matches
    assert astuple(match) == (0, 11, 0, 11, 1)
    [gap] = compare_texts("01234567abcdSTUVWXYZ", "01234567cdefSTUVWXYZ", ratio=0.95).gaps
    assert astuple(gap) == (8, 12, 8, 12, 0.5)


def test_one_repeated_character_is_one_match():
    assert len(compare_texts("a" * 5000, "a" * 5000).matches) == 1


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (("a" * 40_000, "b" * 40_000), "too long"),
        (("abcdefgh----" * 800, "abcdefgh++++" * 800), "too repetitive"),
        (("a", "b", 2), "ratio"),
        (("a", "b", 0.8, 0), "min_length"),
        (("a", "b", 0.8, 8, -1), "max_strikes"),
        (("a", b"b"), "two strings"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_refusals(arguments, message):
    with pytest.raises((TypeError, ValueError), match=message):
        compare_texts(*arguments)
