"""Help and messages on a console whose encoding lacks some of their characters."""

import codecs
import io
import sys

from formats.writers.plain_text import in_ascii

_HANDLER = "uwbarray-plain"


def spell_for_console() -> None:
    """From now on, what stdout or stderr cannot encode is spelt in ASCII."""
    codecs.register_error(_HANDLER, _spelt)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors=_HANDLER)


def _spelt(error: UnicodeError) -> tuple[str, int]:
    if not isinstance(error, UnicodeEncodeError):
        raise error
    return in_ascii(error.object[error.start : error.end]), error.end
