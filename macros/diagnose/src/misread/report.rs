//! Puts the faults into words, each with the fix that works.

use super::example::{Example, Spelling};
use super::scene::Scene;
use super::trial::Trial;
use super::unwritable::{Misreading, Missing, Unwritable};
use super::{overlaps, slips};
use crate::diagnostic::{Diagnostic, Diagnostics, Fix};
use crate::language::{AlternativeId, LexRule, ModeChange};
use crate::wording::listed;

/// How many faults of one kind are reported. Later ones are mostly the same mistake again.
const SHOWN: usize = 5;

pub(super) fn errors(trial: &Trial, diagnostics: &mut Diagnostics) {
    overlaps::report_ties(trial, diagnostics);
    for loser in &trial.faults.losers {
        diagnostics.push(overlaps::report_loser(loser, trial));
    }
}

pub(super) fn warnings(trial: &Trial, diagnostics: &mut Diagnostics) {
    let Trial { scene, faults, .. } = *trial;
    for found in faults.unwritable.iter().take(SHOWN) {
        diagnostics.push(unwritable(found, trial));
    }
    for found in faults.missing.iter().take(SHOWN) {
        diagnostics.push(missing(found, trial));
    }
    if let [first, others @ ..] = &faults.fusions[..] {
        diagnostics.push(fusion(first, others, trial));
    }
    for found in &faults.swallowings {
        diagnostics.push(found.report(scene, trial));
    }
    if let Some(rule) = faults.takes_mark {
        diagnostics.push(slips::report_byte_order_mark(rule, trial));
    }
}

/// `rule ::= symbols`, in backticks.
fn quote(scene: Scene, alternative: AlternativeId) -> String {
    let language = scene.language;
    let symbols = language.alternative_text(language.alternative(alternative));
    format!("`{} ::= {symbols}`", language.rule(alternative.rule).name)
}

/// Adds the example of `misreading` with its two splits, and the contextual lexer if that mends it.
fn explained(warning: Diagnostic, misreading: &Misreading, trial: &Trial) -> Diagnostic {
    let scene = trial.scene;
    let Misreading { example, theft, .. } = misreading;
    let thief = scene.rule(theft.thief.rule);
    let whereabouts = example.whereabouts(scene, theft.position);

    let warning = warning
        .with_detail(format!("example: {}", example.quoted(scene)))
        .with_detail(format!(
            "meant as: {}",
            example.meant(scene, theft.position)
        ))
        .with_detail(format!(
            "split as: {}",
            example.split(scene, theft.position)
        ))
        .with_detail(match thief.terminal {
            Some(_) if theft.can_come => format!(
                "`{}` can come {whereabouts} too, but then the rest is an error",
                thief.name
            ),
            Some(_) => format!(
                "`{}` cannot come {whereabouts}, but the longest match wins",
                thief.name
            ),
            None => "the longest match wins, and skips compete too".to_owned(),
        });

    match trial
        .switch()
        .filter(|switch| switch.mends(scene, misreading))
    {
        Some(switch) => warning.with_fix(switch.fix(trial, "the example is read as meant")),
        None => {
            let end = example.words[theft.position].start + theft.thief.length;
            let next = example.text.get(end).and_then(|&unit| char::from_u32(unit));
            let mut help = format!("narrow {}", thief.label());
            if let Some(next) = next.filter(|it| it.is_ascii_graphic() && thief.literal().is_none())
            {
                let next = regex_syntax::escape(&next.to_string());
                help += &format!(", or end it in a look-ahead such as `(?!{next})`");
            }
            warning.with_help(help)
        }
    }
}

fn unwritable(found: &Unwritable, trial: &Trial) -> Diagnostic {
    let scene = trial.scene;
    let Misreading { example, theft, .. } = &found.misreading;
    let thief = scene.rule(theft.thief.rule);
    let victim = scene.base(example.words[theft.position].terminal);

    let headline = format!(
        "{} takes text from `{}`, so a part of the grammar cannot be written",
        thief.label(),
        scene.language.token(victim).name
    );
    let place = scene.language.alternative(found.alternative).place;
    let label = format!("{} is never read this way", quote(scene, found.alternative));
    let warning = Diagnostic::warning(thief.place, headline).with_related(place, label);
    explained(warning, &found.misreading, trial)
}

