//! "Did you mean".

/// The candidate that `name` is most likely a slip for, if any is close. `name` itself is never
/// offered.
pub fn closest<'a>(name: &str, candidates: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    let folded = |text: &str| text.to_lowercase().chars().collect::<Vec<_>>();
    let wanted = folded(name);
    let limit = (wanted.len() + 1) / 3;
    let scored = candidates
        .into_iter()
        .filter(|&candidate| candidate != name)
        .filter_map(|candidate| {
            let letters = folded(candidate);
            (letters.len().abs_diff(wanted.len()) <= limit)
                .then(|| (distance(&wanted, &letters), candidate))
        });
    scored
        .filter(|&(distance, _)| distance <= limit)
        .min_by_key(|&(distance, _)| distance)
        .map(|(_, best)| best)
}

/// Counts insertions, deletions, replacements, and swaps of neighbours.
fn distance(a: &[char], b: &[char]) -> usize {
    let mut rows: Vec<Vec<usize>> = (0..=a.len()).map(|i| (i..=i + b.len()).collect()).collect();
    for i in 1..=a.len() {
        for j in 1..=b.len() {
            let replace = rows[i - 1][j - 1] + usize::from(a[i - 1] != b[j - 1]);
            rows[i][j] = replace.min(rows[i - 1][j] + 1).min(rows[i][j - 1] + 1);
            if i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1] {
                rows[i][j] = rows[i][j].min(rows[i - 2][j - 2] + 1);
            }
        }
    }
    rows[a.len()][b.len()]
}

#[test]
fn offers_only_near_misses() {
    let names = ["expr", "term", "NUM", "a"];
    assert_eq!(closest("exrp", names), Some("expr"));
    assert_eq!(closest("num", names), Some("NUM"));
    assert_eq!(closest("terms", names), Some("term"));
    assert_eq!(closest("b", names), None);
    assert_eq!(closest("statement", names), None);
}
