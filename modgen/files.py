"""Finding the files that ship with modgen, and writing files whole or not at all."""

from __future__ import annotations

import os
from pathlib import Path

from modgen.errors import InputError, Problem


def shipped(folder: str) -> Path:
    """``templates`` or ``examples``: inside the package in a wheel, beside it in a checkout."""
    package = Path(__file__).parent
    return package / folder if (package / folder).is_dir() else package.parent / folder


def write_atomically(path: Path, content: str | bytes) -> None:
    """Replace ``path`` in one step, so that a failure leaves the earlier file whole."""
    data = content.encode() if isinstance(content, str) else content
    partial = path.with_name(f".{path.name}.{os.getpid()}.partial")
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        try:
            partial.write_bytes(data)
            partial.replace(path)
        finally:
            partial.unlink(missing_ok=True)
    except OSError as error:
        raise cannot_write(path, error) from error


def cannot_write(path: Path, error: OSError) -> InputError:
    """The error to raise for a full disk, a read-only folder and their like."""
    cause = f"cannot be written: {error.strerror or error}"
    return InputError(Problem(cause, "Free some space or choose another place.", str(path)))
