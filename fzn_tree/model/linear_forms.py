"""The linear constraints of a flat model as rows `sum(weight * variable) <= limit`."""

from typing import Any

from fzn_tree.model.values import Reference

WEIGHTS = {"eq": [1, -1], "le": [1, -1], "lt": [1, -1], "plus": [1, 1, -1]}


def linear_rows(name: str, arguments: list[Any]) -> list[tuple[dict[int, Any], Any]] | None:
    """None if the constraint is not linear. A strict inequality on floats comes out as weak."""
    kind, _, relation = {"bool2int": "int_eq", "int2float": "float_eq"}.get(name, name).partition(
        "_"
    )
    if kind not in ("int", "float"):
        return None
    if relation in ("lin_eq", "lin_le", "lin_lt") and len(arguments) == 3:
        weights, values, limit = arguments
    elif relation in WEIGHTS:
        weights, values, limit = WEIGHTS[relation], arguments, 0
    else:
        return None
    if not (isinstance(weights, list) and isinstance(values, list) and len(weights) == len(values)):
        return None
    number = int if kind == "int" else int | float
    if not all(isinstance(item, number) for item in [*weights, limit]):
        return None
    if not all(isinstance(item, number | Reference) for item in values):
        return None
    terms: dict[int, Any] = {}
    limit -= kind == "int" and relation.endswith("lt")
    for weight, value in zip(weights, values, strict=True):
        if isinstance(value, Reference):
            terms[value.number] = terms.get(value.number, 0) + weight
        else:
            limit -= weight * value
    terms = {variable: weight for variable, weight in terms.items() if weight}
    mirror = ({variable: -weight for variable, weight in terms.items()}, -limit)
    return [(terms, limit), mirror] if relation.endswith(("eq", "plus")) else [(terms, limit)]
