"""What a .pxd file declares. Types are written as in a .py file: `vector[Lit]`, `pointer[i32]`."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field

C_INTEGER = re.compile(r"\b(?:(?:unsigned|signed|long|short)\b\s*)+(?:int\b|char\b)?")
FUNCTION = re.compile(r"(cp?def) (?:inline )?(.*?)(\w+)\((.*)\)")


@dataclass
class Attribute:
    type: str
    is_readonly: bool


@dataclass
class Function:
    is_visible: bool  # cpdef, not cdef
    result: str
    parameters: dict[str, str]


@dataclass
class Scope:
    """A module or an extension class."""

    bases: list[str] = field(default_factory=list)
    attributes: dict[str, Attribute] = field(default_factory=dict)
    functions: dict[str, Function] = field(default_factory=dict)


@dataclass
class Declarations:
    module: Scope = field(default_factory=Scope)
    classes: dict[str, Scope] = field(default_factory=dict)
    typedefs: dict[str, str] = field(default_factory=dict)
    structs: dict[str, list[str]] = field(default_factory=dict)  # the types of the fields
    enums: set[str] = field(default_factory=set)
    constants: dict[str, str] = field(default_factory=dict)  # the type of each that only C sees
    exported: list[str] = field(default_factory=list)  # the members of each `cpdef enum`
    cimports: dict[str, tuple[str, str]] = field(default_factory=dict)  # name: module, name there


def statements(text: str) -> Iterator[tuple[int, str]]:
    """Each logical line with its indentation, less comments and strings."""
    pending = ""
    for line in re.sub(r'(?s)""".*?"""|"[^"\n]*"|#[^\n]*', "", text).splitlines():
        pending += line
        if pending.count("(") == pending.count(")"):
            if pending.strip():
                yield len(pending) - len(pending.lstrip()), " ".join(pending.split())
            pending = ""


def split_list(text: str) -> list[str]:
    """Split at the commas outside brackets."""
    items = [""]
    for character in text:
        if character == "," and items[-1].count("[") == items[-1].count("]"):
            items.append("")
        else:
            items[-1] += character
    return [item.strip() for item in items if item.strip()]


def spell(c_type: str) -> str:
    text = C_INTEGER.sub("int", re.sub(r"\bconst\b", "", c_type)).strip()
    if re.fullmatch(r"char ?\*", text):
        return "bytes"
    return "pointer" if "*" in text or "&" in text else text or "object"


def variables(text: str) -> dict[str, str]:
    """The type of each name in a declaration such as `i32 count, sizes[5]`."""
    found, c_type = {}, ""
    for item in split_list(text):
        parts = re.fullmatch(r"(.*?)(\w+)(\[\w+\])?", item.partition("=")[0].strip())
        if parts:
            c_type = parts[1] or c_type
            found[parts[2]] = f"vector[{spell(c_type)}]" if parts[3] else spell(c_type)
    return found


def read_member(scope: Scope, line: str) -> None:
    if attribute := re.match(r"cdef (readonly|public) (.*)", line):
        for name, kind in variables(attribute[2]).items():
            scope.attributes[name] = Attribute(kind, attribute[1] == "readonly")
    elif function := FUNCTION.match(line):
        parameters = {k: v for item in split_list(function[4]) for k, v in variables(item).items()}
        scope.functions[function[3]] = Function(
            function[1] == "cpdef", spell(function[2]), parameters
        )


def read_heading(found: Declarations, line: str) -> None:
    if cimport := re.match(r"from (\S+) cimport \(?([^)]*)", line):
        for words in map(str.split, split_list(cimport[2])):
            found.cimports[words[-1]] = cimport[1], words[0]
    elif extension := re.match(r"cdef class (\w+)(?:\((.*)\))?", line):
        found.classes[extension[1]] = Scope(split_list(extension[2] or ""))
    elif struct := re.match(r"c(?:type)?def (?:packed )?struct (\w+)", line):
        found.structs[struct[1]] = []
    elif enum := re.match(r"c(?:type|p)?def enum (\w+)", line):
        found.enums.add(enum[1])
    elif line.startswith("ctypedef "):
        found.typedefs |= variables(line.removeprefix("ctypedef "))
    else:
        read_member(found.module, line)


def read_declarations(text: str) -> Declarations:
    found, heading = Declarations(), ""
    for indent, line in statements(text):
        if indent == 0:
            heading = line
            read_heading(found, line)
        elif extension := re.match(r"cdef class (\w+)", heading):
            if indent == 4:
                read_member(found.classes[extension[1]], line)
        elif struct := re.match(r"c(?:type)?def (?:packed )?struct (\w+)", heading):
            found.structs[struct[1]] += variables(line).values()
        elif heading.startswith("cpdef enum:"):
            found.exported += variables(line)
        elif heading.startswith("cdef enum"):
            found.constants |= dict.fromkeys(variables(line), "int")
        elif heading.startswith("cdef extern") and line.startswith("ctypedef "):
            read_heading(found, line)
    return found
