import math

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from scrapy_gallery.clustering import TokenAwareDistance

from . import plain
from .strategies import families

COSTS = [name for name in vars(plain.TokenAware) if name.endswith(("_cost", "_penalty"))]
OPTIONS = st.fixed_dictionaries(
    {"limit": st.sampled_from([0, 2, 4]), "norm_limit": st.sampled_from([0, 0.23, 0.6])},
    optional={
        "norm_type": st.sampled_from(["max", "min", "first"]),
        "per_token_limit": st.booleans(),
        "token_sep": st.just("/"),
        "token_split": st.just("/+"),
        "locale": st.none(),
        **{name: st.sampled_from([0, 0.3, 1.4]) for name in COSTS},
    },
)


@settings(max_examples=1000)
@given(families(2, st.integers(0, 14), ["ab ", "aAb12 /-", "жЖ😀٣4 é"]), OPTIONS)
def test_agrees_with_the_plain_table(pair, options):
    assert TokenAwareDistance(**options)(*pair) == pytest.approx(plain.TokenAware(**options)(*pair))


@pytest.mark.parametrize(
    ("a", "b", "options", "distance"),
    [
        ("Red, fox!", "red fox", {}, 0),
        ("form", "from", {}, 1.25),
        ("1999", "1989", {}, 1.33),
        ("cat", "bat", {}, 1.25),
        ("", "aab", {"limit": 0}, 2.05),
        ("ISPARTA İZMİR", "ısparta izmir", {"locale": "tr"}, 0),
        ("Cat", "cat", {"locale": None}, 1.25),
        ("a|b", "a|B", {"tokenizer": lambda text: text.split("|")}, 1.25),
        ("a-b", "a+b", {"token_split": "(-)|(\\+)"}, 0),
        ("an elephant", "of elephant", {"limit": 0, "norm_limit": 0.3}, math.inf),
    ],
)
def test_examples(a, b, options, distance):
    assert TokenAwareDistance(**options)(a, b) == pytest.approx(distance)


def test_limits_for_one_call():
    distance = TokenAwareDistance()
    assert distance("cat", "dog", limit=0) == 3.25
    assert distance("cat", "cut", norm_limit=0.2) == math.inf
    assert (distance("cat", "dog"), distance("cat", "cut")) == (math.inf, 1)


@pytest.mark.parametrize(
    ("name", "value"),
    [
        ("limit", -1),
        ("norm_limit", math.nan),
        ("norm_type", "mean"),
        ("per_token_limit", "no"),
        ("swap_cost", "1"),
        ("token_sep", "--"),
        ("token_split", "["),
        ("token_split", 5),
        ("locale", 5),
        ("tokenizer", "split"),
        ("tokenizer", str.lower),
        ("tokenizer", lambda text: [1]),
        ("colour", 1),
    ],
)
def test_bad_options_are_named(name, value):
    with pytest.raises((TypeError, ValueError), match=name):
        TokenAwareDistance(**{name: value})("a", "b")
