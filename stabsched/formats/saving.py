"""The one way in which the package writes a file."""

from __future__ import annotations

import os
import secrets
import shutil
from pathlib import Path

from ..model.errors import InputError


def save(path: str | os.PathLike[str], content: bytes | str) -> None:
    """Write beside the file, then rename, so that the file is never half written.

    Text is saved as UTF-8, with its line endings as they are. A link is followed, and a file keeps its mode.
    If writing fails, an `InputError` says why, and a file already at `path` stays as it was.
    """
    data = content.encode(errors="replace") if isinstance(content, str) else content
    try:
        target = Path(os.path.realpath(os.path.expanduser(path)))
        draft = target.with_name(f".{secrets.token_hex(8)}.tmp")
        try:
            with open(draft, "xb") as file:
                file.write(data)
                file.flush()
                os.fsync(file.fileno())
            if target.exists():
                if not os.access(target, os.W_OK):
                    raise PermissionError("it is read-only")
                shutil.copymode(target, draft)
            os.replace(draft, target)
        finally:
            draft.unlink(missing_ok=True)
    except (OSError, ValueError) as error:
        reason = getattr(error, "strerror", None) or error
        raise InputError(
            f"{os.fspath(path)[-200:]} cannot be written ({reason}). Close it, or choose another place."
        ) from None
