#!/usr/bin/env python3
"""Runs cargo-semver-checks on one crate's old and new interface, and fails if it finds a break.

The tool takes two things for breaks that are none. An item that is now hidden from the docs is shown to it as
visible, so that all its checks apply. It cannot follow a re-export from another crate, so for each item that it misses
this prints Rust that uses the item with its methods and auto traits. That must compile.
"""

import json
import re
import subprocess
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import Any

MAY_HAVE_MOVED = re.compile(r"(struct|enum|trait|function|module|pub_module_level_const|pub_static)_missing")
AUTO_TRAITS = {"Send", "Sync", "Unpin", "Copy", "Clone", "Default", "Eq", "Ord"}

old_file, new_file = map(Path, sys.argv[1:])
old, new = json.loads(old_file.read_text()), json.loads(new_file.read_text())
for item in new["index"].values():
    item["attrs"] = [it for it in item["attrs"] if "doc(hidden)" not in str(it)]
shown_file = new_file.with_suffix(".shown.json")
shown_file.write_text(json.dumps(new))

# Told that the release is a minor one, it allows no break, whatever the two versions are.
checked = subprocess.run(
    ["cargo", "semver-checks", "--color", "never", "--release-type", "minor"]
    + ["--baseline-rustdoc", old_file, "--current-rustdoc", shown_file],
    stdout=subprocess.PIPE,
    text=True,
)
failures = re.findall(r"^--- failure (\w+):.*?^Failed in:\n(.*?)(?=^---|\Z)", checked.stdout, re.S | re.M)
has_crashed = checked.returncode != 0 and not failures
if has_crashed or not all(MAY_HAVE_MOVED.fullmatch(lint) for lint, _ in failures):
    sys.exit(checked.stdout or "cargo-semver-checks failed")


def uses_of(path: str) -> Iterator[str]:
    """Statements that compile only if the item of this path is still as it was."""
    yield f"#[allow(unused_imports)] use {path} as _;"
    name = path.split("::")[-1]
    kinds = [it["inner"].get("struct") or it["inner"].get("enum") for it in old["index"].values() if it["name"] == name]
    for kind in filter(None, kinds):
        for block in (old["index"][str(it)]["inner"]["impl"] for it in kind["impls"]):
            if block["trait"] is None:
                members = (old["index"][str(it)] for it in block["items"])
                yield from (f"let _ = {path}::{it['name']};" for it in members if is_plain(it))
            elif block["trait"]["path"] in AUTO_TRAITS and not block["is_negative"]:
                yield f"{{ fn is<T: {block['trait']['path']}>() {{}} is::<{path}>(); }}"


def is_plain(member: dict[str, Any]) -> bool:
    """Whether it is public, and can be named with no types given."""
    generics = member["inner"].get("function", {}).get("generics", {}).get("params", [])
    return member["visibility"] == "public" and all("lifetime" in it["kind"] for it in generics)


for _, items in failures:
    for line in items.strip().splitlines():
        path = re.search(r"\w+(::\w+)+", line)
        if not path:
            sys.exit(checked.stdout)
        print("const _: fn() = || { " + " ".join(uses_of(path[0])) + " };")
