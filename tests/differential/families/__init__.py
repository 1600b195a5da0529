"""The kinds of model. A family writes its constraints and its objective into a Builder."""

from tests.differential.builder import Builder, bounds
from tests.differential.families import edges, extension, fleets, general, successors
from tests.differential.families.side import add_side_constraints

FAMILIES = {
    family.__name__: family
    for family in (
        successors.forest,
        successors.paths,
        successors.circuit,
        successors.subcircuit,
        fleets.fleet,
        edges.edge_tree,
        edges.connected_set,
        edges.districts,
        general.penalties,
        general.schedule,
        general.arithmetic,
        general.interchangeable,
        general.supplies,
        extension.tables,
        extension.rosters,
        extension.teams,
    )
}


def generate(family, seed):
    """One model in six must beat its planted solution by far, and so may have no solution."""
    b = Builder(f"{family} {seed}")
    FAMILIES[family](b)
    model = b.model
    add_side_constraints(b)
    if not model.search and b.chance(0.5):
        kind = model.decisions[0].kind
        b.branch_on([variable for variable in model.decisions if variable.kind == kind])
    violation = model.violation(model.planted)
    assert violation is None, f"{family} {seed}: the planted solution breaks {violation}"
    if b.chance(1 / 6):
        least = min(model.sign * end for end in bounds(model.objective))
        limit = least + int((model.cost(model.planted) - least) * b.random.uniform(0, 0.6))
        b.linear("le", [(model.sign, model.objective)], limit)
    return model
