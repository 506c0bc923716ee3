import math
import random
import subprocess
import sys

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from scrapy_gallery.clustering import TokenAwareDistance, cluster, levenshtein
from scrapy_gallery.clustering._greedy import greedy_clusters

from . import plain
from .strategies import edited, families

THRESHOLDS = st.sampled_from([0, 0.05, 0.1, 0.29, 0.5, 0.99, 1])


@settings(max_examples=40)
@given(families(8), THRESHOLDS)
def test_agrees_with_the_plain_pass(strings, threshold):
    assert cluster(strings, threshold) == plain.cluster(strings, threshold)


@given(families(40, st.integers(0, 12)), THRESHOLDS)
def test_ties_tokens_and_metrics_keep_the_same_order(strings, threshold):
    expected = plain.cluster(strings, threshold)
    assert cluster(strings, threshold) == expected
    assert cluster(strings, threshold, metric=plain.levenshtein) == expected
    tokens = [tuple(f"<{character}>" for character in string) for string in strings]
    assert cluster(tokens, threshold) == plain.cluster(tokens, threshold)


@pytest.mark.parametrize("vectors", [True, False], ids=["vector", "portable"])
@pytest.mark.parametrize(
    ("alphabet", "length", "threshold"),
    [("abcdefgh", 30, 0.1), ("abж😀/.012", 41, 0.2), ("abcd", 9, 0.12), ("ab", 4200, 0.002)],
)
def test_enough_clusters_to_be_indexed(vectors, alphabet, length, threshold):
    chance = random.Random(length)
    count = 900 if length < 100 else 270
    strings = ["".join(chance.choices(alphabet, k=length)) for _ in range(count)]
    most = int(length * threshold) * 2 + 1
    strings += [edited(chance, text, chance.randint(0, most), alphabet) for text in strings[:400]]

    def bounded(a, b):
        return levenshtein(a, b, most + 1)

    expected = plain.cluster(strings, threshold, bounded)
    assert len(expected) > 256
    assert greedy_clusters(tuple(strings), threshold, vectors) == expected


def crowded_site(seed, threshold):
    """Albums of near misses, whose edits are bunched so as to move pairs as far as they can."""
    chance = random.Random(seed)
    strings = []
    for _ in range(1500):
        slug = "".join(chance.choices("abcdefghij", k=chance.randint(20, 23)))
        first = f"http://h.test/{slug}/{chance.randrange(99)}"
        edits = int(len(first) * threshold) + chance.randint(-1, 1)
        front = chance.randint(0, edits)
        back = edits - front
        strings += [
            first,
            first[:14] + "x" * front + first[14 : len(first) - back],
            first[front:] + "y" * back,
            edited(chance, first, edits, "abc012"),
            *(f"{first[:-1]}{digit}" for digit in range(int(chance.paretovariate(2)) - 1)),
        ]
    chance.shuffle(strings)
    return strings


@pytest.mark.parametrize(("seed", "threshold"), [(1, 0.06), (2, 0.1), (3, 0.16), (4, 0.23)])
def test_the_index_loses_no_match_at_the_edge_of_the_threshold(seed, threshold):
    strings = crowded_site(seed, threshold)
    # The plain pass would take minutes here. Reversed, every pair lies in another row of the index.
    found = cluster(strings, threshold)
    mirrored = greedy_clusters(tuple(text[::-1] for text in strings), threshold, False)
    assert len(found) > 1024
    assert found == [[text[::-1] for text in members] for members in mirrored]


def test_a_crowded_site_agrees_with_the_plain_pass():
    strings = crowded_site(5, 0.1)[:2200]
    expected = plain.cluster(strings, 0.1, lambda a, b: levenshtein(a, b, 6))
    assert len(expected) > 1024
    assert cluster(strings) == expected


@pytest.mark.parametrize("wide", ["", "ж"])
def test_enough_strings_to_be_sorted_into_families(wide):
    """Hosts that are just near enough to match, just too far, and too rare to have a family."""
    chance = random.Random(5)
    hosts = ["aaaaaa", "aaaabb", "aabbbb", "bbbbbb", "aaaaaaaaa", "a"] * 20 + [
        "aaaaab",
        f"ab{wide}",
    ]
    paths = ["".join(chance.choices("xyz/", k=chance.randint(0, 50))) for _ in range(25)]
    urls = [
        f"http://{chance.choice(hosts)}/"
        + edited(chance, chance.choice(paths), chance.randint(0, 1), "xy")
        for _ in range(9000)
    ]
    assert cluster(urls) == cluster(urls, metric=lambda a, b: levenshtein(a, b))


@pytest.mark.parametrize(("edits", "length", "threshold"), [(7, 70, 0.1), (29, 100, 0.29)])
def test_the_threshold_itself_matches(edits, length, threshold):
    base = "a" * length
    assert len(cluster([base, "b" * edits + base[edits:]], threshold)) == 1
    assert len(cluster([base, "b" * (edits + 1) + base[edits + 1 :]], threshold)) == 2


def test_empty_inputs_and_generators():
    assert cluster([]) == []
    assert cluster(text for text in ["", "a", ""]) == [["", ""], ["a"]]


def test_the_token_aware_distance_is_a_metric():
    links = ["/p/9", "/about", "/p/1000"]
    assert cluster(links, metric=TokenAwareDistance.for_urls()) == [["/p/9", "/p/1000"], ["/about"]]


@pytest.mark.parametrize("threshold", [-0.1, 1.5, math.nan, "0.1", None, True])
def test_bad_threshold(threshold):
    with pytest.raises((TypeError, ValueError), match="threshold must be"):
        cluster(["a"], threshold)


@pytest.mark.parametrize(
    ("strings", "options", "message"),
    [
        (["a", 5], {}, "item 1 is int"),
        (["a", b"a"], {"metric": plain.levenshtein}, "item 1 is bytes"),
        ([("a", 5)], {}, "a token must be a string"),
        ([("a", ["b"])], {}, "a token must be a string"),
        ("abc", {}, "not a single string"),
        (["a"], {"metric": "levenshtein"}, "metric must be a function"),
    ],
)
def test_bad_members(strings, options, message):
    with pytest.raises(TypeError, match=message):
        cluster(strings, **options)


def test_imports_neither_scrapy_nor_lxml():
    program = "import sys, scrapy_gallery.clustering; print({'scrapy', 'lxml'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", program], text=True) == "set()\n"
