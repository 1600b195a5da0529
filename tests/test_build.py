"""The tests run on the build that they are meant for."""

import os
from pathlib import Path

from fzn_tree.engine import store
from tests.commands import fzn_tree


def test_the_command_and_the_tests_load_the_same_build():
    traced = fzn_tree(text="solve satisfy;", env=os.environ | {"PYTHONVERBOSE": "1"})
    assert store.__file__ in traced.stderr
    if os.environ.get("FZN_TREE_BUILD") == "debug":
        # Only a module with bounds checks holds the text of one.
        binary = Path(store.__file__).read_bytes()
        assert b"__n < this->size()" in binary or b"vector[] index out of bounds" in binary
