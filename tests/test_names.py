"""A type's name means one thing throughout ttdb, so that a search for it finds one definition."""

import ast
import re
from collections import defaultdict
from pathlib import Path

import ttdb

PACKAGE = Path(ttdb.__file__).parent


def type_names(source):
    """Classes at any depth, and the module's aliases: names in CapWords that are not type variables."""
    module = ast.parse(source)
    names = [node.name for node in ast.walk(module) if isinstance(node, ast.ClassDef)]
    for node in module.body:
        match node:
            case ast.Assign(value=ast.Call(func=ast.Name("TypeVar" | "ParamSpec"))):
                pass
            case ast.Assign(targets=[ast.Name(name)]) | ast.AnnAssign(target=ast.Name(name)):
                if re.fullmatch(r"_*[A-Z]\w*[a-z]\w*", name):
                    names.append(name)
    return [name.lstrip("_") for name in names]


def test_classes_and_aliases_are_types_but_constants_and_type_variables_are_not():
    source = "class _A:\n class B: ...\nRow = list\n_Id: TypeAlias = int\nMOST = 1\nKey = TypeVar('Key')"
    assert type_names(source) == ["A", "B", "Row", "Id"]


def test_no_type_name_is_defined_twice():
    modules = defaultdict(list)
    for file in sorted(PACKAGE.rglob("*.py")):
        for name in type_names(file.read_text(encoding="utf-8")):
            modules[name].append(file.relative_to(PACKAGE).as_posix())
    assert {name: files for name, files in modules.items() if len(files) > 1} == {}
