"""Which files make up a piece of code, found without importing it.

Their hash tells the kernel cache, and the harness's store of runs, when what they hold is out of date.
"""

from __future__ import annotations

import ast
import hashlib
import re
import sys
from collections.abc import Iterable, Iterator, Sequence
from functools import lru_cache
from importlib.machinery import ModuleSpec, PathFinder
from importlib.util import find_spec, resolve_name
from pathlib import Path

OWN_PACKAGES = ("coium", "baselines", "experiments")

_LIBRARY_FOLDERS = {"site-packages", "dist-packages"}
_LIBRARIES = ("numba", "numpy", "llvmlite", "pandas", "matplotlib", "scipy")  # wherever they lie
_IMPORT_BY_NAME = re.compile(rb"import[_]module")  # spelled so that this file does not match
_PARAGRAPH = re.compile(rb"\n\r?\n(?=\S)")


def source_files(target: str, folders: Sequence[str] = ()) -> list[Path]:
    """The target's file and those that it imports, directly or not; empty if there is no such module.

    Installed libraries are left out, except the target's own. A name that a package only passes on, such as
    `coium.Patterns`, leads to the `__init__` and the name's own file, not to the whole package.
    """
    target = target.replace(":", ".")
    return _follow([target], target.partition(".")[0], folders)


def imported_files(file: Path, package: str) -> list[Path]:
    """The same, starting from a file of `package` (empty for a script)."""
    top = package.partition(".")[0]
    imports = _imports(file.read_bytes(), package, top in OWN_PACKAGES)
    return list(dict.fromkeys([file, *_follow([origin for _, origin in imports], top, ())]))


def content_hash(files: Iterable[Path]) -> str:
    """The same wherever the files lie, and whichever line ends they were checked out with."""
    digest = hashlib.sha256()
    for file in files:
        content = file.read_bytes()
        digest.update(
            hashlib.sha256(content.replace(b"\r\n", b"\n") if file.suffix == ".py" else content).digest()
        )
    return digest.hexdigest()


def _follow(names: list[str], home: str, folders: Sequence[str]) -> list[Path]:
    """The files behind dotted names. `home` is the one library that counts as part of the code."""
    files: dict[Path, None] = {}
    seen: set[tuple[str, str | None]] = set()
    for name in names:
        spec, attribute = _locate(name, folders)
        if spec is None or not spec.origin or not spec.has_location:
            continue
        wanted = attribute if spec.submodule_search_locations else None  # of a plain module, all counts
        if (spec.name, wanted) in seen:
            continue
        seen.add((spec.name, wanted))
        path, top = Path(spec.origin), name.partition(".")[0]
        if top not in (*OWN_PACKAGES, home) and _is_library(path):
            continue
        files[path] = None
        # A user's packages may compute or patch things in their __init__; the project's only pass names on.
        if top not in OWN_PACKAGES and spec.parent:
            above = (folder / "__init__.py" for folder in path.parents[: spec.name.count(".") + 1])
            files |= dict.fromkeys(filter(Path.is_file, above))
        imports = _imports(path.read_bytes(), spec.parent or "", top in OWN_PACKAGES)
        passed_on = [origin for alias, origin in imports if alias == wanted and origin != name]
        names += passed_on or [origin for _, origin in imports]
    return list(files)


def _locate(name: str, folders: Sequence[str]) -> tuple[ModuleSpec | None, str | None]:
    """The longest leading part of a dotted name that is a module, and the part after it."""
    first, *rest = name.split(".")
    if not first.isidentifier() or first in sys.stdlib_module_names or first in ("__main__", *_LIBRARIES):
        return None, None
    spec = _loaded(first) or find_spec(first) or PathFinder.find_spec(first, list(folders))
    for part in rest:
        if spec is None or spec.submodule_search_locations is None:
            return spec, part
        inner = _loaded(f"{spec.name}.{part}")
        if inner is None:
            # By its last name alone: the full name would need its parent to be imported.
            if (inner := PathFinder.find_spec(part, list(spec.submodule_search_locations))) is None:
                return spec, part
            inner.name = f"{spec.name}.{part}"
        spec = inner
    return spec, None


def _loaded(module: str) -> ModuleSpec | None:
    return getattr(sys.modules.get(module), "__spec__", None)


def _is_library(path: Path) -> bool:
    """By the folder's name, since clusters and .pth files bring in libraries of other environments."""
    return not _LIBRARY_FOLDERS.isdisjoint(path.parts)


@lru_cache(maxsize=1024)
def _imports(source: bytes, package: str, own: bool) -> list[tuple[str, str]]:
    """Each name that a file imports, with the dotted name that it comes from."""
    # In a file that imports by name, any text may be a module's name; the others are not found.
    by_text = bool(_IMPORT_BY_NAME.search(source))
    imports = []
    for node in _nodes(_parse(source, whole=by_text), own):
        if isinstance(node, ast.Import):
            imports += [(alias.asname or alias.name, alias.name) for alias in node.names]
        elif isinstance(node, ast.ImportFrom) and node.level <= len(package.split(".")) * bool(package):
            module = resolve_name("." * node.level + (node.module or ""), package)
            imports += [(alias.asname or alias.name, f"{module}.{alias.name}") for alias in node.names]
        elif by_text and isinstance(node, ast.Constant) and isinstance(node.value, str):
            imports.append(("", node.value))
    return imports


def _parse(source: bytes, whole: bool) -> ast.Module:
    """Unless `whole`, stop at the first blank line after all imports: every start of coium pays for this."""
    cut = None if whole else _PARAGRAPH.search(source, max(source.rfind(b"import"), 0))
    try:
        return ast.parse(source[: cut.start()] if cut else source)
    except (SyntaxError, ValueError):  # a cut inside a string; or compiled or broken, as importing will say
        return _parse(source, whole=True) if cut else ast.Module([], [])


def _nodes(node: ast.AST, own: bool) -> Iterator[ast.AST]:
    """The project imports within a function only to display or write results, which no run or kernel does."""
    yield node
    if not isinstance(node, ast.Import | ast.ImportFrom) and not (own and isinstance(node, ast.FunctionDef)):
        for child in ast.iter_child_nodes(node):
            yield from _nodes(child, own)
