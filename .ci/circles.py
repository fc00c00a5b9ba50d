#!/usr/bin/env python3
"""Fails if modules of one crate import each other in a circle. Arguments: the crates' root files.

A name counts as imported from the file that defines it, whatever re-exports it. Circles are looked for among the
files, and among the children of each module, where a child stands for all that is below it.
"""

import re
import sys
from collections import defaultdict
from collections.abc import Iterable, Iterator
from itertools import pairwise
from pathlib import Path

# The names from a crate's root down to a module. The root is ().
Module = tuple[str, ...]
# A path of Rust, split at its `::`.
Words = list[str]
# For each module, those from which it imports.
Graph = defaultdict[Module, set[Module]]

NO_CODE = re.compile(r"""//[^\n]*|/\*.*?\*/|\br(\#*)".*?"\1|"(?:\\.|[^"\\])*"|'(?:\\.|[^'\\])\'""", re.S)
ITEM = re.compile(r"\b(?:struct|enum|trait|type|fn|const|static) (?!fn )(\w+)")
USE = re.compile(r"\buse\s+([\w:{][^;]*);")
TESTS = re.compile(r"^#\[cfg\(test\)\]\s*(pub\S* )?mod \w+(;| \{.*?^\})", re.S | re.M)
INLINE = re.compile(r"^(?:pub\S* )?mod (\w+) \{(.*?)^\}", re.S | re.M)
VISIBILITY = re.compile(r"pub\(in [\w:]+\)")


def paths_of(tree: str) -> Iterator[tuple[str, Words]]:
    """The (name, path) pairs of what follows a `use`."""
    outer: list[Words] = [[]]
    path: Words = []
    for word in re.findall(r"as\s+\w+|\w+|[*{},]", tree) + [","]:
        if word == "{":
            outer.append(outer[-1] + path)
            path = []
        elif word in ",}":
            if path:
                alias = path.pop().split()[1] if " " in path[-1] else None
                whole = outer[-1] + path
                whole = whole[:-1] if whole[-1] == "self" else whole
                yield alias or whole[-1], whole
            path = []
            if word == "}":
                outer.pop()
        else:
            path.append(word)


class Crate:
    """For each module: what it imports by name, all paths that it writes, its `use x::*`, and what it defines."""

    def __init__(self, root: Path) -> None:
        self.imports: dict[Module, dict[str, Words]] = {}
        self.paths: dict[Module, list[Words]] = {}
        self.globs: dict[Module, list[Words]] = {}
        self.items: dict[Module, set[str]] = {}
        self.read((), root.read_text(), root.parent)

    def read(self, module: Module, text: str, folder: Path) -> None:
        code = TESTS.sub("", VISIBILITY.sub("pub", NO_CODE.sub(" ", text)))
        for child, body in INLINE.findall(code):
            self.read(module + (child,), body, folder / child)
        code = INLINE.sub("", code)
        used = [pair for tree in USE.findall(code) for pair in paths_of(tree)]
        written = [path.split("::") for path in re.findall(r"\b\w+(?:::\w+)+", USE.sub("", code))]
        self.imports[module] = {name: path for name, path in used if name != "*"}
        self.globs[module] = [path[:-1] for name, path in used if name == "*"]
        self.items[module] = set(ITEM.findall(code))
        self.paths[module] = [path for _, path in used] + written
        for child in re.findall(r"\bmod (\w+);", code):
            file = next(it for it in [folder / f"{child}.rs", folder / child / "mod.rs"] if it.exists())
            self.read(module + (child,), file.read_text(), folder / child)

    def resolve(self, module: Module, path: Words, depth: int = 0) -> tuple[Module | None, bool]:
        """The module that defines what `path` names, and whether that is the module itself. None is another crate."""
        for index, word in enumerate(path):
            if word in ("crate", "super", "self"):
                module = {"crate": (), "super": module[:-1], "self": module}[word]
            elif module + (word,) in self.paths:
                module += (word,)
            elif word in self.imports[module] and depth < 20:
                source, is_module = self.resolve(module, self.imports[module][word], depth + 1)
                if source is None or not is_module:
                    return source, False
                module = source
            elif index == 0:
                return None, False
            elif word in self.items[module] or word == "*" or depth >= 20:
                return module, False
            else:
                # It comes through a `use x::*`, or from a macro.
                found = (self.resolve(module, glob + [word], depth + 4)[0] for glob in self.globs[module])
                return next((it for it in found if it is not None and word in self.items.get(it, ())), module), False
        return module, True

    def circles(self) -> Iterable[list[Module]]:
        files: Graph = defaultdict(set)
        children: Graph = defaultdict(set)
        for module, paths in self.paths.items():
            for other in {self.resolve(module, path)[0] for path in paths}:
                if other is None or other == module:
                    continue
                files[module].add(other)
                fork = next((i + 1 for i, (a, b) in enumerate(zip(module, other, strict=False)) if a != b), None)
                if fork:
                    children[module[:fork]].add(other[:fork])
        found: dict[frozenset[Module], list[Module]] = {}
        for graph in files, children:
            while circle := shortest_circle(graph):
                found.setdefault(frozenset(circle), circle)
                for module, other in pairwise(circle):
                    graph[module].remove(other)
        return found.values()


def shortest_circle(graph: Graph) -> list[Module] | None:
    """Breadth-first search from all modules at once. The circle ends with its first module."""
    ways = {(start, start): [start] for start in sorted(graph)}
    queue = list(ways.values())
    for way in queue:
        for step in sorted(graph.get(way[-1], ())):
            if step == way[0]:
                return way + [step]
            if (way[0], step) not in ways:
                ways[way[0], step] = way + [step]
                queue.append(way + [step])
    return None


circles = [(root, circle) for root in sys.argv[1:] for circle in Crate(Path(root)).circles()]
for root, circle in circles:
    print(f"{root}: " + " -> ".join("::".join(module) or "crate" for module in circle))
sys.exit(1 if circles else 0)
