"""Which files make up an algorithm, found without importing it."""

from __future__ import annotations

import ast
import hashlib
import sys
from collections.abc import Iterable, Iterator, Sequence
from functools import lru_cache
from importlib.machinery import ModuleSpec, PathFinder
from importlib.util import find_spec, resolve_name
from pathlib import Path

OWN_PACKAGES = ("coium", "baselines", "experiments")

_LIBRARY_FOLDERS = {"site-packages", "dist-packages"}
_DEPENDENCIES = ("numba", "numpy", "llvmlite", "pandas", "matplotlib", "scipy")  # wherever they lie


def source_files(target: str, folders: Sequence[str]) -> list[Path]:
    """The target's file and those that it imports, directly or not; empty if there is no such module.

    Installed libraries are left out, except the target's own. A name that a package only passes on, as in
    `from coium import Patterns`, leads to the file that defines it and not to the rest of the package.
    """
    target = target.replace(":", ".")
    wanted, seen = [target], {target}
    files: dict[Path, None] = {}
    for name in wanted:
        spec, attribute = _locate(name, folders)
        if spec is None or not spec.origin or not spec.has_location:
            continue
        path, package = Path(spec.origin), name.partition(".")[0]
        if package not in (*OWN_PACKAGES, target.partition(".")[0]) and _is_library(path):
            continue
        imports = _imports(path.read_bytes(), spec.parent or "", package in OWN_PACKAGES)
        passed_on = [origin for alias, origin in imports if alias == attribute and origin != name]
        if passed_on and spec.submodule_search_locations:
            found = passed_on
        else:
            found = [origin for _, origin in imports]
        # A user's packages may compute or patch things in their __init__; the project's only pass names on.
        if package not in OWN_PACKAGES:
            above = (folder / "__init__.py" for folder in path.parents[: spec.name.count(".") + 1])
            files |= dict.fromkeys([path, *(filter(Path.is_file, above) if spec.parent else ())])
        elif found is not passed_on:
            files[path] = None
        wanted += [origin for origin in dict.fromkeys(found) if origin not in seen]
        seen.update(found)
    return list(files)


def content_hash(files: Iterable[Path]) -> str:
    """The same wherever the files lie, and whichever line ends they were checked out with."""
    digest = hashlib.sha256()
    for file in files:
        content = file.read_bytes()
        digest.update(
            hashlib.sha256(content.replace(b"\r\n", b"\n") if file.suffix == ".py" else content).digest()
        )
    return digest.hexdigest()


def _locate(name: str, folders: Sequence[str]) -> tuple[ModuleSpec | None, str | None]:
    """The longest leading part of a dotted name that is a module, and the part after it."""
    first, *rest = name.split(".")
    if not first.isidentifier() or first in sys.stdlib_module_names or first in ("__main__", *_DEPENDENCIES):
        return None, None
    spec = find_spec(first) or PathFinder.find_spec(first, list(folders))
    for part in rest:
        if spec is None or spec.submodule_search_locations is None:
            return spec, part
        # By its last name alone: the full name would need its parent to be imported.
        if (inner := PathFinder.find_spec(part, list(spec.submodule_search_locations))) is None:
            return spec, part
        inner.name = f"{spec.name}.{part}"
        spec = inner
    return spec, None


def _is_library(path: Path) -> bool:
    """By the folder's name, since clusters and .pth files bring in libraries of other environments."""
    return not _LIBRARY_FOLDERS.isdisjoint(path.parts)


@lru_cache(maxsize=1024)
def _imports(source: bytes, package: str, own: bool) -> list[tuple[str, str]]:
    """Each name that a file imports, with the dotted name that it comes from."""
    try:
        tree = ast.parse(source)
    except (SyntaxError, ValueError):  # compiled, or broken: importing it will say which
        return []
    imports = []
    for node in _nodes(tree, own):
        if isinstance(node, ast.Import):
            imports += [(alias.asname or alias.name, alias.name) for alias in node.names]
        elif isinstance(node, ast.ImportFrom) and node.level <= len(package.split(".")) * bool(package):
            module = resolve_name("." * node.level + (node.module or ""), package)
            imports += [(alias.asname or alias.name, f"{module}.{alias.name}") for alias in node.names]
        elif b"import_module" in source and isinstance(node, ast.Constant) and isinstance(node.value, str):
            imports.append(("", node.value))  # any text may be a module's name; the others are not found
    return imports


def _nodes(node: ast.AST, own: bool) -> Iterator[ast.AST]:
    """The project imports within a function only to display or write results, which no run does."""
    yield node
    if not (own and isinstance(node, ast.FunctionDef)):
        for child in ast.iter_child_nodes(node):
            yield from _nodes(child, own)
