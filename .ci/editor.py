"""Opens a small crate in rust-analyzer, and checks what an editor would show for its grammars.

Usage: editor.py SERVER PROJECT. SERVER holds the unpacked packages, and the crate is written to PROJECT.
"""
import json
import os
import shutil
import signal
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
SERVER, PROJECT = map(Path, sys.argv[1:3])
MAIN = PROJECT / "src/main.rs"
TIME_LIMIT = 600

SOURCE = """\
sentential::grammar! {
    mod good;

    /// Digits, as a number.
    token NUM: u32 = r"[0-9]+";
    token PLUS = "+";
    left PLUS;
    right NEG;

    /// A whole calculation.
    pub expr ::= expr PLUS expr => Add | #[prec(NEG)] "-" expr => Neg | atom | list<expr> => List;
    atom: Expr ::= NUM => Num | "(" expr ")" | type => Type;
    list<T>: Vec<T> ::= "[" T* % "," "]";
    type: u32 ::= "#" digits:NUM => { digits.count_ones() };
}

sentential::grammar! {
    mod clash;
    token WORD: u8 = r"[0-9]+";
    pub sum: u8 ::= left:sum "+" right:sum => { left.wrapping_add(right) } | WORD;
}

sentential::grammar! {
    mod twice;
    pub first ::= "a" missing | second;
    second ::= "b" missing | #[cfg(not(any()))] third;
    third ::= "c";
    third ::= "d";
}

fn main() {
    let tree: good::Expr = good::parse_expr("1").unwrap();
    println!("{tree:?} {:?}", clash::parse("1"));
}
"""


class Server:
    """The few messages of the Language Server Protocol that the checks need."""

    def __init__(self) -> None:
        libraries = ":".join(str(path) for path in SERVER.glob("usr/lib/*-linux-gnu*"))
        self.process = subprocess.Popen(
            [SERVER / "usr/bin/rust-analyzer"],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            cwd=PROJECT,
            env={**os.environ, "LD_LIBRARY_PATH": libraries},
        )
        self.last_id = 0

    def send(self, **message) -> None:
        body = json.dumps({"jsonrpc": "2.0", **message}).encode()
        self.process.stdin.write(b"Content-Length: %d\r\n\r\n%b" % (len(body), body))
        self.process.stdin.flush()

    def receive(self) -> dict:
        header = self.process.stdout.readline()
        if not header:
            sys.exit("rust-analyzer has stopped")
        while self.process.stdout.readline().strip():
            pass

        message = json.loads(self.process.stdout.read(int(header.split(b":")[1])))
        if "method" in message and "id" in message:
            self.send(id=message["id"], result=None)
        return message

    def request(self, method: str, **params):
        self.last_id += 1
        self.send(id=self.last_id, method=method, params=params)
        while "method" in (message := self.receive()) or message["id"] != self.last_id:
            pass

        # These two mean that the server was still loading, and ask for the question again.
        if message.get("error", {}).get("code") in (-32801, -32802):
            return self.request(method, **params)
        return message.get("result", message.get("error"))

    def start(self) -> None:
        options = {
            "cargo": {"sysrootSrc": str(next(SERVER.glob("usr/src/rustc-*/library")))},
            "procMacro": {"server": str(ROOT / ".ci/editor-macros.py")},
            "checkOnSave": False,
            "cachePriming": {"enable": False},
        }
        capabilities = {"experimental": {"serverStatusNotification": True}}
        self.request("initialize", rootUri=PROJECT.as_uri(), capabilities=capabilities, initializationOptions=options)
        self.send(method="initialized", params={})

        while True:
            message = self.receive()
            if message.get("method") == "experimental/serverStatus" and message["params"]["quiescent"]:
                break
        if message["params"]["health"] != "ok":
            print("rust-analyzer:", message["params"]["message"], file=sys.stderr)

        document = {"uri": MAIN.as_uri(), "languageId": "rust", "version": 1, "text": SOURCE}
        self.send(method="textDocument/didOpen", params={"textDocument": document})

    def ask(self, method: str, place: str, **params):
        """Asks about the `$` in `place`, which is a piece of the source with a `$` put into it."""
        before = SOURCE[: SOURCE.index(place.replace("$", "")) + place.index("$")].split("\n")
        position = {"line": len(before) - 1, "character": len(before[-1])}
        return self.request(f"textDocument/{method}", textDocument={"uri": MAIN.as_uri()}, position=position, **params)

    def definition(self, place: str) -> str:
        """The rest of the line, from where the first definition starts."""
        found = self.ask("definition", place)
        return SOURCE[offset(found[0]["range"]["start"]) :].split("\n")[0] if found else ""

    def hover(self, place: str) -> str:
        return (self.ask("hover", place) or {}).get("contents", {}).get("value", "")

    def references(self, place: str) -> list[int]:
        found = self.ask("references", place, context={"includeDeclaration": True}) or []
        return sorted({offset(reference["range"]["start"]) for reference in found})

    def renamed(self, place: str, name: str) -> str:
        result = self.ask("rename", place, newName=name)
        if "documentChanges" not in result:
            return str(result)

        text = SOURCE
        edits = [edit for change in result["documentChanges"] for edit in change["edits"]]
        for edit in sorted(edits, key=lambda edit: -offset(edit["range"]["start"])):
            text = text[: offset(edit["range"]["start"])] + edit["newText"] + text[offset(edit["range"]["end"]) :]
        return text

    def completions(self, place: str) -> list[str]:
        return [item["label"] for item in (self.ask("completion", place) or {"items": []})["items"]]

    def diagnostics(self) -> list[tuple[int, str]]:
        """The line, from 1, and the message of each."""
        items = self.request("textDocument/diagnostic", textDocument={"uri": MAIN.as_uri()})["items"]
        return sorted((item["range"]["start"]["line"] + 1, item["message"]) for item in items)


