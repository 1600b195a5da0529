import re
from random import Random

from fzn_tree.flatzinc.reader import read
from fzn_tree.model.labelling import canonical_labels, labelled_fingerprint
from tests.harness.generator import mixed
from tests.harness.mutate import SAMPLE

BASE = """var 1..3: x :: output_var;
var 1..3: y :: output_var;
var 1..3: z;
var bool: a;
var bool: b;
var 0.0..1.0: f;
constraint bool_clause([a], [b]);
constraint int_lin_le_reif([2, 3], [x, z], 7, a);
constraint array_int_element(x, [1, 2, 2, 2, 2, 2, 2, 2, 2, 2, 2, 2, 2, 2, 2, 3], y);
constraint array_var_int_element(z, [x, y, 1], x);
constraint set_in_reif(y, {1, 3}, b);
constraint float_le(f, 0.5);
solve :: int_search([x, y], input_order, indomain_min, complete) minimize x;"""


def identified(text):
    """The fingerprint, and the variables' names in the order of their labels."""
    model = read(text.encode(), "m.fzn")
    labels = canonical_labels(model)
    names = [model.variable_name(labels.index(label)) for label in range(len(labels))]
    return labelled_fingerprint(model, labels), names


def shuffled(text, seed):
    """With its declarations and constraints in another order. Each must have a line of its own."""
    lines, rng = text.splitlines(), Random(seed)
    for start in ("var ", "constraint "):
        places = [k for k, line in enumerate(lines) if line.startswith(start)]
        for place, line in zip(
            places, rng.sample([lines[k] for k in places], len(places)), strict=True
        ):
            lines[place] = line
    return "\n".join(lines)


def test_the_order_of_the_items_does_not_count_and_each_output_keeps_its_label():
    for seed in range(300):
        model = mixed(seed)
        hidden = set(map(str, model.hidden))
        found = [identified(text) for text in (model.text(), shuffled(model.text(), seed))]
        shown = [(key, [name * (name not in hidden) for name in names]) for key, names in found]
        assert shown[0] == shown[1], seed


def test_literals_terms_hidden_names_and_shared_arrays_do_not_count():
    one = """var bool: a; var bool: b; var bool: c; var 1..3: x; var 1..4: y;
        array [1..2] of int: w = [2, 3]; constraint int_lin_le_imp(w, [x, y], 7, a);
        constraint int_lin_ne(w, [y, x], 9); constraint bool_clause([a, b], [c]); solve satisfy;"""
    other = """var 1..4: Y; var bool: C; var bool: B; var bool: A; var {1, 2, 3}: X;
        constraint bool_clause([B, A], [C]) :: mzn_path("p"); constraint int_lin_ne([2, 3], [Y, X], 9);
        constraint int_lin_le_imp([3, 2], [Y, X], 7, A); solve satisfy;"""
    key, names = identified(one)
    assert identified(other) == (key, [name.upper() for name in names])


def rings(*sizes):
    lines = [f"var 1..3: v{k}_{i};" for k, size in enumerate(sizes) for i in range(size)]
    for k, size in enumerate(sizes):
        lines += [f"constraint int_le(v{k}_{i}, v{k}_{(i + 1) % size});" for i in range(size)]
    return "\n".join([*lines, "solve satisfy;"])


def test_symmetric_hidden_variables_are_matched_in_any_order():
    assert len({identified(shuffled(rings(6, 6), seed))[0] for seed in range(20)}) == 1


def test_models_that_refinement_cannot_tell_apart_have_different_fingerprints():
    assert identified(rings(6, 6))[0] != identified(rings(12))[0]


def test_each_change_of_meaning_changes_the_fingerprint():
    edits = [
        ("1..3: z", "1..4: z"),
        ("0.0..1.0", "0.0..2.0"),
        ("1..3: z", "1..3: z :: output_var"),
        ("([a], [b])", "([b], [a])"),
        ("([a], [b])", "([a, b], [])"),
        ("[2, 3], [x, z]", "[3, 2], [x, z]"),
        ("7, a", "8, a"),
        ("le_reif", "le_imp"),
        ("[1, 2, 2,", "[2, 1, 2,"),
        ("[x, y, 1]", "[y, x, 1]"),
        ("{1, 3}", "1..3"),
        ("(f, 0.5)", "(0.5, f)"),
        ("0.5", "0.5000000000000001"),
        ("constraint float_le(f, 0.5);", ""),
        ("minimize", "maximize"),
        ("minimize x", "minimize y"),
        ("[x, y], input", "[y, x], input"),
    ]
    texts = [BASE, SAMPLE, *(BASE.replace(old, new) for old, new in edits)]
    texts.append(re.sub(r"\b[xy]\b", lambda name: "xy"[name[0] == "x"], BASE))
    assert len({identified(text)[0] for text in texts}) == len(texts)
