"""The report of `scrapy clusters`: as data, and on the terminal."""

import re
from typing import Any

from cssselect import SelectorError
from parsel import Selector
from rich.text import Text

from ...clustering._patterns import link_pattern
from .._decide.corrections import PAGES
from .._extract.lists.choose import rank_page, rank_urls
from .._extract.lists.ranking import Group, Options, told
from .._extract.next_page import find_next
from .._extract.summarize import summarize
from .._extract.summary import PageSummary
from .._page.page import Page
from .._plurals import counted
from .._storage.names import printable
from .forecast import forecast
from .terminal import text_console

_SAMPLES = 3
_LONGEST_SELECTOR = 8
_CSS_NAME = re.compile(r"[A-Za-z_][\w-]*", re.A)


def report_on(name: str, source: Page | list[str], options: Options, top: int) -> dict[str, Any]:
    if isinstance(source, Page):
        page, urls = source, [anchor.url for anchor in source.anchors]
        ranking = rank_page(page, options)
    else:
        page, urls = None, source
        ranking = rank_urls(urls, options.but(must_choose=True))
    shown = ranking.groups[: top or None]
    if ranking.winner and ranking.winner not in shown:
        shown[-1] = ranking.winner

    clusters = []
    for group in shown:
        pattern = link_pattern(group.urls)
        others = set(filter(re.compile(pattern.regex).search, urls)).difference(group.urls)
        clusters.append(
            {
                "rank": ranking.groups.index(group) + 1,
                "winner": group is ranking.winner,
                "pattern": pattern.text,
                "size": len(group.urls),
                "score": round(group.score, 2),
                "reasons": ranking.reasons(group),
                "samples": group.urls[:_SAMPLES],
                "regex": pattern.regex,
                "regex_also_matches": len(others),
                "css": _exact_selector(page, group) if page else None,
                "urls": group.urls,
            }
        )
    return {
        "source": printable(re.sub(r"//[^/@]*@", "//", name)),
        "title": printable(page.document.title) if page else None,
        "strategy": "url" if page is None and options.strategy == "auto" else options.strategy,
        "links": len(urls),
        "cluster_count": len(ranking.groups),
        "confidence": round(ranking.confidence, 3),
        "reasons": told(ranking.presence, {}),
        "targets": ranking.targets,
        "next_page": find_next(page, ranking.targets) if page else None,
        "clusters": clusters,
        **forecast(summarize(page, ranking, options) if page else PageSummary(""), options),
    }


def _exact_selector(page: Page, group: Group) -> str | None:
    """Return the shortest chain of tags and shared names that selects the group's links and no
    other.
    """
    outline, nodes = page.outline, group.nodes
    document = Selector(root=outline.root, type="html")
    steps: list[str] = []
    while nodes and all(nodes) and len(steps) < _LONGEST_SELECTOR:
        steps.insert(0, _shared_step(page, nodes))
        nodes = [outline.parent[node] for node in nodes]
        selector = " > ".join(steps)
        try:
            hrefs = document.css(selector).xpath("@href").getall()
        except (SelectorError, ValueError):
            return None
        if steps[0] != "a" and set(map(page.resolve, hrefs)) == set(group.urls):
            return selector
    return None


def _shared_step(page: Page, nodes: list[int]) -> str:
    tags = {page.outline.tag[node] for node in nodes}
    tag = tags.pop() if len(tags) == 1 else "*"
    attributes = [page.outline.attributes(node) for node in dict.fromkeys(nodes)]
    if len(attributes) == 1 and _CSS_NAME.fullmatch(name := attributes[0].get("id", "")):
        return f"{tag}#{name}"
    classes = [found.get("class", "").split() for found in attributes]
    shared = (name for name in classes[0] if _CSS_NAME.fullmatch(name))
    name = next((name for name in shared if all(name in others for others in classes)), "")
    return f"{tag}.{name}" if name else tag


def verdict(report: dict[str, Any]) -> str:
    if count := len(report["targets" if report["title"] is None else "followed"]):
        return f"Would follow {count} link{'' if count == 1 else 's'}"
    return "Would follow no list" if report["targets"] else "No main list"


def _show_reading(report: dict[str, Any]) -> None:
    console = text_console()

    def section(heading: str, urls: list[str]) -> None:
        console.print(f"\n{heading}", style="bold")
        for url in urls[:_SAMPLES]:
            console.print(f"     {url}", style="dim")

    if pictures := report["pictures"]:
        section(f"Pictures: {len(pictures)}", [picture["url"] for picture in pictures])
        console.print(f"     slots  {', '.join(copy['slot'] for copy in pictures[0]['copies'])}")
    for found in report["lists"]:
        section(f"To enter, {found['reason']}: {len(found['urls'])}", found["urls"])
    if looks := report["looks"]:
        section(f"To probe, and to judge by what lies behind: {len(looks)}", looks)
    if report["groups"]:
        section("Groups, with each one's chance before any probe:", [])
    for group in report["groups"]:
        members = counted(len(group["urls"]), "link" if group["kind"] == PAGES else "picture")
        console.print(f"{group['chance']:4.0%} {members}, such as {group['urls'][0]}")
        console.print(f"     {'; '.join(group['reasons'])}", style="dim")
    for left in report["leftovers"]:
        if not left["urls"]:  # those with links are among the groups
            section(f"Left: {left['what']} ({left['why']})", [])
    if report["obstacle"]:
        section(f"This is {report['obstacle']}.", [])


def show(report: dict[str, Any]) -> None:
    console = text_console()
    console.print(report["title"] or report["source"], style="bold")
    console.print(
        f"{report['links']} links in {report['cluster_count']} clusters, "
        f"strategy {report['strategy']}"
    )
    for cluster in report["clusters"]:
        mark = ("  <- winner", "bold green") if cluster["winner"] else ""
        facts = f"  {counted(cluster['size'], 'link')}, score {cluster['score']:+.1f}"
        console.print(
            Text.assemble(f"\n{cluster['rank']}. ", (cluster["pattern"], "bold"), facts, mark)
        )
        for url in cluster["samples"]:
            console.print(f"     {url}", style="dim")
        for reason in cluster["reasons"]:
            console.print(f"     {reason}", style="red" if reason.startswith("-") else "green")
        loose = f"  (and {cluster['regex_also_matches']} other links)"
        console.print(
            f"     regex  {cluster['regex']}{loose * bool(cluster['regex_also_matches'])}"
        )
        if cluster["css"]:
            console.print(f"     css    {cluster['css']}")
    _show_reading(report)
    console.print(f"\n{verdict(report)} (confidence {report['confidence']:.0%})", style="bold")
    for reason in report["reasons"]:
        console.print(f"     {reason}", style="red" if reason.startswith("-") else "green")
    if report["title"] is not None:
        console.print(f"Next page: {report['next_page'] or 'none'}")
