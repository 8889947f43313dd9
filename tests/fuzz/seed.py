#!/usr/bin/env python3
"""Fills `corpus/` with the repository's own grammars and sample inputs."""

import re
from pathlib import Path

here = Path(__file__).resolve().parent
root = here.parents[1]


def write(target, seeds):
    folder = here / "corpus" / target
    folder.mkdir(parents=True, exist_ok=True)
    for number, seed in enumerate(seeds):
        (folder / f"seed-{number}").write_bytes(seed)


def grammars():
    """The body of each `grammar!` or `suite!`, which ends at the first brace that is indented as its start is."""
    body = re.compile(rb"^( *)(?:sentential::grammar! |suite!\(.*)\{\n((?s:.*?))^\1\}", re.MULTILINE)
    for folder in ["examples", "tests/end_to_end", "tests/ui"]:
        for path in sorted((root / folder).rglob("*.rs")):
            yield from (match[2] for match in body.finditer(path.read_bytes()))


def inputs():
    yield b"c2 * (3 + -4.5) ^ 2 / 1"
    yield b'j{"a": [1.5e3, true, false, null], "b\\n\\u00e9": {}}'
    for path in sorted(root.glob("examples/*/sample.*")):
        if path.parent.name != "indent":
            yield path.parent.name[0].encode() + path.read_bytes()


write("compiler", grammars())
write("parsers", inputs())
