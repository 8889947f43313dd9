//! Finds all the faults of a lexer, and tries changes to its tokens by finding them again.

use super::scene::Scene;
use super::switch::Switch;
use super::unwritable::{Misreading, Missing, Unwritable};
use super::whitespace::Swallowing;
use super::{fusion, overlaps, slips, unwritable, whitespace};
use crate::diagnostic::{Diagnostics, Edit};
use crate::language::{Language, LexerSpec, Lexing, TokenKind};
use crate::lexer::{self, Lexer, Loser, Tie};
use std::cell::{Cell, OnceCell};

/// How many lexers may be built to try the fixes of one grammar.
const TRIAL_LIMIT: usize = 24;

#[derive(Default)]
pub(super) struct Faults {
    pub ties: Vec<Tie>,
    pub losers: Vec<Loser>,
    pub unwritable: Vec<Unwritable>,
    pub missing: Vec<Missing>,
    pub fusions: Vec<Misreading>,
    pub swallowings: Vec<Swallowing>,
    /// A rule that can match a byte-order mark at the start.
    pub takes_mark: Option<usize>,
}

impl Faults {
    pub fn find(scene: Scene) -> Self {
        let refused = unwritable::find(scene);

        // A thief that is reported as making some input unwritable is not reported again.
        let mut fusions = fusion::find(scene);
        fusions.retain(|fusion| {
            let mut thieves = refused
                .unwritable
                .iter()
                .map(|it| it.misreading.theft.thief.rule);
            thieves.all(|thief| thief != fusion.theft.thief.rule)
        });

        Self {
            ties: overlaps::ties(scene),
            losers: overlaps::losers(scene),
            unwritable: refused.unwritable,
            missing: refused.missing,
            fusions,
            swallowings: whitespace::find(scene),
            takes_mark: slips::takes_byte_order_mark(scene),
        }
    }

    pub fn errors(&self) -> usize {
        self.ties.len() + self.losers.len()
    }

    fn warnings(&self) -> usize {
        self.unwritable.len() + self.missing.len() + self.swallowings.len()
    }
}

/// The tokens after a change, with their lexer and its faults.
pub(super) struct Changed {
    pub language: Language,
    pub lexer: Lexer,
    pub faults: Faults,
}

/// Tries fixes for the faults of one grammar.
pub(super) struct Trial<'s, 'a> {
    pub scene: Scene<'s, 'a>,
    pub faults: &'s Faults,
    switch: OnceCell<Option<Switch>>,
    spent: Cell<usize>,
}

impl<'s, 'a> Trial<'s, 'a> {
    pub fn new(scene: Scene<'s, 'a>, faults: &'s Faults) -> Self {
        Self {
            scene,
            faults,
            switch: OnceCell::new(),
            spent: Cell::new(0),
        }
    }

    pub fn spec(&self) -> &'s LexerSpec {
        match &self.scene.language.lexing {
            Lexing::BuiltIn { spec, .. } => spec,
            Lexing::External(_) => unreachable!("there is a lexer"),
        }
    }

    pub fn has_budget(&self) -> bool {
        self.spent.get() + 2 <= TRIAL_LIMIT
    }

    /// The change to the contextual lexer, which mends many faults at once.
    pub fn switch(&self) -> Option<&Switch> {
        self.switch
            .get_or_init(|| Switch::new(self, &|_| {}))
            .as_ref()
    }

    /// A copy of the grammar, with its tokens changed.
    pub fn edited(&self, change: &dyn Fn(&mut LexerSpec)) -> Language {
        let mut language = self.scene.language.clone();
        if let Lexing::BuiltIn { spec, .. } = &mut language.lexing {
            change(spec);
        }
        language
    }

    /// The lexer of `language`, unless it has none or enough have been built.
    pub fn lexer_of(&self, language: &Language) -> Option<Lexer> {
        let Lexing::BuiltIn { spec, .. } = &language.lexing else {
            return None;
        };
        if self.spent.replace(self.spent.get() + 1) >= TRIAL_LIMIT {
            return None;
        }
        lexer::draft(spec, &mut Diagnostics::default())
    }

    pub fn judge(&self, language: Language, lexer: Lexer) -> Changed {
        let faults = Faults::find(Scene {
            language: &language,
            lexer: &lexer,
            ..self.scene
        });
        Changed {
            language,
            lexer,
            faults,
        }
    }

    pub fn attempt(&self, change: &dyn Fn(&mut LexerSpec)) -> Option<Changed> {
        let language = self.edited(change);
        let lexer = self.lexer_of(&language)?;
        Some(self.judge(language, lexer))
    }

    /// Whether `change` mends some of the errors and leaves no part of the grammar unwritable, or,
    /// if there are no errors, mends some of the warnings.
    pub fn improves(&self, change: &dyn Fn(&mut LexerSpec)) -> bool {
        let Some(Changed { faults: after, .. }) = self.attempt(change) else {
            return false;
        };
        let before = self.faults;

        if before.errors() == 0 {
            return after.errors() == 0 && after.warnings() < before.warnings();
        }
        after.errors() < before.errors()
            && after.losers.len() <= before.losers.len()
            && after.unwritable.is_empty()
    }

    /// The edit that puts `attribute` on the token of the rule at `index`. One that stands only in
    /// rules has to be declared for that.
    pub fn mark(&self, index: usize, attribute: &str) -> Edit {
        let rule = self.scene.rule(index);
        let kind = rule.terminal.map(|it| self.scene.language.token(it).kind);
        if kind == Some(TokenKind::Inline) {
            return self.declaration(format!("{attribute} token {};", rule.name));
        }

        let is_nameless = rule.name.ends_with(['"', '\'', '#']);
        Edit::MarkDeclaration {
            place: rule.place,
            attribute: attribute.to_owned(),
            context: format!(
                "token {}{}",
                rule.name,
                if is_nameless { ";" } else { " = …" }
            ),
        }
    }

    /// The edit that adds `text` outside any mode.
    pub fn declaration(&self, text: String) -> Edit {
        let next = self.scene.language.rules[0].place;
        Edit::DeclareBefore { next, text }
    }

    pub fn option(&self, attribute: &str) -> Edit {
        let header = &self.scene.language.header;
        Edit::SetOption {
            header: header.name.is_some().then(|| header.place()),
            attribute: attribute.to_owned(),
        }
    }
}
