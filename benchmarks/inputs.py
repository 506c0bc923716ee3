"""Seeded inputs that look like the real thing."""

import random
import string
from itertools import pairwise

SECTIONS = ["albums", "photos", "gallery", "blog", "collections", "p"]
ENDINGS = ["img_{:04d}.html", "{}", "photo-{}.jpg", "DSC{:05d}.JPG", "view?id={}"]


def vocabulary(chance, size=3000):
    """Pronounceable words, with letters about as uneven as in English."""
    starts, vowels = "tttnnnsssrrrlllddmmcchhbpgfwvk", "eeeaaaooiiu"
    syllables = (
        [chance.choice(starts) + chance.choice(vowels) for _ in range(chance.randint(1, 4))]
        for _ in range(size)
    )
    return ["".join(parts) + chance.choice(["", "n", "r", "s", "t"]) for parts in syllables]


def site_urls(count, seed=1, hosts=20):
    """Slugs of one to six words, albums with a long tail of sizes, shuffled."""
    chance = random.Random(seed)
    words = vocabulary(chance)
    sites = [
        (
            f"https://{chance.choice(['www.', ''])}{words[n]}{words[-n]}.test/"
            f"{chance.choice(SECTIONS)}",
            chance.choice(ENDINGS),
        )
        for n in range(hosts)
    ]
    urls = []
    while len(urls) < count:
        prefix, ending = chance.choice(sites)
        slug = "-".join(chance.choices(words, k=chance.randint(1, 6)))
        size, first = min(int(chance.paretovariate(1.05)), count // 8, 400), chance.randint(1, 900)
        urls += [f"{prefix}/{slug}/{ending.format(first + n)}" for n in range(size)]
    del urls[count:]
    chance.shuffle(urls)
    return urls


def mirror_urls(count):
    """One site's URLs, spread over 20 hosts that differ only by a number."""
    chance = random.Random(5)
    return [
        url.replace("://", f"://img{chance.randrange(20):02d}.")
        for url in site_urls(count, hosts=1)
    ]


def unlike_urls(count, seed=2):
    """The worst case: one host and one length, and no two match."""
    chance = random.Random(seed)
    tails = ("".join(chance.choices(string.ascii_lowercase, k=40)) for _ in range(count))
    return [f"https://example.test/p/{tail}" for tail in tails]


def url_pairs(count, near):
    urls = site_urls(20_000)
    if near:
        urls.sort()
    return random.Random(3).sample(list(pairwise(urls)), count)


def related_texts(length, seed=4):
    """Prose whose words follow Zipf's law, and a copy of it with one word in eight changed."""
    chance = random.Random(seed)
    words = vocabulary(chance)
    first = chance.choices(words, [1 / rank for rank in range(1, len(words) + 1)], k=length)
    second = [chance.choice(words) if chance.random() < 0.125 else word for word in first]
    return " ".join(first)[:length], " ".join(second)[:length]
