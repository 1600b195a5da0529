"""Compile every module that imports from `cython`; the rest of the package stays plain Python.

FZN_TREE_BUILD selects the build: `release` (the default), `quick` (not optimised), `debug`
(assertions and bounds checks) or `sanitize` (debug, with the address and undefined-behaviour
sanitizers).
"""

import os
import sys
import sysconfig
from pathlib import Path

from setuptools import Extension, find_packages, setup

sys.path.insert(0, str(Path(__file__).parent))  # which pip leaves out
from tools.compiling.command import BuildModules

QUIET = ["-Wno-sign-compare", "-Wno-unused-function"]  # the generated code draws these
NO_WARNINGS = ["-w", "-Wno-all", "-Wno-stringop-overflow"]  # looking for them takes time
DEBUG = ["-O0", "-g1", "-D_GLIBCXX_ASSERTIONS"]  # -g1: line numbers, and a quicker build
SANITIZE = ["-fsanitize=address,undefined", "-fno-sanitize-recover=undefined"]
BUILDS = {
    "release": (["-O2", "-g0", *NO_WARNINGS, "-DCYTHON_WITHOUT_ASSERTIONS"], []),
    "quick": (["-O0", "-g0"], []),
    "debug": (DEBUG, []),
    "sanitize": (DEBUG + SANITIZE, SANITIZE),
}
BUILD = os.environ.get("FZN_TREE_BUILD", "release")
if BUILD not in BUILDS:
    raise SystemExit(f"FZN_TREE_BUILD is {BUILD!r}; expected one of {', '.join(BUILDS)}")
COMPILE_FLAGS, LINK_FLAGS = BUILDS[BUILD]
# An editable install would otherwise compile everything again, in a temporary folder.
TAG = f"{sysconfig.get_platform()}-{sys.implementation.cache_tag}"
OUTPUT, OBJECTS = f"build/{BUILD}/lib.{TAG}", f"build/{BUILD}/temp.{TAG}"
# Outward rounding counts on each float operation being rounded on its own.
FLAGS = ["-std=c++17", "-ffp-contract=off", "-fvisibility=hidden", *QUIET, *COMPILE_FLAGS]

# pyproject.toml installs the MiniZinc library inside the package, as data.
library = {".".join(("fzn_tree", *path.parent.parts)) for path in Path("mznlib").rglob("*.mzn")}

setup(
    packages=[*find_packages(include=["fzn_tree", "fzn_tree.*"]), *sorted(library)],
    ext_modules=[
        Extension(
            "fzn_tree._compiled",
            ["tools/compiling/loader.cpp", "tools/compiling/errors.cpp"],
            extra_compile_args=FLAGS,
            extra_link_args=LINK_FLAGS,
        )
    ],
    cmdclass={"build_ext": BuildModules},
    options={
        "build": {"build_base": f"build/{BUILD}", "build_lib": OUTPUT},
        "build_ext": {"build_lib": OUTPUT, "build_temp": OBJECTS},
    },
)
