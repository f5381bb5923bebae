"""Writing a file so that a reader sees all of it or none of it."""

import contextlib
import secrets
from collections.abc import Iterator
from pathlib import Path

from .errors import MeasurementError


@contextlib.contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """Yield a scratch path beside `path`, and move it into place if the block succeeds."""
    scratch = path.with_name(f".{secrets.token_hex(6)}.part{path.suffix}")
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        yield scratch
        scratch.replace(path)
    except OSError as error:
        raise MeasurementError(
            f"Could not write {path}: {error.strerror or error}. "
            "Free some space, or choose another folder with --out."
        ) from error
    finally:
        with contextlib.suppress(OSError):
            scratch.unlink()


def write_atomically(path: Path, content: bytes) -> None:
    with replacing(path) as scratch:
        scratch.write_bytes(content)
