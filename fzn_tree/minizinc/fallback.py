"""Show the portable includes to the other solvers, through `solverDefaults` in the preferences.

The receipt is {"format": 1, "entries": [[solver, option, folder], ...], "made_key": bool,
"made_file": bool}: the entries that were added, and whether the key and the file were too.
"""

from pathlib import Path
from typing import TypedDict, TypeGuard

from fzn_tree.errors import InputError
from fzn_tree.minizinc import installation, settings_file
from fzn_tree.minizinc.configuration import SOLVER_ID, include_folder
from fzn_tree.minizinc.installation import Folders

RECEIPT_FORMAT = 1
KEY = "solverDefaults"
# MiniZinc keeps one default for each spelling of an option, so ours takes a spelling that is free.
SPELLINGS = ("-I", "--search-dir")


class Receipt(TypedDict):
    format: int
    entries: list[list[str]]
    made_key: bool
    made_file: bool


def are_entries(value: object) -> TypeGuard[list[list[str]]]:
    return isinstance(value, list) and all(isinstance(e, list) and len(e) == 3 for e in value)


def defaults(settings: dict[str, object], path: Path) -> list[list[str]]:
    entries = settings.get(KEY, [])
    if not are_entries(entries):
        cause = f'"{KEY}" is not a list of [solver, option, value]'
        raise InputError(f"cannot read {path}: {cause}. Nothing was changed.")
    return list(entries)


def read_receipt(folders: Folders) -> Receipt | None:
    stored = settings_file.load(folders.receipt)
    if not stored:
        return None
    entries = stored.get("entries")
    if stored.get("format") != RECEIPT_FORMAT or not are_entries(entries):
        raise InputError(
            f"{folders.receipt} is damaged, or from a later fzn-tree. Nothing was changed."
        )
    return {
        "format": RECEIPT_FORMAT,
        "entries": entries,
        "made_key": bool(stored.get("made_key")),
        "made_file": bool(stored.get("made_file")),
    }


def add(folders: Folders) -> list[str]:
    """Returns lines that say what was done."""
    solvers = installation.solvers()
    settings = settings_file.load(folders.preferences)
    entries = defaults(settings, folders.preferences)
    if solvers is None:
        raise InputError(f"--fallback needs MiniZinc: {installation.GET_MINIZINC}")
    receipt: Receipt = read_receipt(folders) or {
        "format": RECEIPT_FORMAT,
        "entries": [],
        "made_key": KEY not in settings,
        "made_file": not folders.preferences.exists(),
    }
    entries = [entry for entry in entries if entry not in receipt["entries"]]
    shared = settings_file.load(folders.global_preferences)
    taken = entries + [
        e for e in defaults(shared, folders.global_preferences) if e not in receipt["entries"]
    ]
    folder, added, lines = str(include_folder()), [], []
    for solver in sorted({solver.id for solver in solvers} - {SOLVER_ID}):
        free = [s for s in SPELLINGS if not any(entry[:2] == [solver, s] for entry in taken)]
        if any([solver, spelling, folder] in taken for spelling in SPELLINGS):
            continue
        if free:
            added.append([solver, free[0], folder])
        else:
            lines.append(f"{solver} already has two search folders; pass it -I {folder} yourself")
    # The receipt goes first, and covers old and new entries until the preferences are safe.
    settings_file.save(folders.receipt, {**receipt, "entries": receipt["entries"] + added})
    settings_file.save(folders.preferences, settings | {KEY: entries + added})
    settings_file.save(folders.receipt, {**receipt, "entries": added})
    return [f"Added the portable includes to {len(added)} solvers in {folders.preferences}", *lines]


def remove(folders: Folders) -> list[str]:
    receipt = read_receipt(folders)
    if not receipt:
        return []
    settings = settings_file.load(folders.preferences)
    kept = [e for e in defaults(settings, folders.preferences) if e not in receipt["entries"]]
    if KEY in settings:
        settings[KEY] = kept
        if not kept and receipt["made_key"]:
            del settings[KEY]
    if not settings and receipt["made_file"] and not folders.preferences.is_symlink():
        folders.preferences.unlink(missing_ok=True)
    elif folders.preferences.exists():
        settings_file.save(folders.preferences, settings)
    folders.receipt.unlink()
    return [f"Removed the portable includes from {folders.preferences}"]
