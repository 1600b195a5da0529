"""The strategies of free search. A new one is a file in this folder and a row here."""

from __future__ import annotations

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

    from fzn_tree.search.diver import Diver
    from fzn_tree.search.strategies.strategy import Strategy

# Neighbourhoods and cores cost time to set up, and wait until the model has proved hard.
WARM_UP_CONFLICTS, WARM_UP_WORK = 500, 3_000_000
GUIDE_WORK, CLOSE_GUIDE_WORK = 6_000_000, 25_000_000  # the second within CLOSE_GAP of a proof
CLOSE_GAP, WIDE_GAP = 0.05, 0.4
WAIT_FOR_A_SOLUTION = 4  # times as long, before the linear relaxation starts without one
PAIRED_HEAD_START = 5_500_000  # of the relaxation, in work, while another worker goes on searching
FRESH = 0.9  # of all work came before the last solution, while they come in quick succession
ANNEALING_WAITS = (2, 1)  # times the work of recognition: alone, and in a pair
DESCENT_WAIT = 5  # times as long, while the other strategies do well without it
JUMP_WAITS = (2, 10)  # times the work of building its rows: without a solution, and with one


class Row:
    """`place` is module.Class, which is imported only once `is_due` holds.

    `shares` are of the effort, for even and for odd workers. Even workers start at the top of the
    table and odd ones at the bottom, but a row that `leads` goes first in both. `near_proof` is a
    factor on the share while a team is about to finish a proof. Without a network, the row that
    `keeps_scores` has activities of its own, and the others share a second set.

    Without a network, even and odd workers divide the labour, by the `paired` shares. A worker
    with none of a strategy takes it up, with a lone worker's share, once it has paid for another.
    """

    def __init__(
        self,
        name: str,
        place: str,
        shares: tuple[float, float],
        is_due: Callable[[Diver], bool],
        paired: tuple[float, float] | None = None,
        leads: bool = False,
        near_proof: float = 1,
        keeps_scores: bool = False,
    ) -> None:
        self.name = name
        self.place = place
        self.shares = shares
        self.is_due = is_due
        self.paired = paired or shares
        self.leads = leads
        self.near_proof = near_proof
        self.keeps_scores = keeps_scores

    def load(self) -> type[Strategy]:
        module, name = self.place.split(".")
        found: type[Strategy] = getattr(
            __import__(f"{__package__}.{module}", fromlist=[name]), name
        )
        return found


def is_warm(diver: Diver) -> bool:
    is_hard = diver.conflicts >= WARM_UP_CONFLICTS or (
        diver.work >= WARM_UP_WORK and diver.plan.network is None
    )
    return diver.best is not None and (diver.options.eager or is_hard)


def is_descending(diver: Diver) -> bool:
    """While better solutions come one after another, what serves a proof can wait."""
    return diver.best is not None and diver.freshness() > FRESH


def is_first_descent_due(diver: Diver) -> bool:
    """On a plain tree, the guide has one long descent before local search is set up.

    That is the guide's second dive. Its first only works out the bound at the root.
    """
    plan = diver.plan
    is_new = bool(plan.guides) and plan.is_plain_tree and diver.tally.get("guidedDives", 0) < 2
    return is_new and diver.best is not None and "localDives" not in diver.tally


def is_guide_winning(diver: Diver) -> bool:
    """A graph bound and its guide close most plain trees before anything else could be set up."""
    best, plan = diver.best, diver.plan
    if is_first_descent_due(diver):
        return True
    widest = WIDE_GAP if plan.is_plain_tree else CLOSE_GAP
    if not plan.guides or best is None or best - diver.bound() > widest * abs(best):
        return False
    is_close = best - diver.bound() <= CLOSE_GAP * abs(best)
    return diver.work < plan.bounds_work + (CLOSE_GUIDE_WORK if is_close else GUIDE_WORK)


def suits_local(diver: Diver) -> bool:
    """A model that the engine solves for less than recognition would cost never pays for it."""
    plan, options = diver.plan, diver.options
    if plan.network is None or diver.is_enumerating or not options.local_search:
        return False
    return options.eager or (diver.work >= plan.recognition_work and not is_guide_winning(diver))


