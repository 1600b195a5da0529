"""The `fzn-tree` command."""

import gc
import os
import sys

from fzn_tree.errors import InputError, say
from fzn_tree.options import Options, help_text, parse


def main() -> int:
    try:
        return run(parse(sys.argv[1:]))
    except InputError as error:
        say(str(error))
        return 1
    except KeyboardInterrupt:
        return 130


def run(options: Options) -> int:
    if options.command == "solve":
        if not options.path and sys.stdin.isatty():
            raise InputError("no FlatZinc file given; see --help")
        options.eager = options.checks_all = os.environ.get("FZN_TREE_STRESS") == "1"
        gc.disable()  # nothing that the solver makes is garbage in a cycle
        os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # NumPy only carries arrays to HiGHS
        sys.setdlopenflags(os.RTLD_LAZY)  # a run calls few of the functions that it could bind
        from fzn_tree.flatzinc.run import solve_file

        solve_file(options)
    elif options.command == "help":
        print(help_text())
    elif options.command == "version":
        from fzn_tree.version import __version__

        print(f"fzn-tree {__version__}")
    elif options.command == "include-dir":
        from fzn_tree.minizinc.configuration import include_folder

        print(include_folder())
    elif options.command == "doctor":
        from fzn_tree.minizinc.doctor import examine

        return examine()
    else:
        from fzn_tree.minizinc.registration import register, unregister

        print(register(options.fallback) if options.command == "register" else unregister())
    return 0
