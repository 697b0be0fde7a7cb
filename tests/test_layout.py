"""The package's layout shows its design."""

import ast
import graphlib
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
import stressraiser as sr
from stressraiser._shapes import NAMED

PACKAGE = Path(sr.__file__).parent
# Each may import those before it.
LAYERS = [
    "_core", "_base", "simd", "_tables", "_fitting", "_outline", "_shapes", "_solver", "_formulas",
    "published", "fem", "corner", "crack", "fatigue", "reliability", "growth", "_verdict", "shaft", "_plots",
    "_cli",
]  # fmt: skip
MODULES = {path.relative_to(PACKAGE).with_suffix("").parts: path for path in PACKAGE.glob("*/**/*.py")}


def imports(module, with_types=True):
    """The modules of the package that it imports, inside functions too."""
    tree = ast.parse(MODULES[module].read_text("utf-8"))
    if not with_types:
        tree.body = [n for n in tree.body if not (isinstance(n, ast.If) and ast.unparse(n.test) == "TYPE_CHECKING")]
    for node in ast.walk(tree):
        if isinstance(node, ast.Import | ast.ImportFrom) and not getattr(node, "level", 0):
            assert "stressraiser" not in ast.unparse(node)
        elif isinstance(node, ast.ImportFrom):
            start = (*module[: -node.level], *filter(None, (node.module or "").split(".")))
            for target in ((*start, alias.name) for alias in node.names):
                if target != ("__version__",):
                    yield next((own for own in (target, start) if own in MODULES), (target[0], "__init__"))


def test_the_top_holds_packages_and_no_loose_files():
    assert {path.name for path in PACKAGE.glob("*.py")} == {"__init__.py", "__main__.py"}
    assert {package for package, *_ in MODULES} == set(LAYERS[1:])


def test_imports_point_one_way():
    for module in MODULES:
        for package, *_ in imports(module):
            assert LAYERS.index(package) <= LAYERS.index(module[0]), f"{module} imports {package}"
            if module[0] in ("_tables", "_fitting"):
                assert package in ("_core", "_base", module[0]), f"{module} must know no mechanics"
    graph = {module: set(imports(module, with_types=False)) for module in MODULES}
    graphlib.TopologicalSorter(graph).prepare()  # raises on a circle


def test_no_import_by_a_string_goes_round_that():
    by_string = {
        module for module, path in MODULES.items() if re.search(r"import_module|__import__", path.read_text("utf-8"))
    }
    # Other people's packages, the modules that old pickles name, and the files of the shapes.
    assert by_string == {("_base", "extras"), ("_base", "names"), ("_shapes", "__init__")}


@pytest.mark.parametrize("kind", [kind for kind in NAMED.values() if not kind._is_standard], ids=lambda k: k.__name__)
def test_a_shape_is_named_in_its_own_file_alone(kind):
    pattern = rf"\b{kind.__name__}\b" + f"|{kind._name}" * ("-" in kind._name)  # a single word is the field's too
    assert [path.stem for path in MODULES.values() if re.search(pattern, path.read_text("utf-8"))] == [
        kind._name.replace("-", "_")
    ]


def test_one_new_file_makes_a_shape_for_the_library_and_the_command_line(tmp_path):
    shutil.copytree(PACKAGE, tmp_path / "stressraiser")
    source = (PACKAGE / "_shapes" / "holed_plate.py").read_text("utf-8")
    source = (
        re.sub(r"\bhole\b", "port", source).replace("HoledPlate", "PortedPlate").replace('"hole diameter"', '"vent"')
    )
    (tmp_path / "stressraiser" / "_shapes" / "ported_plate.py").write_text(source, "utf-8")
    arguments = ["kt", "--shape", "ported-plate", "--load", "tension", "--width", "2", "--port", "1"]
    code = f"import stressraiser as sr, stressraiser._cli as c; sr.PortedPlate(2, 1); c.main({arguments})"
    printed = subprocess.check_output([sys.executable, "-c", code], cwd=tmp_path, text=True)
    assert float(printed.split()[-1]) == pytest.approx(4.348 / 2, abs=1e-3)  # Howland
