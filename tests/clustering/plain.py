"""Slow implementations that follow the rules word for word, to hold the fast ones to."""

import math
from collections import Counter, namedtuple

import regex


def levenshtein(a, b):
    row = list(range(len(b) + 1))
    for i, x in enumerate(a, 1):
        above, row = row, [i]
        for j, y in enumerate(b, 1):
            row.append(min(above[j] + 1, row[j - 1] + 1, above[j - 1] + (x != y)))
    return row[-1]


def cluster(strings, threshold, metric=levenshtein):
    clusters = []
    for string in strings:
        for members in clusters:
            first = members[0]
            if first == string or metric(first, string) / max(len(first), len(string)) <= threshold:
                members.append(string)
                break
        else:
            clusters.append([string])
        clusters.sort(key=lambda members: (-len(members), len(members[0])))
    return clusters


def edit_ratio(a, b):
    return (len(a) - levenshtein(a, b)) / len(a)


def passages(a, b, ratio, min_length, max_strikes):
    """The matches, as sorted (a_start, a_end, b_start, b_end, ratio)."""

    def holds(i, j, length):
        fits = i + length <= len(a) and j + length <= len(b)
        return fits and edit_ratio(a[i : i + length], b[j : j + length]) > ratio

    runs, above = [], [0] * (len(b) + 2)
    for i in range(len(a) + 1):
        row = [0] * (len(b) + 2)
        for j in range(len(b) + 1):
            length = above[j]
            equal = i < len(a) and j < len(b) and a[i] == b[j]
            if equal or (length and holds(i - length, j - length, length + 1)):
                row[j + 1] = length + 1
            elif length >= min_length:
                runs.append((i - length, j - length, length))
        above = row

    spans = set()
    for i, j, length in runs:
        while more := [n for n in range(1, max_strikes + 1) if holds(i, j, length + n)]:
            length += more[0]
        spans.add((i, i + length, j, j + length))

    def inside(x, y):
        return x != y and y[0] <= x[0] and x[1] <= y[1] and y[2] <= x[2] and x[3] <= y[3]

    kept = [x for x in spans if not any(inside(x, y) for y in spans)]
    return sorted((*x, edit_ratio(a[x[0] : x[1]], b[x[2] : x[3]])) for x in kept)


def most_covered(matches):
    """How much the best chain of sorted matches covers."""
    best = []
    for match in matches:
        before = [n for n, m in zip(best, matches, strict=False) if follows(match, m)]
        best.append(match[1] - match[0] + max(before, default=0))
    return max(best, default=0)


def follows(match, other):
    return other[1] <= match[0] and other[3] <= match[2]


def cosine(a, b):
    x, y = Counter(a), Counter(b)
    scale = math.hypot(*x.values()) * math.hypot(*y.values())
    return sum(x[c] * y[c] for c in x) / scale if scale else 0


Cell = namedtuple("Cell", "cost in_token")


class TokenAware:
    limit, norm_limit, norm_type, per_token_limit = 2.0, 0.0, "max", True
    ins_del_cost, subst_cost, swap_cost, duplicate_cost = 1.0, 1.0, 1.25, 0.05
    digit_change_penalty, token_initial_penalty = 0.33, 0.25
    token_sep_subst_penalty, token_delta_penalty, space_only_cost = 0.5, 0.25, 0.1
    token_sep, token_split, locale = " ", r"[\p{Z}\p{P}\p{S}]+", "en"

    def __init__(self, **options):
        vars(self).update(options)

    def tokens(self, text):
        text = text.lower() if self.locale else text
        return [token for token in regex.split(self.token_split, text) if token]

    def weight(self, text, i):
        return self.duplicate_cost if i and text[i] == text[i - 1] else self.ins_del_cost

    def length(self, text):
        return sum(self.weight(text, i) for i in range(len(text)))

    def picked(self, first, second):
        return {"max": max(first, second), "min": min(first, second), "first": first}[
            self.norm_type
        ]

    def over(self, cost, first, second):
        return bool(
            (self.limit and cost > self.limit + 1e-6)
            or (self.norm_limit and cost > self.norm_limit * self.picked(first, second) + 1e-6)
        )

    def starts_token(self, text, i):
        return i == 0 or text[i - 1] == self.token_sep

    def token_so_far(self, text, end):
        return self.length(text[:end].rpartition(self.token_sep)[2])

    def indel(self, text, i, spaceless):
        if spaceless and text[i] == self.token_sep:
            return self.space_only_cost
        return (
            self.weight(text, i)
            + self.token_initial_penalty * self.starts_token(text, i)
            + self.digit_change_penalty * text[i].isdecimal()
        )

    def replacement(self, a, i, b, j):
        if a[i] == b[j]:
            return 0
        return (
            self.subst_cost
            + self.token_initial_penalty * (self.starts_token(a, i) or self.starts_token(b, j))
            + self.token_sep_subst_penalty * (self.token_sep in (a[i], b[j]))
            + self.digit_change_penalty * (a[i].isdecimal() and b[j].isdecimal())
        )

    def moves(self, a, i, b, j, spaceless):
        if i and j:
            yield (i - 1, j - 1), self.replacement(a, i - 1, b, j - 1)
        if i > 1 and j > 1 and a[i - 1] == b[j - 2] and a[i - 2] == b[j - 1]:
            digits = a[i - 2 : i].isdecimal()
            yield (i - 2, j - 2), self.swap_cost + self.digit_change_penalty * digits
        if j:
            yield (i, j - 1), self.indel(b, j - 1, spaceless)
        if i:
            yield (i - 1, j), self.indel(a, i - 1, spaceless)

    def last_cell(self, a, b, spaceless):
        table = {(0, 0): Cell(0, 0)}

        def cell_over(i, j):
            lengths = self.token_so_far(a, i), self.token_so_far(b, j)
            limited = self.per_token_limit and not spaceless
            return limited and self.over(table[i, j].in_token, *lengths)

        for i in range(len(a) + 1):
            for j in range(i == 0, len(b) + 1):
                separator = self.token_sep in (a[i - 1 : i] if i else "", b[j - 1 : j] if j else "")
                best = Cell(math.inf, 0)
                for source, step in self.moves(a, i, b, j, spaceless):
                    barred = separator and i and j and cell_over(*source)
                    if not barred and table[source].cost + step < best.cost - 1e-9:
                        best = Cell(table[source].cost + step, table[source].in_token + step)
                table[i, j] = Cell(best.cost, 0) if separator else best
        return math.inf if cell_over(len(a), len(b)) else table[len(a), len(b)].cost

    def __call__(self, a, b):
        a_tokens, b_tokens = self.tokens(a), self.tokens(b)
        a, b = self.token_sep.join(a_tokens), self.token_sep.join(b_tokens)
        if a == b:
            return 0
        if not a or not b:
            cost = self.length(a or b)
        elif a.replace(self.token_sep, "") == b.replace(self.token_sep, ""):
            cost = self.last_cell(a, b, spaceless=True)
        else:
            cost = self.last_cell(a, b, spaceless=False)
            cost += self.token_delta_penalty * abs(len(a_tokens) - len(b_tokens))
        return math.inf if self.over(cost, self.length(a), self.length(b)) else cost
