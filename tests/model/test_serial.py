import random
from zlib import crc32

import pytest

from fzn_tree.errors import InputError
from fzn_tree.flatzinc.reader import read
from fzn_tree.model.flat_model import FlatModel
from fzn_tree.model.serial import fingerprint, from_bytes, to_bytes
from fzn_tree.model.values import Ranges
from tests.harness.generator import mixed
from tests.harness.mutate import JSON_SAMPLE, SAMPLE
from tests.model.test_flat_model import NAMED, ordered_pair, solutions

OF_VARIABLE = "variable_type variable_domain variable_name user_name is_introduced is_defined"
OF_CONSTRAINT = "constraint constraint_place constraint_strength constraint_labels defined_variable"


def contents(model):
    parts = [model.outputs, model.annotations, model.method, model.objective]
    for methods, count in (
        (OF_VARIABLE, model.variable_count()),
        (OF_CONSTRAINT, model.constraint_count()),
    ):
        parts += [getattr(model, name)(n) for name in methods.split() for n in range(count)]
    return repr(parts)


def sealed(body):
    return body + crc32(body).to_bytes(4, "little")


def test_a_model_survives_the_round_trip():
    texts = [SAMPLE, JSON_SAMPLE, NAMED.decode(), *(mixed(seed).text() for seed in range(100))]
    for model in [FlatModel(), ordered_pair()[0], *(read(t.encode(), "m.fzn") for t in texts)]:
        data = to_bytes(model)
        restored = from_bytes(data)
        assert contents(restored) == contents(model)
        assert to_bytes(restored) == data


def test_a_restored_model_has_the_same_solutions():
    for seed in range(30):
        model = read(mixed(seed).text().encode(), "m.fzn")
        assert solutions(from_bytes(to_bytes(model))) == solutions(model)


def test_format_1_is_still_read_and_written():
    data = bytes.fromhex(
        "465a4e4d020400000602020600000602020602010c696e745f6c740001040a000a020c080c020c060e08706169720c040a000a020c020c04000200040c00000012000c060e0a6275696c740c000c040c0400000e02780c0400020e0279010000000001358393"
    )
    assert solutions(from_bytes(data)) == [(1, 2), (1, 3), (2, 3)]
    assert to_bytes(ordered_pair()[0]) == data


def test_a_shared_array_is_written_once():
    header = f"array [1..500] of int: a = {list(range(500))}; var int: i;"
    text = header + "constraint array_int_element(i, a, i);" * 100 + "solve satisfy;"
    assert len(to_bytes(read(text.encode(), "m.fzn"))) < len(text) + 4000


def test_the_fingerprint_follows_the_meaning_alone():
    model, x, y = ordered_pair()
    text = b"""% the same model
    var 1..3: a; var {1, 2, 3}: b; array [1..2] of var int: pair :: output_array([1..2]) = [a, b];
    constraint int_lt(a, b) :: mzn_path("p"); solve satisfy;"""
    prints = [fingerprint(model)]
    assert fingerprint(read(text, "other.fzn")) == prints[0]
    model.remove_constraints([model.add_constraint("int_ne", [x, y])])
    assert fingerprint(model) == prints[0]
    for edit in (
        lambda: model.replace_constraint(0, "int_lt", [y, x]),
        lambda: model.set_domain(0, Ranges([(1, 4)])),
        lambda: model.set_goal("minimize", x),
        lambda: model.set_goal("maximize", x),
    ):
        edit()
        prints.append(fingerprint(model))
    assert len(set(prints)) == 5


def test_other_bytes_are_refused_with_the_cause():
    data = to_bytes(read(SAMPLE.encode(), "m.fzn"))
    with pytest.raises(InputError, match="not a serialised model"):
        from_bytes(SAMPLE.encode())
    with pytest.raises(InputError, match="has format 2; this fzn-tree reads format 1"):
        from_bytes(sealed(data[:4] + b"\4" + data[5:-4]))
    for size in range(4, len(data)):
        with pytest.raises(InputError, match=r"truncated|ends early"):
            from_bytes(data[:size])


def test_damage_under_a_right_checksum_gives_an_error_or_a_sound_model():
    rng, refused = random.Random(0), 0
    bodies = [to_bytes(read(text, "m.fzn"))[:-4] for text in (SAMPLE.encode(), NAMED)]
    for _ in range(3000):
        body = bytearray(rng.choice(bodies))
        body[rng.randrange(5, len(body))] = rng.choice([rng.randrange(24), rng.randrange(256)])
        try:
            model = from_bytes(sealed(bytes(body)))
        except InputError:
            refused += 1
        else:
            assert contents(from_bytes(to_bytes(model))) == contents(model)
    assert refused > 300
