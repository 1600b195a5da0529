"""Start the solver, as `python -m fzn_tree` or by this file's path, as a registration may.

Either way nothing is imported from the working folder, which holds the user's own files.
"""

import os
import sys

PACKAGE = os.path.dirname(os.path.abspath(__file__))


def import_this_package() -> None:
    """Import the package around this file, even if the interpreter would find another, or none."""
    parent = os.path.dirname(PACKAGE)
    sys.path.insert(0, parent)
    __import__("fzn_tree")
    del sys.path[0]
    if parent not in sys.path:
        sys.path.append(parent)  # `pip install --target` puts the dependencies there too


def is_compiled() -> bool:
    from importlib.machinery import EXTENSION_SUFFIXES

    return os.path.exists(os.path.join(PACKAGE, f"_compiled{EXTENSION_SUFFIXES[0]}"))


def import_installed_package() -> None:
    """In a clone, `python -m` finds the bare source before the copy that pip compiled from it."""
    for name in [name for name in sys.modules if name.partition(".")[0] == "fzn_tree"]:
        del sys.modules[name]
    try:
        __import__("fzn_tree")
    except ModuleNotFoundError:
        sys.exit(f"fzn-tree: {PACKAGE} is not compiled; install it with `pip install .`")


def main() -> int:
    if not sys.flags.safe_path:
        del sys.path[0]  # the working folder, or this file's
    if not __package__:
        import_this_package()
    elif not is_compiled():
        import_installed_package()
    from fzn_tree import cli

    return cli.main()


if __name__ == "__main__":
    sys.exit(main())
