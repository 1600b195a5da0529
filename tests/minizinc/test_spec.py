"""The solve tests in the headers of MiniZinc's own test models, on the installed MiniZinc."""

import json
import re

import pytest
import yaml

from tests.commands import GECODE, ROOT, SHARED, from_shared, run

pytestmark = pytest.mark.long

SPEC = SHARED / "minizinc-spec"
KNOWN = dict(
    re.findall(
        r"(?m)^\| `(\S+)` \|[^|]*2\.6\.4[^|]*\| (.*) \|$", (ROOT / "docs/testing.md").read_text()
    )
)

# These fail or pass by the choice among valid solutions, so they are held to validity instead.
FREE_CHOICE = {
    "unit/general/test_queens.mzn",
    "unit/regression/bug347.mzn",
    "unit/regression/test_bug_ite_array_eq.mzn",
    "unit/regression/test_parout.mzn",
    "unit/search/test-large1.mzn",
}


class Tagged:
    def __init__(self, tag, value):
        self.tag, self.value = tag, value


class Loader(yaml.SafeLoader):
    pass


def construct(loader, tag, node):
    if isinstance(node, yaml.MappingNode):
        return Tagged(tag.rstrip(":"), loader.construct_mapping(node, deep=True))
    if isinstance(node, yaml.SequenceNode):
        return Tagged(tag, loader.construct_sequence(node, deep=True))
    is_empty = tag.rstrip(":") in ("Solution", "Result", "Error", "Test")
    return Tagged(tag.rstrip(":"), {} if is_empty else loader.construct_scalar(node))


Loader.add_multi_constructor("!", construct)


def cases(folder):
    found = []
    for path in sorted([*folder.glob("unit/**/*.mzn"), *folder.glob("examples/*.mzn")]):
        header = re.match(r"/\*\*\*\n(.*?)\n\*\*\*/", path.read_text(), flags=re.DOTALL)
        for number, test in enumerate(yaml.load_all(header[1], Loader) if header else ()):
            spec = test.value
            if spec.get("type", "solve") == "solve" and "gecode" in spec.get("solvers", ["gecode"]):
                name = str(path.relative_to(folder))
                marks = []
                if name in KNOWN.keys() - FREE_CHOICE:
                    marks = pytest.mark.xfail(
                        reason=KNOWN[name], raises=AssertionError, strict=True
                    )
                found.append(pytest.param((path, spec), id=f"{name}-{number}", marks=marks))
    return found


def flags(options):
    names = {
        "all_solutions": "-a",
        "intermediate_solutions": "-i",
        "nr_solutions": "-n",
        "random_seed": "-r",
    }
    words = []
    for name, value in options.items():
        flag = names.get(name, name if name.startswith("-") else f"--{name}")
        if name != "timeout" and value is not False:
            words += [flag] if value is True else [flag, str(value).replace("./spec", str(SPEC))]
    return words


def decode(value):
    if isinstance(value, list):
        return [decode(item) for item in value]
    if isinstance(value, dict) and "set" in value:
        spans = (
            range(v[0], v[1] + 1) if isinstance(v, list) else [decode(v)] for v in value["set"]
        )
        return {element for span in spans for element in span}
    if isinstance(value, dict):
        return value["e"] if value.keys() == {"e"} else {k: decode(v) for k, v in value.items()}
    return value


def unordered(expected, found):
    return len(expected) == len(found) and all(any(matches(e, f) for e in expected) for f in found)


def matches(expected, found):
    if isinstance(expected, list):
        return (
            isinstance(found, list)
            and len(expected) == len(found)
            and all(map(matches, expected, found))
        )
    if not isinstance(expected, Tagged):
        return expected == found
    tag, value = expected.tag, expected.value
    if tag == "Solution":
        return isinstance(found, dict) and all(matches(v, found.get(k)) for k, v in value.items())
    if tag in ("SolutionSet", "Unordered"):
        return isinstance(found, list) and unordered(value, found)
    if tag == "Range":
        low, high = map(int, value.split(".."))
        return found == set(range(low, high + 1))
    if tag == "set":
        return found == set(value)
    if tag == "Approx":
        return found == pytest.approx(float(value), rel=1e-6, abs=1e-6)
    assert tag == "Trim"
    return isinstance(found, str) and value.strip() == found.strip()


def messages(stream):
    for start in re.finditer(r'(?m)^\{"type"', stream):
        yield json.JSONDecoder(strict=False).raw_decode(stream, start.start())[0]


def solve(path, spec, *more):
    options = spec.get("options", {})
    files = [path, *(path.parent / name for name in spec.get("extra_files", []))]
    command = [
        "minizinc",
        "--json-stream",
        "--output-mode",
        "json",
        "--output-objective",
        "--output-output-item",
    ]
    done = run(*command, *more, *flags(options), *files)
    status, found, error = "SATISFIED", [], done.stderr if done.returncode else None
    checked = None
    for message in messages(done.stdout):
        if message["type"] == "solution":
            names = {"_output": "_output_item", "_objective": "objective"}
            found.append({names.get(k, k): decode(v) for k, v in message["output"]["json"].items()})
            found[-1]["_checker"] = checked
        elif message["type"] == "checker":
            checked = next(iter(message["output"].values()), "")
        elif message["type"] == "status":
            status = message["status"]
        elif message["type"] == "error":
            error = message.get("message", message["what"])
    wants_list = any(
        options.get(name) for name in ("all_solutions", "intermediate_solutions", "nr_solutions")
    )
    return status, found if wants_list else (found or [None])[-1], error


def passes(expected, status, found, error):
    if expected.tag == "Error":
        return error is not None and bool(
            re.search(expected.value.get("regex", ""), error, re.DOTALL)
        )
    wanted = expected.value
    is_status = wanted.get("status", status) == status
    return (
        error is None
        and is_status
        and (wanted.get("solution") is None or matches(wanted["solution"], found))
    )


@pytest.mark.parametrize("case", from_shared("minizinc-spec", cases))
def test_solve(minizinc, case):
    path, spec = case
    expected = spec["expected"] if isinstance(spec["expected"], list) else [spec["expected"]]
    result = solve(path, spec, "--solver", "fzn-tree")
    if str(path.relative_to(SPEC)) in FREE_CHOICE:
        status, found, error = result
        gecode_status, gecode_found, _ = solve(path, spec, *GECODE)
        assert (status, error) == (gecode_status, None)
        assert found.get("objective") == gecode_found.get("objective")
        assert gecode_accepts(minizinc, path, expected, found)
    elif not any(passes(one, *result) for one in expected):
        # The suite lets an example have any solution that a second solver accepts.
        assert path.parent.name == "examples" and result[1], result
        assert gecode_accepts(minizinc, path, expected, result[1])


def gecode_accepts(minizinc, path, expected, found):
    for solution in found if isinstance(found, list) else [found]:
        data = {
            k: v for k, v in solution.items() if k not in ("objective", "_output_item", "_checker")
        }
        file = minizinc.folder / "solution.json"
        file.write_text(json.dumps(data, default=lambda elements: {"set": sorted(elements)}))
        if "----------" not in minizinc(path, file, "--allow-multiple-assignments", gecode=True):
            return False
    stated = expected[0].value["solution"]
    return isinstance(found, list) or stated.value.get("objective") in (
        None,
        found.get("objective"),
    )
