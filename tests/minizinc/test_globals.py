"""Each global that mznlib/ overrides, against brute force: stated, negated, implied and reified.

The domains stray outside each global's natural range. These run on the `minizinc` on the PATH.
"""

import inspect
import itertools
import json
import re
from pathlib import Path

import pytest

from fzn_tree.minizinc import installation
from fzn_tree.minizinc.configuration import library_folder
from tests.commands import run, solutions
from tests.minizinc import global_cases as cases

# A context states calls, and tells which pairs (number of a call, its truth) a solution may have.
# `pick` selects one call of many, so that a family costs one run.
CONTEXTS = {
    "implied": "pick = {k} -> {call}",
    "negated": "pick = {k} -> not ({call})",
    "reified": "truth[{k}] <-> {call}",
    "stated": "{call}",
    "denied": "not ({call})",
}
INCLUDES = {
    "array2d": "stdlib",
    **{f"d{name}": name for name in ("connected", "path", "reachable", "tree")},
}
REIFIABLE = ["WORDS", "INVERSES", "AMOUNTS", "SUBGRAPHS"]
# MiniZinc refuses to reify these.
STATED_ONLY = ["ORDERS", "TOURS", "GRAPHS"]


class Family:
    """Variables on the index set of a shape, as name: (index set or None, type, values)."""

    def __init__(self, name, shape):
        self.header, self.lo, self.size = cases.SHAPES[shape]
        self.header += f"int: lo = {self.lo};"
        self.calls = getattr(cases, name)
        self.domains = {}
        near = range(self.lo - 1, self.lo + 4)
        node = ("I", range(1, 4)) if shape == "enum" else (None, near)
        if name in ("WORDS", "ORDERS"):
            self.declare("x", "I", None, range(-1, 4))
        elif name in ("TOURS", "INVERSES", "ROTAS"):
            self.declare("s", "I", *node)
        elif name == "AMOUNTS":
            self.declare("x", "I", None, range(3))
            self.declare("u", None, None, range(3))
            self.declare("v", None, None, range(-1, 3))
        else:
            self.header += cases.GRAPH
            self.declare("ns", "I", "bool", (False, True))
            self.declare("es", "1..card(I)", "bool", (False, True))
            self.declare("r", None, *node)

    def declare(self, name, indices, kind, values):
        array = f"array[{indices}] of " if indices else ""
        self.header += f"\n{array}var {kind or f'{values[0]}..{values[-1]}'}: {name};"
        arrays = [list(row) for row in itertools.product(values, repeat=self.size)]
        self.domains[name] = arrays if indices else values

    def model(self, calls, context):
        names = {re.match(r"\w+", call)[0] for call in calls}
        lines = [f'include "{INCLUDES.get(name, name)}.mzn";' for name in sorted(names)]
        optional = {re.match(r"\w+", call)[0] for call in calls if "<>" in call}
        lines += [f'include "{name}_opt.mzn";' for name in sorted(optional)]
        lines.append(self.header)
        # A fixed `pick` would put a lone call at the root.
        lines.append(f"var 1..{max(2, len(calls)) if 'pick' in CONTEXTS[context] else 1}: pick;")
        lines.append(f"array[1..{len(calls) * (context == 'reified')}] of var bool: truth;")
        for k, call in enumerate(calls, 1):
            call = re.sub(r"over\((.*?)\)", r"array1d(I, \1)" if self.size else "x", call)
            lines.append(f"constraint {CONTEXTS[context].format(k=k, call=call)};")
        return "\n".join(lines)

    def truths(self, call):
        """Whether the call holds, for each assignment as JSON."""
        meaning = self.calls[call]
        names = inspect.signature(meaning).parameters
        for values in itertools.product(*self.domains.values()):
            known = dict(zip(self.domains, values, strict=True), lo=self.lo)
            yield json.dumps(values), meaning(**{name: known[name] for name in names})

    def expected(self, call, context):
        if context == "reified":
            return sorted(self.truths(call))
        wanted = context in ("implied", "stated")
        return sorted((values, True) for values, holds in self.truths(call) if holds == wanted)

    def found(self, output, count):
        """For each call, what `expected` should give."""
        numbered = re.sub(r'\{ ?"e" ?: ?"(\w)" ?\}', lambda e: str("ABC".index(e[1]) + 1), output)
        found = [[] for _ in range(count + 1)]
        for solution in map(json.loads, solutions(numbered)):
            values = json.dumps([solution[name] for name in self.domains])
            for k, truth in list(enumerate(solution["truth"], 1)) or [(solution["pick"], True)]:
                found[k - 1].append((values, truth))
        return [sorted(rows) for rows in found[:count]]


def solve(folder, family, calls, context, *flags):
    path = folder / "model.mzn"
    path.write_text(family.model(calls, context))
    flags = flags or ("-a", "--non-unique", "--output-mode", "json")
    return run("minizinc", "--solver", "fzn-tree", *flags, path)


