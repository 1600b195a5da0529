"""The solver's options. The parser, the help and the MiniZinc configuration all read one table."""

from __future__ import annotations

from fzn_tree.errors import InputError


class Options:
    all_solutions = False
    solution_limit = 0
    intermediate = False
    free_search = False
    statistics = False
    verbose = False
    workers = 1
    seed = 0
    time_limit = 0
    why = False
    tree_filter = "incremental"
    graph_storage = "auto"
    float_precision = 0.0  # follow the model's scale
    restart = "model"
    restart_scale = 100
    restart_base = 1.5
    presolve = True
    recognises_by_hand = True
    cost_bounds = True
    local_search = True
    linear_relaxation = True
    learning = True
    check_explanations = False
    draw = ""
    cluster = ""
    checkpoint = ""
    command = "solve"
    fallback = False
    path = ""
    # For tests only; see docs/testing.md.
    checks_all = False  # check every solution of an enumeration, not a sample
    builds_early = False  # make the linear relaxation's variables before any search
    eager = False  # start every strategy, clause deletion and sharing early
    witness = ""  # a file with a known solution, which no step may exclude

    def wants_several(self) -> bool:
        return self.all_solutions or self.solution_limit > 1


# flag: (attribute, kind, description). A kind is as MiniZinc writes it; "off" clears a default.
STANDARD_FLAGS = {
    "-a": ("all_solutions", "bool", "Print all solutions, or each improving one"),
    "-n": ("solution_limit", "int", "Stop after this many solutions; 0 is all"),
    "-i": ("intermediate", "bool", "Print each improving solution"),
    "-f": ("free_search", "bool", "Search freely, with the annotations as one strategy of several"),
    "-s": ("statistics", "bool", "Print statistics"),
    "-v": ("verbose", "bool", "Report progress on standard error"),
    "-p": ("workers", "int", "Search with this many worker processes"),
    "-r": ("seed", "int", "Seed the random choices"),
    "-t": ("time_limit", "int", "Stop after this many milliseconds; 0 is no limit"),
}
EXTRA_FLAGS = {
    "--why": (
        "why",
        "bool",
        "If there is no solution, print a minimal set of constraints that clash",
    ),
    "--cluster": ("cluster", "string", "Search on the Dask cluster whose scheduler is here"),
    "--checkpoint": ("checkpoint", "string", "Save the search to this file, and resume from it"),
    "--tree-filter": (
        "tree_filter",
        "opt:incremental:dominators:original",
        "Filtering algorithm of tree(succ, L)",
    ),
    "--graph-storage": (
        "graph_storage",
        "opt:auto:list:matrix",
        "How successor graphs are stored",
    ),
    "--float-precision": (
        "float_precision",
        "float",
        "Absolute gap for float optima and enumeration; 0 follows the model's scale",
    ),
    "--restart": (
        "restart",
        "opt:model:none:constant:linear:luby:geometric",
        "Restart sequence, in place of the model's own",
    ),
    "--restart-scale": ("restart_scale", "int", "Conflicts before the first restart of --restart"),
    "--restart-base": ("restart_base", "float", "Growth factor of --restart geometric"),
    "--draw": ("draw", "string", "Draw the last solution's graph to this .svg or .dot file"),
    "--no-recognition": ("recognises_by_hand", "off", "Do not look for graphs written by hand"),
    "--no-presolve": ("presolve", "off", "Do not reduce graphs or break symmetries"),
    "--no-cost-bounds": ("cost_bounds", "off", "Do not bound costs by graph relaxations"),
    "--no-lp": ("linear_relaxation", "off", "Do not use the linear relaxation"),
    "--no-local-search": ("local_search", "off", "Do not search by local moves"),
    "--no-learning": ("learning", "off", "Search without learning clauses"),
    "--check-explanations": ("check_explanations", "bool", "Check every explanation (slow)"),
}
COMMANDS = {
    "--register": "Make the solver known to MiniZinc and its IDE",
    "--unregister": "Undo --register",
    "--doctor": "Check MiniZinc, the registration and a trial solve",
    "--include-dir": "Print the folder of the portable includes",
    "--version": "Print the version",
    "--help": "Print this help",
}
FALLBACK = {"--fallback": ("fallback", "bool", "With --register: other solvers get our includes")}
# Left out of the help and of the MiniZinc configuration; see docs/testing.md.
HIDDEN_FLAGS = {"--witness": ("witness", "string", "Stop if a step excludes this solution")}
LISTED_FLAGS = STANDARD_FLAGS | EXTRA_FLAGS | FALLBACK
FLAGS = LISTED_FLAGS | HIDDEN_FLAGS
MAX_WORKERS = 256


def parse(arguments: list[str]) -> Options:
    options = Options()
    rest = arguments[::-1]
    while rest:
        word = rest.pop()
        flag, has_value, value = word.partition("=")
        if word in COMMANDS or word == "-h":
            options.command = "help" if word == "-h" else word[2:]
        elif word == "-" or not word.startswith("-"):
            if options.path:
                raise InputError(f"expected one FlatZinc file, got {options.path} and {word}")
            options.path = word
        elif flag not in FLAGS:
            raise InputError(f"unknown option {flag}; see --help")
        elif FLAGS[flag][1] in ("bool", "off"):
            if has_value:
                raise InputError(f"{flag} takes no value")
            setattr(options, FLAGS[flag][0], FLAGS[flag][1] == "bool")
        elif has_value or rest:
            setattr(options, FLAGS[flag][0], convert(flag, value if has_value else rest.pop()))
            options.all_solutions |= flag == "-n" and options.solution_limit == 0
        else:
            raise InputError(f"{flag} needs a value")
    if options.fallback and options.command != "register":
        raise InputError("--fallback goes with --register")
    if options.workers > MAX_WORKERS:
        raise InputError(f"-p takes at most {MAX_WORKERS}")
    if options.draw and not options.draw.lower().endswith((".svg", ".dot")):
        raise InputError(f"--draw takes a file name ending in .svg or .dot, not {options.draw!r}")
    return options


def convert(flag: str, text: str) -> str | int | float:
    kind, *choices = FLAGS[flag][1].split(":")
    if kind == "opt" and text not in choices:
        raise InputError(f"{flag} takes one of {', '.join(choices)}, not {text!r}")
    if kind in ("opt", "string"):
        return text
    try:
        number = int(text) if kind == "int" else float(text)
    except ValueError:
        number = float("nan")
    if flag == "-r" and number == number:
        return number % 2**62
    if flag == "-t" and number < 0:  # MiniZinc sends what compiling has left of the limit
        return 1
    if not 0 <= number < 2**62 or (flag == "--restart-base" and number == 0):
        wanted = "a whole number that is not negative" if kind == "int" else "a positive number"
        raise InputError(f"{flag} takes {wanted}, not {text!r}")
    return number


def help_text() -> str:
    rows = {}
    for flag, (attribute, kind, description) in LISTED_FLAGS.items():
        value = {"int": " N", "float": " X", "string": " FILE"}.get(kind, "")
        value = " ADDRESS" if attribute == "cluster" else value
        if kind.startswith("opt"):
            value = " " + "|".join(kind.split(":")[1:])
        if kind == "float" or kind.startswith("opt"):
            description += f" (default: {getattr(Options, attribute)})"
        rows[flag + value] = description
    lines = [
        f"  {usage:22}{description}" if len(usage) < 22 else f"  {usage}\n{'':24}{description}"
        for usage, description in (rows | COMMANDS).items()
    ]
    usage = "Usage: fzn-tree [options] FILE\n\nSolve a FlatZinc file; - is standard input.\n"
    return "\n".join([usage, *lines])
