"""Write a .pyi beside each compiled module, where mypy prefers it to the .py. Git ignores them."""

from pathlib import Path

from tools.stubs.package import Package
from tools.stubs.writer import HEADING, Stub


def main() -> None:
    folder = Path(__file__).parents[2] / "fzn_tree"
    for path in folder.rglob("*.pyi"):
        if path.read_text(encoding="utf-8").startswith(HEADING):
            path.unlink()
    package = Package(folder)
    for module in package.compiled:
        stub = Stub(package, module).text()
        package.paths[module].with_suffix(".pyi").write_text(stub, encoding="utf-8")


if __name__ == "__main__":
    main()
