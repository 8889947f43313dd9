//! `Scopes` against a stack of plain maps.

use sentential::lexer::Scopes;
use sentential_test_support::Random;
use std::collections::BTreeMap;

/// The table under test, beside every visible name at each depth.
#[derive(Clone)]
struct Pair {
    scopes: Scopes<usize>,
    reference: Vec<BTreeMap<String, usize>>,
}

#[test]
fn agrees_with_plain_maps_whatever_its_clones_do() {
    let mut random = Random(1);
    let mut pairs = vec![Pair {
        scopes: Scopes::default(),
        reference: vec![BTreeMap::new()],
    }];

    for step in 0..20_000 {
        let chosen = random.below(pairs.len());
        if step % 2_000 == 1_999 {
            pairs.push(pairs[chosen].clone());
        }

        let Pair { scopes, reference } = &mut pairs[chosen];
        let name = format!("n{}", random.below(300));
        let visible = reference.last_mut().unwrap();
        assert_eq!(
            scopes.get(name.as_bytes()),
            visible.get(&name),
            "step {step}"
        );

        match random.below(20) {
            0 => {
                scopes.enter();
                let inner = visible.clone();
                reference.push(inner);
            }
            1 => {
                scopes.leave();
                reference.truncate((reference.len() - 1).max(1));
            }
            _ => {
                scopes.declare(name.as_bytes(), step);
                visible.insert(name, step);
            }
        }
    }
}

#[test]
fn deep_nesting_drops_without_recursion() {
    let mut scopes = Scopes::default();
    scopes.declare(b"outermost", 1);
    for _ in 0..500_000 {
        scopes.enter();
    }
    assert_eq!(scopes.get(b"outermost"), Some(&1));
}