def suits_annealing(diver: Diver) -> bool:
    plan = diver.plan
    if plan.assignment is None or diver.is_enumerating:
        return False
    if diver.options.eager:
        return bool(diver.strategy) or not plan.warm_start
    wait = plan.assignment_work * ANNEALING_WAITS[diver.is_paired]
    return diver.work >= wait * (DESCENT_WAIT if is_descending(diver) else 1)


def suits_weighted(diver: Diver) -> bool:
    """It stands in for an annotation, once activity has proved slow.

    In a pair, the odd worker has it beside one, so that the two search in different ways.
    """
    plan = diver.plan
    is_wanted = not plan.annotated or (diver.is_paired and diver.worker % 2 == 1)
    if not is_wanted or plan.network is not None or diver.is_enumerating:
        return False
    return diver.conflicts >= (1 if diver.options.eager else WARM_UP_CONFLICTS)


def suits_parts(diver: Diver) -> bool:
    return is_warm(diver) and suits_local(diver)


def suits_relaxation(diver: Diver) -> bool:
    plan = diver.plan
    if plan.relaxation is None:
        return False
    wait = plan.relaxation_work * (1 if diver.best is not None else WAIT_FOR_A_SOLUTION)
    if diver.is_paired and plan.network is None:
        wait = max(wait - PAIRED_HEAD_START, wait // 4)
    return diver.options.eager or (diver.work >= wait and not is_guide_winning(diver))


def suits_jump(diver: Diver) -> bool:
    plan = diver.plan
    if plan.landscape is None or diver.is_enumerating:
        return False
    if diver.options.eager:  # but a warm start has the first dive
        return bool(diver.strategy) or not plan.warm_start
    work = diver.work / JUMP_WAITS[diver.best is not None]
    return work >= plan.survey_work and work >= plan.landscape_work()


def suits_cores(diver: Diver) -> bool:
    """A relaxation bounds better than cores, and the explanation checker knows no new variables."""
    plan = diver.plan
    has_bounds = plan.guides or plan.attach_bounds
    is_barred = has_bounds or plan.objective_is_float or diver.options.check_explanations
    return not is_barred and is_warm(diver)


def suits_presolve(diver: Diver) -> bool:
    """A warm start has its say first."""
    plan = diver.plan
    if plan.presolve_work is None or diver.is_enumerating:
        return False
    if plan.warm_start and diver.best is None:
        return False
    return diver.options.eager or (diver.work >= plan.presolve_work and not is_descending(diver))


def is_guided(diver: Diver) -> bool:
    return bool(diver.plan.guides)


def is_annotated(diver: Diver) -> bool:
    return bool(diver.plan.annotated)


def always(diver: Diver) -> bool:
    return True


# The name, the class, the shares, when it is due, and the shares in a pair if they differ.
STRATEGIES = [
    Row("local", "local.LocalSearch", (12.0, 24.0), suits_local, leads=True, near_proof=0.25),
    Row("relaxed", "relaxed.Relaxed", (1.0, 0.1), suits_relaxation, (0, 1.0), near_proof=2),
    Row("guided", "probing.Guided", (6.0, 0.5), is_guided),
    Row("annotated", "probing.Annotated", (0.4, 0.3), is_annotated),
    Row("activity", "probing.ByActivity", (2.0, 0.5), always, (2.0, 1.0), keeps_scores=True),
    Row("weighted", "probing.Weighted", (0.6, 0.3), suits_weighted, (0.6, 0.6)),
    Row(
        "neighbourhoods",
        "neighbourhoods.Neighbourhoods",
        (0.7, 3.0),
        is_warm,
        (0.1, 1.5),
        near_proof=0.4,
    ),
    Row("parts", "network_parts.NetworkParts", (0.5, 3.0), suits_parts, near_proof=0.4),
    Row("cores", "cores.Cores", (0.3, 1.0), suits_cores, (0.5, 0)),
    Row("jump", "jump.FeasibilityJump", (1.5, 1.5), suits_jump, (0, 1.5), near_proof=0.25),
    Row("annealing", "annealing.Annealing", (2.0, 2.0), suits_annealing, (0, 3.0), near_proof=0.25),
    Row("symmetry", "symmetry.SymmetrySearch", (2.0, 2.0), suits_presolve, (2.0, 0), leads=True),
    Row("probing", "root_probes.RootProbes", (0.3, 0.1), suits_presolve, (0.3, 0)),
]