fn fusion(first: &Misreading, others: &[Misreading], trial: &Trial) -> Diagnostic {
    let scene = trial.scene;
    let describe = |misreading: &Misreading| {
        let words = &misreading.example.words[misreading.theft.position..];
        let name = |position: usize| {
            &scene
                .language
                .token(scene.base(words[position].terminal))
                .name
        };
        let thief = &scene.rule(misreading.theft.thief.rule).name;
        format!("`{} {}` fuses into `{thief}`", name(0), name(1))
    };

    let headline = format!("{}, which cannot come there", describe(first));
    let mut warning = Diagnostic::warning(scene.rule(first.theft.thief.rule).place, headline);
    warning = explained(warning, first, trial);
    if !others.is_empty() {
        let others = listed(others.iter().map(describe).collect());
        warning = warning.with_detail(format!("likewise, {others}"));
    }

    let accept = "or, if the language asks for a space there, say so with `#[lexer(plain)]`";
    warning.with_fix(Fix::new(accept, vec![trial.option("#[lexer(plain)]")]))
}

fn missing(found: &Missing, trial: &Trial) -> Diagnostic {
    let scene = trial.scene;
    let modes = &trial.spec().modes;
    let mode = &modes[found.mode];
    let name = &scene.language.token(found.token).name;
    let declared: Vec<&LexRule> = scene
        .rules_of(found.token)
        .iter()
        .map(|&it| scene.rule(it))
        .collect();

    let place = scene.language.alternative(found.alternative).place;
    let headline = format!("token `{name}` is wanted in mode `{mode}`, which lacks it");
    let mut warning = Diagnostic::warning(place, headline);

    if let Some(example) = Example::new(scene, &found.opening, Spelling::default()) {
        let position = found.opening.tokens.len() - 1;
        let whereabouts = example.whereabouts(scene, position);
        warning = warning
            .with_detail(format!("example: {}", example.quoted(scene)))
            .with_detail(format!("meant as: {}", example.meant(scene, position)))
            .with_detail(format!("the lexer is in mode `{mode}` {whereabouts}"));
    }
    for rule in declared.iter().filter(|rule| rule.mode != 0) {
        let label = format!("it is declared for mode `{}`", modes[rule.mode]);
        warning = warning.with_related(rule.place, label);
    }

    // A literal in a rule belongs to the default mode only as long as no `token` declares it.
    let is_nameless = name.ends_with(['"', '\'', '#']);
    if found.mode == 0 && is_nameless {
        let fix = Fix::new(
            "declaring it in one mode took it from `default`, so declare it there too",
            vec![trial.declaration(format!("token {name};"))],
        );
        let in_default = LexRule {
            mode: 0,
            mode_change: None,
            ..declared[0].clone()
        };
        let is_entered = |it: &LexRule| it.mode_change == Some(ModeChange::Push(declared[0].mode));
        let works = scene.lexer.rules.iter().any(is_entered)
            && trial.improves(&|spec| spec.rules.push(in_default.clone()));
        return warning.with_fix(if works {
            fix.checked("the example can be written")
        } else {
            fix
        });
    }

    let declaration = if is_nameless {
        name.clone()
    } else {
        format!("{name} = …")
    };
    warning = warning.with_help(match found.mode {
        0 => format!("declare it outside the `mode` blocks too: `token {declaration};`"),
        _ => format!("declare it there too: `mode {mode} {{ token {declaration}; }}`"),
    });
    warning.with_help(match found.mode {
        0 => {
            "or, if another mode should have begun by then, put `#[push]` on the token that \
             begins it"
        }
        _ => "or, if the mode should have ended by then, put `#[pop]` on the token that ends it",
    })
}
