"""Which numbers of a model must share a scale, or an origin, if its solutions are to survive.

An item is a Variable, or stands for some arguments of one constraint as (its number, a group).
"""

from tests.differential.models import mentioned

PLAIN = "plain"  # the class of all that must stay as it is

# A letter for each argument. The first three share a scale, and points and labels an origin.
POINT, LENGTH, LABEL = "p", "d", "l"  # a length's origin is 0, and a label's scale is 1
HEIGHT = "h"  # a length on an axis of its own
ROLES = {  # "-" is plain, as is every argument of a constraint that is not listed
    "int_eq_reif": "pp-",
    "int_ne_reif": "pp-",
    "int_ne": "ll",
    "int_abs": "dd",
    "int_times": "d-d",
    "int_mod": "ddd",
    "int_div": "dd-",
    "array_int_element": "-pp",
    "array_var_int_element": "-pp",
    "array_int_maximum": "pp",
    "array_int_minimum": "pp",
    "fzntree_all_different": "l",
    "fzntree_table": "ll",
    "fzntree_global_cardinality": "ll-",
    "fzntree_global_cardinality_low_up": "ll--",
    "fzntree_cumulative": "pdhh",
    "fzntree_disjunctive": "pd-",
    "fzntree_circuit": "ll",
    "fzntree_subcircuit": "ll",
    "fzntree_partition": "l-l",
    "fzntree_path_partition": "l-l",
    "fzntree_connected": "ll--l",
    "fzntree_unrooted_tree": "ll--l",
    "fzntree_tree": "ll--ll",
    "fzntree_dtree": "ll--ll",
    "fzntree_dpath": "ll--lll",
}


def is_linear(name):
    return name.startswith("int_lin_")


class Classes:
    def __init__(self):
        self.parents = {}

    def of(self, item):
        while item in self.parents:
            item = self.parents[item]
        return item

    def join(self, *items):
        tops = list(dict.fromkeys(map(self.of, items)))
        self.parents |= {top: PLAIN if PLAIN in tops else tops[0] for top in tops}
        if tops:
            del self.parents[PLAIN if PLAIN in tops else tops[0]]


class Units:
    """`may_change` says which constraints the twin can state in other units."""

    def __init__(self, model, may_change=lambda name, arguments: True, kept=()):
        self.scales, self.origins = Classes(), Classes()
        self.items = {}  # by constraint that is not linear: those of its arguments
        for x in [*kept, *(x for x in model.variables if x.kind != "int")]:
            self.scales.join(x, PLAIN)
            self.origins.join(x, PLAIN)
        for number, (name, arguments, _) in enumerate(model.constraints):
            if not is_linear(name):
                roles = ROLES.get(name) if may_change(name, arguments) else None
                self.add(number, arguments, roles or "-" * len(arguments))
        for number, (name, arguments, _) in enumerate(model.constraints):
            if is_linear(name):  # the weights of its plain terms take the scale
                self.scales.join((number, POINT), *filter(self.is_scaled, arguments[1]))

    def add(self, number, arguments, roles):
        self.items[number] = [PLAIN if role == "-" else (number, role) for role in roles]
        self.scales.join((number, POINT), (number, LENGTH))
        self.scales.join((number, LABEL), PLAIN)
        self.origins.join((number, LENGTH), (number, HEIGHT), PLAIN)
        for item, argument in zip(self.items[number], arguments, strict=True):
            self.scales.join(item, *mentioned(argument))
            self.origins.join(item, *mentioned(argument))

    def is_scaled(self, item):
        return self.scales.of(item) != PLAIN
