"""The closing lines on what was left, with the likeliest `--take`."""

from collections.abc import Sequence

from .._decide.corrections import PICTURES
from .._decide.losses import LIKELY_ENOUGH, Stake, is_loss_likely
from .._plurals import counted
from .._storage.report import ReportEntry
from .building import GalleryReport
from .command import Command, argument_for
from .left import OF_FAILED

_AS_LIKELY = 0.7  # times the best chance
_LONGEST_TITLE = 60


def has_likely_loss(report: GalleryReport) -> bool:
    """Return True if a gallery's report makes it likely that some of its pictures were left."""
    stakes = (Stake(e.chance, e.pictures, e.is_main_list, e.is_beside_the_way) for e in report.left)
    return is_loss_likely(stakes, report.stored + report.passed_over)


def pictures_left(reports: Sequence[GalleryReport]) -> int:
    return len({url for report in reports for entry in report.left for url in entry.pictures})


def closing_lines(
    reports: Sequence[GalleryReport], commands: dict[str, Command], has_store: bool
) -> list[str]:
    """Return how much was left, and how to take the likeliest of it."""
    if not (count := pictures_left(reports)):
        return ["0 pictures left: the crawl saw no others of any size."]
    doubtful = list(filter(has_likely_loss, reports))
    report, entry = max(
        ((each, _likeliest(each.left)) for each in doubtful or reports if each.left),
        key=lambda pair: pair[1].chance,
    )
    verdict = "some may well be the gallery's" if doubtful else "probably not the gallery's"
    if not doubtful and any(OF_FAILED in each.reasons for one in reports for each in one.left):
        verdict += ", or only thumbnails"
    place = "on" if entry.url or entry.kind == PICTURES else "behind links on"
    title = f'"{entry.title[:_LONGEST_TITLE]}" ' if entry.title else ""
    some = counted(len(entry.pictures), "picture")
    lines = [
        f"{counted(count, 'picture')} left, {verdict}.",
        f"  The likeliest: {some} {place} {title}{entry.page[:200]}",
        f"  Chance {entry.chance:.0%}: {'; '.join(entry.reasons)}.",
    ]
    command, target = commands[entry.start], entry.id
    if not has_store:  # which alone would know the id
        target = argument_for(entry.url, report.corrections)
        if target != entry.url:
            return lines
    also = f" (add {', '.join(command.lacks)} again)" if command.lacks else ""
    them = "it" if len(entry.pictures) == 1 else "them"
    return [*lines, f"  To take {them}{also}:", f"    {command.line} --take {target}"]


def _likeliest(left: list[ReportEntry]) -> ReportEntry:
    """Return the largest of the entries that are about as likely as any."""
    least = max(_AS_LIKELY * left[0].chance, LIKELY_ENOUGH * (left[0].chance >= LIKELY_ENOUGH))
    near = [entry for entry in left if entry.is_main_list or entry.chance >= least]
    return max(near, key=lambda entry: len(entry.pictures))
