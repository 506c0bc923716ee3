"""Made-up sites with varied markup, for the kinds of which there are few recordings.

They are fitted on, but their score says nothing of real sites.
"""

from . import comics, forums, galleries, scripted
from .shapes import shapes
from .site import Mock

# How many sites of each kind are made.
KINDS = {
    galleries.one_page: 80,
    galleries.album: 50,
    galleries.albums: 50,
    galleries.films: 16,
    galleries.posts: 14,
    galleries.one_item: 40,
    galleries.nothing: 12,
    galleries.frames: 8,
    forums.thread: 60,
    forums.hosted_album: 14,
    forums.board: 12,
    comics.strips: 20,
    comics.chapters: 16,
    scripted.listed: 24,
    scripted.rendered: 100,
}


def mocks():
    return [
        Mock(kind, number) for kind, count in KINDS.items() for number in range(count)
    ] + shapes()
