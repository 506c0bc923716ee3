class Shape:
    host: str
    path: str
    hosts: str  # the host without digits, as one of img1, img2...
    folders: tuple[str, ...]  # plain words stay; numbers become "0" and the rest "*"
    ending: str  # the kind of last name, and the query's keys
    picture: bool
    utility: bool  # it names a tag, a user, a cart or the like
    numbered: bool
    words: int
    def __init__(self, url: str) -> None: ...
    @property
    def kind(self) -> tuple[str, tuple[str, ...], str]: ...
    @property
    def outline(self) -> tuple[str, int, str]:
        """The kind, blind to the names of folders."""
    @property
    def specific(self) -> bool:
        """Whether it has an id or a title in it, as an item's URL does."""
