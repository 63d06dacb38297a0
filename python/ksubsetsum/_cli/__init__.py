"""The command line. A file goes through source, then one of the readers, then columns and numerals."""

import io
import os
import re
import sys
import warnings
from collections.abc import Sequence

from .._text import shown
from . import arguments, commands

BAD_INPUT = 2
INTERRUPTED = 130
PIPE_CLOSED = 141

_KEYWORDS = re.compile(r"\b(decimals|method)=|\b(memory_limit|time_limit|min_size|max_size)\b")


def main(argv: Sequence[str] | None = None) -> int:
    """Notes are warnings. They are held back until there is an outcome, so that bad input gives one line."""
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")
    try:
        with warnings.catch_warnings(record=True) as notes:
            warnings.simplefilter("ignore")
            warnings.simplefilter("always", UserWarning)
            code = commands.run(arguments.parse(argv))
        sys.stdout.flush()
    except KeyboardInterrupt:
        _say("interrupted")
        return INTERRUPTED
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())  # Python flushes stdout again as it exits
        return PIPE_CLOSED
    except OSError as error:
        _say(f"error: {error.filename}: {error.strerror}" if error.filename else f"error: {error}")
        return BAD_INPUT
    except (ValueError, MemoryError, ImportError) as error:
        _say(f"error: {str(error) or 'out of memory'}")
        return BAD_INPUT
    for note in dict.fromkeys(str(note.message) for note in notes):
        _say(f"note: {note}")
    return code


def _say(message: str) -> None:
    """The library's messages name keywords, which are flags here."""
    as_flags = _KEYWORDS.sub(lambda found: f"--{found[1]} " if found[1] else f"--{found[2].replace('_', '-')}", message)
    print("ksubsetsum:", " ".join(shown(as_flags).split()), file=sys.stderr)
