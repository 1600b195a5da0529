"""Read and atomically replace a JSON settings file that belongs to the user."""

import json
from collections.abc import Mapping
from pathlib import Path

from fzn_tree import files
from fzn_tree.errors import InputError


def load(path: Path) -> dict[str, object]:
    """An absent or empty file is no settings. One that cannot be rewritten whole is refused."""

    def unique(pairs: list[tuple[str, object]]) -> dict[str, object]:
        if len(dict(pairs)) < len(pairs):
            raise ValueError("a key is repeated")
        return dict(pairs)

    try:
        text = path.read_text(encoding="utf-8-sig") if path.exists() else ""
        settings = json.loads(text.strip() or "{}", object_pairs_hook=unique)
        if not isinstance(settings, dict):
            raise ValueError("it does not hold a JSON object")
    except (OSError, ValueError) as error:
        raise InputError(f"cannot read {path}: {error}. Nothing was changed.") from None
    return settings


def save(path: Path, settings: Mapping[str, object]) -> None:
    path, text = path.resolve(), json.dumps(settings, indent=2, ensure_ascii=False) + "\n"
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        files.replace(path, text.encode(errors="surrogateescape"))
    except OSError as error:
        raise InputError(f"cannot write {path}: {error.strerror}") from None
