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
    copy: Variant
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
    ) -> None:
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
        link = next((c for c in entry.copies if entry.is_link and c.url == entry.url), None)
        while due := self._due():
            copy = link if link in due else due[0]
            assert copy
            reply = await self._reply(copy.url)
            if isinstance(reply, Response):
                self._pages.append(copy)
                if copy is link:
                    return reply
            await self._take(copy, reply)
            failure = self._failures.get(copy)
            if failure and self._is_worth_waiting_for(copy, failure):
                return failure
        await self._compare()
        if moving := self._may_move():
            for copy in moving:
                await self._take(copy, await self._reply(copy.url))
            await self._compare()
        return self._outcome()

    def _is_worth_waiting_for(self, copy: Variant, failure: Failure) -> bool:
        """Return True if a variant's failure should fail the item, rather than let another serve.

        A later run should have the best, and no preview stands in for an unwanted type.
        """
        if failure.reason == reasons.OTHER_TYPE:
            return copy.trust in ("sure", "shown") or self._best_sources.of(copy).wins > 0
        if copy.trust == "guess":
            return failure.cause is Cause.TEMPORARY and self._best_sources.of(copy).wins > 0
        is_best = _is_promised(copy) and copy.expected >= self._entry.copies[0].expected
        return is_best and (failure.cause is Cause.TEMPORARY or failure.reason == reasons.FILM)

    def _due(self) -> list[Variant]:
        self._shortlist = self._best_sources.shortlist(self._entry.copies, self._failures)
        wanted = (*self._shortlist, *self._checks)
        has_upload = any(map(self._is_upload, self._files))
        return [
            c for c in wanted if not (self._has_tried(c) or (has_upload and c.trust == "guess"))
        ]

    def _is_upload(self, copy: Variant) -> bool:
        area = self._files[copy].area
        return ends_the_search(copy) and all(file.area <= area for file in self._files.values())

    def _has_tried(self, copy: Variant) -> bool:
        return copy in self._files or copy in self._failures

    async def _compare(self) -> None:
        """Rank the files that have come.

        What a guess was held against may yet be better than it.
        """
        if any(copy.trust == "guess" for copy in self._files):
            for copy in self._entry.copies:
                reply = self._replies.get(copy.url)
                if isinstance(reply, Download) and not self._has_tried(copy):
                    self._files[copy] = reply
        files = {copy: self._files[copy] for copy in self._entry.copies if copy in self._files}
        self._winners = await run_in_thread(best_of, files) if len(files) > 1 else list(files)

    def _may_move(self) -> list[Variant]:
        """Return the displayed GIFs that may be animated where the best file is not.

        Resizers make stills of some GIFs and not of others, so nothing learnt holds for them.
        """
        best = self._winners[0] if self._winners else None
        if not (best and names_gif(best.url)) or self._files[best].is_animated:
            return []
        shown = (c for c in self._entry.copies if c.trust == "shown" and names_gif(c.url))
        return [c for c in shown if not (self._has_tried(c) or is_thumbnail(c.url))]

    @property
    def spared(self) -> list[str]:
        return [copy.source for copy in self._entry.copies if not self._has_tried(copy)]

    async def _reply(self, url: str, viewer: Fetch | None = None) -> Reply:
        if url not in self._replies:
            fetch = replace(viewer or self._fetch, url=url, is_copy=True)
            self._replies[url] = await self._ask(fetch)
        return self._replies[url]

    async def _take(self, copy: Variant, reply: Reply) -> None:
        is_trusted, asked = copy.trust in ("sure", "shown"), copy.url
        if isinstance(reply, Response):
            asked, reply = await self._through_viewer(reply)
            is_trusted = copy.expected >= widths.ORIGINAL - 1 or any(
                same_name(asked, other.url)
                for other in self._entry.copies
                if other.trust == "shown"
            )
        if isinstance(reply, Download) and not is_trusted:
            reply = await self._if_the_same(copy, reply)
        elif copy.trust == "sure" or copy is self._entry.copies[0]:
            reply = await self._if_no_placeholder(copy, asked, reply)
        if isinstance(reply, Download):
            self._files[copy] = reply
        else:
            self._failures[copy] = reply

    async def _through_viewer(self, response: Response) -> tuple[str, Download | Failure]:
        page = await self._reader.summary_of(response)
        obstacle = "" if isinstance(page, Failure) else page.obstacle
        failure = Failure(reasons.in_the_way(obstacle) or not_a_picture(response), Cause.REFUSED)
        if isinstance(page, Failure) or obstacle or not (main := main_picture(page)):
            return response.url, failure
        copies = tuple(copy for copy in main.variants if copy.trust in ("sure", "shown"))[:2]
        policy = policy_for(page, (copy.url for copy in copies))
        entry = replace(self._entry, copies=copies, referrer_policy=policy)
        viewer = replace(self._fetch, entry=entry, page=response.url)
        for copy in copies:
            if isinstance(reply := await self._reply(copy.url, viewer), Response):
                continue
            if isinstance(reply, Download) or reply.cause is Cause.TEMPORARY:
                return copy.url, reply
        return response.url, failure

    async def _reference(self, but: Variant) -> Download | None:
        """Return the picture as the page displays it, or else another copy that is surely of it."""
        others = [copy for copy in reversed(self._entry.copies) if copy is not but]
        trusted = [copy for trust in ("shown", "sure") for copy in others if copy.trust == trust]
        if but.trust == "sure":  # a larger file would cost more than the check is worth
            trusted = [copy for copy in trusted if copy.expected < but.expected]
        for copy in trusted[:2]:
            if copy not in self._failures and isinstance(
                file := await self._reply(copy.url), Download
            ):
                return file
        thumbnail = self._entry.thumbnail
        if thumbnail not in ("", but.url) and isinstance(
            file := await self._reply(thumbnail), Download
        ):
            return file
        return None

    async def _if_the_same(self, copy: Variant, file: Download) -> Download | Failure:
        reference = await self._reference(copy)
        if reference is None:
            is_same = copy.trust == "near" and copy not in self._pages
        else:
            alike = await run_in_thread(file.resembles, reference)
            is_same = file.may_enlarge(reference) if alike is None else alike
        return file if is_same else Failure(reasons.OTHER_PICTURE, Cause.OTHER_PICTURE)

    async def _if_no_placeholder(
        self, copy: Variant, url: str, reply: Download | Failure
    ) -> Download | Failure:
        """Return a reply unless it is a placeholder.

        Against one, this asks again with no Referer, and with a fresh link from the page.
        """
        if isinstance(reply, Download):
            if await self._passes(copy, url, reply):
                return reply
            again = await self._ask(replace(self._fetch, url=url, page="", is_copy=True))
            self._replies[f"no Referer {url}"] = again
            if (
                isinstance(again, Download)
                and again.checksum != reply.checksum
                and await self._passes(copy, url, again)
            ):
                return again
            reply = Failure(reasons.PLACEHOLDER, Cause.REFUSED)
        is_signed = "?" in url and copy.trust != "guess"
        may_have_expired = reply.reason == reasons.PLACEHOLDER or is_signed
        if (
            may_have_expired
            and reply.cause in (Cause.REFUSED, Cause.GONE)
            and (fresh := await self._fresh_link(url))
        ):
            again = await self._reply(fresh)
            if isinstance(again, Download) and await self._passes(copy, fresh, again):
                return again
        return reply

    async def _passes(self, copy: Variant, url: str, file: Download) -> bool:
        verdict = await self._placeholders.judge(
            self._entry, url, file, self._best_sources, lambda: self._reference(copy)
        )
        self._suspects = (self._suspects - {copy}) | (
            {copy} if verdict is Verdict.SUSPECT else set()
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
        copies = self._entry.copies
        failed = [copy for copy in copies if copy in self._failures]
        if not self._files:
            return self._failures[failed[0]] if failed else Failure(reasons.NO_PICTURE)
        best = self._winners[0]
        file = self._files[best]
        found = Found(file, best, is_suspect=best in self._suspects)
        is_original = best.expected >= widths.LINKED or best.trust == "guess"
        lost = next((c for c in failed if _is_promised(c) and c.expected > best.expected), None)
        longer = max(file.width, file.height)
        if lost and not is_original:
            failure = self._failures[lost]
            # A thumbnail in a list is not the item, as the picture on an item's page is.
            is_tile = longer <= THUMBNAIL_WIDTH or (
                longer < _WORTH_HAVING and is_thumbnail(best.url)
            )
            if is_tile and not self._entry.template.startswith(ALONE):
                return failure
            if failure.cause in (Cause.REFUSED, Cause.TEMPORARY) or (
                failure.cause is Cause.GONE and "@href" in lost.source and names_media(lost.url)
            ):
                found.shortfall = f"{reasons.SMALLER_COPY}: {failure.reason}"
        elif best.trust == "shown" and 0 < longer <= THUMBNAIL_WIDTH and is_thumbnail(best.url):
            found.shortfall = reasons.ONLY_THUMBNAIL
        return found

    def teach(self, best_sources: BestSources) -> None:
        """Tell `best_sources` how each source has done.

        Of a named variant, a refusal, a temporary failure or a suspect file says nothing.
        """
        missed = [
            copy
            for copy, failure in self._failures.items()
            if failure.reason != reasons.OTHER_TYPE
            and (failure.cause is not Cause.TEMPORARY or copy.trust == "guess")
            and not (failure.cause is Cause.REFUSED and _is_promised(copy))
        ]
        is_clear = not self._suspects or not self._suspects.isdisjoint(self._winners)
        winners = self._winners if is_clear else []
        losers = [copy for copy in self._files if winners and copy not in winners]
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


def _is_promised(copy: Variant) -> bool:
    """Return whether the page says that this is a file of the picture."""
    return copy.trust == "sure" and (names_media(copy.url) or copy.expected >= widths.ORIGINAL)
