"""Replace a file of the user's, whole or not at all."""

import os
import shutil
from contextlib import suppress
from pathlib import Path


def replace(path: str | Path, data: bytes) -> None:
    """A link is followed, and an existing file keeps its permissions."""
    target = os.path.realpath(path)
    partial = f"{target}.{os.getpid()}.part"
    try:
        with open(partial, "wb") as file:
            with suppress(FileNotFoundError):
                shutil.copymode(target, partial)
            file.write(data)
            file.flush()
            os.fsync(file.fileno())
        os.replace(partial, target)
    finally:
        with suppress(OSError):
            os.unlink(partial)
