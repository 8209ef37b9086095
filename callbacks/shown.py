"""What the browser already shows, so that a reply holds only the parts that have changed."""

import zlib
from collections.abc import Callable
from typing import Any

from dash import no_update

_PANEL = "panel/"


class Shown:
    """A checksum for each part of the page. They go out with a reply, and return with a request."""

    def __init__(self, checksums: dict[str, int]) -> None:
        self.checksums = dict(checksums)

    def changed(self, part: str, *contents: Any) -> bool:
        """Whether `contents` differ from what `part` shows. From now on it shows them."""
        before, self.checksums[part] = self.checksums.get(part), zlib.crc32(repr(contents).encode())
        return before != self.checksums[part]

    def built(self, part: str, build: Callable[..., Any], *contents: Any) -> Any:
        """`build(*contents)`, or Dash's no_update."""
        return build(*contents) if self.changed(part, *contents) else no_update

    def forget(self, part: str) -> bool:
        """Takes a part off the list, and gives whether it was shown."""
        return self.checksums.pop(part, None) is not None

    def outside_panel(self) -> dict[str, int]:
        """The parts that outlast a change of tab; the others' names start with "panel/"."""
        return {part: each for part, each in self.checksums.items() if not part.startswith(_PANEL)}
