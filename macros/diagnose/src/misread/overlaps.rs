//! Ties, and rules that never win, set against the places where their tokens can come.

use super::example::{Example, SPELLINGS, Spelling};
use super::scene::{Scene, followed_by};
use super::switch::Switch;
use super::trial::Trial;
use super::whitespace::narrowed_skip;
use crate::diagnostic::{Diagnostic, Diagnostics, Fix};
use crate::language::LexerSpec;
use crate::lexer::{Loser, START, Tie};
use crate::wording::{listed, quoted};
use sentential_analysis::viable::{Meeting, Opening, Recogniser};
use sentential_analysis::{TerminalId, TerminalSet, graph};

/// The ties that the lexer of `scene` would have to settle.
pub(super) fn ties(scene: Scene) -> Vec<Tie> {
    let mut ties = scene.lexer.ties.clone();
    ties.retain(|tie| !scene.lexer.contextual || meeting(scene, tie) != Meeting::Never);
    ties
}

fn meeting(scene: Scene, tie: &Tie) -> Meeting {
    // A skip competes everywhere, and so does a token that reserves its texts.
    let is_everywhere =
        |rule| scene.rule(rule).terminal.is_none() || scene.rule(rule).is_reserved();
    if is_everywhere(tie.first) || is_everywhere(tie.second) {
        return Meeting::Unknown;
    }
    scene.meeting(tie.first, tie.second)
}

/// The rules that win no text at any place.
pub(super) fn losers(scene: Scene) -> Vec<Loser> {
    let mut losers = scene.lexer.losers.clone();
    if scene.lexer.contextual {
        losers.retain(|loser| {
            let always_loses =
                |winners: &[usize]| winners.iter().any(|&it| shadows(scene, it, loser.rule));
            loser.losses.iter().all(|loss| always_loses(&loss.winners))
        });
    }
    losers
}

/// Whether the rule `winner` competes wherever the token of `loser` can come.
fn shadows(scene: Scene, winner: usize, loser: usize) -> bool {
    let terminals = scene.terminals(loser);
    let rule = scene.rule(winner);
    match rule.terminal {
        _ if scene.rule(loser).terminal.is_none() => true,
        // It is reported as unused.
        _ if terminals.is_empty() => false,
        None => !terminals.iter().any(|&it| scene.must_touch(it)),
        Some(_) if rule.is_reserved() => true,
        Some(rival) => scene
            .rules
            .search()
            .is_some_and(|search| terminals.iter().all(|&it| search.always_beside(it, rival))),
    }
}

/// Reports the ties. A format often has many that the contextual lexer all removes. Those have one
/// cause, and get one report.
pub(super) fn report_ties(trial: &Trial, diagnostics: &mut Diagnostics) {
    let scene = trial.scene;
    let is_removed = |tie: &&Tie| {
        let is_same = |it: &Tie| it.first == tie.first && it.second == tie.second;
        trial
            .switch()
            .is_some_and(|switch| !switch.faults.ties.iter().any(is_same))
    };
    let mut removed: Vec<&Tie> = trial.faults.ties.iter().filter(is_removed).collect();

    // A tie between two tokens makes the better example.
    let is_of_tokens = |tie: &&Tie| meeting(scene, tie) == Meeting::Never;
    let leader = removed.iter().position(is_of_tokens).unwrap_or(0);
    let mut error = removed.get(leader).map(|tie| report_tie(tie, trial));

    // The ties share a report only if the leader's fix is the change of lexer. Otherwise none
    // counts as removed, and each gets its own below.
    if let Some(mut error) = error.take_if(|it| it.checked_fix().is_some_and(Switch::is_fix)) {
        let mut others = Vec::new();
        for (_, tie) in removed
            .iter()
            .enumerate()
            .filter(|&(index, _)| index != leader)
        {
            let [first, second] = [tie.first, tie.second].map(|it| &scene.rule(it).name);
            others.push(format!("`{first}` with `{second}`"));
        }
        if !others.is_empty() {
            error = error.with_detail(format!("the same cause ties {}", listed(others)));
        }
        diagnostics.push(error);
    } else {
        removed.clear();
    }

    for tie in &trial.faults.ties {
        if !removed.iter().any(|&it| std::ptr::eq(it, tie)) {
            diagnostics.push(report_tie(tie, trial));
        }
    }
}

