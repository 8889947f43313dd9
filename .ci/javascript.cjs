// Checks the javascript example against test262's parser tests and against node. Run by .ci/javascript.

const { spawnSync } = require("child_process");
const fs = require("fs");
const path = require("path");
const vm = require("vm");

const [example, corpus, copies, seed] = process.argv.slice(2);

const LEAST_SHARE_REJECTED = 0.97;

// The tests of `fail` that the example accepts although node does not, and why.
const NOT_CHECKED = [
    { why: "the insides of a regular expression are not checked", test: (_, error) => /regular expression/.test(error) },
    { why: "HTML comments are skipped in modules too", test: (_, error) => /HTML comments/.test(error) },
    { why: "U+2028 and U+2029 do not end the line after `throw`", test: it => /^throw .*[\u2028\u2029]/.test(it.source) },
    { why: "`await` is a name in a module's plain functions", test: it => it.isModule && /var await/.test(it.source) },
    { why: "the target of `for … of` may start with `let`", test: (_, error) => /may not start with 'let'/.test(error) },
];

const PIECE = /[\w$]+|\S/g;
const INSERTS = `async await break case class const else export extends for function if import in let new of return
    static this var yield x ( ) [ ] { } , ; : . ... ?. ? ?? => = == += < > + ++ - * ** / ! && || # " ' \` \${ \\ /* //
    0 08 3x 0x 1e 1_ .5 1n`.split(/\s+/).concat([" ", "\n"]);

function fail(message) {
    console.error(`javascript: ${message}`);
    process.exitCode = 1;
}

function filesIn(folder) {
    const entries = fs.readdirSync(folder, { withFileTypes: true });
    const inner = entry => path.join(folder, entry.name);
    return entries.flatMap(entry => entry.isDirectory() ? filesIn(inner(entry)) : [inner(entry)]).sort();
}

// Each program is {origin, source, isModule}.
function programsIn(folder, isModule) {
    return filesIn(path.join(corpus, folder))
        .filter(origin => origin.endsWith(".js"))
        .map(origin => ({ origin, source: fs.readFileSync(origin, "utf8"), isModule: isModule(origin) }));
}

// Runs the example once on all the programs, and gives each its `file` and whether it `isAccepted`.
function judge(name, programs) {
    const folder = path.join(corpus, "judged", name);
    fs.rmSync(folder, { recursive: true, force: true });
    fs.mkdirSync(folder, { recursive: true });

    const names = programs.map((program, index) => `case-${index}.${program.isModule ? "mjs" : "js"}`);
    programs.forEach((program, index) => fs.writeFileSync(path.join(folder, names[index]), program.source));

    const run = spawnSync(path.resolve(example), names, { cwd: folder, encoding: "utf8", maxBuffer: 1 << 30 });
    if (run.status !== 0 && run.status !== 1) {
        throw new Error(`the example crashed on ${folder}:\n${run.stderr?.slice(-2000)}`);
    }

    const rejected = new Set(run.stderr.match(/case-\d+\.m?js(?=:)/g));
    return programs.map((program, index) => (
        { ...program, file: path.join(folder, names[index]), isAccepted: !rejected.has(names[index]) }
    ));
}

// Compiles a program without running it, and gives node's message if that fails.
function nodeError({ source, isModule }) {
    try {
        isModule ? new vm.SourceTextModule(source) : new vm.Script(source);
        return null;
    } catch (error) {
        return error.message;
    }
}

function checkAllAccepted(name, programs, fewest) {
    const rejected = judge(name, programs).filter(program => !program.isAccepted);
    rejected.forEach(program => fail(`${program.origin} was not accepted; it is ${program.file}`));
    if (programs.length < fewest) {
        fail(`${name} has ${programs.length} files, expected at least ${fewest}`);
    }
    console.log(`javascript: accepted ${programs.length - rejected.length} of ${programs.length} files of ${name}`);
}

function checkShareRejected(what, count, accepted) {
    const share = 1 - accepted / count;
    console.log(`javascript: rejected ${count - accepted} of ${count} ${what} (${(100 * share).toFixed(1)}%)`);
    if (!(share >= LEAST_SHARE_REJECTED)) {
        fail(`too few ${what} were rejected`);
    }
}

function checkFailingTests(programs) {
    const accepted = judge("fail", programs).filter(program => program.isAccepted);
    checkShareRejected("tests of fail", programs.length, accepted.length);

    const reasons = new Map();
    for (const program of accepted) {
        const error = nodeError(program);
        const reason = error === null ? "node accepts them too" : NOT_CHECKED.find(it => it.test(program, error))?.why;
        if (reason === undefined) {
            fail(`${program.origin} was accepted: ${JSON.stringify(program.source)}; node says: ${error}`);
        } else {
            reasons.set(reason, (reasons.get(reason) ?? 0) + 1);
        }
    }
    reasons.forEach((count, reason) => console.log(`    accepted ${count}: ${reason}`));
}

// Makes one edit at a word or a mark: deletes, doubles or replaces it, inserts something, or ends the file.
function damage(source, below) {
    PIECE.lastIndex = below(source.length + 1);
    const piece = PIECE.exec(source) ?? Object.assign([""], { index: source.length });
    const before = source.slice(0, piece.index);
    const old = piece[0];
    const inserted = INSERTS[below(INSERTS.length)];

    const edits = ["", `${old} ${old}`, inserted, inserted + old, old + inserted, `${inserted} ${old}`, null];
    const edit = edits[below(edits.length)];
    return edit === null ? before : before + edit + source.slice(piece.index + old.length);
}

function checkDamagedCopies(originals) {
    let state = Number(seed);
    const below = limit => {
        state = (state * 48271) % 2147483647;
        return state % limit;
    };
    const damaged = Array.from({ length: Number(copies) }, () => {
        const original = originals[below(originals.length)];
        return { ...original, source: damage(original.source, below) };
    });

    let invalid = 0;
    let missed = 0;
    for (const program of judge("damaged", damaged)) {
        const error = nodeError(program);
        if (error === null && !program.isAccepted) {
            fail(`node accepts ${program.file}, and the example does not`);
        } else if (error !== null) {
            invalid += 1;
            missed += program.isAccepted;
            if (program.isAccepted) {
                console.log(`    accepted ${path.basename(program.file)}; node says: ${error}`);
            }
        }
    }

    console.log(`javascript: node accepts ${copies - invalid} of ${copies} damaged copies`);
    checkShareRejected("damaged copies that node rejects", invalid, missed);
    if (Math.min(invalid, copies - invalid) < copies / 10) {
        fail("the damage is too one-sided to show much");
    }
}

const tests = folder => programsIn(`test262-parser-tests/${folder}`, name => name.endsWith(".module.js"));
checkAllAccepted("pass", tests("pass"), 1900);
checkFailingTests(tests("fail"));

const scripts = programsIn("eslint/lib", () => false);
const modules = programsIn("svelte/src", () => true);
const typescript = programsIn("typescript/lib", () => false).filter(it => path.basename(it.origin) === "typescript.js");
checkAllAccepted("typescript.js", typescript, 1);
checkAllAccepted("eslint", scripts, 300);
checkAllAccepted("svelte", modules, 150);
checkDamagedCopies(scripts.concat(modules));
