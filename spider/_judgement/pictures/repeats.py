"""A page's targets in order, with those that it shows twice in both places."""

from dataclasses import replace

from ..._page import words
from ..._page.page import Page
from ..reading import Target

_MADE_BY_SLIDERS = words.terms("clone cloned duplicate")


def with_repeats(page: Page, targets: list[Target]) -> list[Target]:
    nodes: dict[str | None, list[int]] = {}
    for node, source in sorted(page.pictures.items()):
        if not words.has(_MADE_BY_SLIDERS, page.names_around(node, 3)):
            nodes.setdefault(page.resolve(source), []).append(node)
    found = list(targets)
    for target in targets:
        shown = next((c.url for c in target.copies if c.trust == "shown"), target.thumbnail)
        alike = [node for node in nodes.get(shown, ()) if node >= target.node]
        link = _link(page, alike[0]) if alike else ""
        found += [
            replace(target, node=node)
            for node in alike[1:]
            if page.locate(node)[0] == page.locate(alike[0])[0] and _link(page, node) == link
        ]
    return sorted(found, key=lambda target: target.node)


def _link(page: Page, node: int) -> str:
    return next((page.anchor_at[n].url for n in page.ancestors(node, 6) if n in page.anchor_at), "")
