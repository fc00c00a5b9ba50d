#!/usr/bin/env python3
"""Fails if modules of one crate import each other in a circle. Arguments: the crates' root files.

A name counts as imported from the file that defines it, whatever re-exports it. Circles are looked for among the
files, and among the children of each module, where a child stands for all that is below it.
"""

import re
import sys
from collections import defaultdict
from pathlib import Path

NO_CODE = re.compile(r'''//[^\n]*|/\*.*?\*/|\br(\#*)".*?"\1|"(?:\\.|[^"\\])*"|'(?:\\.|[^'\\])\'''', re.S)
ITEM = re.compile(r"\b(?:struct|enum|trait|type|fn|const|static) (?!fn )(\w+)")
USE = re.compile(r"\buse\s+([\w:{][^;]*);")
TESTS = re.compile(r"^#\[cfg\(test\)\]\s*(pub\S* )?mod \w+(;| \{.*?^\})", re.S | re.M)
INLINE = re.compile(r"^(?:pub\S* )?mod (\w+) \{(.*?)^\}", re.S | re.M)
VISIBILITY = re.compile(r"pub\(in [\w:]+\)")


def paths_of(tree):
    """The (name, path) pairs of what follows a `use`."""
    outer, path = [[]], []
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
    def __init__(self, root):
        self.imports, self.paths, self.globs, self.items = {}, {}, {}, {}
        self.read((), root.read_text(), root.parent)

    def read(self, module, text, folder):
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

    def resolve(self, module, path, depth=0):
        """The module that defines what `path` names, and whether that is the module itself."""
        for index, word in enumerate(path):
            if word in ("crate", "super", "self"):
                module = {"crate": (), "super": module[:-1], "self": module}[word]
            elif module + (word,) in self.paths:
                module += (word,)
            elif word in self.imports[module] and depth < 20:
                module, is_module = self.resolve(module, self.imports[module][word], depth + 1)
                if not is_module:
                    return module, False
            elif index == 0:
                return None, False
            elif word in self.items[module] or word == "*" or depth >= 20:
                return module, False
            else:
                # It comes through a `use x::*`, or from a macro.
                found = (self.resolve(module, glob + [word], depth + 4)[0] for glob in self.globs[module])
                return next((it for it in found if word in self.items.get(it, ())), module), False
        return module, True

    def circles(self):
        files, children = defaultdict(set), defaultdict(set)
        for module, paths in self.paths.items():
            for other in {self.resolve(module, path)[0] for path in paths} - {None, module}:
                files[module].add(other)
                fork = next((i + 1 for i, (a, b) in enumerate(zip(module, other)) if a != b), None)
                if fork:
                    children[module[:fork]].add(other[:fork])
        found = {}
        for graph in files, children:
            while circle := shortest_circle(graph):
                found.setdefault(frozenset(circle), circle)
                for module, other in zip(circle, circle[1:]):
                    graph[module].remove(other)
        return found.values()


def shortest_circle(graph):
    ways = {(start, start): [start] for start in sorted(graph)}
    queue = list(ways.values())
    for way in queue:
        for step in sorted(graph.get(way[-1], ())):
            if step == way[0]:
                return way + [step]
            if (way[0], step) not in ways:
                ways[way[0], step] = way + [step]
                queue.append(way + [step])


circles = [(root, circle) for root in sys.argv[1:] for circle in Crate(Path(root)).circles()]
for root, circle in circles:
    print(f"{root}: " + " -> ".join("::".join(module) or "crate" for module in circle))
sys.exit(1 if circles else 0)
