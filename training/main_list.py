"""Fit the ranking's weights to labelled pages, and cross-validate them by site.

python -m training.main_list PAGES TYPED.tar.xz [RECORDINGS ...] [--write] [--ablate]
"""

import argparse
import re
import zlib
from collections import defaultdict
from dataclasses import dataclass
from multiprocessing import Pool
from pathlib import Path

import numpy as np
from lxml import etree
from scipy.optimize import minimize
from scipy.special import expit

from benchmarks import labelled
from scrapy_gallery.spider._extract.lists import features
from scrapy_gallery.spider._extract.lists.by_markup import by_signature, tidied
from scrapy_gallery.spider._extract.lists.page_type import PageType, look_closer
from scrapy_gallery.spider._extract.lists.ranking import Options
from scrapy_gallery.spider._page.document import Document
from scrapy_gallery.spider._page.page import Page, page_of

from .list_pages import pages_of_site
from .plain_pages import plain_page
from .recordings import recordings_in

FOLDS = 10
PULL = {"LISTS": 0.3, "PRESENCE": 0.5}
PLAIN_PAGES = 180
SHORTENED_TO = {"gallery": (1, 3), "listing": (2, 3)}
# Pages without a list are far commoner in the typed set than among those that users point us at.
WEIGHTS = {
    "gallery": 3,
    "listing": 3,
    "none": 2,
    "found": 1.5,
    "quiet": 0.9,
    "shortened": 0.5,
    "plain": 0.8,
    "site lists": 0.6,
    "site items": 0.4,
    "site prose": 0.4,
}


@dataclass
class Example:
    site: str
    kind: str
    has_list: bool
    lists: np.ndarray  # a row of features for each group
    presence: np.ndarray  # and the row that it would have as the best
    f1: np.ndarray | None
    to_files: np.ndarray

    @property
    def fold(self):
        return zlib.crc32(self.site.encode()) % FOLDS


def groups_of(page):
    return by_signature(page, page.anchors, Options.threshold, thorough=True)


def example_of(saved, page, kind):
    groups, page_type = groups_of(page), PageType.of(page)
    for group in groups:
        look_closer(page, group)
    lists = [[feature.value(g.tally) for feature in features.LISTS.values()] for g in groups]
    presence = [[s.value(g.tally, page_type) for s in features.PRESENCE.values()] for g in groups]
    f1 = None
    if saved.label.get("targets"):
        whole = [saved.f1(group.urls) for group in groups]
        f1 = np.array(
            [
                saved.f1(tidied(page, g, groups).urls) if part else 0
                for g, part in zip(groups, whole, strict=True)
            ]
        )
    to_files = np.array([group.tally.picture == 1 for group in groups])
    has_list = f1 is not None or kind in ("found", "site lists")
    return Example(
        saved.site, kind, has_list, np.array(lists, float), np.array(presence, float), f1, to_files
    )


def shortened(saved, keep):
    """The page with all but `keep` of its items cut out: saved pages rarely have short lists."""
    page = page_of(saved.response())
    group = max(groups_of(page), key=lambda group: saved.f1(group.urls))
    if saved.f1(group.urls) < 0.95:
        return None
    for element in [page.outline.element(record) for record in group.records[keep:]]:
        if element.getparent() is not None:
            element.getparent().remove(element)
    html = etree.tostring(page.outline.root, encoding="unicode", method="html")
    label = {**saved.label, "targets": group.urls[:keep]}
    return labelled.Labelled(label, b""), Page(Document(page.url, html, label["encoding"]))


def examples_of(pages):
    for saved in pages:
        if saved.kind not in ("detail", "pictures"):
            yield example_of(saved, page_of(saved.response()), saved.kind)
        for keep in SHORTENED_TO.get(saved.kind, ()):
            if cut := shortened(saved, keep):
                yield example_of(*cut, "shortened")
    for seed in range(PLAIN_PAGES):
        example = example_of(saved := plain_page(seed), page_of(saved.response()), "plain")
        example.site = f"plain{seed}"
        yield example


def solve(loss, table, name, left_out):
    """Each weight keeps the sign that its reason states, and is pulled to a small value."""
    signs = np.array(
        [np.sign(feature.weight) * (key != left_out) for key, feature in table.items()]
    )
    pull = np.array([0.01 if key == "bias" else PULL[name] for key in table])
    prior = signs * (1.0 if name == "LISTS" else 0.3)

    def penalised(weights):
        value, slope = loss(weights)
        return value + pull @ (weights - prior) ** 2, slope + 2 * pull * (weights - prior)

    limits = {1: (0.01, None), -1: (None, -0.01), 0: (0, 0)}
    bounds = [
        (None, None) if key == "bias" else limits[sign]
        for key, sign in zip(table, signs, strict=True)
    ]
    return minimize(penalised, prior, jac=True, method="L-BFGS-B", bounds=bounds).x


def fit_lists(examples, left_out=None):
    """Maximise the chance, under a softmax over each page's groups, of picking a right one."""
    examples = [e for e in examples if e.f1 is not None and e.f1.max() > 0.5]
    rows, sizes = np.vstack([e.lists for e in examples]), [len(e.f1) for e in examples]
    starts, page = np.cumsum([0, *sizes[:-1]]), np.repeat(range(len(sizes)), sizes)
    right = np.concatenate([(e.f1 / e.f1.max()) ** 8 + 1e-12 for e in examples])
    weight = np.array([WEIGHTS[example.kind] for example in examples])

    def loss(weights):
        scores = rows @ weights
        odds = np.exp(scores - np.maximum.reduceat(scores, starts)[page])
        total, good = np.add.reduceat(odds, starts), np.add.reduceat(odds * right, starts)
        slope = rows.T @ (weight[page] * odds * (1 / total[page] - right / good[page]))
        return -weight @ np.log(good / total), slope

    return solve(loss, features.LISTS, "LISTS", left_out)


