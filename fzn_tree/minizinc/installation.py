"""Ask the installed MiniZinc where it keeps its settings, and which solvers it knows."""

import json
import subprocess
from pathlib import Path
from typing import NamedTuple

GET_MINIZINC = (
    "install MiniZinc 2.6 or later (https://www.minizinc.org) and put `minizinc` on the PATH"
)


def run(*arguments: str) -> subprocess.CompletedProcess[str] | None:
    """None if MiniZinc cannot be run."""
    try:
        command = ["minizinc", *arguments]
        return subprocess.run(command, capture_output=True, text=True, errors="replace", timeout=60)
    except (OSError, subprocess.TimeoutExpired):
        return None


def ask(option: str) -> object:
    """MiniZinc's answer in JSON, or None."""
    answer = run(option)
    try:
        return json.loads(answer.stdout) if answer else None
    except ValueError:
        return None


class Solver(NamedTuple):
    id: str
    file: Path | None  # a built-in solver has none


def solvers() -> list[Solver] | None:
    """None if MiniZinc cannot be run."""
    answer = ask("--solvers-json")
    if not isinstance(answer, list):
        return None
    files = [config.get("extraInfo", {}).get("configFile") for config in answer]
    return [
        Solver(config["id"], Path(file) if file else None)
        for config, file in zip(answer, files, strict=True)
    ]


class Folders:
    """Without `minizinc` on the PATH, as with some bundled IDEs, these are its usual places."""

    def __init__(self) -> None:
        answer = ask("--config-dirs")
        known = answer if isinstance(answer, dict) else {}
        home = Path.home() / ".minizinc"
        self.solvers = Path(known.get("userSolverConfigDir", home / "solvers"))
        self.preferences = Path(known.get("userConfigFile", home / "Preferences.json"))
        self.global_preferences = Path(known.get("globalConfigFile", self.preferences))
        self.configuration = self.solvers / "fzn-tree.msc"
        # What --fallback added to the preferences, so that exactly that can be taken out again.
        self.receipt = self.solvers / "fzn-tree.fallback"
