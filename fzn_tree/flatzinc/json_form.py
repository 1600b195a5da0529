"""FlatZinc JSON, translated item by item into the text form, so that both mean the same."""

import json
import re
from collections.abc import Iterator
from math import inf
from typing import TypeVar

from fzn_tree.errors import InputError

NAME = re.compile(r"[^\W\d]\w*|'[^'\n\0]*'")
KEYWORDS = {"true", "false", "infinity"}
TYPES = {bool: "bool", int: "int", float: "float", dict: "set of int"}
JSON_TYPES: dict[type, str] = {dict: "an object", list: "a list", str: "a string"}
Field = TypeVar("Field")


class MalformedError(Exception):
    pass


def translate(data: bytes, path: str) -> tuple[bytes, list[str]]:
    """The text, one item a line, and the place in the JSON of each line."""
    translator = Translator()
    try:
        document = json.loads(data.decode(errors="replace"), object_pairs_hook=unique_keys)
        lines = list(translator.items(document))
    except json.JSONDecodeError as error:
        raise InputError(f"{path}:{error.lineno}:{error.colno}: not JSON: {error.msg}") from None
    except RecursionError:
        raise InputError(f"{path}: the JSON nests too deeply") from None
    except (MalformedError, ValueError) as error:
        raise InputError(f"{path}: {translator.place}: {error}") from None
    text = "\n".join(line for _, line in lines)
    return text.encode(errors="replace"), [place for place, _ in lines]


def unique_keys(pairs: list[tuple[str, object]]) -> dict[str, object]:
    found: dict[str, object] = {}
    for key, value in pairs:
        if key in found:
            raise MalformedError(f"the key {key!r} is repeated")
        found[key] = value
    return found


def field(parent: object, key: str, kind: type[Field], required: bool = True) -> Field:
    if not isinstance(parent, dict):
        raise MalformedError("expected an object")
    if key not in parent and not required:
        return kind()
    if key not in parent:
        raise MalformedError(f'"{key}" is missing')
    value = parent[key]
    if not isinstance(value, kind):
        raise MalformedError(f'"{key}" must be {JSON_TYPES[kind]}')
    return value


def name(text: object) -> str:
    if isinstance(text, str) and text not in KEYWORDS and NAME.fullmatch(text):
        return text
    if isinstance(text, str) and NAME.fullmatch(f"'{text}'"):
        return f"'{text}'"
    raise MalformedError(f"{text!r} is not a name")


def number(value: object, as_float: bool = False) -> str:
    if type(value) not in (int, float) or value != value:
        raise MalformedError(f"{value!r} is not a number")
    if as_float and isinstance(value, int):
        return f"{value}.0"
    return repr(value).replace("inf", "infinity")


def ranges(pairs: object, as_float: bool = False) -> str:
    if not isinstance(pairs, list) or any(not isinstance(p, list) or len(p) != 2 for p in pairs):
        raise MalformedError("a set must be a list of [low, high] pairs")
    spans = [f"{number(low, as_float)}..{number(high, as_float)}" for low, high in pairs]
    spans = [span for span, (low, high) in zip(spans, pairs, strict=True) if low <= high]
    return " union ".join(spans) or ("1.0..0.0" if as_float else "{}")


def restricted(kind: str, item: dict[str, object]) -> str:
    """The type of a variable or of an array's elements, with the domain unless it is Boolean."""
    if "domain" not in item or kind == "bool":
        return kind
    domain, pairs = ranges(item["domain"], kind == "float"), field(item, "domain", list)
    if kind == "float":
        if [-inf, inf] in pairs:
            return kind
        return domain if any(abs(end) != inf for pair in pairs for end in pair) else "1.0..0.0"
    if any(type(end) is float and abs(end) != inf for pair in pairs for end in pair):
        raise MalformedError(f"the domain of a variable of type {kind} must hold integers")
    return f"set of {domain}" if kind == "set of int" else domain


def boolean_domain(kind: str, item: dict[str, object], members: list[object]) -> str:
    """The text form has no domains for Booleans, so constraints rule out what this one lacks."""
    if "domain" not in item or kind != "bool":
        return ""
    pairs = field(item, "domain", list)
    for pair in pairs:
        if not (isinstance(pair, list) and len(pair) == 2 and all(end in (0, 1) for end in pair)):
            raise MalformedError("the domain of a Boolean must hold pairs of false and true")
    return "".join(
        f" constraint bool_eq({expression(member)}, {expression(not truth)});"
        for truth in (False, True)
        if not any(low <= truth <= high for low, high in pairs)
        for member in members
    )


