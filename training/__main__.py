"""Fit the models on recorded sites, and print each folder's score, cross-validated."""

import argparse
import copy
import time
import zlib
from multiprocessing import Pool

from scrapy_gallery.spider._decide.model import Model

from . import crawling, trees
from .examples import Recorder
from .labels import Truth
from .mocks import mocks
from .recordings import recordings_in
from .replay import CACHE, Replay

FOLDS = 5
MODELS = ("pages", "pictures")


def fold_of(labels):
    return zlib.crc32(labels.maker.encode()) % FOLDS


def walk_site(job):
    """Crawl a site, by the models that have not seen its fold, or else told the answers."""
    source, fitted = job
    with Replay(copy.copy(source)) as replay:
        labels = replay.labels
        paths = [CACHE / f"{name}-{fold_of(labels)}.json" for name in MODELS] if fitted else []
        recorder = Recorder(Truth(replay, labels), *(Model(path.read_text()) for path in paths))
        result = crawling.score(replay, labels, recorder)
    return fold_of(labels), result, recorder.tables()


def fit_model(job):
    tables, path = job
    path.write_text(trees.as_json(trees.fit(tables)))


def report(walks, blind):
    for folder in dict.fromkeys(result.folder for _, result, _ in walks):
        results = [result for _, result, _ in walks if result.folder == folder]
        for result in sorted(results, key=lambda result: result.f1) if folder not in blind else ():
            if result.f1 < 1:
                print(f"  {result}")
        print(f"{folder}: {crawling.summary(results)}", flush=True)


def main():
    parser = argparse.ArgumentParser(prog="python -m training", description=__doc__)
    parser.add_argument("folders", nargs="+", help="of recordings")
    parser.add_argument(
        "--blind", action="append", default=[], help="print only this folder's total"
    )
    parser.add_argument("--passes", type=int, default=1)
    options = parser.parse_args()
    blind = [recordings_in(folder) for folder in options.blind]
    sources = [s for folder in options.folders for s in recordings_in(folder)] + [
        s for f in blind for s in f
    ]
    sources += mocks()
    with Pool() as pool:
        began = time.monotonic()
        walks = pool.map(walk_site, [(source, False) for source in sources], 1)
        report([w for w in walks if w[1].folder not in {f[0].folder for f in blind}], ())
        examples = list(walks)
        for _ in range(options.passes):
            print(
                "walked",
                time.monotonic() - began,
                [sum(len(t[m].labels) for *_, t in examples) for m in MODELS],
            )
            jobs = [
                ([t[name] for f, _, t in examples if f != fold], CACHE / f"{name}-{fold}.json")
                for name in MODELS
                for fold in range(FOLDS)
            ]
            pool.map(fit_model, jobs, 1)
            print("fitted", time.monotonic() - began)
            walks = pool.map(walk_site, [(source, True) for source in sources], 1)
            report(walks, {found[0].folder for found in blind})
            examples += walks
        import pickle; (CACHE / "examples.dump").write_bytes(pickle.dumps(examples))
        print("done", time.monotonic() - began)


if __name__ == "__main__":
    main()
