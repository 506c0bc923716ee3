"""What a crawl leaves in its store at any ending: the report and the contact sheet."""

import json
from collections.abc import Callable

from scrapy.utils.asyncio import run_in_thread

from .._report.building import GalleryReport, build_report
from .._report.closing import closing_lines, has_likely_loss, pictures_left
from .._report.command import Command
from .._report.contact_sheet import write_contact_sheet
from .._report.left import note_thumbnails_of_failed
from .._storage import notes
from .._storage.entry import FAILED, Entry
from .._storage.report import write_report
from . import reasons
from .frontier import Frontier
from .starts import root_of


async def write_report_and_sheet(
    frontier: Frontier,
    entries: list[Entry],
    commands: dict[str, Command],
    goes_on: Callable[[], bool],
) -> None:
    """Write both, and tell the summary what was left. `commands` has one for each start URL."""
    store, ledger, summary = frontier.store, frontier.ledger, frontier.summary
    failed = [entry for entry in entries if entry.outcome.status == FAILED]
    for url, corrections in frontier.corrected.by_start.items():
        note_thumbnails_of_failed(ledger, corrections, (e for e in failed if e.root == url))
    commands = {root_of(ledger, url): command for url, command in commands.items()}
    reports = build_report(ledger, entries)
    _sum_up(frontier, [reports[url] for url in commands if url in reports], commands)
    if not (store and frontier.thumbnails):
        return
    write_report(store, (entry for report in reports.values() for entry in report.entries))
    if summary.fatal:
        return
    for url, command in commands.items():
        ledger.set_note(notes.command(url), json.dumps(command))
    texts = {url: ledger.note(notes.command(url)) for url in reports}
    known = {url: Command.from_json(text) for url, text in texts.items() if text}
    arguments = store, entries, reports, known, frontier.thumbnails, goes_on
    if remark := await run_in_thread(write_contact_sheet, *arguments):
        summary.remark(remark)


def _sum_up(frontier: Frontier, reports: list[GalleryReport], commands: dict[str, Command]) -> None:
    summary = frontier.summary
    summary.count("left", pictures_left(reports))
    if not frontier.is_full:  # or the user has all that they have asked for
        summary.count("likely_losses", sum(map(has_likely_loss, reports)))
    summary.on_the_left = closing_lines(reports, commands, frontier.store is not None)
    if frontier.run.is_finished() and frontier.store:
        fruitful = {id for report in reports for id in report.fruitful}
        for id, as_typed in frontier.corrected.takes.items():
            if id not in fruitful:
                summary.note_gap(reasons.TAKEN_IN_VAIN, as_typed)
