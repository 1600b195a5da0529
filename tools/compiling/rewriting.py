"""Edit a module's C++ so that it can share a translation unit, and is quicker to compile."""

import re

from tools.compiling.sources import Module

MACRO = re.compile(r"(?m)^ *# *(?:define|undef) +(\w+)")
INCLUDE = re.compile(r"(?m)^ *# *include.*$")
DEFINITION = re.compile(r"(?m)^static (?=[^;={}()]*?\b(\w+)\([^;{}]*\)\s*\{$)")
INLINE = re.compile(r"(?ms)^static CYTHON_INLINE [^;={}()]*?\b(__pyx_f_\w+)\([^;{}]*\) \{$.*?^\}$")
INLINE_PROTOTYPE = re.compile(r"(?m)^static CYTHON_INLINE .*\);.*$")
C_FUNCTION = re.compile(r"__pyx_f_\w+")
# A `cdef` function, the body of a `def` or of a generator, and a conversion of a container.
OUR_CODE = ("__pyx_f_", "__pyx_pf_", "__pyx_gb_", "__pyx_convert_")
STATEMENTS_AN_OBJECT = 25  # with fewer, a function's time goes to the interpreter's own code


def rewrite(code: str, module: Module) -> str:
    code = code.replace(f"PyInit_{module.path.stem}(", f"init_{module.symbol}(")
    code = code.replace('__Pyx_AddTraceback("', 'fzn_add_traceback("')
    # The extension's file name already ties it to one version of Python.
    code = code.replace("if (__Pyx_check_binary_version(", "if (0 && __Pyx_check_binary_version(")
    return isolate(mark_glue(drop_unused_inlines(code)), module.symbol)


def isolate(code: str, namespace: str) -> str:
    """Keep the module's names and macros from the next one, and its includes at the top level."""
    macros = sorted(set(MACRO.findall(code)))
    return "\n".join(
        [
            *(f'#pragma push_macro("{name}")' for name in macros),
            f"namespace {namespace} {{",
            INCLUDE.sub(rf"}}\n\g<0>\nnamespace {namespace} {{", code),
            "}",
            *(f'#pragma pop_macro("{name}")' for name in macros),
            "",
        ]
    )


def drop_unused_inlines(code: str) -> str:
    """Cython copies in every inline function of every .pxd, and a module calls few of them."""
    bodies = {match[1]: match[0] for match in INLINE.finditer(code)}
    used: set[str] = set()
    callers = [INLINE_PROTOTYPE.sub("", INLINE.sub("", code))]
    while callers:
        called = (bodies.keys() & C_FUNCTION.findall(callers.pop())) - used
        used |= called
        callers += [bodies[name] for name in called]
    return INLINE.sub(lambda match: match[0] if match[1] in used else "", code)


def mark_glue(code: str) -> str:
    """Put FZN_GLUE on the functions that optimising would not speed up: see prelude.h."""

    def is_glue(match: re.Match[str]) -> bool:
        if code.startswith("CYTHON_INLINE", match.end()):
            return False
        if not match[1].startswith(OUR_CODE):
            return True
        body = code[match.end() : code.find("\n}", match.end())]
        return body.count(";") < STATEMENTS_AN_OBJECT * body.count("__Pyx_GOTREF(")

    return DEFINITION.sub(lambda match: "static FZN_GLUE " if is_glue(match) else "static ", code)
