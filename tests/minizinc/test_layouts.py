"""Registration wherever the package lies. A copy of the built checkout stands in for a wheel."""

import json
import os
import shutil
import sys
import venv

import pytest

from fzn_tree.minizinc.configuration import PACKAGE, library_folder
from tests.commands import run
from tests.minizinc.layouts import assert_solves, assert_works_from, make_clone, succeed

pytestmark = pytest.mark.usefixtures("needs_minizinc")


@pytest.fixture
def clone(tmp_path):
    return make_clone(tmp_path / "clone")


@pytest.fixture
def python(tmp_path, monkeypatch):
    """An interpreter with a user site, and no `fzn-tree` beside it."""
    for name in ("PYTHONPATH", "PYTHONUSERBASE", "PYTHONNOUSERSITE", "PYTHONSAFEPATH"):
        monkeypatch.delenv(name, raising=False)
    venv.create(tmp_path / "env", system_site_packages=True, symlinks=True)
    return tmp_path / "env/bin/python"


def install(site):
    shutil.copytree(PACKAGE, f"{site}/fzn_tree")
    shutil.copytree(library_folder(), f"{site}/fzn_tree/mznlib", dirs_exist_ok=True)


def user_site(python):
    return succeed(python, "-m", "site", "--user-site").rstrip("\n")


def test_a_copy_in_the_user_site_works_from_inside_the_clone(python, clone, home):
    install(user_site(python))
    assert_works_from(clone, [python, "-m", "fzn_tree"], home)


def test_the_user_site_stays_importable(python, tmp_path, home):
    """Dependencies that are imported late, such as the parser for errors, may lie there."""
    install(user_site(python))
    with open(f"{user_site(python)}/usercustomize.py", "w") as module:
        module.write("import sys; print('the user site is read', file=sys.stderr)")
    succeed(python, "-m", "fzn_tree", "--register", cwd=home)
    command = json.loads((home / ".minizinc/solvers/fzn-tree.msc").read_text())["executable"]
    assert "the user site is read" in run(*command, "--version").stderr


def test_a_copy_off_the_path_is_registered_and_not_the_script_of_another(python, clone, tmp_path):
    install(tmp_path / "target")
    script = python.with_name("fzn-tree")
    script.write_text("#!/bin/sh\necho /another/installation/mznlib/portable\n")
    script.chmod(0o755)
    on_path = os.environ | {"PYTHONPATH": str(tmp_path / "target")}
    succeed(python, "-m", "fzn_tree", "--register", cwd=tmp_path, env=on_path)
    assert_solves(clone)


def test_an_earlier_registration_by_module_solves_and_is_flagged(python, clone, home):
    install(user_site(python))
    module = [str(python), "-m", "fzn_tree"]
    succeed(*module, "--register", cwd=home)
    path = home / ".minizinc/solvers/fzn-tree.msc"
    path.write_text(json.dumps(json.loads(path.read_text()) | {"executable": module}))
    assert_solves(clone)
    done = run(*module, "--doctor", cwd=home)
    assert done.returncode == 1
    assert "imports from the working folder\n       To mend it, run `fzn-tree --reg" in done.stdout


def test_bare_source_with_nothing_installed_says_so(clone):
    done = run(sys.executable, "-E", "-S", "-m", "fzn_tree", "--register", cwd=clone)
    assert (done.returncode, done.stdout) == (1, "")
    assert done.stderr.endswith("is not compiled; install it with `pip install .`\n")
