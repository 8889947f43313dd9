//! "Did you mean".

/// The candidate that `name` is most likely a slip for, if any is close. `name` itself is never
/// offered.
pub fn closest<'a>(name: &str, candidates: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    let folded = |text: &str| text.to_lowercase().chars().collect::<Vec<_>>();
    let wanted = folded(name);
    // About one slip in three letters is still a slip, and more is another word.
    let limit = (wanted.len() + 1) / 3;

    let mut best = None;
    let mut fewest_edits = limit + 1;
    for candidate in candidates {
        let letters = folded(candidate);
        if candidate == name || letters.len().abs_diff(wanted.len()) > limit {
            continue;
        }
        let edits = distance(&wanted, &letters);
        if edits < fewest_edits {
            fewest_edits = edits;
            best = Some(candidate);
        }
    }
    best
}

/// Counts insertions, deletions, replacements, and swaps of neighbours.
fn distance(a: &[char], b: &[char]) -> usize {
    // `rows[i][j]` becomes the distance between `a[..i]` and `b[..j]`. It starts as `i + j`, which
    // is right where either is empty.
    let mut rows: Vec<Vec<usize>> = (0..=a.len()).map(|i| (i..=i + b.len()).collect()).collect();
    for i in 1..=a.len() {
        for j in 1..=b.len() {
            let replace = rows[i - 1][j - 1] + usize::from(a[i - 1] != b[j - 1]);
            let delete = rows[i - 1][j] + 1;
            let insert = rows[i][j - 1] + 1;
            rows[i][j] = replace.min(delete).min(insert);

            let is_swapped = i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1];
            if is_swapped {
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
