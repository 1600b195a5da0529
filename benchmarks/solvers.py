"""Find installed solvers through MiniZinc."""

import json
import shutil
import subprocess
import sys
from pathlib import Path
from typing import Any

FZN_TREE = Path(sys.executable).with_name("fzn-tree")
# Debian's Gecode library cannot be included beside `globals.mzn` with these files in it.
BROKEN_GECODE_FILES = ("inverse.mzn", "nvalue.mzn")


def installed(name: str) -> dict[str, Any]:
    """The configuration of the solver whose id is or ends in `name`."""
    listing = subprocess.run(["minizinc", "--solvers-json"], capture_output=True, check=True)
    for config in json.loads(listing.stdout):
        if name in (config["id"], config["id"].rsplit(".", 1)[-1]):
            return dict(config)
    raise SystemExit(f"`minizinc --solvers` lists no solver named {name}")


def executable(name: str) -> str:
    config = installed(name)
    return str(config["extraInfo"].get("executable", config["executable"]))


def include_options() -> list[str]:
    """MiniZinc options that let any solver find our portable includes."""
    folder = subprocess.run([FZN_TREE, "--include-dir"], capture_output=True, text=True, check=True)
    return ["-I", folder.stdout.strip()]


def solver_options(name: str, scratch: Path) -> list[str]:
    """MiniZinc options that select a solver; files it needs are written to `scratch`."""
    if name == "fzn-tree":
        from fzn_tree.minizinc.configuration import private_configuration

        config = private_configuration()
    elif name == "gecode":
        config = installed(name)
        folders = subprocess.run(["minizinc", "--config-dirs"], capture_output=True, check=True)
        library = config["mznlib"]
        if library.startswith("-G"):
            library = Path(json.loads(folders.stdout)["mznStdlibDir"], library[2:])
        copy = scratch / "gecode-library"
        skip = shutil.ignore_patterns(*BROKEN_GECODE_FILES)
        shutil.copytree(library, copy, ignore=skip, dirs_exist_ok=True)
        config = {key: config[key] for key in ("name", "version", "stdFlags")}
        config |= {"id": "race.gecode", "executable": executable(name), "mznlib": str(copy)}
    else:
        return ["--solver", installed(name)["id"]]
    path = scratch / f"race-{name}.msc"
    path.write_text(json.dumps(config))
    return ["--solver", str(path)]
