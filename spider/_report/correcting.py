"""From `--take` and `--drop` to corrections, and from those to the files that have to move."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

from scrapy.settings import BaseSettings

from .._decide.corrections import ID_LENGTH, PAGES, PICTURES, Correction, Corrections, Scope
from .._decide.rules import DROPPED
from .._network.credentials import without_login
from .._page.urls import names_media, on_site, site_of
from .._storage.dropped import Dropper
from .._storage.entry import READ, SKIPPED, STORED
from .._storage.ledger import Ledger
from .._storage.names import printable
from .._storage.report import REPORT, ReportEntry
from .._storage.store import Store
from .._url_lists import typed_url
from .files import GalleryFile, files_of
from .left import left_in
from .remembered import corrections_in, remember
from .taken import described_in, taken_entries

# A comma before a URL, or after an id.
_BETWEEN = re.compile(rf",(?= ?https?://)|(?<![^, ][a-z]{{{ID_LENGTH}}})(?<=[a-z]{{{ID_LENGTH}}}),")


@dataclass
class Corrected:
    """The corrections of a crawl's galleries, and what this command has done to them."""

    ledger: Ledger
    by_start: dict[str, Corrections] = field(default_factory=dict)
    takes: dict[str, str] = field(default_factory=dict)  # this command's, as typed, by id
    has_new_takes: bool = False
    remarks: list[str] = field(default_factory=list)

    def of(self, start_url: str) -> Corrections:
        """Return a gallery's corrections, also if only a redirect has shown that it is meant."""
        if start_url not in self.by_start:
            gallery = _Gallery(self.ledger, start_url, {})
            gallery.note_what_is_stored()
            self.by_start[start_url] = gallery.corrections
        return self.by_start[start_url]


def given(settings: BaseSettings, name: str) -> list[str]:
    """Return the ids and the URLs of a setting. A comma inside a URL stays a part of it."""
    values = [settings[name]] if isinstance(settings[name], str) else settings[name] or ()
    texts = (text.strip() for value in values for text in _BETWEEN.split(str(value)))
    return list(filter(None, texts))


def correct(
    settings: BaseSettings, store: Store | None, ledger: Ledger, start_urls: Sequence[str]
) -> Corrected:
    """Remember a command's corrections, and move the files that they drop or take back.

    If one of them is not understood, this raises a ValueError and changes nothing.
    """
    wishes = dict.fromkeys(given(settings, "GALLERY_DROP"), False)
    for text in given(settings, "GALLERY_TAKE"):
        if not wishes.setdefault(text, True):
            raise ValueError(f"{printable(text)} is both to be taken and to be dropped")
    left = left_in(ledger) if wishes else {}
    galleries = [_Gallery(ledger, url, left) for url in start_urls]
    found = [
        (correction, gallery, text)
        for text, is_take in wishes.items()
        for gallery, correction in _resolve(text, is_take, galleries, left, store)
    ]
    corrected = Corrected(ledger)
    for correction, gallery, text in sorted(found, key=lambda each: _narrowness(each[0])):
        is_new = gallery.add(correction)
        if correction.is_take:
            corrected.takes[correction.id] = text
            corrected.has_new_takes |= is_new
        elif is_new and correction.url and not any(g.knows(correction.url) for g in galleries):
            corrected.remarks.append(
                f"--drop {printable(text)} is nothing that a crawl has met yet."
            )
    for gallery in galleries:
        if gallery.corrections:
            remember(ledger, gallery.corrections)
            corrected.remarks += gallery.move_files(store) if store else []
            gallery.note_what_is_stored()
        corrected.by_start[gallery.corrections.start_url] = gallery.corrections
    return corrected


def _narrowness(correction: Correction) -> tuple[bool, bool]:
    """Return a key that puts the narrower of one command's corrections later, where it holds."""
    return bool(correction.url), correction.kind == PICTURES


def _resolve(
    text: str,
    is_take: bool,
    galleries: list["_Gallery"],
    left: dict[str, ReportEntry],
    store: Store | None,
) -> list[tuple["_Gallery", Correction]]:
    """Return the galleries that an id or a URL is about, each with its correction."""
    flag = f"--{'take' if is_take else 'drop'} {printable(text)[:200]}"
    url = "" if re.fullmatch(r"[\w-]+", text) else _as_url(text, flag)
    ids = {each: each.corrections.id_of(url) if url else text.lower() for each in galleries}
    if not is_take and any(each.is_start(id) for each, id in ids.items()):
        raise ValueError(f"{flag} would drop the whole gallery; delete its folder instead")
    found = [(each, one) for each, id in ids.items() if (one := each.correction_for(id, is_take))]
    if found:
        return found
    if url:
        kind = PICTURES if names_media(url) else PAGES
        near = [each for each in galleries if on_site(url, site_of(each.corrections.start_url))]
        meant = (near or galleries)[:1] if is_take else galleries
        return [(each, Correction(ids[each], is_take, kind, url)) for each in meant]
    if not store:
        raise ValueError(f"{flag}: an id needs the store whose report has it, so give a URL")
    if text in left:
        raise ValueError(f"{flag}: that id belongs to {left[text].start}, so start from there")
    raise ValueError(
        f"{flag}: no such id is known for this start URL in {store.location}; "
        f"the ids are in its index.html and its {REPORT}"
    )


def _as_url(text: str, flag: str) -> str:
    try:
        return without_login(typed_url(text))[0].partition("#")[0]
    except ValueError as error:
        raise ValueError(f"{flag} is neither an id nor a URL: {error}") from None


