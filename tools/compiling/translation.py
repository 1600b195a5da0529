"""Translate modules to C++ with Cython, parsing each widely used .pxd only a few times.

Cython spends most of its time on the .pxd files that a module cimports, and cannot use them for a
second module. So a process parses one, and then forks for the modules that need it.
"""

import gc
import multiprocessing
from collections import Counter
from collections.abc import Callable
from functools import partial
from pathlib import Path

from Cython.Compiler import Errors, Main, Options, Symtab
from setuptools.errors import CompileError

from tools.compiling.rewriting import rewrite
from tools.compiling.sources import Module

DIRECTIVES = {
    "language_level": 3,
    "infer_types": True,
    "cdivision": True,
    "binding": False,
    "auto_pickle": False,
    "emit_code_comments": False,
    "always_allow_keywords": True,
}
FORKING = multiprocessing.get_context("fork")


def translate(targets: dict[Module, Path], jobs: int) -> None:
    """Write each module's C++ to its path. A module with an error leaves no file there."""
    if targets:
        in_processes([Translator(targets, jobs).translate_all])
    if failed := [str(module.path) for module, path in targets.items() if not path.exists()]:
        raise CompileError(f"Cython did not translate {', '.join(failed)}")


def in_processes(tasks: list[Callable[[], None]]) -> None:
    processes = [FORKING.Process(target=task) for task in tasks]
    for process in processes:
        process.start()
    for process in processes:
        process.join()


class Translator:
    def __init__(self, targets: dict[Module, Path], jobs: int) -> None:
        self.targets = targets
        self.cores = FORKING.Semaphore(jobs)
        self.options = Options.CompilationOptions(
            Options.default_options, cplus=True, compiler_directives=DIRECTIVES, include_path=["."]
        )
        self.context = Main.Context.from_options(self.options)

    def translate_all(self) -> None:
        gc.disable()  # a collection would copy every page of a forked process
        # This search for `cython.pymutex`, which no module has, would take a sixth of the time.
        Symtab.Scope.find_shared_usages_of_type = lambda *_: False
        first, *others = sorted(self.targets, key=lambda module: -module.path.stat().st_size)
        self.translate(first)  # which loads the rest of Cython, for all the forks
        self.context = Main.Context.from_options(self.options)
        Errors.init_thread()
        self.divide(others, frozenset())

    def divide(self, modules: list[Module], parsed: frozenset[str]) -> None:
        """Fork for the users of the commonest .pxd that is not yet parsed, and so on."""
        tasks: list[Callable[[], None]] = []
        while modules:
            uses = Counter(name for module in modules for name in sorted(module.cimports - parsed))
            name, count = max(uses.items(), key=lambda use: use[1], default=("", 0))
            if count < 2:
                tasks += [partial(self.translate, module) for module in modules]
                break
            users = [module for module in modules if name in module.cimports]
            tasks.append(partial(self.parse_shared, users, parsed))
            modules = [module for module in modules if module not in users]
        in_processes(tasks)

    def parse_shared(self, modules: list[Module], parsed: frozenset[str]) -> None:
        shared = frozenset.intersection(*(module.cimports for module in modules))
        with self.cores:
            for name in sorted(shared - parsed):
                self.context.find_module(self.context.intern_ustring(name))
        if not Errors.get_errors_count():
            self.divide(modules, shared)

    def translate(self, module: Module) -> None:
        target = self.targets[module]
        draft = target.with_suffix(".part.cpp")
        self.options.output_file = str(draft)
        with self.cores:
            path = str(module.path)
            result = Main.compile_single(path, self.options, module.name, context=self.context)
            if not result.num_errors:
                draft.write_text(rewrite(draft.read_text("utf-8"), module), "utf-8")
                draft.replace(target)
