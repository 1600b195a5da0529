"""Where each piece of a model came from, by the names and paths that MiniZinc left on it."""

import re
from dataclasses import dataclass

from fzn_tree.model.flat_model import FlatModel
from fzn_tree.solve.clash.soft_and_hard import SoftAndHardParts

# A path lists the calls that led to a constraint: file|line|column|last line|last column|what;
FRAME = re.compile(r"(.*?)\|(\d+)\|(\d+)\|\d+\|\d+\|(.*?);")
LOOP = re.compile(r"[^|=]+=.*")


@dataclass(frozen=True)
class Source:
    """One constraint as the modeller wrote it. Strings keep the escapes of the FlatZinc."""

    name: str = ""
    file: str = ""
    line: int = 0
    column: int = 0
    piece: int | None = None  # with neither a name nor a file, each piece stands alone


def sources_of(parts: SoftAndHardParts) -> list[Source]:
    """By constraint. The name of a whole item also goes to its parts that have only its path."""
    model = parts.model
    labels = [model.constraint_labels(number) for number in range(model.constraint_count())]
    starts = [FRAME.match(label.get("mzn_path", "")) for label in labels]
    places = [(start[1], int(start[2]), int(start[3])) if start else None for start in starts]
    names = {
        place: label["mzn_constraint_name"]
        for place, label in zip(places, labels, strict=True)
        if place and "mzn_constraint_name" in label
    }
    sources = []
    for number, (place, label) in enumerate(zip(places, labels, strict=True)):
        name = label.get("mzn_constraint_name") or (names.get(place) if place else "")
        name = name or label.get("mzn_expression_name", "")
        sources.append(
            Source(name, *place) if place else Source(name, piece=None if name else number)
        )
    return sources


def instance(model: FlatModel, number: int, source: Source) -> str:
    """What tells a constraint from the others of its source: a name of its own, or loop values."""
    labels = model.constraint_labels(number)
    if labels.get("mzn_expression_name", source.name) != source.name:
        return f'"{labels["mzn_expression_name"]}"'
    frames = FRAME.findall(labels.get("mzn_path", ""))
    loops = [what for file, _, _, what in frames if file == source.file and LOOP.fullmatch(what)]
    return ", ".join(loop.replace("=", " = ", 1) for loop in loops)


def declared_name(model: FlatModel, variable: int) -> str | None:
    """From its path, for an element of an array that MiniZinc has dropped."""
    start = model.variable_offset(variable)
    if start < 0:
        return None
    line = model.text[start : start + 2000].partition(b"\n")[0].decode(errors="replace")
    found = re.match(r'[^;]*mzn_path\("[^;]*\|id\|([^;]*);\|0\|0\|0\|0\|il\|(\d+);"', line)
    return f"{found[1]}[{int(found[2]) + 1}]" if found else None
