"""Measure us and each peer in one run, and check that the answers agree."""

import argparse

from benchmarks import accuracy, crawls, defaults, labelled, pages, strings

PARTS = {
    "distances": strings.distances,
    "clusters": strings.clusters,
    "scale": strings.scale,
    "long-lists": strings.long_lists,
    "measures": strings.measures,
    "extraction": pages.extraction,
    "huge-pages": pages.huge_pages,
    "crawl": crawls.beside_files_pipeline,
    "wget": defaults.beside_wget,
    "load": defaults.under_load,
    "film": defaults.large_film,
    "contact-sheet": defaults.contact_sheet,
    "growth": crawls.growth,
    "heavy-input": crawls.heavy_input,
    "workers": crawls.workers,
    "accuracy": accuracy.accuracy,
}

parser = argparse.ArgumentParser(prog="python -m benchmarks", description=__doc__)
parser.add_argument("--pages", help="a folder of saved pages with labels.jsonl")
parser.add_argument("--only", nargs="+", choices=PARTS, default=list(PARTS))
arguments = parser.parse_args()
saved = labelled.read(arguments.pages) if arguments.pages else []
print("| Work | Result | Target |\n|---|---|---|")
for name in arguments.only:
    PARTS[name](saved)
