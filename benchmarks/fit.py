"""Fit the ranking's weights to labelled pages, and cross-validate them by site.

python -m benchmarks.fit PAGES [--write] [--tuning-sites]
"""

import argparse
import re
from collections import defaultdict
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from lxml import etree
from scipy.optimize import minimize

from benchmarks import labelled
from benchmarks.plain_pages import plain_page
from scrapy_gallery.spider._judgement import signals
from scrapy_gallery.spider._judgement.choose import rank_page
from scrapy_gallery.spider._judgement.page import Page, page_of
from scrapy_gallery.spider._judgement.ranking import Options

PULL_TO_PRIOR = 0.4
FOLDS = 10
DERIVED_WEIGHT = 0.15
PLAIN_PAGES = 120
SHORTENED_TO = {"gallery": (0, 1, 3), "listing": (0, 2, 3)}


@dataclass
class Example:
    """A page's groups, and as the last row the answer "no main list"."""

    site: str
    kind: str
    weight: float
    evidence: np.ndarray
    f1: np.ndarray


def example_of(saved, page, strategy, table, kind, weight):
    groups = rank_page(page, Options(strategy, thorough=True)).groups
    rows = [[group.evidence[name] for name in table] for group in groups] + [[0] * len(table)]
    listed = bool(saved.label["targets"])
    f1 = [saved.f1(group.urls) * listed for group in groups] + [float(not listed)]
    return Example(saved.site, kind, weight, np.array(rows, float), np.array(f1))


def shortened(saved, best, keep):
    """The page with all but `keep` of its items cut out: saved pages rarely have short lists."""
    page = page_of(saved.response())
    group = rank_page(page, Options(thorough=True)).groups[best]
    for element in [page.outline.element(record) for record in group.records[keep:]]:
        if element.getparent() is not None:
            element.getparent().remove(element)
    html = etree.tostring(page.outline.root, encoding="unicode", method="html")
    label = {**saved.label, "targets": group.urls[:keep]}
    return labelled.Labelled(label, b""), Page(page.url, html, label["encoding"])


def examples_of(pages, strategy, table):
    for saved in pages:
        # URLs alone say too little to tell that there is no list, so that is not taught.
        if saved.kind == "detail" or (saved.kind == "none" and strategy == "url"):
            continue
        whole = example_of(saved, page_of(saved.response()), strategy, table, saved.kind, 1)
        yield whole
        if strategy == "auto" and saved.kind != "none" and whole.f1.max() > 0.95:
            for keep in SHORTENED_TO[saved.kind]:
                cut = shortened(saved, whole.f1.argmax(), keep)
                yield example_of(*cut, strategy, table, "shortened", DERIVED_WEIGHT)
    for saved in map(plain_page, range(PLAIN_PAGES)):
        if saved.kind != "none" or strategy == "auto":
            page = page_of(saved.response())
            yield example_of(saved, page, strategy, table, "plain", DERIVED_WEIGHT)


def fit(examples, prior):
    """Maximise the chance, under a softmax over each page's rows, of picking a right row."""
    rows = np.vstack([example.evidence for example in examples])
    sizes = [len(example.f1) for example in examples]
    starts, page = np.cumsum([0, *sizes[:-1]]), np.repeat(range(len(sizes)), sizes)
    right = np.concatenate([(e.f1 / max(e.f1.max(), 1e-9)) ** 8 + 1e-12 for e in examples])
    weight = np.array([example.weight for example in examples])
    pull = np.array([0.02] + [PULL_TO_PRIOR] * (len(prior) - 1))

    def loss(weights):
        scores = rows @ weights
        odds = np.exp(scores - np.maximum.reduceat(scores, starts)[page])
        total, good = np.add.reduceat(odds, starts), np.add.reduceat(odds * right, starts)
        slope = rows.T @ (weight[page] * odds * (1 / total[page] - right / good[page]))
        drift = weights - prior
        return pull @ drift**2 - weight @ np.log(good / total), slope + 2 * pull * drift

    # So few pages cannot be trusted to rule a signal out, or to make it decisive.
    bounds = [(None, 0), *(sorted((value / 2, value * 2)) for value in prior[1:])]
    return minimize(loss, prior, jac=True, method="L-BFGS-B", bounds=bounds).x


def report(title, scored):
    by_kind = defaultdict(list)
    for example, weights in scored:
        by_kind[example.kind].append(example.f1[(example.evidence @ weights).argmax()])
    print(f"  {title:16}", *(f"{kind} {np.mean(f1):.3f} " for kind, f1 in sorted(by_kind.items())))


def cross_validated(examples, prior):
    sites = sorted({example.site for example in examples})
    for fold in range(FOLDS):
        unseen = set(sites[fold::FOLDS])
        weights = fit([example for example in examples if example.site not in unseen], prior)
        yield from ((example, weights) for example in examples if example.site in unseen)


def write(table_name, table, weights):
    path = Path(signals.__file__)
    before, heading, rest = path.read_text().partition(f"\n{table_name} = {{")
    for name, weight in zip(table, weights, strict=True):
        rest = re.sub(rf'("{name}": +Signal\(\S+ )[^,]+', rf"\g<1>{weight:+.2f}", rest, count=1)
    path.write_text(before + heading + rest)


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("pages", help="a folder of pages with labels.jsonl")
    parser.add_argument("--write", action="store_true", help="put the weights into signals.py")
    parser.add_argument(
        "--tuning-sites", action="store_true", help="leave out a third of the sites"
    )
    arguments = parser.parse_args()
    pages = labelled.read(arguments.pages)
    pages = [page for page in pages if not (arguments.tuning_sites and page.set_aside)]
    for strategy, table in (("auto", signals.AUTO), ("url", signals.URL)):
        examples = list(examples_of(pages, strategy, table))
        prior = np.array([signal.prior for signal in table.values()])
        weights = fit(examples, prior)
        print(strategy)
        report("priors alone", ((example, prior) for example in examples))
        report("cross-validated", cross_validated(examples, prior))
        report("fitted", ((example, weights) for example in examples))
        if arguments.write:
            write(strategy.upper(), table, weights)


if __name__ == "__main__":
    main()