class _Gallery:
    """What the ledger knows of one start URL. Little of it is read unless it has corrections."""

    def __init__(self, ledger: Ledger, start_url: str, left: dict[str, ReportEntry]) -> None:
        self._ledger, self.corrections = ledger, corrections_in(ledger, start_url)
        self._left = {id: entry for id, entry in left.items() if entry.start == start_url}

    @cached_property
    def _files(self) -> list[GalleryFile]:
        start_url = self.corrections.start_url
        entries = [entry for entry in self._ledger.entries() if entry.root == start_url]
        return files_of(entries, self._ledger, self.corrections)

    @cached_property
    def _files_by_id(self) -> dict[str, GalleryFile]:
        """The files by the ids of all their URLs. A thumbnail may be a stored file itself."""
        id_of = self.corrections.id_of
        by_others = {id_of(u): f for f in self._files for e in f.entries for u in e.urls if u}
        return by_others | {id_of(file.url): file for file in self._files}

    @cached_property
    def _known(self) -> dict[str, tuple[str, str]]:
        """The kinds and the URLs of the albums and of the pictures that were left, by their ids."""
        found = [(PAGES, entry.gallery) for file in self._files for entry in file.entries]
        found += [(PICTURES, url) for entry in self._left.values() for url in entry.pictures]
        return {self.corrections.id_of(url): (kind, url) for kind, url in found}

    @cached_property
    def _stored(self) -> set[str]:
        """The ids of the stored files' own URLs."""
        return {self.corrections.id_of(file.url) for file in self._files if file.is_stored}

    @cached_property
    def _loose(self) -> dict[str, str]:
        """The URLs of the loose pictures that no crawl has taken, by their ids."""
        urls = {url for entry in self._left.values() if entry.is_loose for url in entry.pictures}
        urls.difference_update(file.url for file in self._files)
        return {self.corrections.id_of(url): url for url in urls}

    @cached_property
    def _seen(self) -> set[str]:
        """The ids of the pages and the pictures that the report shows as left."""
        id_of = self.corrections.id_of
        shown = (e for e in self._left.values() if set(map(id_of, e.pictures)) - self._stored)
        return {id for entry in shown for id in self._scope_of(entry).members}

    @cached_property
    def _described(self) -> dict[str, ReportEntry]:
        """The pages and the groups that were taken, by their ids."""
        described = described_in(self._ledger, self.corrections.start_url)
        taken = taken_entries(described, self._files, self.corrections)
        return described | {entry.id: entry for entry in taken}

    def knows(self, url: str) -> bool:
        """Return True unless a URL is that of nothing in the ledger."""
        id = self.corrections.id_of(url)
        on_ways = (way for file in self._files for way in file.ways if id in way)
        return any(id in known for known in (self._left, self._files_by_id, self._known)) or any(
            on_ways
        )

    def is_start(self, id: str) -> bool:
        return id == self.corrections.id_of(self.corrections.start_url)

    def correction_for(self, id: str, is_take: bool) -> Correction | None:
        """Return the correction for the thing with an id, or None if it is unknown."""
        earlier = next((each for each in self.corrections.made if each.id == id), None)
        entry = self._left.get(id) or self._described.get(id)
        is_page = any(each and each.kind == PAGES for each in (entry, earlier))
        if (url := self._loose.get(id)) and not earlier:
            return Correction(id, is_take, PICTURES, url, Scope(loose=[url]))
        # An album's URL may also be a size variant of its stored cover.
        if not is_page and (file := self._files_by_id.get(id)):
            url, ids = earlier.url if earlier else file.url, file.own_ids(self.corrections)
            return Correction(id, is_take, PICTURES, url, Scope(list(ids)))
        if earlier:
            return replace(earlier, is_take=is_take)
        if entry:
            return Correction(id, is_take, entry.kind, entry.url, self._scope_of(entry))
        kind, url = self._known.get(id, ("", ""))
        return Correction(id, is_take, kind, url) if url else None

    def _scope_of(self, entry: ReportEntry) -> Scope:
        """Return what a correction of an entry covers, which is no more than the report shows."""
        id_of, scope = self.corrections.id_of, Scope(**entry.scope)
        if entry.is_loose:
            scope = Scope(list(map(id_of, entry.pictures)), loose=entry.pictures)
        if not entry.taken:
            scope.members = [id for id in scope.members if id not in self._stored]
        return scope

    def add(self, correction: Correction) -> bool:
        """Make a correction the latest, and return whether it changes anything."""
        made = self.corrections.made
        is_new = not any((e.id, e.is_take) == (correction.id, correction.is_take) for e in made)
        # A picture has several URLs, and what was said of any of them no longer holds.
        is_file = correction.kind == PICTURES and correction.id in self._files_by_id
        outdated = {correction.id, *(correction.scope.members if is_file else ())}
        kept = [each for each in made if each.id not in outdated]
        self.corrections = Corrections(self.corrections.start_url, [*kept, correction], self._seen)
        return is_new

    def move_files(self, store: Store) -> list[str]:
        """Bring the store into line with the corrections, and return what to tell the user."""
        dropper = Dropper(store, self._ledger)
        for file in self._files:
            is_dropped, first = file.dropped_by(self.corrections), file.entries[0]
            if is_dropped and file.is_stored:
                dropper.drop(first)
                self._ledger.put(entry.ended(SKIPPED, DROPPED) for entry in file.entries)
            elif not (is_dropped or file.is_stored):
                dropper.take_back(first)
                status = STORED if first.outcome.path else READ
                self._ledger.put(entry.ended(status) for entry in file.entries)
        dropper.move_links_and_archives()
        return dropper.remarks()

    def note_what_is_stored(self) -> None:
        """Tell the corrections which files need no search."""
        for file in self._files if self.corrections else ():
            if not file.dropped_by(self.corrections):
                ends = (way[-1] for way in file.ways)
                self.corrections.stored.update(ends, file.own_ids(self.corrections))
                self.corrections.fruitful.update(*file.ways)
