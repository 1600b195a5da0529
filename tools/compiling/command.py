"""The `build_ext` command: translate and compile what has changed, and link it all.

A generated file has the digest of its inputs in its name. So it is up to date if it exists, and
the order and times of changes do not matter.
"""

import os
import sys
from concurrent.futures import ThreadPoolExecutor
from itertools import groupby
from math import ceil
from pathlib import Path
from tempfile import TemporaryDirectory

from setuptools import Extension
from setuptools.command.build_ext import build_ext

from tools.compiling.sources import Module, digest_of, find_modules
from tools.compiling.translation import translate

TRANSLATIONS = Path("build/cython")  # the same for every kind of build
PRELUDE = Path(__file__).with_name("prelude.h")
JOBS = os.cpu_count() or 1
LARGEST_UNIT = 6  # modules; more would shorten a clean build a little, and lengthen each rebuild


class BuildModules(build_ext):
    command_name = "build_ext"  # by which an editable install finds the options in setup.py

    def build_extension(self, extension: Extension) -> None:
        modules = find_modules(extension.name.partition(".")[0])
        translations = {module: translation_of(module) for module in modules}
        keep_only(TRANSLATIONS, set(translations.values()))
        translate({m: path for m, path in translations.items() if not path.exists()}, JOBS)

        self.flags = list(extension.extra_compile_args)
        compiler = self.compiler.compiler_so
        settings = digest_of(compiler, self.flags, sys.version, PRELUDE.read_bytes())
        self.add_prelude(Path(self.build_temp, "prelude", f"{settings}.h"))
        extension.extra_objects = self.compile_units(modules, settings)

        table = "".join(f'MODULE("{module.name}", init_{module.symbol})\n' for module in modules)
        Path(self.build_temp, "modules.h").write_text(table, encoding="utf-8")
        extension.extra_compile_args = [*self.flags, "-iquote", self.build_temp]
        self.force = True  # setuptools would go by the files' times
        super().build_extension(extension)

    def copy_extensions_to_source(self) -> None:
        """Any other extension there is stale, and would be imported in place of a source file."""
        for extension in self.extensions:
            for path in Path(extension.name.partition(".")[0]).rglob("*.so"):
                if not path.name.startswith(extension.name.rpartition(".")[2]):
                    path.unlink()
        super().copy_extensions_to_source()

    def add_prelude(self, prelude: Path) -> None:
        precompiled = prelude.with_suffix(".h.gch")
        keep_only(prelude.parent, {precompiled})
        prelude.write_bytes(PRELUDE.read_bytes())
        if sys.platform == "linux" and not precompiled.exists():
            self.compile(PRELUDE.read_text(encoding="utf-8"), precompiled, "c++-header")
        self.flags += ["-include", str(prelude)]

    def compile_units(self, modules: list[Module], settings: str) -> list[str]:
        """Returns the object files. The largest go first, so that the cores finish together."""
        folder = Path(self.build_temp, "units")
        units = {
            folder / f"{unit[0].name}.{digest_of(settings, [m.digest for m in unit])}.o": unit
            for unit in units_of(modules)
        }
        keep_only(folder, set(units))
        missing = [path for path in units if not path.exists()]
        missing.sort(key=lambda path: -size(units[path]))
        with ThreadPoolExecutor(JOBS) as pool:
            list(pool.map(self.compile_unit, [units[path] for path in missing], missing))
        return [str(path) for path in units]

    def compile_unit(self, unit: list[Module], target: Path) -> None:
        includes = (f'#include "{translation_of(module).as_posix()}"\n' for module in unit)
        self.compile("".join(includes), target, "c++")

    def compile(self, code: str, target: Path, language: str) -> None:
        """The target appears whole or not at all."""
        with TemporaryDirectory(dir=self.build_temp) as scratch:
            source = Path(scratch, "unit.cpp")
            source.write_text(code, encoding="utf-8")
            [output] = self.compiler.compile(
                [str(source)],
                output_dir=scratch,
                extra_preargs=["-iquote", ".", "-x", language],
                extra_postargs=self.flags,
            )
            os.replace(output, target)


def translation_of(module: Module) -> Path:
    return TRANSLATIONS / f"{module.name}.{module.digest}.cpp"


def units_of(modules: list[Module]) -> list[list[Module]]:
    """A few modules of one folder are compiled together, and so share their templates."""
    units = []
    in_order = sorted(modules, key=lambda module: module.path.parent)
    for _, members in groupby(in_order, key=lambda module: module.path.parent):
        folder = list(members)
        step = ceil(len(folder) / ceil(len(folder) / LARGEST_UNIT))
        units += [folder[start : start + step] for start in range(0, len(folder), step)]
    return units


def size(unit: list[Module]) -> int:
    return sum(translation_of(module).stat().st_size for module in unit)


def keep_only(folder: Path, wanted: set[Path]) -> None:
    folder.mkdir(parents=True, exist_ok=True)
    for path in folder.rglob("*"):
        if path.is_file() and path not in wanted:
            path.unlink()