def offset(position: dict) -> int:
    return sum(len(line) + 1 for line in SOURCE.split("\n")[: position["line"]]) + position["character"]


def write_project() -> None:
    MAIN.parent.mkdir(parents=True, exist_ok=True)
    MAIN.write_text(SOURCE)
    shutil.copy(ROOT / "Cargo.lock", PROJECT)
    (PROJECT / "Cargo.toml").write_text(
        f"""[package]
name = "editor"
edition = "2024"
[workspace]
[dependencies]
sentential = {{ path = "{ROOT / "runtime"}" }}
[profile.dev]
debug = "line-tables-only"
"""
    )


def checks(server: Server):
    """Yields what is checked, what the server gave, and whether that is right."""

    def holds(title: str, found, *parts: str):
        return title, found, all(part in found for part in parts)

    def equals(title: str, found, wanted):
        return title, found, found == wanted

    yield holds("a rule's definition", server.definition("| $atom"), "atom: Expr ::=")
    yield holds("a token's definition", server.definition("digits:$NUM"), "NUM: u32 =")
    yield holds("a template's definition", server.definition("| $list<expr>"), "list<T>: Vec")
    yield holds("a parameter's definition", server.definition('"[" $T*'), "T>: Vec<T>")
    yield holds("a precedence name's definition", server.definition("prec($NEG"), "NEG;")
    yield holds("the definition of a rule named like a keyword", server.definition("| $type"), "type: u32")
    yield holds("a generated type's definition", server.definition("good::$Expr"), "expr ::= expr PLUS")
    yield holds("a parse function's definition", server.definition("good::$parse_expr"), "expr ::= expr PLUS")

    yield holds("a rule's hover", server.hover('"(" $expr'), "A whole calculation.", "expr ::= expr PLUS expr")
    yield holds("a token's hover", server.hover("::= $NUM"), "Digits, as a number.", "[0-9]+", "u32")

    uses_of_plus = [at for at in range(len(SOURCE)) if SOURCE.startswith("PLUS", at)]
    yield equals("a token's references", server.references("token $PLUS"), uses_of_plus)

    yield equals("renaming a token", server.renamed("::= $NUM", "INT"), SOURCE.replace("NUM", "INT"))
    yield equals("renaming a typed rule", server.renamed("$atom: Expr", "unit"), SOURCE.replace("atom", "unit"))
    renamed = SOURCE.replace(" expr", " term").replace("<expr", "<term")
    yield equals("renaming an entry rule at its name", server.renamed("pub $expr", "term"), renamed)
    yield equals("renaming an entry rule at a use", server.renamed('"(" $expr', "term"), renamed)

    yield holds("hover in an action", server.hover("{ $digits."), "digits: u32")
    yield holds("hover in an action, despite a conflict", server.hover("{ $left."), "left: u8")
    yield holds("completion, despite a conflict", " ".join(server.completions("left.wrapping_$add")), "wrapping_sub")
    yield holds("a definition, despite a conflict", server.definition("| $WORD"), "WORD: u8")
    yield holds("a definition under `#[cfg]`", server.definition("))] $third"), 'third ::= "c"')

    reports = server.diagnostics()
    headlines = [(line, message.split("\n")[0].split(":")[0]) for line, message in reports]
    unknown = "unknown rule or token `missing`"
    wanted = [(20, "ambiguous grammar"), (25, unknown), (26, unknown), (28, "`third` is defined twice")]
    yield equals("each mistake is reported once, and nothing else", headlines, wanted)
    yield equals("no report names a wrong line", [message for _, message in reports if "line 1" in message], [])


def main() -> int:
    write_project()
    server = Server()
    signal.signal(signal.SIGALRM, lambda *_: sys.exit(f"rust-analyzer gave no answer in {TIME_LIMIT} s"))
    signal.alarm(TIME_LIMIT)
    try:
        server.start()
        results = list(checks(server))
    finally:
        server.process.kill()

    failures = [(title, found) for title, found, is_right in results if not is_right]
    for title, found in failures:
        print(f"FAIL {title}: {found}")
    print(f"editor: {len(results) - len(failures)} of {len(results)} checks passed")
    return int(bool(failures))


sys.exit(main())
