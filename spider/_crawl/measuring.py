"""Finding the best of a picture's copies by fetching them and reading their sizes."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from scrapy.http import Response
from scrapy.utils.asyncio import run_in_thread

from .._decide.single_page import main_picture
from .._files.download import Download
from .._network.referer import policy_for
from .._originals import order as widths
from .._originals.guesses import ends_the_search
from .._originals.sizes import THUMBNAIL_WIDTH, is_thumbnail, same_name
from .._originals.worth import best_of
from .._page.links import without_session
from .._page.mentions import Variant
from .._page.urls import file_name, names_gif, names_media
from .._storage.entry import Fetch
from . import reasons
from .best_sources import BestSources
from .entries import ALONE
from .pages import PageReader
from .placeholders import Placeholders, Verdict
from .replies import Ask, Cause, Failure, Reply, not_a_picture

_WORTH_HAVING = 500


@dataclass
class Found:
    file: Download
    variant: Variant
    shortfall: str = ""  # why it is not the original
    is_suspect: bool = False


class Measurement:
    """Of one item. `best_sources` says which variants to ask for, and learns from the answers."""

    def __init__(
        self,
        fetch: Fetch,
        best_sources: BestSources,
        ask: Ask,
        reader: PageReader,
        placeholders: Placeholders,
        replies: dict[str, Reply],
        checks: Sequence[Variant] = (),
        takes_thumbnail: bool = False,
    ) -> None:
        """`takes_thumbnail` says that the user wants the thumbnail if nothing better is there."""
        self._takes_thumbnail = takes_thumbnail
        self._checks, self._reader = checks, reader
        self._shortlist: list[Variant] = []
        self._winners: list[Variant] = []
        self._fetch, self._entry, self._best_sources = fetch, fetch.entry, best_sources
        self._ask, self._placeholders, self._replies = ask, placeholders, replies
        self._files: dict[Variant, Download] = {}
        self._failures: dict[Variant, Failure] = {}
        self._pages: list[Variant] = []
        self._suspects: set[Variant] = set()

    async def best(self) -> Found | Failure | Response:
        """Fetch the variants that are due, and return the best file.

        A response is the item's own page, where its link only looked like a file.
        """
        entry = self._entry
        link = next((c for c in entry.variants if entry.is_link and c.url == entry.url), None)
        while due := self._due():
            variant = link if link in due else due[0]
            assert variant
            reply = await self._reply(variant.url)
            if isinstance(reply, Response):
                self._pages.append(variant)
                if variant is link:
                    return reply
            await self._take(variant, reply)
            failure = self._failures.get(variant)
            if failure and self._is_worth_waiting_for(variant, failure):
                return failure
        await self._compare()
        if moving := self._may_move():
            for variant in moving:
                await self._take(variant, await self._reply(variant.url))
            await self._compare()
        return self._outcome()

    def _is_worth_waiting_for(self, variant: Variant, failure: Failure) -> bool:
        """Return True if a variant's failure should fail the item, rather than let another serve.

        A later run should have the best, and no preview stands in for an unwanted type.
        """
        if failure.reason == reasons.OTHER_TYPE:
            return variant.trust in ("sure", "shown") or self._best_sources.of(variant).wins > 0
        if variant.trust == "guess":
            return failure.cause is Cause.TEMPORARY and self._best_sources.of(variant).wins > 0
        is_best = _is_promised(variant) and variant.expected >= self._entry.variants[0].expected
        return is_best and (failure.cause is Cause.TEMPORARY or failure.reason == reasons.FILM)

    def _due(self) -> list[Variant]:
        self._shortlist = self._best_sources.shortlist(self._entry.variants, self._failures)
        wanted = (*self._shortlist, *self._checks)
        has_upload = any(map(self._is_upload, self._files))
        return [
            c for c in wanted if not (self._has_tried(c) or (has_upload and c.trust == "guess"))
        ]

    def _is_upload(self, variant: Variant) -> bool:
        area = self._files[variant].area
        return ends_the_search(variant) and all(file.area <= area for file in self._files.values())

    def _has_tried(self, variant: Variant) -> bool:
        return variant in self._files or variant in self._failures

    async def _compare(self) -> None:
        """Rank the files that have come.

        What a guess was held against may yet be better than it.
        """
        if any(variant.trust == "guess" for variant in self._files):
            for variant in self._entry.variants:
                reply = self._replies.get(variant.url)
                if isinstance(reply, Download) and not self._has_tried(variant):
                    self._files[variant] = reply
        files = {
            variant: self._files[variant]
            for variant in self._entry.variants
            if variant in self._files
        }
        self._winners = await run_in_thread(best_of, files) if len(files) > 1 else list(files)

    def _may_move(self) -> list[Variant]:
        """Return the displayed GIFs that may be animated where the best file is not.

        Resizers make stills of some GIFs and not of others, so nothing learnt holds for them.
        """
        best = self._winners[0] if self._winners else None
        if not (best and names_gif(best.url)) or self._files[best].is_animated:
            return []
        shown = (c for c in self._entry.variants if c.trust == "shown" and names_gif(c.url))
        return [c for c in shown if not (self._has_tried(c) or is_thumbnail(c.url))]

    @property
    def spared(self) -> list[str]:
        return [variant.source for variant in self._entry.variants if not self._has_tried(variant)]

    async def _reply(self, url: str, viewer: Fetch | None = None) -> Reply:
        if url not in self._replies:
            fetch = replace(viewer or self._fetch, url=url, is_copy=True)
            self._replies[url] = await self._ask(fetch)
        return self._replies[url]

    async def _take(self, variant: Variant, reply: Reply) -> None:
        is_trusted, asked = variant.trust in ("sure", "shown"), variant.url
        if isinstance(reply, Response):
            asked, reply = await self._through_viewer(reply)
            is_trusted = variant.expected >= widths.ORIGINAL - 1 or any(
                same_name(asked, other.url)
                for other in self._entry.variants
                if other.trust == "shown"
            )
        if isinstance(reply, Download) and not is_trusted:
            reply = await self._if_the_same(variant, reply)
        elif variant.trust == "sure" or variant is self._entry.variants[0]:
            reply = await self._if_no_placeholder(variant, asked, reply)
        if isinstance(reply, Download):
            self._files[variant] = reply
        else:
            self._failures[variant] = reply

    async def _through_viewer(self, response: Response) -> tuple[str, Download | Failure]:
        page = await self._reader.summary_of(response)
        obstacle = "" if isinstance(page, Failure) else page.obstacle
        failure = Failure(reasons.in_the_way(obstacle) or not_a_picture(response), Cause.REFUSED)
        if isinstance(page, Failure) or obstacle or not (main := main_picture(page)):
            return response.url, failure
        variants = tuple(
            variant for variant in main.variants if variant.trust in ("sure", "shown")
        )[:2]
        policy = policy_for(page, (variant.url for variant in variants))
        entry = replace(self._entry, variants=variants, referrer_policy=policy)
        viewer = replace(self._fetch, entry=entry, page=response.url)
        for variant in variants:
            if isinstance(reply := await self._reply(variant.url, viewer), Response):
                continue
            if isinstance(reply, Download) or reply.cause is Cause.TEMPORARY:
                return variant.url, reply
        return response.url, failure

    async def _reference(self, but: Variant) -> Download | None:
        """Return the picture as the page displays it, or else another copy that is surely of it."""
        others = [variant for variant in reversed(self._entry.variants) if variant is not but]
        trusted = [
            variant for trust in ("shown", "sure") for variant in others if variant.trust == trust
        ]
        if but.trust == "sure":  # a larger file would cost more than the check is worth
            trusted = [variant for variant in trusted if variant.expected < but.expected]
        for variant in trusted[:2]:
            if variant not in self._failures and isinstance(
                file := await self._reply(variant.url), Download
            ):
                return file
        thumbnail = self._entry.thumbnail
        if thumbnail not in ("", but.url) and isinstance(
            file := await self._reply(thumbnail), Download
        ):
            return file
        return None

    async def _if_the_same(self, variant: Variant, file: Download) -> Download | Failure:
        reference = await self._reference(variant)
        if reference is None:
            is_same = variant.trust == "near" and variant not in self._pages
        else:
            alike = await run_in_thread(file.resembles, reference)
            is_same = file.may_enlarge(reference) if alike is None else alike
        return file if is_same else Failure(reasons.OTHER_PICTURE, Cause.OTHER_PICTURE)

    async def _if_no_placeholder(
        self, variant: Variant, url: str, reply: Download | Failure
    ) -> Download | Failure:
        """Return a reply unless it is a placeholder.

        Against one, this asks again with no Referer, and with a fresh link from the page.
        """
        if isinstance(reply, Download):
            if await self._passes(variant, url, reply):
                return reply
            again = await self._ask(replace(self._fetch, url=url, page="", is_copy=True))
            self._replies[f"no Referer {url}"] = again
            if (
                isinstance(again, Download)
                and again.checksum != reply.checksum
                and await self._passes(variant, url, again)
            ):
                return again
            reply = Failure(reasons.PLACEHOLDER, Cause.REFUSED)
        is_signed = "?" in url and variant.trust != "guess"
        may_have_expired = reply.reason == reasons.PLACEHOLDER or is_signed
        if (
            may_have_expired
            and reply.cause in (Cause.REFUSED, Cause.GONE)
            and (fresh := await self._fresh_link(url))
        ):
            again = await self._reply(fresh)
            if isinstance(again, Download) and await self._passes(variant, fresh, again):
                return again
        return reply

    async def _passes(self, variant: Variant, url: str, file: Download) -> bool:
        verdict = await self._placeholders.judge(
            self._entry, url, file, self._best_sources, lambda: self._reference(variant)
        )
        self._suspects = (self._suspects - {variant}) | (
            {variant} if verdict is Verdict.SUSPECT else set()
        )
        return verdict is not Verdict.PLACEHOLDER

    async def _fresh_link(self, url: str) -> str | None:
        page = (
            await self._ask(replace(self._fetch, url=self._fetch.page, is_copy=False))
            if self._fetch.page
            else None
        )
        if not isinstance(page, Response):
            return None
        if isinstance(summary := await self._reader.summary_of(page), Failure):
            return None
        urls = [variant.url for picture in summary.pictures for variant in picture.variants]
        urls += [link.url for link in summary.links]
        if url in urls:
            return None
        same = {other for other in urls if without_session(other) == without_session(url)}
        named = {other for other in urls if file_name(url) and file_name(other) == file_name(url)}
        thumbnails = {picture.shown for picture in summary.pictures if picture.link}
        found = same or named - thumbnails
        return found.pop() if len(found) == 1 else None

    def _outcome(self) -> Found | Failure:
        variants = self._entry.variants
        failed = [variant for variant in variants if variant in self._failures]
        if not self._files:
            return self._failures[failed[0]] if failed else Failure(reasons.NO_PICTURE)
        best = self._winners[0]
        file = self._files[best]
        found = Found(file, best, is_suspect=best in self._suspects)
        is_original = best.expected >= widths.LINKED or best.trust == "guess"
        lost = next((c for c in failed if _is_promised(c) and c.expected > best.expected), None)
        longer = max(file.width, file.height)
        if file.is_cut_short:
            found.shortfall = reasons.CUT_SHORT
        elif any(self._may_be_larger(variant, file) for variant in variants):
            found.shortfall = f"{reasons.SMALLER_COPY}: {reasons.CUT_SHORT}"
        elif lost and not is_original:
            failure = self._failures[lost]
            # A thumbnail in a list is not the item, as the picture on an item's page is.
            is_tile = longer <= THUMBNAIL_WIDTH or (
                longer < _WORTH_HAVING and is_thumbnail(best.url)
            )
            if is_tile and not (self._takes_thumbnail or self._entry.template.startswith(ALONE)):
                return failure
            if failure.cause in (Cause.REFUSED, Cause.TEMPORARY) or (
                failure.cause is Cause.GONE and "@href" in lost.source and names_media(lost.url)
            ):
                found.shortfall = f"{reasons.SMALLER_COPY}: {failure.reason}"
        elif best.trust == "shown" and 0 < longer <= THUMBNAIL_WIDTH and is_thumbnail(best.url):
            found.shortfall = reasons.ONLY_THUMBNAIL
        return found

    def _may_be_larger(self, variant: Variant, best: Download) -> bool:
        """Return True if a variant has come cut short, and would be the best if it were whole."""
        reply = self._replies.get(variant.url)
        if not (isinstance(reply, Download) and reply.is_cut_short):
            return False
        return reply.area > best.area or (not reply.area and variant.trust == "sure")

    def teach(self, best_sources: BestSources) -> None:
        """Tell `best_sources` how each source has done.

        Of a named variant, a refusal, a temporary failure or a suspect file says nothing.
        Nor does an item of which a file was cut short.
        """
        if any(isinstance(r, Download) and r.is_cut_short for r in self._replies.values()):
            return
        missed = [
            variant
            for variant, failure in self._failures.items()
            if failure.reason != reasons.OTHER_TYPE
            and (failure.cause is not Cause.TEMPORARY or variant.trust == "guess")
            and not (failure.cause is Cause.REFUSED and _is_promised(variant))
        ]
        is_clear = not self._suspects or not self._suspects.isdisjoint(self._winners)
        winners = self._winners if is_clear else []
        losers = [variant for variant in self._files if winners and variant not in winners]
        best_sources.learn(winners, losers, missed, self._pages)
        if winners and all(c in self._checks and c not in self._shortlist for c in winners):
            best_sources.underrated = sorted({*best_sources.underrated, winners[0].source})
        best_sources.thumbnails_match |= self._best_sources.thumbnails_match
        if self._files and not (
            best_sources.usual_area or self._suspects or self._failures.keys() - set(missed)
        ):
            best_sources.usual_area = max(file.area for file in self._files.values())

    def discard(self) -> None:
        for reply in self._replies.values():
            if isinstance(reply, Download):
                reply.discard()


def _is_promised(variant: Variant) -> bool:
    """Return whether the page says that this is a file of the picture."""
    return variant.trust == "sure" and (
        names_media(variant.url) or variant.expected >= widths.ORIGINAL
    )
