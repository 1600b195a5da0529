"""An sdist, and the wheel built from it, give a working solver outside the checkout."""

import graphlib
import os
import re
import shutil
import sys
import tomllib
import zipfile

import pytest

from tests.commands import ROOT
from tests.minizinc.layouts import assert_works_from, make_clone, succeed

CIMPORT = re.compile(
    r"(?m)^\s*(?:from cython\.cimports\.|from (?=\S+ cimport)|cimport )fzn_tree\.([\w.]+)"
)


def reuse_compiled(source):
    """Compiling again would take minutes. `make test-long` does so all the same."""
    if os.environ.get("FZN_TREE_FULL_WHEEL") or not (ROOT / "build/compiled").exists():
        return False
    for part in ("build/cython", *(p.relative_to(ROOT) for p in ROOT.glob("build/release/lib.*"))):
        only_compiled = shutil.ignore_patterns("*.py", "*.mzn", "*.lark")
        shutil.copytree(ROOT / part, source / part, copy_function=shutil.copy, ignore=only_compiled)
    return True


def build_wheel(folder):
    source = folder / "source"
    skip = shutil.ignore_patterns(".*", "build", "dist", "*.so", "*.egg-info", "__pycache__")
    shutil.copytree(ROOT, source, symlinks=True, ignore=skip)
    build = [sys.executable, "-m", "build", "--no-isolation", "-o", folder]
    succeed(*build, "--sdist", source)
    shutil.rmtree(source)
    shutil.unpack_archive(*folder.glob("*.tar.gz"), folder / "sdist")
    [source] = (folder / "sdist").iterdir()
    for path in [*(ROOT / "fzn_tree").rglob("*.py"), *(ROOT / "fzn_tree").rglob("*.pxd")]:
        assert (source / path.relative_to(ROOT)).read_bytes() == path.read_bytes()
    kind = "release" if reuse_compiled(source) else "quick"
    succeed(*build, "--wheel", source, env=os.environ | {"FZN_TREE_BUILD": kind})
    shutil.rmtree(source)
    [wheel] = folder.glob("*.whl")
    return wheel


@pytest.mark.long
def test_a_wheel_built_from_the_sdist_solves_through_minizinc(
    needs_minizinc, tmp_path, home, monkeypatch
):
    """One test for every layout, because the build is slow."""
    for name in ("PYTHONPATH", "PYTHONUSERBASE", "PYTHONNOUSERSITE"):
        monkeypatch.delenv(name, raising=False)
    wheel = build_wheel(tmp_path)
    library = {f"fzn_tree/{path.relative_to(ROOT)}" for path in (ROOT / "mznlib").rglob("*.*")}
    assert library | {"fzn_tree/flatzinc/grammar.lark"} <= set(zipfile.ZipFile(wheel).namelist())
    clone = make_clone(tmp_path / "clone")
    env = tmp_path / "env"
    python = env / "bin/python"
    succeed(sys.executable, "-m", "venv", "--system-site-packages", env)
    install = [env / "bin/pip", "install", "--no-deps", "--no-index", "--ignore-installed", wheel]

    succeed(*install, "--user")
    script = succeed(python, "-m", "site", "--user-base", cwd=home).rstrip("\n") + "/bin/fzn-tree"
    assert_works_from(clone, [script], home)
    assert_works_from(clone, [python, "-m", "fzn_tree"], home)

    succeed(*install)  # the environment comes before the user site
    assert_works_from(clone, [env / "bin/fzn-tree"], env)


def c_imports():
    """Each module's `cython.cimports`, with the `cimport`s of its .pxd."""
    package, imports = ROOT / "fzn_tree", {}
    for path in [*package.rglob("*.py"), *package.rglob("*.pxd")]:
        module = ".".join(path.relative_to(package).with_suffix("").parts)
        imports.setdefault(module, set()).update(set(CIMPORT.findall(path.read_text())) - {module})
    assert "engine.store" in imports["engine.engine"]
    return imports


def test_c_level_imports_follow_the_layers_of_the_lint():
    settings = tomllib.loads((ROOT / "pyproject.toml").read_text())
    [layers] = [c["layers"] for c in settings["tool"]["importlinter"]["contracts"] if "layers" in c]
    depth = {name: k for k, layer in enumerate(layers) for name in re.findall(r"\w+", layer)}
    # The .pxd files at the top hold shared declarations, and lie below every layer.
    shared = {path.stem for path in (ROOT / "fzn_tree").glob("*.pxd")}
    depth |= dict.fromkeys(shared, len(layers))
    upward = []
    for module, imported in c_imports().items():
        for other in imported - shared:
            upper, lower = module.partition(".")[0], other.partition(".")[0]
            if upper != lower and depth[upper] >= depth[lower]:
                upward.append(f"{module} -> {other}")
    assert upward == []


def test_c_level_imports_have_no_cycle():
    try:
        graphlib.TopologicalSorter(c_imports()).prepare()
    except graphlib.CycleError as error:
        pytest.fail(" -> ".join(reversed(error.args[1])))
