"""Reading a day, as a page states it or as a person types it. A day is a text like 2024-05-31."""

import re
import unicodedata
import warnings
from contextlib import suppress
from datetime import date, datetime
from functools import lru_cache

_FURTHER = r"\s?[-/.年月년월 ]\s?(\d\d?)"
_ENDING = r"[.年月日년월일]?(?:[T ]\d+:.*)?"  # with any time of day
_YEAR_FIRST = re.compile(rf"(\d{{4}})(?:{_FURTHER})?(?:{_FURTHER})?{_ENDING}")
_COMPACT = re.compile(r"(\d{4})(\d\d)(\d\d)(?:T.*)?")
_AGO = re.compile(r"(\d{1,4}|an?|one|last)[ .]?(d|w|y|day|week|month|year)s?(?:[ .]ago)?")
_UNITS = {"d": "days", "w": "weeks", "m": "months", "y": "years"}
_NEAR_DAYS = {"today": "0 days", "yesterday": "1 day"}
_NO_DAYS = ("0001-01-01", "1970-01-01")  # what programs print where they have none
_LONGEST = 60  # letters


def typed_day(text: str, today: date | None = None) -> str:
    """Return the first day that a text means. A ValueError says why it means none, or two."""
    said = " ".join(unicodedata.normalize("NFKC", text).split())
    if found := _AGO.fullmatch(_NEAR_DAYS.get(said.lower(), said.lower())):
        from dateutil.relativedelta import relativedelta

        span = {_UNITS[found[2][0]]: int(found[1]) if found[1].isdecimal() else 1}
        return ((today or date.today()) - relativedelta(**span)).isoformat()  # type: ignore[arg-type]
    return _read(said)[0].isoformat()


@lru_cache(maxsize=1024)
def stated_day(text: str) -> str:
    """Return the day in a page's date, in its own time zone; "" unless it names just one."""
    with suppress(ValueError):
        day, is_whole = _read(text.strip()[:_LONGEST])
        return day.isoformat() if is_whole and day.isoformat() not in _NO_DAYS else ""
    return ""


def _read(text: str) -> tuple[date, bool]:
    """Return a text's first day, and whether it names the very day rather than a month or year."""
    if found := _COMPACT.fullmatch(text) or _YEAR_FIRST.fullmatch(text):
        try:
            return date(*(int(part or 1) for part in found.groups())), bool(found[3])
        except ValueError as error:
            raise ValueError(f"is no day of the calendar: {error}") from None
    has_year = re.search(r"(?<!\d)\d{4}(?!\d)", text)
    month_first, day_first = (_parsed(text, 1, is_day_first) for is_day_first in (False, True))
    if not has_year:
        raise ValueError("has no year of four digits")
    if month_first != day_first:
        raise ValueError(f"is ambiguous: it may be {day_first} or {month_first}")
    return day_first, day_first == _parsed(text, 2, is_day_first=True)


def _parsed(text: str, default: int, is_day_first: bool) -> date:
    """Parse a date. `default` stands for the month and the day that it leaves out."""
    from dateutil.parser import parse

    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            base = datetime(2000, default, default)
            return parse(text, default=base, dayfirst=is_day_first, ignoretz=True).date()
    except (ValueError, ArithmeticError):
        raise ValueError("is no date that is known here") from None
