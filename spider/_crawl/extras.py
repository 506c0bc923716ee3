"""What a finished crawl does with its files: links, comic archives and the user's command."""

from collections.abc import Callable

from scrapy.settings import BaseSettings
from scrapy.utils.asyncio import run_in_thread

from .._storage import notes
from .._storage.archives import Archiver
from .._storage.entry import StoreError
from .._storage.file_command import FileCommand
from .._storage.places import albums_of
from .._storage.repeats import RepeatLinker
from .._storage.store import FolderStore
from . import reasons
from .frontier import Frontier

_STANDARD_ERROR = 2


def write_extras(settings: BaseSettings, frontier: Frontier, roots: list[str]) -> None:
    """Write the links and the archives. One that fails is reported, and the others are made."""
    store, ledger, namer, summary = (
        frontier.store,
        frontier.ledger,
        frontier.namer,
        frontier.summary,
    )
    links, archives = settings.getbool("GALLERY_LINK_REPEATS"), settings.getbool("GALLERY_CBZ")
    if not (store and namer and (links or archives)):
        return
    albums, restores = albums_of(ledger, roots), not frontier.updates
    archiver = Archiver(
        store, ledger, namer, albums, restores=restores, checks_all=frontier.revisits
    )
    steps = []
    if links:
        steps.append((RepeatLinker(store, ledger, namer, restores).link, reasons.NO_LINKS))
    if archives:
        steps.append((archiver.update, reasons.NO_ARCHIVE))
    for album in albums:
        for write, reason in steps:
            try:
                write(album)
            except StoreError as error:
                summary.note_failure("unwritten", f"{reason}: {_cause_of(error)}", album.folder)
    for remark in archiver.remarks:
        summary.remark(remark)


async def run_command(
    settings: BaseSettings, frontier: Frontier, roots: list[str], goes_on: Callable[[], bool]
) -> None:
    """Run GALLERY_EXEC for each file that awaits it, one at a time and while `goes_on`."""
    store, ledger, command = frontier.store, frontier.ledger, FileCommand.from_settings(settings)
    if not (command and isinstance(store, FolderStore) and frontier.thumbnails):
        return
    frontier.thumbnails.stop()  # the command may change or move the files
    has_feed = any(str(uri).startswith("stdout:") for uri in settings.getdict("FEEDS"))
    for root in roots:
        prefix = notes.awaits_command(root, "")
        for name in sorted(name for name, is_due in ledger.notes(prefix) if is_due):
            path = name.removeprefix(prefix)
            if not goes_on():
                return
            if store.size_of(path) is None:
                continue
            output = _STANDARD_ERROR if has_feed else None
            if cause := await run_in_thread(command.run, store.file(path), output):
                reason = f"{reasons.COMMAND_FAILED}: {cause}"
                frontier.summary.note_failure("exec_failed", reason, path)
            else:
                ledger.set_note(name, "")
                ledger.put([])  # which commits the note


def _cause_of(error: StoreError) -> str:
    """Return a cause without the names of files, so that it is said once for all albums."""
    return getattr(error.__cause__, "strerror", None) or str(error)
