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
    for folder in ["examples", "tests"]:
        for path in sorted((root / folder).rglob("*.rs")):
            if "target" not in path.relative_to(root).parts:
                yield from (match[2] for match in body.finditer(path.read_bytes()))


def inputs():
    yield b"c2 * (3 + -4.5) ^ 2 / 1"
    yield b'j{"a": [1.5e3, true, false, null], "b\\n\\u00e9": {}}'
    yield from samples(["lua", "pl0", "sql", "template"])


def languages():
    yield b't[a."b"]\nc = [1_0, 2.5e3, 1979-05-27T07:32:00Z, { d = """e""" }]  # f\n'
    for case in (root / "examples/c/cases.txt").read_bytes().split(b"\n\n"):
        yield b"c" + case
    yield from samples(["javascript", "python"])


def samples(examples):
    """Each sample whole, and in paragraphs, since a short input mutates better."""
    for example in examples:
        for path in sorted(root.glob(f"examples/{example}/sample.*")):
            text = path.read_bytes()
            yield from (example[0].encode() + part for part in [text, *text.split(b"\n\n")])


write("compiler", grammars())
write("parsers", inputs())
write("languages", languages())
