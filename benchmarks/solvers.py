"""Find installed solvers through MiniZinc."""

import json
import shutil
import subprocess
import sys
from pathlib import Path
from typing import TypedDict

FZN_TREE = Path(sys.executable).with_name("fzn-tree")
# Debian's Gecode library cannot be included beside `globals.mzn` with these files in it.
BROKEN_GECODE_FILES = ("inverse.mzn", "nvalue.mzn")


class Configuration(TypedDict):
    """The fields of `minizinc --solvers-json` that are used here."""

    id: str
    name: str
    version: str
    mznlib: str
    executable: str
    stdFlags: list[str]
    extraInfo: dict[str, str]


def installed(name: str) -> Configuration:
    """The configuration of the solver whose id is or ends in `name`."""
    listing = subprocess.run(["minizinc", "--solvers-json"], capture_output=True, check=True)
    configurations: list[Configuration] = json.loads(listing.stdout)
    for config in configurations:
        if name in (config["id"], config["id"].rsplit(".", 1)[-1]):
            return config
    raise SystemExit(f"`minizinc --solvers` lists no solver named {name}")


def executable(name: str) -> str:
    config = installed(name)
    return str(config["extraInfo"].get("executable", config["executable"]))


def standard_folder() -> Path:
    folders = subprocess.run(["minizinc", "--config-dirs"], capture_output=True, check=True)
    return Path(json.loads(folders.stdout)["mznStdlibDir"])


def include_options() -> list[str]:
    """MiniZinc options that let any solver find our portable includes."""
    folder = subprocess.run([FZN_TREE, "--include-dir"], capture_output=True, text=True, check=True)
    return ["-I", folder.stdout.strip()]


def solver_options(name: str, scratch: Path) -> list[str]:
    """MiniZinc options that select a solver by name or .msc file; files go to `scratch`."""
    if name.endswith(".msc"):
        return ["--solver", str(Path(name).resolve())]
    config: dict[str, object]
    if name == "fzn-tree":
        from fzn_tree.minizinc.configuration import private_configuration

        config = dict(private_configuration())
    elif name == "gecode":
        gecode = installed(name)
        library = Path(gecode["mznlib"])
        if gecode["mznlib"].startswith("-G"):
            library = standard_folder() / gecode["mznlib"][2:]
        copy = scratch / "gecode-library"
        skip = shutil.ignore_patterns(*BROKEN_GECODE_FILES)
        shutil.copytree(library, copy, ignore=skip, dirs_exist_ok=True)
        config = {"name": name, "version": gecode["version"], "stdFlags": gecode["stdFlags"]}
        config |= {"id": "race.gecode", "executable": executable(name), "mznlib": str(copy)}
    else:
        return ["--solver", installed(name)["id"]]
    path = scratch / f"race-{name}.msc"
    path.write_text(json.dumps(config))
    return ["--solver", str(path)]
