"""Which sources have given the largest files so far, for one group of pictures."""

import json
from collections.abc import Collection, Sequence
from dataclasses import dataclass, field

from .._originals.order import LARGE, LINKED
from .._page.mentions import SPARE, Variant

_ENOUGH = 2  # items that have to agree
_MOST_SCOUTS = 6
_MOST_SOURCES = 200
_LIKELY_GUESSES = 2  # the others get one try
_STORED_SOURCES = "slots"  # the name in the ledger
_FIRST_CHECK, _CHECK_SPACING = 3, 1.5


@dataclass
class SourceRecord:
    wins: int = 0  # it gave the best file, alone or not
    misses: int = 0  # it gave nothing, another picture or, as a guess, nothing better
    pages: int = 0  # it gave a page
    beaten_by: dict[str, int] = field(default_factory=dict)


@dataclass
class BestSources:
    sources: dict[str, SourceRecord] = field(default_factory=dict)
    measured: int = 0
    usual_area: int = 0
    thumbnails_match: bool = False
    underrated: list[str] = field(default_factory=list)  # sources that were spared, and then won

    @classmethod
    def from_json(cls, text: str) -> "BestSources":
        fields = json.loads(text or "{}")
        sources = {
            name: SourceRecord(**source) for name, source in fields.pop(_STORED_SOURCES, {}).items()
        }
        return cls(sources, **fields)

    def to_json(self) -> str:
        fields = dict(vars(self))
        fields[_STORED_SOURCES] = fields.pop("sources")
        return json.dumps(fields, default=vars)

    def of(self, variant: Variant) -> SourceRecord:
        return self.sources.get(variant.source) or _UNTRIED

    def shortlist(
        self, variants: Sequence[Variant], failed: Collection[Variant] = ()
    ) -> list[Variant]:
        """Return the copies that may still be the best.

        Of those that have proved equal, one will do.
        """
        if len(variants) == 1 and self.of(variants[0]).wins:
            return [variant for variant in variants if variant not in failed]
        guesses = [variant for variant in variants if variant.trust == "guess"]
        working = [variant for variant in variants if variant not in failed]
        alive = [c for c in working if not self._is_useless(c, working, guesses)]
        alive = [c for at, c in enumerate(alive) if not _waits_for_wider(c, alive[:at])]
        unbeaten = [c for c in alive if not any(self._beats(other, c) for other in alive)] or alive
        present = {variant.source for variant in unbeaten}
        equals = [
            variant
            for variant in unbeaten
            if self.of(variant).wins >= _ENOUGH and variant.trust != "guess"
            if present.isdisjoint(self.of(variant).beaten_by)
        ]
        first = min(equals, key=lambda variant: self.of(variant).pages > 0, default=None)
        return [variant for variant in unbeaten if variant not in equals or variant is first]

    def _beats(self, winner: Variant, loser: Variant) -> bool:
        """Return True if one variant's source has proved better than another's.

        Against the page's word, one item is not enough: its upload may just be small.
        """
        times = self.of(loser).beaten_by.get(winner.source, 0)
        if not times or loser.source in self.of(winner).beaten_by:
            return False
        is_offered = winner.trust == "shown" and loser.trust == "sure" and loser.expected >= LARGE
        if winner.trust == "guess" or (winner.expected >= loser.expected and not is_offered):
            return True
        return times >= _ENOUGH and not (loser.trust == "sure" and loser.expected >= LINKED)

    def _is_useless(self, variant: Variant, working: list[Variant], guesses: list[Variant]) -> bool:
        """Return True if a variant is no longer worth a request.

        What the markup vouches for is asked for while nothing as good has worked.

        The first originals may just have been lost.
        """
        source = self.of(variant)
        if source.wins:
            return False
        if variant in guesses and any(self.of(other).wins for other in guesses):
            return True
        if source.misses and variant in guesses[_LIKELY_GUESSES:]:
            return True
        is_vouched = variant.trust in ("sure", "shown")
        return source.misses >= _ENOUGH and (
            not is_vouched
            or any(self.of(c).wins and c.expected >= variant.expected for c in working)
        )

    def is_settled(self, variants: Sequence[Variant]) -> bool:
        shortlist = self.shortlist(variants)
        return (
            len(shortlist) <= 1 or self.measured >= _MOST_SCOUTS or self.leads_to_pages(variants[0])
        )

    def is_small(self, area: int) -> bool:
        return 0 < 3 * area < self.usual_area

    def leads_to_pages(self, link: Variant) -> bool:
        return self.of(link).pages >= _ENOUGH and not self.of(link).wins

    def to_check(self, variants: Sequence[Variant], number: int) -> list[Variant]:
        """Return the spared variants that the list's item of this number asks for all the same."""
        if not (check := check_at(number)):
            return []
        shortlist = self.shortlist(variants)
        spared = [c for c in variants if c not in shortlist and SPARE not in c.source]
        expected = max((variant.expected for variant in shortlist), default=0)
        named = [c for c in spared if c.trust != "guess" and c.expected > expected][:1]
        guesses = [variant for variant in spared if variant.trust == "guess"]
        if not guesses or any(
            variant.trust == "guess" and self.of(variant).wins for variant in shortlist
        ):
            return named
        # The likeliest guess has every second check, the next every fourth, and so on.
        return [*named, guesses[((check & -check).bit_length() - 1) % len(guesses)]]

    def learn(
        self,
        winners: Sequence[Variant],
        losers: Sequence[Variant],
        missed: Sequence[Variant],
        pages: Sequence[Variant],
    ) -> None:
        self.measured = min(self.measured + 1, _MOST_SCOUTS)
        for variant in {*winners, *losers, *missed, *pages}:
            if len(self.sources) >= _MOST_SOURCES and variant.source not in self.sources:
                continue
            source = self.sources.setdefault(variant.source, SourceRecord())
            is_miss = variant in missed or (variant in losers and variant.trust == "guess")
            source.wins = min(source.wins + (variant in winners), _ENOUGH)
            source.misses = min(source.misses + is_miss, _ENOUGH)
            source.pages = min(source.pages + (variant in pages), _ENOUGH)
            for winner in winners if variant in losers else ():
                source.beaten_by[winner.source] = min(
                    source.beaten_by.get(winner.source, 0) + 1, _ENOUGH
                )


_UNTRIED = SourceRecord()


def _waits_for_wider(variant: Variant, wider: list[Variant]) -> bool:
    srcset, is_spare, _ = variant.source.partition(SPARE)
    return bool(is_spare) and any(c.source.startswith(srcset) or c.trust == "shown" for c in wider)


def check_at(number: int) -> int:
    """Return which check falls on an item: 1 on the 3rd, then the 4th, 6th, 9th; 0 if none."""
    check, due = 1, _FIRST_CHECK
    while due < number:
        check, due = check + 1, int(due * _CHECK_SPACING)
    return check if due == number else 0
