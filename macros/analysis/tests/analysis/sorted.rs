use sentential_analysis::sorted::{Arrange, SortedSet};
use sentential_test_support::{Random, seeds};
use std::collections::BTreeSet;

fn numbers(random: &mut Random) -> Vec<usize> {
    (0..random.below(60)).map(|_| random.below(40)).collect()
}

#[test]
fn arranging_equals_the_standard_stable_sort() {
    for seed in seeds(200) {
        let mut ours = numbers(&mut Random(seed));
        let mut standard = ours.clone();
        ours.arrange_by(|number| number % 5);
        standard.sort_by_key(|number| number % 5);
        assert_eq!(ours, standard);
        ours.arrange();
        standard.sort();
        assert_eq!(ours, standard);
    }
}

#[test]
fn a_sorted_set_equals_a_standard_one() {
    for seed in seeds(200) {
        let random = &mut Random(seed);
        let first = numbers(random);
        let (mut ours, mut standard) = (
            SortedSet::from_iter(first.clone()),
            BTreeSet::from_iter(first),
        );
        for number in numbers(random) {
            match random.below(4) {
                0 => assert_eq!(ours.insert(number), standard.insert(number)),
                1 => assert_eq!(ours.take(&number), standard.take(&number)),
                2 => assert_eq!(ours.contains(&number), standard.contains(&number)),
                _ => assert_eq!(ours.pop_first(), standard.pop_first()),
            }
            assert!(ours.iter().eq(&standard));
        }
    }
}
