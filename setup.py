"""Compile every module that imports from `cython`; the rest of the package stays plain Python.

FZN_TREE_BUILD selects the build: `release` (the default), `quick` (not optimised), `debug`
(assertions and bounds checks) or `sanitize` (debug, with the address and undefined-behaviour
sanitizers).
"""

import gc
import multiprocessing
import os
import re
import sys
import sysconfig
from pathlib import Path

from Cython.Build import cythonize
from setuptools import Extension, find_packages, setup
from setuptools.command.build_ext import build_ext
from setuptools.errors import CompileError

QUIET = ["-Wno-sign-compare", "-Wno-unused-function"]  # the generated code draws these
DEBUG = ["-O0", "-g1", "-D_GLIBCXX_ASSERTIONS"]  # -g1: line numbers, and a quicker build
SANITIZE = ["-fsanitize=address,undefined", "-fno-sanitize-recover=undefined"]
BUILDS = {
    "release": (["-O2", "-g0", "-DCYTHON_WITHOUT_ASSERTIONS"], []),
    "quick": (["-O0", "-g0"], []),
    "debug": (DEBUG, []),
    "sanitize": (DEBUG + SANITIZE, SANITIZE),
}
BUILD = os.environ.get("FZN_TREE_BUILD", "release")
if BUILD not in BUILDS:
    raise SystemExit(f"FZN_TREE_BUILD is {BUILD!r}; expected one of {', '.join(BUILDS)}")
COMPILE_FLAGS, LINK_FLAGS = BUILDS[BUILD]
IS_LINUX = sys.platform == "linux"
if IS_LINUX:  # a run loads dozens of modules, and each has then fewer segments to map
    LINK_FLAGS = [*LINK_FLAGS, "-Wl,-z,noseparate-code"]
JOBS = os.cpu_count() or 1
# An editable install would otherwise compile everything again, in a temporary folder.
OUTPUT = f"build/{BUILD}/lib.{sysconfig.get_platform()}-{sys.implementation.cache_tag}"
# Outward rounding counts on each float operation being rounded on its own.
FLAGS = ["-std=c++17", "-ffp-contract=off", "-fvisibility=hidden", *QUIET, *COMPILE_FLAGS]
HEADERS = "Python.h algorithm atomic cmath ios mutex stdexcept typeinfo unordered_map vector"


class SharedHeaders(build_ext):
    """Parses once the headers that nearly every module includes, which shortens the build."""

    command_name = "build_ext"  # by which an editable install finds the options below

    def build_extensions(self) -> None:
        source = Path(self.build_temp, "headers.cpp")
        source.parent.mkdir(parents=True, exist_ok=True)
        includes = "".join(f"#include <{name}>\n" for name in HEADERS.split())
        source.write_text(f"#define PY_SSIZE_T_CLEAN\n{includes}")
        if IS_LINUX and self.precompile(source):
            for extension in self.extensions:
                extension.extra_compile_args = [*FLAGS, "-include", str(source)]
        super().build_extensions()

    def precompile(self, source: Path) -> bool:
        try:
            [output] = self.compiler.compile(
                [str(source)], extra_preargs=["-x", "c++-header"], extra_postargs=FLAGS
            )
        except CompileError:
            return False
        os.replace(output, f"{source}.gch")
        return True


extensions = [
    Extension(
        ".".join(path.with_suffix("").parts),
        [str(path)],
        language="c++",
        extra_compile_args=FLAGS,
        extra_link_args=LINK_FLAGS,
    )
    for path in sorted(Path("fzn_tree").rglob("*.py"))
    if re.search(r"^from cython[ .]", path.read_text(encoding="utf-8"), flags=re.MULTILINE)
]

# pyproject.toml installs the MiniZinc library inside the package, as data.
library = {".".join(("fzn_tree", *path.parent.parts)) for path in Path("mznlib").rglob("*.mzn")}

# Translating takes minutes, and these commands only list the sources.
if {"egg_info", "dist_info", "sdist"}.isdisjoint(sys.argv):
    gc.set_threshold(200_000)  # Cython's trees live long
    if IS_LINUX:  # any other method runs this file again in each process; 3.14 defaults to one
        multiprocessing.set_start_method("fork", force=True)
    extensions = cythonize(
        extensions,
        build_dir="build/cython",
        nthreads=JOBS if IS_LINUX else 0,
        compiler_directives={
            "language_level": 3,
            "infer_types": True,
            "cdivision": True,
            "binding": False,
            "auto_pickle": False,
            "emit_code_comments": False,
            "always_allow_keywords": True,
        },
    )

setup(
    packages=[*find_packages(include=["fzn_tree", "fzn_tree.*"]), *sorted(library)],
    ext_modules=extensions,
    cmdclass={"build_ext": SharedHeaders},
    options={
        "build": {"build_base": f"build/{BUILD}", "build_lib": OUTPUT},
        "build_ext": {"build_lib": OUTPUT, "parallel": JOBS},
    },
)
