"""Trey Jones's token-aware edit distance: its options, and the preparation of the two strings."""

import re
from collections.abc import Callable, Iterable
from functools import lru_cache
from typing import Any, Literal

import regex

from ._checks import number, two_strings
from ._token_table import TokenTable

_DOTLESS_I_LANGUAGES = ("tr", "az")
_URL_TOKEN = re.compile(r"[^\W_]+")
_DIGITS = re.compile(r"\d+")


class TokenAwareDistance:
    """An edit distance that knows about words, digits, doubled letters and swaps.

    Call an instance with two strings. The result is `math.inf` when it is over a limit.

    >>> distance = TokenAwareDistance()
    >>> distance("Gallery", "galery"), distance("photo album", "photoalbum"), distance("cat", "dog")
    (0.05, 0.1, inf)
    """

    def __init__(
        self,
        *,
        limit: float = 2.0,
        norm_limit: float = 0.0,
        norm_type: Literal["max", "min", "first"] = "max",
        per_token_limit: bool = True,
        ins_del_cost: float = 1.0,
        subst_cost: float = 1.0,
        swap_cost: float = 1.25,
        duplicate_cost: float = 0.05,
        digit_change_penalty: float = 0.33,
        token_initial_penalty: float = 0.25,
        token_sep_subst_penalty: float = 0.5,
        token_delta_penalty: float = 0.25,
        space_only_cost: float = 0.1,
        token_sep: str = " ",
        token_split: str | re.Pattern[str] = r"[\p{Z}\p{P}\p{S}]+",
        locale: str | None = "en",
        tokenizer: Callable[[str], Iterable[str]] | None = None,
    ) -> None:
        costs = {
            "ins_del_cost": ins_del_cost,
            "subst_cost": subst_cost,
            "swap_cost": swap_cost,
            "duplicate_cost": duplicate_cost,
            "digit_change_penalty": digit_change_penalty,
            "token_initial_penalty": token_initial_penalty,
            "token_sep_subst_penalty": token_sep_subst_penalty,
            "token_delta_penalty": token_delta_penalty,
            "space_only_cost": space_only_cost,
        }
        if norm_type not in ("max", "min", "first"):
            raise ValueError(f'norm_type must be "max", "min" or "first", not {norm_type!r}')
        if not isinstance(per_token_limit, bool):
            raise TypeError(f"per_token_limit must be True or False, not {per_token_limit!r}")
        if not isinstance(token_sep, str) or len(token_sep) != 1:
            raise ValueError(f"token_sep must be one character, not {token_sep!r}")
        if tokenizer is not None and not callable(tokenizer):
            raise TypeError(f"tokenizer must be a function or None, not {tokenizer!r}")
        self._limit = number("limit", limit)
        self._norm_limit = number("norm_limit", norm_limit)
        self._separator = token_sep
        self._tokenize = tokenizer or _splitter(token_split, locale)
        self._table = TokenTable(
            {name: number(name, cost) for name, cost in costs.items()},
            token_sep,
            norm_type,
            per_token_limit,
        )
        # Clustering compares each string with many others.
        self._prepared = lru_cache(maxsize=4096)(self._prepare)

    @classmethod
    def for_urls(cls, **options: Any) -> "TokenAwareDistance":
        """Return a preset for links: numbers are all alike, structure counts, and there is no
        limit.

        >>> TokenAwareDistance.for_urls()("/photos/img_9.html", "/photos/img_10.html")
        0.0
        """
        preset = {"limit": 0, "digit_change_penalty": 0, "token_sep": "/", "tokenizer": _url_tokens}
        return cls(**{**preset, **options})

    def __call__(
        self, a: str, b: str, *, limit: float | None = None, norm_limit: float | None = None
    ) -> float:
        """Return the distance from `a` to `b`.

        The two limits, when given, hold for this call only.
        """
        two_strings("TokenAwareDistance", a, b)
        limit = self._limit if limit is None else number("limit", limit)
        norm_limit = self._norm_limit if norm_limit is None else number("norm_limit", norm_limit)
        a, a_spaceless, a_tokens = self._prepared(a)
        b, b_spaceless, b_tokens = self._prepared(b)
        if a == b:
            return 0.0
        spaceless_equal = a_spaceless == b_spaceless
        return self._table.distance(a, b, a_tokens - b_tokens, spaceless_equal, limit, norm_limit)

    def _prepare(self, text: str) -> tuple[str, str, int]:
        """Return the joined tokens, the same without separators, and the number of tokens."""
        found = self._tokenize(text)
        if isinstance(found, str) or not isinstance(found, Iterable):
            raise TypeError(f"tokenizer must return a list of strings, not {found!r}")
        tokens = [token for token in found if token != ""]
        if not all(isinstance(token, str) for token in tokens):
            raise TypeError(f"tokenizer must return a list of strings, not {tokens!r}")
        joined = self._separator.join(tokens)
        return joined, joined.replace(self._separator, ""), len(tokens)


def _splitter(token_split: str | re.Pattern[str], locale: str | None) -> Callable[[str], list[str]]:
    if locale is not None and not isinstance(locale, str):
        raise TypeError(f'locale must be a language such as "en", or None, not {locale!r}')
    if not isinstance(token_split, (str, re.Pattern, regex.Pattern)):
        raise TypeError(f"token_split must be a regular expression, not {token_split!r}")
    try:
        pattern = regex.compile(token_split) if isinstance(token_split, str) else token_split
    except regex.error as error:
        raise ValueError(f"token_split is not a valid regular expression: {error}") from None
    dotless_i = re.split("[-_]", (locale or "").lower())[0] in _DOTLESS_I_LANGUAGES

    def split(text: str) -> list[str]:
        if dotless_i:
            text = text.replace("I\u0307", "i").replace("İ", "i").replace("I", "ı")
        # What a group in the pattern captures is no token.
        return pattern.split(text if locale is None else text.lower())[:: pattern.groups + 1]

    return split


def _url_tokens(url: str) -> list[str]:
    return _URL_TOKEN.findall(_DIGITS.sub("0", url.lower()))
