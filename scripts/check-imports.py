#!/usr/bin/env python3
"""Fails if two Rust files under src/ import each other.

A name counts as imported from the file that defines it, through any re-exports. Re-exports themselves and test modules
do not count.
"""

import re
import sys
from collections.abc import Iterator
from pathlib import Path

Name = tuple[str, ...]

SOURCES = Path(sys.argv[1] if sys.argv[1:] else Path(__file__).parent.parent / "src")
USE = re.compile(r"^\s*(pub(?:\([^)]*\))? )?use ([^;]+);", re.MULTILINE)
PATH = re.compile(r"(?<![\w:.])\w+(?:::\w+)+")
COMMENT_OR_STRING = re.compile(r"""//[^\n]*|'\\?"'|r#".*?"#|"(?:\\.|[^"\\])*\"""", re.DOTALL)


def leaves(tree: str) -> Iterator[tuple[str, Name]]:
    """Each path of a `use`, with the name that it gets."""
    prefixes: list[Name] = [()]
    for text, mark in re.findall(r"([^{},]*)([{},]|$)", tree):
        written, _, alias = text.strip().partition(" as ")
        path = prefixes[-1] + tuple(
            part for part in written.split("::") if part and (part != "self" or not prefixes[-1])
        )
        if mark == "{":
            prefixes.append(path)
        elif written:
            yield alias or path[-1], path
        if mark == "}":
            prefixes.pop()


class Module:
    def __init__(self, file: Path) -> None:
        self.file = file
        self.name = tuple(
            part for part in file.relative_to(SOURCES).with_suffix("").parts if part not in ("mod", "lib")
        )
        code = COMMENT_OR_STRING.sub("", re.split(r"#\[cfg\(test\)\]\s*mod \w+ \{", file.read_text())[0])
        self.bound = {name: path for _, tree in USE.findall(code) for name, path in leaves(tree)}
        body = re.sub(r"\bmod \w+;|pub\(in [^)]*\)", "", USE.sub("", code))
        words = set(re.findall(r"\w+", body))
        self.used = [
            path for public, tree in USE.findall(code) for name, path in leaves(tree) if not public or name in words
        ]
        self.used += [tuple(path.split("::")) for path in PATH.findall(body)]


def home(path: Name, start: Name, modules: dict[Name, Module]) -> Name | None:
    """The module that defines what `path` names in the module `start`. None for another crate's."""
    here = start
    for index, part in enumerate(path):
        bound = modules[here].bound.get(part)
        if part in ("crate", "super", "self"):
            here = {"crate": (), "super": here[:-1], "self": here}[part]
        elif (*here, part) in modules:
            here = (*here, part)
        elif bound and bound[0] != part:
            return home(bound + path[index + 1 :], here, modules)
        else:
            return here if index else None
    return here


def main() -> int:
    modules = {module.name: module for module in map(Module, SOURCES.rglob("*.rs"))}
    imports = {name: {home(path, name, modules) for path in module.used} for name, module in modules.items()}
    pairs = sorted((a, b) for a in modules for b in imports[a] if b is not None and a < b and a in imports[b])
    for a, b in pairs:
        print(f"{modules[a].file.relative_to(SOURCES)} and {modules[b].file.relative_to(SOURCES)} import each other")
        for user, owner in [(a, b), (b, a)]:
            names = sorted({path[-1] for path in modules[user].used if home(path, user, modules) == owner})
            print(f"    {modules[user].file.name} uses {', '.join(names)}")
    return 1 if pairs else 0


if __name__ == "__main__":
    sys.exit(main())
