"""Checks that the lua example accepts real code, and judges damaged copies of it as luac does. Run by .ci/lua."""

import random
import re
import shutil
import subprocess
import sys
from collections import Counter
from pathlib import Path

FEWEST_FILES = {"nmap-common": 700, "lua-penlight": 35}

# luac stops at the first of these, so its verdict on the syntax is unknown.
BEYOND_SYNTAX = re.compile(
    rb"no visible label|already defined on line|jumps into the scope|break outside a loop|outside a vararg function"
    rb"|attempt to assign to const variable|unknown attribute|multiple to-be-closed variables"
)

PIECE = re.compile(rb"\w+|\S")
INSERTS = (
    rb"""and break do else elseif end for function goto if in local nil not repeat return then until while x
    ( ) [ ] { } , ; : :: . .. ... = == ~= ~ < > << // - -- # ^ <const> " ' \ [[ ]] [=[ ]=] --[[ --[=
    0 3x 0x 0x.p1 1e 1e+ .5 \z \x4 \25 \255 \256 \u{7FFFFFFF} \u{80000000}""".split()
    + [b" ", b"\n", b"\r", b"\f", b"\0", b"\xe9"]
)


def main(example, corpus, copies, seed):
    files = []
    for package, fewest in FEWEST_FILES.items():
        paths = sorted((corpus / package).rglob("*"))
        found = [path for path in paths if path.suffix in (".lua", ".nse") and not path.is_symlink()]
        if len(found) < fewest:
            sys.exit(f"lua: {package} has {len(found)} Lua files, expected at least {fewest}")
        if subprocess.run([example, *found]).returncode != 0:
            sys.exit(f"lua: a file of {package} was not accepted")
        print(f"lua: accepted all {len(found)} files of {package}")
        files += found

    kept = corpus / "damaged"
    shutil.rmtree(kept, ignore_errors=True)
    kept.mkdir()
    generator, verdicts = random.Random(seed), Counter()
    for number in range(copies):
        copy = kept / f"{number}.lua"
        copy.write_bytes(damage(generator.choice(files).read_bytes(), generator))
        verdict = compare(example, copy)
        verdicts[verdict] += 1
        if verdict != "differ":
            copy.unlink()
    print(f"lua: of {copies} damaged copies,", ", ".join(f"{count} {name}" for name, count in sorted(verdicts.items())))
    if verdicts["differ"]:
        sys.exit(f"lua: the copies that differ are in {kept}")
    if min(verdicts["both accept"], verdicts["both reject"]) < copies // 10:
        sys.exit("lua: the damage is too one-sided to show much")


def damage(source, generator):
    """Makes one edit at a word or a mark: deletes, doubles or replaces it, inserts something, or ends the file."""
    piece = PIECE.search(source, generator.randrange(len(source) + 1))
    start, end = piece.span() if piece else (len(source), len(source))
    before, old, after, new = source[:start], source[start:end], source[end:], generator.choice(INSERTS)
    edits = [b"", old + b" " + old, new, new + old, old + new, new + b" " + old, None]
    edit = generator.choice(edits)
    return before if edit is None else before + edit + after


def compare(example, path):
    ours = subprocess.run([example, path], capture_output=True)
    theirs = subprocess.run(["luac5.4", "-p", path], capture_output=True)
    if ours.returncode in (0, 1) and BEYOND_SYNTAX.search(theirs.stderr):
        return "set aside"
    if ours.returncode == theirs.returncode:
        return "both accept" if ours.returncode == 0 else "both reject"
    for name, run in (("the example", ours), ("luac", theirs)):
        print(f"{path}: {name} exits {run.returncode}\n{run.stderr.decode(errors='replace')}", file=sys.stderr)
    return "differ"


if __name__ == "__main__":
    main(sys.argv[1], Path(sys.argv[2]), int(sys.argv[3]), int(sys.argv[4]))