def best_of(example, list_weights):
    scores = example.lists @ list_weights
    row = example.presence[scores.argmax()].copy()
    row[list(features.PRESENCE).index("best")] = scores.max()
    return scores, row


def fit_presence(examples, list_weights, left_out=None):
    """A logistic regression. A product's page may well list its own picture files."""
    examples = [
        e
        for e in examples
        if e.kind != "quiet" or not e.to_files[(e.lists @ list_weights).argmax()]
    ]
    rows = np.array([best_of(example, list_weights)[1] for example in examples])
    has_list = np.array([example.has_list for example in examples], float)
    weight = np.array([WEIGHTS[example.kind] for example in examples])

    def loss(weights):
        logits = rows @ weights
        value = weight @ (np.logaddexp(0, logits) - has_list * logits)
        return value, rows.T @ (weight * (expit(logits) - has_list))

    return solve(loss, features.PRESENCE, "PRESENCE", left_out)


def outcome(example, list_weights, presence_weights):
    """Its kind, its score, the confidence in the answer, and the loss that both fits minimise."""
    scores, row = best_of(example, list_weights)
    chance, best = expit(row @ presence_weights), scores.argmax()
    odds = np.exp(scores - scores.max())
    if example.f1 is not None:
        score = example.f1[best] * (chance > 0.5)
        agreeing = odds[abs(example.f1 - example.f1[best]) < 0.3].sum() / odds.sum()
        right = odds @ (example.f1 / max(example.f1.max(), 1e-9)) ** 8 / odds.sum()
    else:
        is_excused = example.kind == "quiet" and example.to_files[best]
        score, agreeing, right = float((chance > 0.5) == example.has_list or is_excused), 1, 1
    loss = -np.log(max(chance * right if example.has_list else 1 - chance, 1e-3))
    return example.kind, score, chance * agreeing if chance > 0.5 else 1 - chance, loss


def cross_validated(examples, without_list=None, without_presence=None):
    outcomes = []
    for fold in range(FOLDS):
        seen = [example for example in examples if example.fold != fold]
        lists = fit_lists(seen, without_list)
        presence = fit_presence(seen, lists, without_presence)
        outcomes += [outcome(e, lists, presence) for e in examples if e.fold == fold]
    return outcomes


def total_loss(outcomes):
    return sum(WEIGHTS[kind] * loss for kind, _, _, loss in outcomes)


def report(title, outcomes):
    by_kind = defaultdict(list)
    for kind, score, _, _ in outcomes:
        by_kind[kind].append(score)
    print(f"{title:16}", *(f"{kind} {np.mean(row):.3f} " for kind, row in sorted(by_kind.items())))


def report_calibration(outcomes):
    real = np.array(
        [
            (said, score > 0.5)
            for kind, score, said, _ in outcomes
            if kind not in ("shortened", "plain")
        ]
    )
    for low, high in ((0, 0.6), (0.6, 0.8), (0.8, 0.9), (0.9, 0.97), (0.97, 1.01)):
        said, right = real[(low <= real[:, 0]) & (real[:, 0] < high)].T
        print(
            f"confidence from {low}: {len(said)} pages, "
            f"{said.mean():.2f} said, {right.mean():.2f} right"
        )


def write(name, weights):
    path = Path(features.__file__)
    before, heading, rest = path.read_text().partition(f"\n{name} = {{")
    for key, weight in zip(getattr(features, name), weights, strict=True):
        rest = re.sub(rf'("{key}": +Weight\()[^,]+', rf"\g<1>{weight:+.2f}", rest, count=1)
    path.write_text(before + heading + rest)


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("pages", help="a folder of pages with labels.jsonl")
    parser.add_argument("typed", help="an archive of pages that have only a type")
    parser.add_argument("recordings", nargs="*", help="folders of recorded sites")
    parser.add_argument("--write", action="store_true", help="put the weights into features.py")
    parser.add_argument("--ablate", action="store_true", help="show what each feature earns")
    arguments = parser.parse_args()
    pages = labelled.read(arguments.pages)
    typed = labelled.read_typed(arguments.typed)
    sources = [source for folder in arguments.recordings for source in recordings_in(folder)]
    with Pool() as pool:
        recorded = [page for some in pool.map(pages_of_site, sources, 1) for page in some]
    examples = [e for e in examples_of([*pages, *typed, *recorded]) if len(e.lists)]
    outcomes = cross_validated(examples)
    report("cross-validated", outcomes)
    report_calibration(outcomes)
    lists = fit_lists(examples)
    presence = fit_presence(examples, lists)
    report("fitted", [outcome(example, lists, presence) for example in examples])
    if arguments.write:
        write("LISTS", lists)
        write("PRESENCE", presence)
    for name, option in (("LISTS", "without_list"), ("PRESENCE", "without_presence")):
        for key in getattr(features, name) if arguments.ablate else ():
            earned = total_loss(cross_validated(examples, **{option: key})) - total_loss(outcomes)
            print(f"{name} {key:12} {earned:+.1f}")


if __name__ == "__main__":
    main()
