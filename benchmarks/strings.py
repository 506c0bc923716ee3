"""The clustering package beside RapidFuzz, polyleven and the plain implementations."""

import sys
from bisect import bisect_right
from dataclasses import astuple
from tempfile import NamedTemporaryFile

import polyleven
from rapidfuzz import process
from rapidfuzz.distance import Levenshtein

from benchmarks import inputs
from benchmarks.measuring import agree, duration, race, ratio_row, row, run_process
from scrapy_gallery.clustering import TokenAwareDistance, cluster, compare_texts, levenshtein
from scrapy_gallery.clustering._greedy import greedy_clusters
from scrapy_gallery.spider._page.page import page_of
from tests.clustering import plain


def distances(pages):
    rapid, poly = Levenshtein.distance, polyleven.levenshtein
    for name, near in (("near", True), ("far", False)):
        pairs = inputs.url_pairs(10_000, near)
        seconds, answers = race(
            lambda pairs=pairs: [levenshtein(a, b, max_distance=7) for a, b in pairs],
            lambda pairs=pairs: [rapid(a, b, score_cutoff=7) for a, b in pairs],
            lambda pairs=pairs: [poly(a, b, 7) for a, b in pairs],
            rounds=25,
        )
        for peer, at, target in (("RapidFuzz", 1, 1.2), ("polyleven", 2, None)):
            agree(answers[0], answers[at], peer)
            work = f"`levenshtein`, {name} pairs, bound 7"
            ratio_row(work, seconds[0] / len(pairs), seconds[at] / len(pairs), peer, target)


def rapidfuzz_greedy(strings, threshold, exact):
    """`extractOne` gives the nearest first member, where the rules want the first that matches.

    The race is against that quicker loop. The answers are checked against the `exact` one.
    """
    clusters, firsts, ranks = [], [], []
    options = {"scorer": Levenshtein.normalized_distance, "score_cutoff": threshold}
    for string in strings:
        if exact:
            found = process.extract(
                string, firsts, limit=None, **{**options, "score_cutoff": threshold + 1e-6}
            )
            found = min(
                (hit for hit in found if hit[1] <= threshold), key=lambda hit: hit[2], default=None
            )
        else:
            found = process.extractOne(string, firsts, **options)
        members = []
        if found:
            members = clusters.pop(found[2])
            del firsts[found[2]], ranks[found[2]]
        members.append(string)
        rank = -len(members), len(members[0])
        place = bisect_right(ranks, rank)
        for column, value in ((clusters, members), (firsts, members[0]), (ranks, rank)):
            column.insert(place, value)
    return clusters


def clusters(pages):
    works = [
        (f"{count:,} URLs", inputs.site_urls(count), target)
        for count, target in ((200, 10), (2000, 10), (20_000, 30))
    ]
    works.append(("5,000 URLs, no two alike", inputs.unlike_urls(5000), None))
    if pages:
        links = [anchor.url for page in pages for anchor in page_of(page.response()).anchors]
        works.append((f"the pages' {len(links):,} links", links, None))
    for name, urls, target in works:
        (ours, theirs), (answer, _) = race(
            lambda urls=urls: cluster(urls, 0.1),
            lambda urls=urls: rapidfuzz_greedy(urls, 0.1, exact=False),
            rounds=max(2, 20_000 // len(urls)),
        )
        agree(answer, rapidfuzz_greedy(urls, 0.1, exact=True), name)
        ratio_row(
            f"`cluster`, {name}, {len(answer):,} clusters", ours, theirs, "RapidFuzz loop", target
        )


def scale(pages):
    small, large = inputs.site_urls(20_000), inputs.site_urls(200_000)
    (base, ours), (_, answer) = race(lambda: cluster(small), lambda: cluster(large), rounds=5)
    agree(answer, greedy_clusters(tuple(large), 0.1, False), "the portable filters")
    program = "import benchmarks.inputs as i, scrapy_gallery.clustering as c\n"
    program += "c.cluster(i.site_urls(200_000))"
    _, megabytes = run_process([sys.executable, "-c", program])
    result = f"{duration(ours)}, {ours / base:.1f}x the time of 20,000; {megabytes:.0f} MB"
    work = f"`cluster`, 200,000 URLs, {len(answer):,} clusters"
    row(work, result, "25x, 200 MB", ours / base <= 25 and megabytes < 200)

    worst = tuple(inputs.unlike_urls(100_000))
    seconds, answers = race(
        lambda: cluster(worst), lambda: greedy_clusters(worst, 0.1, False), rounds=3
    )
    agree(*answers, "the portable filters")
    ratio_row("`cluster`, 100,000 URLs, no two alike", *seconds, "without AVX2")


def long_lists(pages):
    """Each size in a process of its own, for its peak memory."""
    program = (
        "import sys, time, benchmarks.inputs as i, scrapy_gallery.clustering as c\n"
        "urls = i.{}; began = time.perf_counter(); count = len(c.cluster(urls))\n"
        "open(sys.argv[1], 'w').write(f'{{time.perf_counter() - began}} {{count}}')"
    )
    for name, urls, sizes, target in (
        ("of one site", "site_urls({}, hosts=1)", (200_000, 1_000_000), 10),
        ("on 20 near-identical hosts", "mirror_urls({})", (200_000, 1_000_000), None),
        ("no two alike", "unlike_urls({})", (40_000, 200_000), None),
    ):
        times = []
        for size in sizes:
            with NamedTemporaryFile("r") as answer:
                command = [sys.executable, "-c", program.format(urls.format(size)), answer.name]
                _, megabytes = run_process(command)
                seconds, count = map(float, answer.read().split())
            times.append(seconds)
        growth = times[1] / times[0]
        result = f"{duration(seconds)}, {growth:.1f}x the time of {sizes[0]:,}; {megabytes:.0f} MB"
        work = f"`cluster`, {size:,} URLs {name}, {count:,.0f} clusters"
        row(work, result, *((f"{target}x", growth <= target) if target else ()))


def measures(pages):
    pairs = inputs.url_pairs(100, near=False)

    def all_pairs(kind):
        distance = kind(limit=0)
        return [round(distance(a, b), 6) for a, b in pairs]

    seconds, answers = race(
        lambda: all_pairs(TokenAwareDistance), lambda: all_pairs(plain.TokenAware), rounds=2
    )
    agree(*answers, "the token-aware distance")
    ratio_row(
        "`TokenAwareDistance`, URL pairs", *(s / len(pairs) for s in seconds), "plain Python", 50
    )

    a, b = inputs.related_texts(10_000)
    found = [astuple(match) for match in compare_texts(a[:200], b[:200]).matches]
    agree(sorted(found), plain.passages(a[:200], b[:200], 0.8, 8, 3), "the passages")
    b = b[:5000] + inputs.related_texts(20_000)[0][-5000:]
    [seconds], [result] = race(lambda: compare_texts(a, b), rounds=3)
    work = f"`compare_texts`, 10,000 characters each, {len(result.matches):,} matches"
    row(work, duration(seconds), "2 s", seconds < 2)
