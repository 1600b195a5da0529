from tests.commands import fzn_tree, statistics


def test_views_and_repeats_need_no_propagator():
    def propagators(constraints):
        text = "var 0..90: x; var 0..90: y; var 0..90: z; var bool: a; var bool: b; var 0..1: i; var 0..1: j;"
        return statistics(fzn_tree("-s", text=f"{text} {constraints} solve satisfy;").stdout)[
            "propagators"
        ]

    views = """constraint int_lin_eq([2, -1], [x, y], 3); constraint int_le_reif(y, 9, a);
        constraint bool2int(a, i); constraint bool2int(b, j); constraint int_lin_le([-1, -1], [i, j], -1);"""
    assert propagators(views) == propagators("") == "0"
    repeats = "".join(
        f"constraint int_lin_le([{k}, {k}], [x, z], {c});" for k, c in ((1, 50), (2, 80), (1, 60))
    )
    assert propagators(repeats) == "1"
