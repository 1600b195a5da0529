"""`--draw`: each solution's graphs as Graphviz source, sent to a helper that renders the last."""

import contextlib
import os
import shutil
import subprocess
import sys
from pathlib import Path

from fzn_tree.compile.graph_record import GraphRecord
from fzn_tree.errors import InputError
from fzn_tree.flatzinc import protocol
from fzn_tree.solve.problem import Problem

MOST_UNUSED_EDGES = 400  # a denser graph shows only its chosen edges
MOST_NODES_FOR_NEATO = 500
NODE = (
    'shape=circle style=filled fillcolor="#dbeafe" color="#1d4ed8" fontname=Helvetica margin=0.03'
)
ROOT = 'shape=doublecircle fillcolor="#fbbf24" color="#92400e"'
UNUSED_NODE = 'fillcolor=white color="#d1d5db" fontcolor="#9ca3af"'
EDGE = 'color="#1d4ed8" penwidth=2'
UNUSED_EDGE = 'color="#d1d5db" penwidth=1 arrowsize=0.6 len=1.8 weight=0.2'


class Picture:
    """The helper outlives a time limit or an interrupt, so the best solution is drawn even then."""

    def __init__(self, problem: Problem, path: str) -> None:
        self.graphs = [(record, record.possible_edges()) for record in problem.context.graphs]
        if not self.graphs:
            raise InputError("--draw needs a model with a tree, path, circuit or graph constraint")
        if Path(path).is_dir() or not os.access(Path(path).parent, os.W_OK):
            raise InputError(f"--draw cannot write to {path}")
        if path.lower().endswith(".svg") and not shutil.which("dot"):
            raise InputError(
                "--draw needs Graphviz (the `dot` command) for .svg; .dot needs nothing"
            )
        reading, self.pipe = os.pipe()
        command = [sys.executable, "-I", str(Path(__file__).with_name("render.py")), path]
        self.helper = subprocess.Popen(command, stdin=reading, stdout=2, start_new_session=True)
        os.close(reading)
        protocol.wait_at_exit(self.helper.pid, self.pipe)

    def snapshot(self) -> str:
        size = sum(len(record) for record, _ in self.graphs)
        layout = "neato" if size <= MOST_NODES_FOR_NEATO else "sfdp"
        lines = [f"layout={layout} overlap=false outputorder=edgesfirst"]
        lines += [f"node [{NODE}]", f"edge [{EDGE} len=0.9]"]
        for number, (record, edges) in enumerate(self.graphs):
            lines += statements(f"g{number}_", record, edges)
        return "digraph solution {\n" + "".join(f"  {line}\n" for line in lines) + "}\n"

    def update(self, source: str) -> None:
        data = source.encode() + b"\0"
        with contextlib.suppress(BrokenPipeError):
            while data:
                data = data[os.write(self.pipe, data) :]


def statements(prefix: str, record: GraphRecord, edges: list[tuple[int, int, int]]) -> list[str]:
    truth = record.b.truth
    roots = {node for node, lit in enumerate(record.roots) if truth(lit) > 0}
    unused = {node for node, lit in enumerate(record.nodes) if truth(lit) < 0}
    if record.successors:
        loops = {tail for tail, head, lit in edges if tail == head and truth(lit) > 0}
        (unused if record.trees is None else roots).update(loops)
        edges = [edge for edge in edges if edge[0] != edge[1]]
    lines = []
    for node in range(record.size):
        style = ROOT if node in roots else UNUSED_NODE if node in unused else ""
        lines.append(f'{prefix}{node} [label="{node + record.first}" {style}]')
    direction = "" if record.is_directed else "dir=none "
    for tail, head, lit in sorted(edges, key=lambda edge: truth(edge[2])):  # the chosen on top
        if truth(lit) > 0 or len(edges) <= MOST_UNUSED_EDGES:
            style = "" if truth(lit) > 0 else UNUSED_EDGE
            lines.append(f"{prefix}{tail} -> {prefix}{head} [{direction}{style}]")
    return lines