fn report_tie(tie: &Tie, trial: &Trial) -> Diagnostic {
    let scene = trial.scene;
    let mut error = tie.error(scene.lexer);
    let meeting = meeting(scene, tie);
    let is_of_tokens = [tie.first, tie.second]
        .iter()
        .all(|&it| scene.rule(it).terminal.is_some());

    // The plain lexer has no text for a token that loses them all, and the contextual one has.
    let switch = trial.switch();
    let spelled = switch.map_or(scene, |switch| switch.scene(scene));
    let mut fixes = Vec::new();
    match &meeting {
        Meeting::After(before) => error.details.extend(both_readings(spelled, tie, before)),
        Meeting::Never => {
            let uses = uses(spelled, tie);
            error.details.extend(uses.iter().map(|it| it.line.clone()));
            error
                .details
                .push("no input can go on with both, but the plain lexer does not ask".into());

            let is_settled =
                |switch: &&Switch| uses.iter().all(|it| it.is_right) && switch.has_fewer_errors();
            fixes.extend(
                switch
                    .filter(is_settled)
                    .map(|it| it.fix(trial, "the tie is gone")),
            );
        }
        Meeting::Unknown if scene.lexer.contextual && is_of_tokens => {
            error
                .details
                .push("it could not be proved that they never come at one place".into());
        }
        Meeting::Unknown => fixes.extend(skip_fix(tie, trial)),
    }

    if is_of_tokens && meeting != Meeting::Never {
        fixes = priority_fixes(tie, &meeting, trial);
    }
    if fixes.is_empty() {
        let advice = match &meeting {
            Meeting::After(before) => telling_mark(scene, tie, before),
            _ => None,
        };
        error = error.with_help(advice.unwrap_or_else(|| tie_advice(tie, trial)));
    }
    fixes.into_iter().fold(error, Diagnostic::with_fix)
}

/// Lines that show one input with each of the two tokens.
fn both_readings(scene: Scene, tie: &Tie, before: &Opening) -> Vec<String> {
    let position = before.tokens.len();
    let spelling = Spelling {
        given: Some((position, &tie.text)),
        ..Spelling::default()
    };

    let mut lines = Vec::new();
    for (number, rule) in [(1, tie.first), (2, tie.second)] {
        let mut openings = scene
            .terminals(rule)
            .into_iter()
            .map(|it| followed_by(before, &[it]));
        if let Some(example) = openings.find_map(|it| Example::new(scene, &it, spelling)) {
            if lines.is_empty() {
                lines.push(format!(
                    "both can come {}",
                    example.whereabouts(scene, position)
                ));
            }
            lines.push(format!(
                "reading {number}: {}",
                example.meant(scene, position)
            ));
        }
    }
    lines
}

/// An input in which the shared text of a tie is meant as one of its tokens.
struct Use {
    text: Vec<u32>,
    line: String,
    /// Whether the lexer that spelled it reads it so.
    is_right: bool,
}

fn uses(scene: Scene, tie: &Tie) -> Vec<Use> {
    let mut uses = Vec::new();
    for (wanted, rival) in [(tie.first, tie.second), (tie.second, tie.first)] {
        let Some(opening) = scene.alone(wanted, rival) else {
            continue;
        };
        let position = opening.tokens.len() - 1;

        // The shared text may be one that something else takes, such as a space.
        let given = [Some((position, &tie.text[..])), None];
        let spellings = given.into_iter().flat_map(|given| {
            (0..SPELLINGS).map(move |choice| Spelling {
                choice,
                given,
                joined: None,
            })
        });
        let mut examples = spellings.filter_map(|it| Example::new(scene, &opening, it));
        let Some(first) = examples.next() else {
            continue;
        };

        // If no spelling is read as it is meant, the first is shown all the same.
        let right = match first.is_read_as_meant(scene) {
            true => Ok(first),
            false => examples.find(|it| it.is_read_as_meant(scene)).ok_or(first),
        };
        let (Ok(example) | Err(example)) = &right;
        let line = format!(
            "{} is meant as {}",
            example.quoted(scene),
            example.meant(scene, position)
        );
        if uses.iter().all(|it: &Use| it.text != example.text) || right.is_err() {
            uses.push(Use {
                text: example.text.clone(),
                line,
                is_right: right.is_ok(),
            });
        }
    }
    uses
}

