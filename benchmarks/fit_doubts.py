"""Fit the weights for doubtful links and pictures to whole sites, and cross-validate by site.

python -m benchmarks.fit_doubts SITES LOGS [--gather FOLDER...] [--write]

SITES holds `replay_sites.py` and folders of recorded sites. `--gather` crawls those folders under
the teacher, into LOGS.
"""

import argparse
import json
import os
import sys
import zlib
from collections import Counter, defaultdict
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from urllib.parse import unquote

import numpy as np
from scipy.optimize import minimize
from scipy.special import expit
from scrapy.http import HtmlResponse

from scrapy_gallery.spider._page.page import page_of
from scrapy_gallery.spider._site import signals

ORIGIN = "http://gallery.test"
FOLDS = 10
PULL, PRIOR = 0.25, 0.7  # a weight with little evidence stays near this times its leaning
STRAY = 200  # pixels, from which an unwanted picture speaks against its page
DEBATABLE = 0.2  # the weight, as a no, of what the labels call optional


def named_by(recording, row, target):
    if location := row.get("headers", {}).get("Location"):
        return [location.removeprefix(ORIGIN)]
    if "html" not in (row.get("headers", {}).get("Content-Type") or "") or not row.get("body"):
        return []
    page = page_of(HtmlResponse(ORIGIN + target, body=recording.files[row["body"]]))
    urls = [*page.anchors_to, *page.namers, *map(page.resolve, page.pictures.values())]
    return [url.removeprefix(ORIGIN) for url in urls if url and url.startswith(ORIGIN)]


def labels_of(recording):
    """1 for a wanted file, None for an optional one; for a page, the files that it leads to."""
    manifest, target_of = recording.manifest, {id(r): t for t, r in recording.responses.items()}
    wanted, optional = set().union(*manifest["wanted"]), set(manifest["optional"])
    depth, parents, level, seen_on = {}, defaultdict(set), [manifest["start"]], defaultdict(set)
    steps, rows = 0, {}
    while level:
        following = []
        for target in level:
            row = recording.row(target)
            name = row and target_of.get(id(row), unquote(target))
            if not row or name in rows:
                continue
            rows[name], depth[name] = row, steps
            for child in named_by(recording, row, target):
                if found := recording.row(child):
                    seen_on[target_of.get(id(found), unquote(child))].add(name)
                    following.append(child)
        level, steps = following, steps + 1
    for name, sources in seen_on.items():
        parents[name] = {source for source in sources if depth[source] < depth.get(name, 0)}
    labels, ways = {}, []
    for name, row in recording.responses.items():
        if row.get("body") in wanted:
            labels[name] = 1
            ways += [(page, name) for page in parents[name]]
        elif row.get("body") in optional:
            labels[name] = None
    for name in [name for name, label in labels.items() if label is None]:
        labels |= {page: None for page in seen_on[name] if len(seen_on[name]) <= 2}
    holders = Counter(page for page, _ in ways)
    strays = Counter(
        page
        for name, row in recording.responses.items()
        if name not in labels
        and min(row.get("draw", [0, 0])[1:]) > STRAY
        and len(seen_on[name]) < 2
        for page in seen_on[name]
    )
    leads_to = defaultdict(set)
    while ways:
        page, file = ways.pop()
        if file not in leads_to[page] and not 0 < holders[page] < strays[page] / 3:
            leads_to[page].add(file)
            ways += [] if parents[page] & holders.keys() else [(up, file) for up in parents[page]]
    alternatives = {body: bodies for bodies in manifest["wanted"] for body in bodies}
    names = defaultdict(list)
    for name, row in recording.responses.items():
        names[row.get("body")].append(name)
    return labels | {
        page: [
            [
                name
                for body in alternatives[recording.responses[file]["body"]]
                for name in names[body]
            ]
            for file in files
        ]
        for page, files in leads_to.items()
        if files
    }


def gather(replay, path, logs):
    recording = replay.Recording(path)
    (folder := logs / recording.manifest["id"]).mkdir(parents=True, exist_ok=True)
    (folder / "labels.json").write_text(json.dumps(labels_of(recording)))
    extra = ["-s", 'EXTENSIONS={"benchmarks.teacher.Teacher": 0}', "-s", f"TEACHER_FOLDER={folder}"]
    print(replay.crawl(path, extra), flush=True)


