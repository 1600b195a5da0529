import itertools
import random
import resource

import pytest

from fzn_tree.search.driver import Driver
from tests.commands import SOLVER, fzn_tree, run, statistics
from tests.harness.graph_definitions import tree_partition
from tests.harness.models import compile_text

FILTERS = ("incremental", "dominators", "original")
SETTINGS = list(itertools.product(FILTERS, ("list", "matrix")))


def tree_text(domains, low, high, search="input_order, indomain_random", shown=""):
    names = ", ".join(f"s{i}" for i in range(len(domains)))
    lines = [
        f"var {{{', '.join(map(str, heads))}}}: s{i}{shown};" for i, heads in enumerate(domains)
    ]
    return "\n".join([
        *lines,
        f"var {low}..{high}: trees{shown};",
        f"constraint fzntree_partition([{names}], trees, 0);",
        f"solve :: int_search([{names}], {search}, complete) satisfy;",
    ])  # fmt: skip


def domains_of(problem, size):
    b = problem.builder
    return [b.values(node) for node in range(size)], (b.lb(size), b.ub(size))


@pytest.mark.parametrize("block", range(6))
def test_propagation_leaves_exactly_the_supported_values_and_search_never_fails(block):
    for seed in range(500 * block, 500 * (block + 1)):
        rng = random.Random(seed)
        size, density = rng.randint(1, 6), rng.uniform(0.2, 0.6)
        domains = [
            [head for head in range(size) if rng.random() < density] or [rng.randrange(size)]
            for _ in range(size)
        ]
        low = rng.randint(0, 3)
        high = low + rng.choice((0, 0, 1, 5))
        forests = [
            (*succ, trees)
            for succ in itertools.product(*domains)
            if low <= (trees := sum(i == j for i, j in enumerate(succ))) <= high
            and tree_partition(succ, trees, 0)
        ]
        tree_filter, storage = SETTINGS[seed % len(SETTINGS)]
        text = tree_text(domains, low, high, "random_order, indomain_random", " :: output_var")
        problem = compile_text(
            text, tree_filter=tree_filter, graph_storage=storage, all_solutions=True
        )
        problem.plan.searcher.run(0)
        assert problem.builder.engine.infeasible == (not forests), text
        if forests:
            *supports, counts = (sorted(set(column)) for column in zip(*forests, strict=True))
            assert domains_of(problem, size) == (supports, (counts[0], counts[-1])), text
            assert sum(Driver(problem.plan, problem.options, problem.strategies).events()) == len(
                forests
            ), text
            assert problem.builder.engine.counters["failures"] == 0, text


def make_graph(shape, rng):
    size = rng.randint(8, 70)
    width = rng.randint(2, 8)

    def heads(i):
        if shape == "random":
            return {rng.randrange(size) for _ in range(rng.choice((1, 2, 3, 6)))} | {(i + 1) % size}
        if shape == "grid":
            beside = {j for j in (i - 1, i + 1) if j // width == i // width}
            return beside | {i - width, i + width}
        if shape == "path":
            return {i - 1, i + 1} | ({i + rng.randint(-3, 3)} if rng.random() < 0.4 else set())
        start = i - i % width
        inside = {start + rng.randrange(width) for _ in range(2)} | {start, start + (i + 1) % width}
        return inside | ({rng.randrange(size)} if rng.random() < 0.05 else set())

    chance = rng.choice((0, 0.1, 0.5, 1))
    is_root = [
        i == 0 or rng.random() < chance or (shape == "components" and i % width == 0)
        for i in range(size)
    ]
    return [
        sorted({j for j in heads(i) - {i} if 0 <= j < size} | ({i} if is_root[i] else set()))
        for i in range(size)
    ]


@pytest.mark.sampled
@pytest.mark.parametrize("is_tight", [False, True], ids=["loose", "tight"])
@pytest.mark.parametrize("shape", ["random", "grid", "path", "components"])
def test_filters_and_storages_agree_after_every_decision_removal_and_backtrack(shape, is_tight):
    steps = 0
    for seed in range(25):
        rng = random.Random(f"{shape} {seed}")
        domains = make_graph(shape, rng)
        size = len(domains)
        loose = compile_text(tree_text(domains, 0, size), tree_filter="dominators")
        loose.plan.searcher.run(0)
        high = loose.builder.lb(size) + rng.choice((0, 0, 1, 2)) if is_tight else size
        text = tree_text(domains, rng.choice((0, high)) if is_tight else 0, high)
        problems = [compile_text(text, tree_filter=f, graph_storage=s) for f, s in SETTINGS]
        searchers = [problem.plan.searcher for problem in problems]
        assert len({searcher.run(0) for searcher in searchers}) == 1
        b = problems[0].builder
        for _ in range(0 if b.engine.infeasible else 150):
            states = [domains_of(problem, size) for problem in problems]
            assert all(state == states[0] for state in states), text
            open_nodes = [node for node in range(size) if not b.is_fixed(node)]
            if not open_nodes or rng.random() < 0.08:
                level = rng.randint(0, b.store.level)
                for searcher in searchers:
                    searcher.backtrack(level)
            else:
                lit = rng.choice(b.choices(rng.choice(open_nodes)))[1] ^ (rng.random() < 0.6)
                assert len({searcher.step(lit, 0) for searcher in searchers}) == 1, text
                steps += 1
    assert steps > 1000


@pytest.mark.parametrize("size", range(1, 7))
def test_complete_graph_has_cayleys_numbers_of_forests_and_trees(size):
    for high, count in ((size, (size + 1) ** (size - 1)), (1, size ** (size - 1))):
        text = tree_text([range(size)] * size, 1, high, shown=" :: output_var")
        problem = compile_text(text, all_solutions=True)
        assert sum(Driver(problem.plan, problem.options, problem.strategies).events()) == count


def test_enumerating_the_forests_on_seven_nodes_stores_no_clause():
    text = tree_text([range(7)] * 7, 1, 7, shown=" :: output_var")
    found = statistics(fzn_tree("-a", "-s", text=text).stdout)
    assert (found["solutions"], found["failures"], found["nogoods"]) == ("262144", "0", "0")


@pytest.mark.parametrize("tree_filter", ["incremental", "dominators"])
@pytest.mark.long
def test_a_path_of_a_million_nodes_needs_no_stack(tree_filter, tmp_path):
    size = 1_000_000
    domains = [(0, 1), *((i - 1, i + 1) for i in range(1, size - 1)), (size - 2, size - 1)]
    path = tmp_path / "path.fzn"
    path.write_text(tree_text(domains, 1, 1, "input_order, indomain_min"))

    def small_stack():
        resource.setrlimit(resource.RLIMIT_STACK, (1 << 20, 1 << 20))

    done = run(*SOLVER, "--tree-filter", tree_filter, path, preexec_fn=small_stack)
    assert (done.returncode, done.stdout) == (0, "----------\n")
