"""A suite.tsv: one instance a line, as name, model, data and published value."""

from dataclasses import dataclass
from pathlib import Path


@dataclass
class Instance:
    name: str
    files: list[Path]
    value: float | None = None
    is_best_known: bool = False  # written `~`: the value may be beaten, or be out of reach

    @property
    def optimum(self) -> float | None:
        return None if self.is_best_known else self.value

    @property
    def family(self) -> str:
        return self.name.partition("-")[0]


def read_suite(path: Path) -> list[Instance]:
    instances = []
    for number, line in enumerate(path.read_text().splitlines(), 1):
        try:
            name, model, data, text = line.split("\t")
            value = None if text == "-" else float(text.removeprefix("~"))
        except ValueError:
            raise SystemExit(
                f"{path}:{number}: expected name, model, data and a value such as 12, ~12 or -"
            ) from None
        files = [path.parent / file for file in (model, data) if file != "-"]
        instances.append(Instance(name, files, value, text.startswith("~")))
    return instances
