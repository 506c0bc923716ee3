"""The deciding code by itself: the trees, the sketches, and whole walks without a server."""

import ast
import logging
import random
from collections import Counter
from graphlib import TopologicalSorter

import numpy as np
import pytest

from scrapy_gallery.spider._decide.messages import FollowItem, Probe, StorePicture
from scrapy_gallery.spider._decide.model import Model
from scrapy_gallery.spider._decide.rules import Choices
from scrapy_gallery.spider._decide.scoring import Scorer
from scrapy_gallery.spider._decide.trees import Trees
from scrapy_gallery.spider._decide.walk import walk
from scrapy_gallery.spider._files.sketch import SIDE, Sketch
from tests.support import ROOT
from training import replay, trees
from training.__main__ import check
from training.examples import Table
from training.mocks.site import Mock, link
from training.recordings import ORIGIN


@pytest.fixture(scope="module")
def fitted():
    chance = np.random.default_rng(1)
    values = chance.normal(size=(2000, 4)).astype(np.float32) * (chance.random((2000, 4)) < 0.7)
    labels = values[:, 0] + values[:, 1] * values[:, 2] > 0.2
    booster = trees.fit([Table(list("abcd"), values, labels, np.ones(2000))])
    return booster, Model(trees.as_json(booster)), values


def test_the_trees_answer_as_lightgbm_does(fitted):
    booster, model, values = fitted
    rows = [{name: float(v) for name, v in zip("abcd", row, strict=True) if v} for row in values]
    scores = [model.score(row | {"unknown": 9}) for row in rows]
    assert scores == pytest.approx(booster.predict(values, raw_score=True), abs=1e-4)


def test_the_first_reason_is_the_feature_that_decided(fitted):
    _, model, _ = fitted
    for value, sign in ((3, "+"), (-3, "-")):
        reason = model.reasons({"a": value, "d": 1})[0]
        assert (reason[0], reason.split(" ", 1)[1]) == (sign, f"a = {value}")


@pytest.mark.parametrize("node", [[0, 0.5, 0, 0, 0], [0, 0.5, 1, 9, 0], [7, 0.5, 1, 1, 0]])
def test_broken_trees_are_refused(node):
    with pytest.raises(ValueError, match="node 0 of the trees leads nowhere"):
        Trees(["a"], [0], [*node, -1, 0, 0, 0, 1.0])


def test_a_sketch_knows_its_crop_from_another_picture():
    def sketch(seed, left=0, width=SIDE, aspect=2):
        blocks = random.Random(seed).randbytes(64)
        columns = [left + x * width // SIDE for x in range(SIDE)]
        return Sketch(
            bytes(blocks[y // 4 * 8 + x // 4] for y in range(SIDE) for x in columns), aspect
        )

    assert sketch(1).likeness(sketch(1, left=8, width=16, aspect=1)) > 0.95
    assert sketch(1).likeness(sketch(2)) < 0.5
    assert sketch(1).difference(sketch(1)) == 0 < sketch(1).difference(sketch(2))


def long_album(href):
    def build(site):
        cells = []
        for n in range(300):
            full = site.file(f"/full/{n}.jpg", (1200, 800), f"boat {n}")
            site.page(f"/photo/{n}", f'<img src="{full}">')
            thumbnail = site.file(f"/thumbs/{n}.jpg", (150, 100), f"boat {n}")
            cells.append(f"<li>{link(href.format(n), f'<img src={thumbnail}>')}</li>")
        return site.page("/g/", f"<ul>{''.join(cells)}</ul>")

    return replay.Replay(Mock(build, href.split("/")[1]))


@pytest.mark.parametrize("href", ["/full/{}.jpg", "/photo/{}"])
def test_a_settled_group_streams_without_probes(href):
    site, decisions, asked = long_album(href), [], set()
    site.drive(walk(Probe(site.labels.start), Scorer(), Choices(), decisions.append), asked)
    kinds = Counter(map(type, decisions))
    assert kinds[StorePicture] + kinds[FollowItem] == 300
    assert len(asked) < 60
    assert sum("/thumbs/" in url for url in asked) <= 6


def test_each_decision_is_logged_with_its_chance_and_reasons(caplog):
    site = long_album("/full/{}.jpg")
    with caplog.at_level(logging.DEBUG, "scrapy_gallery"):
        site.drive(walk(Probe(site.labels.start), Scorer(), Choices(), lambda decision: None))
    taken = [line for line in caplog.messages if line.startswith("Took picture")]
    assert len(taken) == 300
    assert all(", chance " in line and line.count(" = ") == 4 for line in taken)


class Doubting(Scorer):
    """Finds every candidate just worth a probe."""

    def score(self, candidate):
        return -2


def test_no_guess_reaches_a_link_that_may_do_something():
    paths = ["/index.php?action=sticky;topic=2", "/admin/modules", "/index.php?action=view&id=2"]

    def build(site):
        return site.text("/g/", "".join(f"<p>{link(path, 'There')}</p>" for path in paths))

    site, asked = replay.Replay(Mock(build, "tools")), set()
    site.drive(walk(Probe(site.labels.start), Doubting(), Choices(), lambda decision: None), asked)
    assert asked == {ORIGIN + "/g/", ORIGIN + paths[2]}


def test_the_check_fails_when_a_score_falls():
    check({"mocks": 1})
    with pytest.raises(SystemExit, match="mocks fell from"):
        check({"mocks": 0.5})


def imports_of(path):
    """Return the libraries, and the other packages of ours, that a module imports."""
    folders, found = path.relative_to(ROOT).parts[:-1], set()
    for node in ast.walk(ast.parse(path.read_text("utf-8"))):
        if isinstance(node, ast.Import):
            found |= {alias.name.split(".")[0] for alias in node.names}
        elif isinstance(node, ast.ImportFrom) and node.level in (0, len(folders)):
            found |= {node.module.split(".")[0]} if node.module else {a.name for a in node.names}
    return found


def test_the_packages_import_in_no_circle_and_deciding_needs_no_io():
    packages = [path.parent for path in (ROOT / "spider").glob("*/__init__.py")]
    uses = {p.name: set().union(*map(imports_of, p.rglob("*.py"))) for p in packages}
    order = list(TopologicalSorter(uses).static_order())
    assert order.index("_page") < order.index("_extract") < order.index("_decide")
    assert uses["_decide"].isdisjoint({"scrapy", "lxml", "twisted", "_storage", "_network"})
