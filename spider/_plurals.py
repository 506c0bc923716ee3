"""Counts in words, for the terminal and the HTML pages."""


def counted(count: int, noun: str) -> str:
    """Return a count with its noun, such as "1 link" or "2,000 links"."""
    return f"{count:,} {noun}" if count == 1 else f"{count:,} {noun}s"