def examples(logs):
    """A site's yeses, and its noes, count as the square root of their number."""
    found = defaultdict(list)
    for path in sorted(logs.glob("*/doubts.jsonl")):
        rows = [json.loads(line) for line in path.read_text().splitlines()]
        paid = {
            target for question, target, _, _ in rows if question in (signals.PAGE, signals.FILE)
        }
        rows = [(q, t, label if t in paid else 0, facts) for q, t, label, facts in rows]
        counts = Counter((question, label) for question, _, label, _ in rows)
        for question, target, label, facts in rows:
            weight = counts[question, label] ** -0.5 * (DEBATABLE if label is None else 1)
            if label is not None or "proposed" not in facts:
                found[question].append((path.parent.name, target, label, weight, facts))
    return found


def fitted(values, answers, weights, leanings):
    def loss(guess):
        points = values @ guess
        pulled = np.r_[0, (guess - PRIOR * np.array(leanings))[1:]]
        total = weights @ (np.logaddexp(0, points) - answers * points) + PULL * pulled @ pulled / 2
        return total, values.T @ (weights * (expit(points) - answers)) + PULL * pulled

    bounds = [{1: (0, None), -1: (None, 0), 0: (None, None)}[np.sign(one)] for one in leanings]
    return minimize(loss, np.zeros(len(leanings)), jac=True, bounds=bounds, method="L-BFGS-B").x


def fit(question, rows):
    table = signals.SIGNALS[question]
    values = np.array(
        [[s.value(signals.Known(row[4])) for s in table.values()] for row in rows], float
    )
    answers, weights = np.array([row[2] == 1 for row in rows]), np.array([row[3] for row in rows])
    leanings = [signal.leaning for signal in table.values()]
    folds = np.array([zlib.crc32(row[0].encode()) % FOLDS for row in rows])
    unseen = np.zeros(len(rows))
    for fold in range(FOLDS):
        rest = folds != fold
        unseen[~rest] = expit(
            values[~rest] @ fitted(values[rest], answers[rest], weights[rest], leanings)
        )
    is_first = question in (signals.LINK, signals.PICTURE)
    said = unseen >= (signals.WORTH_A_LOOK if is_first else signals.LIKELY)
    clear = weights * np.array([row[2] is not None for row in rows])
    right = clear @ (said & answers)
    print(
        f"{question}: {len(rows)} doubts on {len({row[0] for row in rows})} sites; if unseen, "
        f"recall {right / (clear @ answers):.2f} and precision {right / (clear @ said):.2f}"
    )
    return dict(zip(table, fitted(values, answers, weights, leanings), strict=True)), unseen


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("sites", type=Path)
    parser.add_argument("logs", type=Path)
    parser.add_argument("--gather", nargs="+", default=(), metavar="FOLDER")
    parser.add_argument("--write", action="store_true")
    options = parser.parse_args()
    if options.gather:
        sys.path.insert(0, str(options.sites))
        os.environ["PYTHONPATH"] = str(Path(__file__).parent.parent)
        replay = __import__("replay_sites")
        paths = [p for name in options.gather for p in sorted((options.sites / name).glob("*.xz"))]
        with ThreadPoolExecutor(os.cpu_count()) as pool:
            list(pool.map(lambda path: gather(replay, path, options.logs.resolve()), paths))
    found = examples(options.logs)
    weights = {question: fit(question, found[question])[0] for question in signals.SIGNALS}
    if options.write:
        rounded = {q: {n: round(float(w), 2) for n, w in ws.items()} for q, ws in weights.items()}
        text = json.dumps(rounded, indent=4).replace("\n    }", ",\n    }").replace("}\n}", "},\n}")
        Path(signals.__file__).with_name("weights.py").write_text(
            f'"""Written by `python -m benchmarks.fit_doubts`."""\n\nWEIGHTS = {text}\n'
        )


if __name__ == "__main__":
    main()
