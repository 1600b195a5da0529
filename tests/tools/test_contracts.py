import pytest

pytest.importorskip("importlinter", reason="needs import-linter, from the lint extra")

from grimp import ImportGraph

from tools.contracts import add_cimports, find_cycle


def test_a_cycle_through_cimports_is_found(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "demo").mkdir()
    (tmp_path / "demo/a.py").write_text("from cython.cimports.demo.b import B\n")
    (tmp_path / "demo/b.pxd").write_text("from demo.c cimport C\n")
    graph = ImportGraph()
    graph.add_module("demo")
    add_cimports(graph)
    imports = {module: graph.find_modules_directly_imported_by(module) for module in graph.modules}
    assert find_cycle(imports) == []
    imports["demo.c"].add("demo.a")
    assert "demo.a demo.b demo.c" in " ".join(2 * find_cycle(imports)[1:])
