//! Two marks of punctuation that a valid input has side by side, and that the plain lexer reads as
//! one token which cannot come there, such as the `>>` of `list<list<int>>`.

use super::example::{Example, Spelling};
use super::scene::{Scene, followed_by};
use super::unwritable::Misreading;
use crate::lexer::{DEAD, START};
use sentential_analysis::{Symbol, TerminalId, TerminalSet};

/// How many pairs are searched for. A report names only a few.
const TRIED: usize = 60;

/// One misreading for each token that pairs fuse into.
pub(super) fn find(scene: Scene) -> Vec<Misreading> {
    // To name the plain lexer is to accept this.
    if scene.lexer.contextual || scene.language.options.lexer.is_some() {
        return Vec::new();
    }

    let mut marks: Vec<usize> = (0..scene.lexer.rules.len()).collect();
    marks.retain(|&rule| is_punctuation(scene, rule));

    let mut found: Vec<Misreading> = Vec::new();
    let mut tried = 0;
    for &first in &marks {
        let fusions = fusions(scene, first, &marks);
        if fusions.is_empty() {
            continue;
        }

        let followers = followers(scene, &scene.terminals(first));

        // FOLLOW sets rule out most pairs, before the costly search for an input.
        for Fusion { second, thief } in fusions {
            let is_known = found.iter().any(|it| it.theft.thief.rule == thief);
            let can_follow = scene
                .terminals(second)
                .iter()
                .any(|&it| followers.contains(it));
            if !is_known && can_follow && tried < TRIED {
                tried += 1;
                found.extend(misreading(scene, first, second, thief));
            }
        }
    }
    found
}

fn is_punctuation(scene: Scene, index: usize) -> bool {
    let rule = scene.rule(index);
    let is_mark = |it: char| !it.is_alphanumeric() && !it.is_whitespace() && it != '_';
    let text = rule
        .literal()
        .and_then(|text| std::str::from_utf8(text).ok());
    text.is_some_and(|text| text.chars().all(is_mark))
        && rule.scanner.is_none()
        && !scene.terminals(index).is_empty()
}

/// A mark that makes a longer token with the one before it.
struct Fusion {
    second: usize,
    thief: usize,
}

fn fusions(scene: Scene, first: usize, marks: &[usize]) -> Vec<Fusion> {
    let lexer = scene.lexer;
    let mode = scene.rule(first).mode;
    let head = lexer.units(scene.rule(first).text());

    // Most marks begin no longer token.
    let dfa = &lexer.modes[mode].dfa;
    let state = head
        .iter()
        .fold(START, |state, &unit| dfa.step(state, unit));
    if dfa.row(state).iter().all(|&next| next == DEAD) {
        return Vec::new();
    }

    let mut fusions = Vec::new();
    for &second in marks {
        let text = [&head[..], &lexer.units(scene.rule(second).text())].concat();
        if let Some(longest) = lexer.matches(mode, &text).first()
            && longest.length > head.len()
            && scene.rule(longest.rule).terminal.is_some()
        {
            let thief = longest.rule;
            fusions.push(Fusion { second, thief });
        }
    }
    fusions
}

/// The tokens that can come right after any of `terminals`.
fn followers(scene: Scene, terminals: &[TerminalId]) -> TerminalSet {
    let rules = scene.rules;
    let mut followers = TerminalSet::new(rules.grammar.terminal_count());
    for production in rules.grammar.productions() {
        for (position, symbol) in production.rhs.iter().enumerate() {
            if let Symbol::Terminal(terminal) = symbol
                && terminals.contains(terminal)
                && rules
                    .sets
                    .add_first_of(&production.rhs[position + 1..], &mut followers)
            {
                followers.union_with(rules.sets.follow(production.lhs));
            }
        }
    }
    followers
}

fn misreading(scene: Scene, first: usize, second: usize, thief: usize) -> Option<Misreading> {
    let rival = scene.rule(thief).terminal?;
    let search = scene.rules.search()?;

    for one in scene.terminals(first) {
        for other in scene.terminals(second) {
            let Some(before) = search.without(&[one, other], rival) else {
                continue;
            };
            let position = before.tokens.len();
            let opening = followed_by(&before, &[one, other]);
            let joined = Some(position + 1);

            let spelling = Spelling {
                joined,
                ..Spelling::default()
            };
            if let Some(example) = Example::new(scene, &opening, spelling)
                && let Some(theft) = example.theft(scene)
                && theft.position == position
                && !theft.can_come
            {
                return Some(Misreading {
                    opening,
                    joined,
                    example,
                    theft,
                });
            }
        }
    }
    None
}

/// Whether a token that begins with `unit`, and need not touch, can follow that of the rule
/// `first`.
pub(super) fn can_precede(scene: Scene, first: usize, unit: u32) -> bool {
    let dfa = &scene.lexer.modes[scene.rule(first).mode].dfa;
    let followers = followers(scene, &scene.terminals(first));
    let follows = |rule: usize| {
        let terminals = scene.terminals(rule);
        terminals
            .iter()
            .any(|&it| followers.contains(it) && !scene.must_touch(it))
    };
    dfa.nearest(&follows)[dfa.step(START, unit)].is_some()
}
