"""Finding the files that ship with modgen, and writing files whole or not at all."""

from __future__ import annotations

import json
from collections.abc import Mapping
from pathlib import Path
from uuid import uuid4

from modgen.errors import InputError, Problem


def shipped(folder: str) -> Path:
    """``templates`` or ``examples``: inside the package in a wheel, beside it in a checkout."""
    package = Path(__file__).parent
    return package / folder if (package / folder).is_dir() else package.parent / folder


def json_text(data: object) -> str:
    return json.dumps(data, indent=2, allow_nan=False) + "\n"


def write_atomically(path: Path, content: str | bytes) -> None:
    """Replace ``path`` in one step, so that a failure leaves the earlier file whole."""
    write_together(path.parent, {path.name: content})


def write_together(folder: Path, files: Mapping[str, str | bytes]) -> None:
    """Replace no file until all are written, so that a full disk leaves the earlier set whole."""
    partials = {folder / name: folder / f".{name}.{uuid4().hex[:8]}.partial" for name in files}
    path = folder
    try:
        folder.mkdir(parents=True, exist_ok=True)
        try:
            for path, partial in partials.items():
                content = files[path.name]
                partial.write_bytes(content.encode() if isinstance(content, str) else content)
            for path, partial in partials.items():
                partial.replace(path)
        finally:
            for partial in partials.values():
                partial.unlink(missing_ok=True)
    except OSError as error:
        raise cannot_write(path, error) from error


def cannot_write(path: Path, error: OSError) -> InputError:
    """The error to raise for a full disk, a read-only folder and their like."""
    cause = f"cannot be written: {error.strerror or error}"
    return InputError(Problem(cause, "Free some space or choose another place.", str(path)))