/// Mends a tie between a skip and a token.
fn skip_fix(tie: &Tie, trial: &Trial) -> Option<Fix> {
    let (skip, token) = match trial.scene.rule(tie.first).terminal {
        None => (tie.first, tie.second),
        Some(_) => (tie.second, tie.first),
    };
    if trial.scene.rule(skip).terminal.is_some() || trial.scene.rule(token).terminal.is_none() {
        return None;
    }

    // Text that may begin with spaces, such as the rest of a line, is meant to start after them.
    if !trial.scene.lexer.blanks.contains(&token) {
        let wins = |switch: &&Switch| switch.faults.losers.iter().all(|it| it.rule != token);
        let switch = trial
            .switch()
            .filter(|it| it.has_fewer_errors())
            .filter(wins)?;
        return Some(switch.fix(trial, "the tie is gone, as skips then go first"));
    }

    spare_blank(trial, skip, token, &tie.text)
}

/// Takes from the rule `skip` the whitespace with which `text`, a text of `token`, begins.
fn spare_blank(trial: &Trial, skip: usize, token: usize, text: &[u8]) -> Option<Fix> {
    let first = String::from_utf8_lossy(text).chars().next()?;

    // The other half of a line break is in the way too, if the token has it.
    narrowed_skip(trial, skip, token, &[first])
        .or_else(|| narrowed_skip(trial, skip, token, &['\r', '\n']))
}

/// Lets the token win whose texts the other matches too. The other way round it would never win.
fn priority_fixes(tie: &Tie, meeting: &Meeting, trial: &Trial) -> Vec<Fix> {
    let scene = trial.scene;
    let (winner, loser) = match (tie.first_has_more, tie.second_has_more) {
        (false, true) => (tie.first, tie.second),
        (true, false) => (tie.second, tie.first),
        _ => return Vec::new(),
    };

    // It is fine for `1` to be an INT and no NAME, or an INT where a FLOAT would do as well. It is
    // not for a host to take every word from the user name that may stand before it.
    let goes_on_alike = match meeting {
        Meeting::After(before) => only_after(scene, before, loser, winner).is_empty(),
        _ => false,
    };
    let spelled = trial.switch().map_or(scene, |switch| switch.scene(scene));
    if !goes_on_alike && takes_every_word(spelled, winner, loser) {
        return Vec::new();
    }

    let priority = scene.rule(loser).priority.saturating_add(1);
    let attribute = format!("#[priority({priority})]");
    let raise = |spec: &mut LexerSpec| spec.rules[winner].priority = priority;
    let winner_name = &scene.rule(winner).name;
    let loser_name = &scene.rule(loser).name;

    // Under the plain lexer a priority also holds where only the loser can come.
    let mut fixes = Vec::new();
    let is_lossy = !scene.lexer.contextual && scene.alone(loser, winner).is_some();
    if is_lossy
        && let Some(switch) = Switch::new(trial, &raise)
        && switch.has_fewer_errors()
    {
        let mut fix = switch.fix_with(trial, "the tie is gone", Some((winner, &attribute)));
        fix.description += &format!(", and let `{winner_name}` win where both can come");
        fixes.push(fix);
    }

    if trial.improves(&raise) {
        let edits = vec![trial.mark(winner, &attribute)];
        let mut fix = Fix::new(format!("let `{winner_name}` win"), edits)
            .checked("the tie is gone, and every rule can still be written");
        if is_lossy {
            let text = quoted(&tie.text);
            fix = fix.with_note(format!(
                "{text} is then never `{loser_name}`, wherever it stands"
            ));
        }
        fixes.push(fix);
    }
    fixes
}

/// The tokens that can follow the token of the rule `one` after `before`, and not that of `other`.
fn only_after(scene: Scene, before: &Opening, one: usize, other: usize) -> Vec<TerminalId> {
    let rules = scene.rules;
    let followers = |rule: usize| {
        let mut followers = TerminalSet::new(rules.grammar.terminal_count());
        for terminal in scene.terminals(rule) {
            let opening = followed_by(before, &[terminal]);
            if let Some(after) = Recogniser::after(rules.grammar, rules.sets, &opening) {
                followers.union_with(&after.expected());
            }
        }
        followers
    };

    let mut only = followers(one);
    only.subtract(&followers(other));
    only.iter().collect()
}

