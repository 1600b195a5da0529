"""The report of `--why`, as comment lines, which MiniZinc and its IDE pass on."""

import gc
import re
from collections import Counter
from collections.abc import Callable, Iterable

from fzn_tree.flatzinc import protocol
from fzn_tree.flatzinc.phrases import Phrases, within
from fzn_tree.flatzinc.progress import counted
from fzn_tree.solve.clash.inquiry import Clash, Inquiry
from fzn_tree.solve.clash.sources import Source, instance
from fzn_tree.solve.pipeline import Pipeline

MOST_SO_FAR = 100  # constraints that are listed of a set that is still shrinking
MOST_PIECES = 10  # of one constraint
MOST_DOMAINS = 40
MOST_SHARERS = 5
LONGEST_PHRASE = 300
WORK_PER_PROPAGATION = 10
FOLDING = "MiniZinc may have narrowed by simple constraints such as x <= 5"


def explain(pipeline: Pipeline, status: str, say: Callable[[str], None]) -> None:
    """Keep the best report and then the status with the protocol, which prints them at the end."""
    model, options = pipeline.model, pipeline.options

    def hold(lines: Iterable[str]) -> None:
        protocol.hold_verdict((comments(lines) + status).encode())

    if pipeline.problem.plan.on_restart:
        hold(["--why cannot explain a model that uses on_restart."])
        return
    say("there is no solution; looking for why (stop at any time for the smallest clash so far)")
    # Workers report their counters, and not their work.
    propagations = pipeline.driver.engine.counters["propagations"]
    inquiry = Inquiry(
        model, options, max(pipeline.driver.work, WORK_PER_PROPAGATION * propagations)
    )
    inquiry.options.recognises_by_hand = "graphsByHand" in pipeline.problem.statistics
    report = Report(inquiry)
    gc.freeze()  # the trials collect their garbage, and need not look through the model for it
    size = None
    for clash in inquiry.steps():
        hold(report.lines(clash))
        if options.verbose and len(clash.groups) != size:
            size = len(clash.groups)
            say(f"{protocol.elapsed():7.2f} s  a clash of {counted(size, 'constraint')}")


def comments(lines: Iterable[str]) -> str:
    """Whatever a name holds, it stays within its line, and that line is a plain comment."""
    return "".join(f"% {line if line.isprintable() else escaped(line)}\n" for line in lines)


def escaped(text: str) -> str:
    return "".join(c if c.isprintable() else c.encode("unicode_escape").decode() for c in text)


class Report:
    def __init__(self, inquiry: Inquiry) -> None:
        self.inquiry = inquiry
        self.phrases = Phrases(inquiry.parts)
        self.written: dict[int, str] = {}  # by piece
        files = {source.file for source in inquiry.sources}
        self.namesakes = Counter(map(base_name, files))

    def lines(self, clash: Clash) -> list[str]:
        is_final = clash.is_minimal or clash.domains is not None
        groups = list(clash.groups.items())
        shown = sorted(groups if is_final else groups[:MOST_SO_FAR], key=lambda g: position(g[0]))
        lines = [heading(clash)]
        for source, pieces in shown:
            lines += self.group(source, pieces, clash)
        if len(groups) > len(shown):
            lines.append(f"  and {len(groups) - len(shown):,} more")
        lines += domain_lines(clash)
        if is_final:
            lines += self.notes(clash)
        return lines

    def title(self, source: Source) -> str:
        file = base_name(source.file)
        place = f"{source.file if self.namesakes[file] > 1 else file}:{source.line}"
        if source.name:
            return f'"{source.name}" at {place}' if source.file else f'"{source.name}"'
        return place if source.file else ""

    def group(self, source: Source, pieces: list[int], clash: Clash) -> list[str]:
        title = self.title(source)
        lines, indent = ([f"  {title}"], "    ") if title else ([], "  ")
        for piece in pieces[:MOST_PIECES]:
            lines.append(indent + self.piece(piece, source))
            lines += [f"{indent}  cut: {cut}" for cut in clash.cuts.get(piece, ())]
        if len(pieces) > MOST_PIECES:
            lines.append(f"{indent}and {counted(len(pieces) - MOST_PIECES, 'more part')}")
            later = [cut for piece in pieces[MOST_PIECES:] for cut in clash.cuts.get(piece, ())]
            lines += [f"{indent}  cut: {cut}" for cut in later]
        return lines

    def piece(self, piece: int, source: Source) -> str:
        if piece not in self.written:
            parts = self.inquiry.parts
            phrase = self.phrases.piece(piece)
            if len(phrase) > LONGEST_PHRASE:
                phrase = f"{phrase[: LONGEST_PHRASE - 50]} ... {phrase[-45:]}"
            label = instance(parts.model, parts.origin(piece), source)
            self.written[piece] = f"{label}: {phrase}" if label else phrase
        return self.written[piece]

    def notes(self, clash: Clash) -> list[str]:
        parts, sources = self.inquiry.parts, self.inquiry.sources
        cone = parts.cone(clash.pieces())
        used = dict.fromkeys(sources[parts.definers[v]] for v in cone if v in parts.ranks)
        titles = [self.title(source) for source in used if source not in clash.groups]
        notes = []
        if titles := list(filter(None, titles)):
            more = f" and {len(titles) - MOST_SHARERS} more" * (len(titles) > MOST_SHARERS)
            listing = ", ".join(titles[:MOST_SHARERS]) + more
            notes.append(f"The clash uses values that are defined in {listing}.")
        if clash.groups and not cone:
            notes.append("No variable is left in it: MiniZinc's compiler had fixed them all.")
        if any(not self.title(source) for source in clash.groups) and set(self.namesakes) == {""}:
            notes.append(
                'To see where a constraint is, name it (:: "name"), or give MiniZinc --keep-paths.'
            )
        return notes


def base_name(file: str) -> str:
    return re.split(r"/|\\\\", file)[-1]


def position(source: Source) -> tuple[str, int, int]:
    return source.file, source.line, source.column


def heading(clash: Clash) -> str:
    count = len(clash.groups)
    if count == 0:
        return "The model has no solution even without its constraints."
    subject = "This constraint cannot hold" if count == 1 else f"These {count:,} constraints clash"
    if not clash.is_minimal:
        return f"{subject}. It is the smallest set found so far, and may not be minimal:"
    return f"{subject}:" if count == 1 else f"{subject}, and each is needed for that:"


def domain_lines(clash: Clash) -> list[str]:
    if clash.domains is None:
        return [f"That is within the domains, which {FOLDING}."]
    lines = [
        f"  {within(name, kind, domain)}" if domain else f"  those of the elements of {name}"
        for name, kind, domain in clash.domains[:MOST_DOMAINS]
    ]
    if len(clash.domains) > MOST_DOMAINS:
        lines.append(f"  and {len(clash.domains) - MOST_DOMAINS:,} more")
    return [f"That is within these domains, which {FOLDING}:", *lines] if lines else []
