//! What messages and the judging of depth need to know of each step of a plan.

use sentential_analysis::sorted::Arrange;
use sentential_analysis::topdown::{Plan, Step, StepId};
use sentential_analysis::{Grammar, NonterminalId, NonterminalKind, ProductionId};
use sentential_format::Nonterminal;

/// Each list is by step.
pub(super) struct StepFacts {
    /// The rules that can begin there.
    pub begins: Vec<Vec<Nonterminal>>,
    /// Whether its routine has read nothing yet.
    pub leads: Vec<bool>,
    /// The first production that what it reads can be part of.
    pub part_of: Vec<Option<ProductionId>>,
    /// Whether its routine can return from there with nothing more read.
    pub returns: Vec<bool>,
}

/// A step that ends a production.
struct Ending {
    production: ProductionId,
    step: StepId,
    /// Where the production began.
    scope: StepId,
}

impl StepFacts {
    pub fn new(grammar: &Grammar, plan: &Plan) -> Self {
        let count = plan.steps.len();
        let mut facts = Self {
            begins: vec![Vec::new(); count],
            leads: vec![false; count],
            part_of: vec![None; count],
            returns: plan.returning_steps(grammar),
        };

        let mut pending = Vec::new();
        for routine in &plan.routines {
            facts.begin(grammar, plan, routine.body, routine.nonterminal);
            facts.leads[routine.body.index()] = true;
            pending.push(routine.body);
        }

        // The steps of a routine form a tree, which is walked from its root.
        let mut parents = vec![None; count];
        let mut endings = Vec::new();
        while let Some(id) = pending.pop() {
            for child in children(plan.step(id)) {
                parents[child.step.index()] = Some(id);
                facts.leads[child.step.index()] = facts.leads[id.index()] && !child.after_symbol;
                pending.push(child.step);
            }
            match *plan.step(id) {
                Step::Scope { ref corners, .. } => {
                    for corner in corners {
                        facts.begin(grammar, plan, id, corner.nonterminal);
                    }
                }
                Step::Reduce { production, scope } => endings.push(Ending {
                    production,
                    step: id,
                    scope,
                }),
                _ => {}
            }
        }

        // A production is read by the steps between its scope and its end.
        endings.arrange_by(|ending| ending.production.0);
        for ending in endings {
            let mut step = ending.step;
            while let Some(parent) = parents[step.index()].filter(|&above| above != ending.scope) {
                facts.part_of[parent.index()].get_or_insert(ending.production);
                step = parent;
            }
        }
        facts
    }

    fn begin(&mut self, grammar: &Grammar, plan: &Plan, step: StepId, nonterminal: NonterminalId) {
        if grammar.kind(nonterminal) == NonterminalKind::Rule {
            self.begins[past_scopes(plan, step).index()].push(Nonterminal(nonterminal.0));
        }
    }
}

/// A step just below another in its routine's tree.
struct Successor {
    step: StepId,
    /// Whether a symbol is read on the way there.
    after_symbol: bool,
}

fn children(step: &Step) -> Vec<Successor> {
    let child = |step, after_symbol| Successor { step, after_symbol };
    match *step {
        Step::Match { next, .. } | Step::Call { next, .. } => vec![child(next, true)],
        Step::Require { next, .. } => vec![child(next, false)],
        Step::Choose { ref branches, .. } => {
            let branches = branches.iter();
            branches.map(|&branch| child(branch, false)).collect()
        }
        Step::Scope { body, ref corners } => {
            let mut children = vec![child(body, false)];
            children.extend(corners.iter().map(|corner| child(corner.next, true)));
            children
        }
        Step::Reduce { .. } | Step::Return => Vec::new(),
    }
}

/// The first step from `step` on that is not a scope.
pub(super) fn past_scopes(plan: &Plan, mut step: StepId) -> StepId {
    while let Step::Scope { body, .. } = plan.step(step) {
        step = *body;
    }
    step
}
