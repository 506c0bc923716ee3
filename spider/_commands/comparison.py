"""`scrapy clusters --compare A B`: what two links or texts share, and how far apart they are."""

from dataclasses import asdict
from typing import Any

from rich.text import Text

from ...clustering import TokenAwareDistance, compare_texts, levenshtein
from .._storage.names import printable
from .terminal import text_console


def compare(a: str, b: str) -> dict[str, Any]:
    passages, edits = compare_texts(a, b), levenshtein(a, b)
    longest = max(len(a), len(b), 1)
    return {
        "a": a,
        "b": b,
        "levenshtein": edits,
        "levenshtein_share": edits / longest,
        "token_aware": TokenAwareDistance(limit=0)(a, b),
        "token_aware_for_urls": TokenAwareDistance.for_urls()(a, b),
        "passages_share": sum(match.a_end - match.a_start for match in passages.chain) / longest,
        "matches": [asdict(match) for match in passages.chain],
        "gaps": [asdict(gap) for gap in passages.gaps],
    }


def show(result: dict[str, Any]) -> None:
    console = text_console()

    def part(side: str, span: dict[str, Any]) -> str:
        return repr(result[side][span[f"{side}_start"] : span[f"{side}_end"]])

    for side in "ab":
        line = Text("".join(printable(letter) or " " for letter in result[side]))
        for match in result["matches"]:
            line.stylize("green", match[f"{side}_start"], match[f"{side}_end"])
        console.print(Text.assemble(f"{side.upper()}  ", line))
    console.print(
        f"\nLevenshtein  {result['levenshtein']} ({result['levenshtein_share']:.3f} of the longer)"
        f"\nToken-aware  {result['token_aware']:.2f} "
        f"({result['token_aware_for_urls']:.2f} with the URL preset)"
        f"\nPassages     {result['passages_share']:.0%} of the longer is shared\n"
    )
    for span in sorted(
        result["matches"] + result["gaps"], key=lambda s: (s["a_start"], s["a_end"])
    ):
        label = (
            f"shared, ratio {span['ratio']:.2f}"
            if "ratio" in span
            else f"gap, cosine {span['cosine']:.2f}"
        )
        console.print(f"{label:20}{part('a', span)}\n{'':20}{part('b', span)}")
