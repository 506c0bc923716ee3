"""Inputs for the property tests: strings of awkward lengths, and their near copies."""

from hypothesis import strategies as st

ALPHABETS = ["ab", "abcdefgh/.-0123", "aéÿ\0", "aж€\ud800", "a😀ж𐍈"]
LENGTHS = st.one_of(st.integers(0, 20), st.integers(62, 67), st.integers(126, 131), st.just(200))


def edited(random, text, edits, alphabet):
    for _ in range(edits):
        at = random.randint(0, len(text))
        inserted = random.choice(["", random.choice(alphabet)])
        text = text[:at] + inserted + text[at + random.randint(0, 1) :]
    return text


@st.composite
def families(draw, size, lengths=LENGTHS, alphabets=ALPHABETS):
    """`size` strings, each new or a few edits from an earlier one."""
    random = draw(st.randoms(use_true_random=True))
    alphabet = draw(st.sampled_from(alphabets))
    strings = []
    for _ in range(size):
        if strings and random.random() < 0.75:
            edits = random.choice([0, 1, 2, 5, 12, 40])
            strings.append(edited(random, random.choice(strings), edits, alphabet))
        else:
            strings.append("".join(random.choices(alphabet, k=draw(lengths))))
    return strings
