"""The package's sources, and the Python type that each Cython type in them converts to."""

import ast
import re
from pathlib import Path

from tools.compiling.sources import COMPILED
from tools.stubs.declarations import Declarations, Function, read_declarations

CIMPORTS = "cython.cimports."
# C typedefs of int that Python code must not confuse: the name of the NewType of each.
DISTINCT = {"Lit": "Literal", "Var": "Variable", "Handle": "Handle"}
C_TYPES = {
    **dict.fromkeys(["char", "schar", "uchar", "short", "ushort", "uint", "long", "ulong"], "int"),
    **dict.fromkeys(["longlong", "ulonglong", "size_t", "Py_ssize_t", "Py_hash_t"], "int"),
    **{f"{sign}int{bits}_t": "int" for sign in ("", "u") for bits in (8, 16, 32, 64)},
    **dict.fromkeys(["p_char", "p_const_char", "string"], "bytes"),
    "bint": "bool",
    "double": "float",
    "void": "None",
    "pointer": "typing.Never",
}
C_CONTAINERS = {"vector": "list", "pair": "tuple", "unordered_map": "dict", "unordered_set": "set"}
BARE_CONTAINERS = {
    "list": "list[typing.Any]",
    "set": "set[typing.Any]",
    "frozenset": "frozenset[typing.Any]",
    "tuple": "tuple[typing.Any, ...]",
    "dict": "dict[typing.Any, typing.Any]",
}


class Package:
    def __init__(self, folder: Path) -> None:
        def name(path: Path) -> str:
            return ".".join(path.relative_to(folder.parent).with_suffix("").parts)

        self.paths = {name(path): path for path in sorted(folder.rglob("*.py"))}
        sources = {module: path.read_text(encoding="utf-8") for module, path in self.paths.items()}
        self.compiled = {m: ast.parse(text) for m, text in sources.items() if COMPILED.search(text)}
        self.declarations = {
            name(path): read_declarations(path.read_text(encoding="utf-8"))
            for path in folder.rglob("*.pxd")
        }
        for module, tree in self.compiled.items():
            note_c_names(tree, self.declarations.setdefault(module, Declarations()))
        self.new_types = {
            new_type: f"{module.removesuffix('.__init__')}.{new_type}"
            for module, text in sources.items()
            for new_type in re.findall(r"(?m)^\s*(\w+) = NewType\(", text)
        }

    def methods(self, module: str, name: str) -> dict[str, Function]:
        """Those that .pxd files declare for a class and for its ancestors."""
        declared = self.declarations.get(module, Declarations())
        if name in declared.cimports:
            return self.methods(*declared.cimports[name])
        if name not in declared.classes:
            return {}
        scope = declared.classes[name]
        return (self.methods(module, scope.bases[0]) if scope.bases else {}) | scope.functions

    def python_type(self, module: str, annotation: ast.expr | str, is_input: bool = False) -> str:
        """The annotation of `module` as Python sees it. Any iterable may be passed as a vector."""
        node = (
            ast.parse(annotation, mode="eval").body if isinstance(annotation, str) else annotation
        )

        def inner(child: ast.expr | str) -> str:
            return self.python_type(module, child, is_input)

        match node:
            case ast.Name(name):
                return self.named_type(module, name)
            case ast.Constant(str(quoted)):
                return inner(quoted)
            case ast.BinOp(left, ast.BitOr(), right):
                return f"{inner(left)} | {inner(right)}"
            case ast.List(items):
                return f"[{', '.join(map(inner, items))}]"
            case ast.Tuple(items) if items:
                return ", ".join(map(inner, items))
            case ast.Subscript(_, ast.Slice() | ast.Tuple([ast.Slice(), *_])):
                return "typing_extensions.Buffer" if is_input else "memoryview"
            case ast.Subscript(ast.Name("pointer")):
                return C_TYPES["pointer"]
            case ast.Subscript(ast.Name("vector"), items) if is_input:
                return f"typing.Iterable[{inner(items)}]"
            case ast.Subscript(element, ast.Constant(int())):
                return f"list[{inner(element)}]"
            case ast.Subscript(ast.Name(name), items):
                return f"{C_CONTAINERS.get(name, name)}[{inner(items)}]"
        return ast.unparse(node)

    def named_type(self, module: str, name: str) -> str:
        declared = self.declarations.get(module, Declarations())
        if name in declared.typedefs:
            distinct = self.new_types.get(DISTINCT.get(name, ""))
            return distinct or self.python_type(module, declared.typedefs[name])
        if name in declared.classes:
            return f"{module}.{name}"
        if name in declared.enums:
            return "int"
        if name in declared.structs:
            fields = {self.python_type(module, kind) for kind in declared.structs[name]}
            return f"dict[str, {fields.pop() if len(fields) == 1 else 'typing.Any'}]"
        if name in declared.cimports:
            source, original = declared.cimports[name]
            return "bool" if original == "bool" else self.named_type(source, original)
        return C_TYPES.get(name) or BARE_CONTAINERS.get(name, name)


def note_c_names(tree: ast.Module, declared: Declarations) -> None:
    for node in tree.body:
        match node:
            case ast.ImportFrom(str(source), names) if source.startswith(CIMPORTS):
                for alias in names:
                    origin = source.removeprefix(CIMPORTS), alias.name
                    declared.cimports[alias.asname or alias.name] = origin
            case ast.Assign([ast.Name(name)], ast.Call(ast.Name("struct"), _, fields)):
                declared.structs[name] = [ast.unparse(field.value) for field in fields]
            case ast.Assign([ast.Name(name)], ast.Call(ast.Name("typedef"), [kind])):
                declared.typedefs[name] = ast.unparse(kind)
            case ast.Assign([ast.Name(name)], ast.Call(ast.Name("declare"), [kind, *_])):
                declared.constants[name] = ast.unparse(kind)
            case ast.FunctionDef(name) if "cfunc" in map(ast.unparse, node.decorator_list):
                declared.module.functions[name] = Function(False, "object", {})
