"""Fit the models on recorded sites, and print each folder's score, cross-validated by maker."""

import argparse
import copy
import json
import sys
import zlib
from functools import lru_cache
from multiprocessing import Pool
from statistics import mean
from typing import NamedTuple

from scrapy_gallery.spider._decide.model import Model

from . import crawling, single_page, trees
from .examples import Recorder
from .labels import Truth
from .mocks import mocks
from .recordings import recordings_in
from .replay import CACHE, ROOT, Replay

FOLDS = 5
MODELS = ("pages", "pictures", "single_page")
SHIPPED = ROOT / "spider" / "_decide"
SCORES = ROOT / "training" / "scores.json"
_WEIGHTS = {"recorded": 1.5, "mocks": 0.45, "shapes": 4}  # beside 1 for a real site
_NOISE = 0.002  # by which a mean may fall without failing the check
TOLD, UNSEEN, AS_SHIPPED = "told", "unseen", "shipped"


class Walked(NamedTuple):
    """What one site has given."""

    fold: int
    result: crawling.Result
    tables: dict
    single_page_f1: float | None = None


def fold_of(labels):
    return zlib.crc32(labels.maker.encode()) % FOLDS


def models_of(fold):
    """Return the models that were fitted without a fold."""
    paths = (CACHE / f"{name}-{fold}.json" for name in MODELS)
    return [_model_in(path, path.stat().st_mtime_ns) for path in paths]


@lru_cache(maxsize=FOLDS * len(MODELS))
def _model_in(path, written_at):
    return Model(path.read_text())


def walk_site(job):
    """Crawl a site: told the answers, by models that have not seen its maker, or as shipped."""
    source, manner = job
    with Replay(copy.copy(source)) as replay:
        labels, fold = replay.labels, fold_of(replay.labels)
        if manner == AS_SHIPPED:
            return Walked(fold, crawling.score(replay, labels), {})
        truth = Truth(replay, labels)
        models = models_of(fold) if manner == UNSEEN else []
        recorder = Recorder(truth, *models[:2])
        result = crawling.score(replay, labels, recorder)
        pages = list(single_page.pages_of_site(replay, truth))
    tables = recorder.tables() | ({} if models else {"single_page": single_page.table_for(pages)})
    for table in tables.values():
        table.weights[:] *= _WEIGHTS.get(source.folder, 1)
    return Walked(
        fold, result, tables, single_page.f1_on_site(pages, models[2]) if models else None
    )


def fit_model(job):
    tables, path = job
    path.write_text(trees.as_json(trees.fit(tables)))


def fit_all(pool, examples, paths, names=MODELS):
    """Fit each model once for each of `paths`, which gives a path by the fold to leave out."""
    jobs = [
        ([e.tables[name] for e in examples if e.fold != fold and name in e.tables], path(name))
        for name in names
        for fold, path in paths.items()
    ]
    pool.map(fit_model, jobs, 1)


def report(walks, blind):
    """Print each folder's total and, unless it is blind, the sites that are not exact."""
    means = {}
    for folder in dict.fromkeys(walk.result.folder for walk in walks):
        own = [walk for walk in walks if walk.result.folder == folder]
        results = sorted((walk.result for walk in own), key=lambda result: result.f1)
        for result in results:
            if result.f1 < 1 and folder not in blind:
                print(f"  {result}")
        singles = [walk.single_page_f1 for walk in own if walk.single_page_f1 is not None]
        of_singles = f"; single pages {mean(singles):.3f}" if singles else ""
        print(f"{folder}: {crawling.summary(results)}{of_singles}", flush=True)
        means[folder] = round(mean(result.f1 for result in results), 4)
    return means


def report_saved_pages(saved):
    models = [models_of(fold)[2] for fold in range(FOLDS)]
    for kind, function in (("detail", "main_image"), ("pictures", "main_images")):
        scores = [
            single_page.score_of_saved(page, summary, models[key % FOLDS])
            for key, page, summary, _ in saved
            if page.kind == kind
        ]
        print(f"saved pages: {function} {mean(scores):.3f} on {len(scores)}")


def shipped_scores(sources, blind):
    """Print and return the shipped models' scores, from new processes that load them afresh."""
    with Pool() as pool:
        return report(pool.map(walk_site, [(source, AS_SHIPPED) for source in sources], 1), blind)


def check(means):
    """Exit with an error if a folder's score is below that of the last fit."""
    before = json.loads(SCORES.read_text())
    fallen = [name for name, value in means.items() if value < before[name] - _NOISE]
    if fallen:
        sys.exit("; ".join(f"{name} fell from {before[name]} to {means[name]}" for name in fallen))


def parse_arguments():
    parser = argparse.ArgumentParser(prog="python -m training", description=__doc__)
    add = parser.add_argument
    add("folders", nargs="*", help="of recordings; the mocks are always added")
    add("--blind", action="append", default=[], metavar="FOLDER", help="print only its total")
    add("--pages", metavar="FOLDER", help="saved pages, as further examples of single pages")
    add("--write", action="store_true", help="fit on all sites, and replace the shipped models")
    add("--check", action="store_true", help="fit nothing; fail if the shipped models' score fell")
    return parser.parse_args()


def main():
    options = parse_arguments()
    blind = [source for folder in options.blind for source in recordings_in(folder)]
    hidden = {source.folder for source in blind}
    sources = [source for folder in options.folders for source in recordings_in(folder)]
    sources += blind + mocks()
    saved = list(single_page.saved_pages(options.pages)) if options.pages else []
    examples = [
        Walked(key % FOLDS, None, {"single_page": single_page.table_for([(page, labels)])})
        for key, _, page, labels in saved
    ]
    by_fold = {fold: lambda name, fold=fold: CACHE / f"{name}-{fold}.json" for fold in range(FOLDS)}

    if options.check:
        return check(shipped_scores(sources, hidden))
    with Pool() as pool:

        def walk_all(manner):
            return pool.map(walk_site, [(source, manner) for source in sources], 1)

        examples += walk_all(TOLD)
        fit_all(pool, examples, by_fold)
        # These walks add the wrong turns that a real crawl takes, and a told one does not.
        examples += walk_all(UNSEEN)
        fit_all(pool, examples, by_fold, MODELS[:2])
        report(walk_all(UNSEEN), hidden)
        if saved:
            report_saved_pages(saved)
        if options.write:
            fit_all(pool, examples, {None: lambda name: SHIPPED / f"{name}.json"})
    if options.write:
        print("With the shipped models, which have seen these sites:")
        SCORES.write_text(json.dumps(shipped_scores(sources, hidden), indent=1) + "\n")
    return None


if __name__ == "__main__":
    main()
