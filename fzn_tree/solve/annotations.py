"""The annotations of the solve item."""

from __future__ import annotations

from fzn_tree.compile.views.handles import Handle, handles_of
from fzn_tree.engine.terms import Literal, key_of, negation_if
from fzn_tree.model.kinds.signatures import GLOBAL
from fzn_tree.model.values import Call, Ranges, Reference
from fzn_tree.search.branching import choices, variable_order
from fzn_tree.search.plan import Plan, at_most

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Container

    from fzn_tree.compile.context import Context
    from fzn_tree.model.flat_model import FlatModel

RESTART_ARITIES = {"luby": 1, "geometric": 2, "linear": 1, "constant": 1, "none": 0}
# These choices name a value inside the domain, which is best done by an equality literal.
INNER_VALUES = ("middle", "median", "random")
LARGEST_ENCODING = 2000
NOT_ABOUT_SEARCH = (
    "ctx_",
    "mzn_",
    GLOBAL,
    "constraint_name",
    "expression_name",
    "empty_annotation",
)


class MalformedError(Exception):
    pass


def number(argument: object) -> float:
    if isinstance(argument, bool) or not isinstance(argument, (int, float)):
        raise MalformedError
    return argument


class Annotations:
    def __init__(
        self, model: FlatModel, context: Context, plan: Plan, say: Callable[[str], None]
    ) -> None:
        self.model = model
        self.context = context
        self.plan = plan
        self.say = say
        self.b = context.b
        self.searched: list[int] = []
        self.warned: set[str] = set()

    def read(self) -> list[int]:
        """Fill the plan. Returns the keys that the annotations branch on."""
        self.read_all(self.model.annotations)
        for brancher in self.plan.annotated:
            self.b.engine.post(brancher)
        return self.searched

    def warn(self, message: str) -> None:
        if message not in self.warned:
            self.warned.add(message)
            self.say(f"warning: {message}")

    def read_all(self, annotations: object) -> None:
        if not isinstance(annotations, list) or not all(isinstance(a, Call) for a in annotations):
            raise MalformedError
        for annotation in annotations:
            try:
                self.read_one(annotation.name, annotation.arguments)
            except MalformedError:
                self.warn(f"ignoring {annotation.name}, whose arguments are not as specified")

    def read_one(self, name: str, arguments: list[object]) -> None:
        count = len(arguments)
        if name in ("seq_search", "warm_start_array"):
            self.read_all(arguments[0] if count == 1 else None)
        elif name in ("int_search", "bool_search", "set_search") and count in (3, 4):
            self.discrete_search(*arguments[:3])
        elif name == "float_search" and count in (4, 5):
            self.float_search(*arguments[:4])
        elif name == "warm_start" and count == 2:
            self.warm_start(*arguments)
        elif name == "relax_and_reconstruct" and count in (2, 3):
            if type(arguments[1]) is not int:
                raise MalformedError
            keys = self.b.keys(self.variables(arguments[0], "int", "bool"))
            self.plan.relax_and_reconstruct = (keys, arguments[1])
            if count == 3:
                self.warm_start(arguments[0], arguments[2])
        elif name.startswith("restart_") and RESTART_ARITIES.get(name[8:]) == count:
            self.plan.restarts = (name, list(map(number, arguments)))
        elif not name.startswith(NOT_ABOUT_SEARCH):
            self.warn(f"ignoring the unknown search annotation {name}")

    def variables(self, array: object, *types: str) -> list[Handle]:
        if not isinstance(array, list):
            raise MalformedError
        variables = [value.number for value in array if type(value) is Reference]
        if not self.model.types_of(variables) <= set(types):
            raise MalformedError
        return handles_of(variables)

    def rule(self, annotation: object, known: Container[str], default: str) -> str:
        if not isinstance(annotation, Call):
            raise MalformedError
        if annotation.name in known:
            return annotation.name
        self.warn(f"using {default} for the unknown search annotation {annotation.name}")
        return default

    def discrete_search(self, array: object, select: object, assign: object) -> None:
        b = self.b
        select = self.rule(select, variable_order.RULES, "input_order")
        assign = self.rule(assign, choices.RULES, "indomain_min")
        variables = self.variables(array, "int", "bool", "set of int")
        if "set of int" in self.model.types_of(variables):
            variables = self.set_literals(self.variables(array, "set of int"), select, assign)
            select = "input_order"
            assign = "indomain_min" if assign.startswith("out") else "indomain_max"
        seed = self.context.options.seed + len(self.plan.annotated)
        choice = choices.ValueChoice(self.plan.searcher.phases, assign, seed)
        order = variable_order.VariableOrder(b.engine, select, choice)
        if assign.endswith(INNER_VALUES):
            b.encode_small(variables, LARGEST_ENCODING)
        keys = b.keys(variables)
        if select in ("smallest", "largest", "max_regret"):
            for handle in variables:
                scale, _, offset = b.parts(handle)
                for key in b.keys([handle]):
                    order.add(key, abs(scale), offset + (scale if key >= 0 > scale else 0))
        else:
            order.add_all(keys)
        self.plan.annotated.append(order)
        self.searched += keys

    def set_literals(self, variables: list[Handle], select: str, assign: str) -> list[Handle]:
        """The membership literals in the order to decide them. The sets are ranked only once."""
        sets = [m for v in variables if (m := self.context.set_members[v])]
        ranks: dict[str, Callable[[dict[int, Literal]], int]] = {
            "first_fail": len,
            "anti_first_fail": lambda members: -len(members),
            "smallest": min,
            "largest": lambda members: -max(members),
        }
        if select in ranks:
            sets.sort(key=ranks[select])
        step = -1 if assign.endswith(("max", "reverse_split")) else 1
        return [self.b.of_literal(lit) for m in sets for lit in list(m.values())[::step]]

    def float_search(
        self, array: object, precision: object, select: object, assign: object
    ) -> None:
        from fzn_tree.model.evaluation.float_roles import SUM
        from fzn_tree.search.branching.float_order import FloatOrder

        width = number(precision)
        handles, floats = self.variables(array, "float"), self.context.floats
        select = self.rule(select, variable_order.RULES, "input_order")
        upper_first = self.rule(assign, choices.RULES, "indomain_split").endswith(
            ("max", "reverse_split")
        )
        order = FloatOrder(list(map(self.b.var, handles)), width, select, upper_first)
        order.widens = floats is not None and any(floats.role(h) == SUM for h in handles)
        self.plan.annotated.append(order)

    def warm_start(self, array: object, values: object) -> None:
        b, atoms = self.b, self.plan.warm_start
        if not isinstance(array, list) or not isinstance(values, list):
            raise MalformedError
        for variable, value in zip(array, values, strict=False):
            if type(variable) is not Reference:
                continue
            kind, handle = self.model.variable_type(variable.number), Handle(variable.number)
            if kind == "set of int" and isinstance(value, Ranges):
                members = self.context.set_members[handle].items()
                atoms += [(negation_if(lit, element not in value), 0) for element, lit in members]
            elif kind == "float" and type(value) in (int, float):
                from fzn_tree.model.float_values import encode

                code = encode(value)
                atoms += [(key_of(b.var(handle)), code), at_most(b.var(handle), code)]
            elif kind in ("int", "bool") and type(value) in (int, bool):
                atoms.append((b.eq(handle, value), 0))
            else:
                raise MalformedError