/// Whether `loser` matches texts of letters and digits, and `winner` matches all of those.
fn takes_every_word(scene: Scene, winner: usize, loser: usize) -> bool {
    // Only the edges for letters and digits are kept, so the states reached are those of words.
    let dfa = &scene.lexer.modes[scene.rule(loser).mode].dfa;
    let letters: Vec<u8> = (b'0'..=b'z').filter(u8::is_ascii_alphanumeric).collect();
    let successors = |state| {
        letters
            .iter()
            .map(|&it| dfa.step(state, it.into()))
            .collect()
    };
    let edges: Vec<Vec<usize>> = (0..dfa.len()).map(successors).collect();

    let reached = graph::reachable(&edges, [START]);
    let mut ends: Vec<usize> = (0..dfa.len()).collect();
    ends.retain(|&state| reached[state] && dfa.matches[state].contains(&loser));
    !ends.is_empty()
        && ends
            .iter()
            .all(|&state| dfa.matches[state].contains(&winner))
}

/// Advice for two tokens of which one is known by the literal that must follow it.
fn telling_mark(scene: Scene, tie: &Tie, before: &Opening) -> Option<String> {
    [(tie.first, tie.second), (tie.second, tie.first)].into_iter().find_map(|(one, other)| {
        let [mark] = only_after(scene, before, one, other)[..] else {
            return None;
        };
        let mark = scene.language.token(scene.base(mark));
        let text = regex_syntax::escape(std::str::from_utf8(mark.literal.as_ref()?).ok()?);
        let name = &scene.rule(one).name;
        Some(format!(
            "only the {} after it tells that a text is `{name}`, and the lexer must choose before \
             it sees that\n\
             move it from the rule into the token, by ending the pattern of `{name}` in `{text}`\n\
             or use one token for both, and let the rules tell them apart",
            mark.name
        ))
    })
}

/// Speaks of a priority only if one would leave a grammar that can be written.
fn tie_advice(tie: &Tie, trial: &Trial) -> String {
    let scene = trial.scene;
    let priority = scene.rule(tie.first).priority.saturating_add(1);
    let could_win = |rule: usize| trial.improves(&|spec| spec.rules[rule].priority = priority);

    let is_alike = !tie.first_has_more && !tie.second_has_more;
    if is_alike || !trial.has_budget() {
        return tie.advice(scene.lexer);
    }
    match (could_win(tie.first), could_win(tie.second)) {
        (true, true) => tie.advice(scene.lexer),
        (false, false) => {
            "make them differ; with a priority, some input could not be written".into()
        }
        (first_could, _) => {
            let name = &scene
                .rule(if first_could { tie.first } else { tie.second })
                .name;
            format!(
                "if `{name}` should win, give it `#[priority({priority})]`; or make them differ"
            )
        }
    }
}

pub(super) fn report_loser(loser: &Loser, trial: &Trial) -> Diagnostic {
    let scene = trial.scene;
    let error = loser.error(scene.lexer);

    let is_needed = !scene.terminals(loser.rule).is_empty();
    if let Some(switch) = trial
        .switch()
        .filter(|it| is_needed && it.has_fewer_errors())
        && switch.faults.losers.iter().all(|it| it.rule != loser.rule)
        && loser
            .losses
            .iter()
            .all(|loss| scene.meeting(loser.rule, loss.winners[0]) == Meeting::Never)
    {
        return error.with_fix(switch.fix(trial, "it wins where it can come"));
    }

    if let [loss, ..] = &loser.losses[..]
        && scene.lexer.blanks.contains(&loser.rule)
        && scene.rule(loss.winners[0]).is_plain_skip()
        && !scene.is_implied(loss.winners[0])
        && let Some(fix) = spare_blank(trial, loss.winners[0], loser.rule, &loss.text)
    {
        return error.with_fix(fix);
    }

    // Whether it was meant to win is for the author to say, so this is not checked.
    error.with_help(loser.advice(scene.lexer))
}