def expression(value: object) -> str:
    if isinstance(value, bool):
        return "true" if value else "false"
    if isinstance(value, str):
        return name(value)
    if isinstance(value, list):
        return f"[{','.join(map(expression, value))}]"
    if not isinstance(value, dict):
        return number(value)
    if "set" in value:
        return ranges(value["set"])
    if "string" in value:
        return json.dumps(field(value, "string", str), ensure_ascii=False)
    return f"{name(field(value, 'id', str))}({expression(field(value, 'args', list))[1:-1]})"


def annotations(item: object) -> str:
    return "".join(f" :: {expression(entry)}" for entry in field(item, "ann", list, False))


class Translator:
    def __init__(self) -> None:
        self.place = "top level"
        self.types: dict[str, str] = {}

    def items(self, document: object) -> Iterator[tuple[str, str]]:
        variables = field(document, "variables", dict)
        arrays = field(document, "arrays", dict, False)
        constraints = field(document, "constraints", list)
        solve = field(document, "solve", dict)
        outputs = field(document, "output", list, False)
        for output in outputs:
            if not isinstance(output, str) or not (output in variables or output in arrays):
                raise MalformedError(f"the output {output!r} is not declared")
        shown = set(outputs)
        # A variable may be an alias of one declared after it.
        for key in sorted(variables, key=lambda key: self.has_alias(variables[key])):
            self.place = f"variables[{key!r}]"
            yield self.place, self.variable(key, variables[key], key in shown)
        for key, array in arrays.items():
            self.place = f"arrays[{key!r}]"
            yield self.place, self.array(key, array, key in shown)
        for index, item in enumerate(constraints):
            self.place = f"constraints[{index}]"
            call = {"id": field(item, "id", str), "args": field(item, "args", list)}
            notes = annotations(item)
            if isinstance(item.get("defines"), str):
                notes += f" :: defines_var({name(item['defines'])})"
            yield self.place, f"constraint {expression(call)}{notes};"
        self.place = "solve"
        goal = field(solve, "method", str)
        if goal not in ("satisfy", "minimize", "maximize"):
            raise MalformedError(f"{goal!r} is not satisfy, minimize or maximize")
        if goal != "satisfy":
            if "objective" not in solve:
                raise MalformedError('"objective" is missing')
            goal += f" {expression(solve['objective'])}"
        yield self.place, f"solve{annotations(solve)} {goal};"

    @staticmethod
    def has_alias(variable: object) -> bool:
        return isinstance(variable, dict) and isinstance(variable.get("rhs"), str)

    def variable(self, key: str, variable: object, shown: bool) -> str:
        kind = self.types[key] = field(variable, "type", str)
        assert isinstance(variable, dict)  # `field` has checked
        if kind not in TYPES.values():
            raise MalformedError(f"{kind!r} is not a type of variable")
        notes = annotations(variable) + " :: output_var" * shown
        notes += " :: var_is_introduced" * bool(variable.get("introduced"))
        notes += " :: is_defined_var" * bool(variable.get("defined"))
        value = f" = {expression(variable['rhs'])}" if "rhs" in variable else ""
        declaration = f"var {restricted(kind, variable)}: {name(key)}{notes}{value};"
        return declaration + boolean_domain(kind, variable, [key])

    def array(self, key: str, array: object, shown: bool) -> str:
        elements = field(array, "a", list)
        assert isinstance(array, dict)  # `field` has checked
        kinds = {self.types.get(e) if isinstance(e, str) else TYPES.get(type(e)) for e in elements}
        kind = "float" if "float" in kinds else min(filter(None, kinds), default="int")
        notes = annotations(array)
        if shown and "output_array" not in notes:
            notes += f" :: output_array([1..{len(elements)}])"
        element_type = restricted(kind, array) if elements else kind
        header = f"array [1..{len(elements)}] of var {element_type}"
        declaration = f"{header}: {name(key)}{notes} = {expression(elements)};"
        return declaration + boolean_domain(kind, array, elements)
