"""The examples in the README and docs/ are run, and their excerpts and tables match the code."""

import doctest
import re
import shlex

import pytest

import fzn_tree
from fzn_tree.options import COMMANDS, LISTED_FLAGS
from tests.commands import ROOT, SOLVER, run
from tests.harness.strategies import strategy_names

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def blocks(language):
    return [
        pytest.param(text, id=f"{page.stem}-{number}")
        for page in PAGES
        for number, text in enumerate(re.findall(rf"(?s)```{language}\n(.*?)```", page.read_text()))
    ]


@pytest.mark.parametrize("model", blocks("minizinc"))
def test_models_print_what_their_comment_says(minizinc, model):
    expected = re.findall(r"(?m)^% prints: (.*)$", model)
    assert expected
    output = minizinc(model)
    assert all(line in output for line in expected), output


@pytest.mark.parametrize("session", blocks("pycon"))
def test_python_sessions(needs_minizinc, session):
    test = doctest.DocTestParser().get_doctest(session, {}, "docs", None, 0)
    assert doctest.DocTestRunner(optionflags=doctest.NORMALIZE_WHITESPACE).run(test).failed == 0


@pytest.mark.parametrize("session", blocks("console"))
def test_shell_sessions(minizinc, session):
    """The lines shown must all be printed; `...` stands for others."""
    for command, *shown in (part.splitlines() for part in re.split(r"(?m)^\$ ", session)[1:]):
        done = run(
            "sh", "-c", re.sub(r"(?<!solver )fzn-tree", shlex.join(SOLVER), command), cwd=ROOT
        )
        printed = (done.stdout + done.stderr).splitlines()
        assert shown
        assert [line for line in shown if line != "..." and line not in printed] == []


@pytest.mark.parametrize("excerpt", blocks("python"))
def test_excerpts_are_in_the_file_that_they_name(excerpt):
    heading, *lines = excerpt.splitlines()
    source = (ROOT / heading.removeprefix("# ")).read_text()
    assert [line for line in lines if line.strip() != "..." and line not in source] == []


def test_the_public_surface_is_listed():
    assert [
        f
        for f in LISTED_FLAGS | COMMANDS
        if f"`{f}" not in (ROOT / "docs/command-line.md").read_text()
    ] == []
    assert [
        n for n in fzn_tree.__all__ if f"`{n}" not in (ROOT / "docs/python.md").read_text()
    ] == []


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.stem)
def test_links_lead_to_files(page):
    targets = re.findall(r"\]\((?!https?:)([^)#]+)", page.read_text())
    assert [target for target in targets if not (page.parent / target).exists()] == []


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.stem)
def test_links_lead_to_headings(page):
    for target, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#([^)]+)", page.read_text()):
        headings = re.findall(r"(?m)^#+ (.*)", (page.parent / (target or page.name)).read_text())
        assert anchor in [re.sub(r"[^\w -]", "", h.lower()).replace(" ", "-") for h in headings]


@pytest.mark.parametrize("name", ["architecture", "command-line"])
def test_every_strategy_is_listed(name):
    text = (ROOT / f"docs/{name}.md").read_text()
    assert [own for own in strategy_names() if f"`{own}`" not in text] == []