def faults(folder, family, calls, context):
    """Only an empty array may be refused, and only if the standard library refuses it too."""
    done = solve(folder, family, calls, context)
    if done.returncode and len(calls) > 1:
        return [fault for call in calls for fault in faults(folder, family, [call], context)]
    if done.returncode:
        standard = solve(folder, family, calls, context, "-G", "std", "-c")
        is_excused = family.size == 0 and standard.returncode
        return [] if is_excused else [f"{calls[0]} is refused: {done.stderr}"]
    return [
        f"{call} differs on {sorted(set(found) ^ set(expected))[:2]}"
        for call, found in zip(calls, family.found(done.stdout, len(calls)), strict=True)
        if found != (expected := family.expected(call, context))
    ]


def families(names):
    return [(name, shape) for name in names for shape in cases.SHAPES] + [("ROTAS", "enum")]


@pytest.mark.sampled
@pytest.mark.parametrize(
    ("name", "shape", "context"),
    [
        (name, shape, context)
        for name, shape in families(REIFIABLE)
        for context in ("implied", "negated", "reified")
        if context == "reified" or shape == "offset" or name == "ROTAS"
    ],
)
def test_a_global_inside_a_formula_has_its_meaning(minizinc, name, shape, context):
    family = Family(name, shape)
    assert faults(minizinc.folder, family, list(family.calls), context) == []


@pytest.mark.sampled
@pytest.mark.parametrize(
    ("name", "shape"),
    # An enum as the index set of numbers reaches the solver as the other shapes do.
    [
        f
        for f in families(REIFIABLE + STATED_ONLY)
        if f not in {("WORDS", "enum"), ("AMOUNTS", "enum")}
    ],
)
def test_a_stated_global_has_its_meaning(minizinc, name, shape):
    family = Family(name, shape)
    assert [f for c in family.calls for f in faults(minizinc.folder, family, [c], "stated")] == []


def test_our_own_reifications_can_be_denied(minizinc):
    family = Family("WORDS", "offset")
    calls = [call for call in family.calls if call.startswith(("regular", "table"))]
    assert [f for call in calls for f in faults(minizinc.folder, family, [call], "denied")] == []


def test_a_regular_expression_can_be_reified(minizinc):
    path = minizinc.folder / "model.mzn"
    path.write_text("""include "regular_regexp.mzn"; array[1..3] of var 1..3: x; var bool: b;
        constraint b <-> regular(x, "1* 2 .*");""")
    done = run("minizinc", "--solver", "fzn-tree", "-a", "--output-mode", "json", path)
    if "without built-in Gecode" in done.stderr:
        pytest.skip("needs a MiniZinc that reads regular expressions")
    found = [("".join(map(str, s["x"])), s["b"]) for s in map(json.loads, solutions(done.stdout))]
    words = map("".join, itertools.product("123", repeat=3))
    assert sorted(found) == [(word, bool(re.fullmatch("1*2.*", word))) for word in words]


@pytest.mark.parametrize("name", STATED_ONLY)
def test_what_the_standard_library_cannot_reify_is_refused_by_name(minizinc, name):
    family = Family(name, "offset")
    for call in family.calls:
        done = solve(minizinc.folder, family, [call], "implied", "-c")
        assert re.search(r"Reified \w+.* not supported", done.stderr), call


def code(path):
    return re.sub("%.*", "", path.read_text())


def overrides():
    """Each of our files that hides one of the standard library, with the text of both."""
    standard = Path(installation.ask("--config-dirs")["mznStdlibDir"], "std")
    paths = [p for p in library_folder().glob("fzn_*.mzn") if (standard / p.name).exists()]
    assert len(paths) > 40
    return [(path.name, code(path), code(standard / path.name)) for path in paths]


def test_an_override_includes_the_globals_that_the_standard_file_does(needs_minizinc):
    """A model may count on them without including them itself."""
    for name, *texts in overrides():
        ours, standard = (set(re.findall(r'include "(?!fzn_)(.*?)"', text)) for text in texts)
        assert standard <= ours, name


def test_an_override_names_its_parameters_as_the_standard_file_does(minizinc):
    """Where MiniZinc has named arguments, other names make another predicate."""
    if "--warn-non-authoritative-names" not in run("minizinc", "--help").stdout:
        pytest.skip("needs a MiniZinc with named arguments")
    for name, *texts in overrides():
        ours, standard = (
            {
                (predicate, *re.findall(r"(?<!:): *(\w+)", parameters))
                for predicate, parameters in re.findall(r"predicate (\w+)\(([^)]*)\)", text)
            }
            for text in texts
        )
        assert ours <= standard, name
    path = minizinc.folder / "model.mzn"
    path.write_text('include "globals.mzn";')
    done = run("minizinc", "--solver", "fzn-tree", "--warn-non-authoritative-names", "-c", path)
    assert (done.returncode, done.stderr) == (0, "")
