//! The report of an unwritable part, against trying every way to write short sentences.

use crate::diagnostics;
use sentential_test_support::{Random, seeds};

/// Each token is a finite set of texts, so that all can be tried.
struct Tokens(Vec<Vec<String>>);

impl Tokens {
    /// Tokens that share no text, so that none tie.
    fn random(random: &mut Random, count: usize) -> Self {
        let mut tokens: Vec<Vec<String>> = vec![Vec::new(); count];
        let mut added = 0;
        while added < count + random.below(3) {
            let text: String = (0..=random.below(3))
                .map(|_| random.pick(&['x', 'y']))
                .collect();
            if !tokens.iter().flatten().any(|known| *known == text) {
                tokens[added % count].push(text);
                added += 1;
            }
        }
        Self(tokens)
    }

    /// The token that the longest match finds at the start of `text`, and its length.
    fn first(&self, text: &str) -> Option<(usize, usize)> {
        let mut best = None;
        for (token, texts) in self.0.iter().enumerate() {
            for own in texts.iter().filter(|own| text.starts_with(*own)) {
                best = best.max(Some((own.len(), token)));
            }
        }
        best.map(|(length, token)| (token, length))
    }

    /// Whether some text is split into just `sentence`.
    fn can_write(&self, sentence: &[usize]) -> bool {
        // Going from the end, a token is right if it wins before the text that follows it.
        let mut tails = vec![String::new()];
        for &token in sentence.iter().rev() {
            let mut longer = Vec::new();
            for own in &self.0[token] {
                longer.extend(
                    tails
                        .iter()
                        .map(|tail| format!("{own}{tail}"))
                        .filter(|text| self.first(text) == Some((token, own.len()))),
                );
            }
            tails = longer;
        }
        !tails.is_empty()
    }
}

/// A grammar of just `sentences`.
fn grammar(sentences: &[Vec<usize>], tokens: &Tokens) -> String {
    let mut text = "#[no_skip] mod g;".to_owned();
    for (index, texts) in tokens.0.iter().enumerate() {
        text += &format!("token T{index} = r\"{}\";", texts.join("|"));
    }

    text += "s: () ::=";
    for sentence in sentences {
        text += " |";
        text.extend(sentence.iter().map(|token| format!(" T{token}")));
    }
    text + ";"
}

/// Whether a token that can come at some place of `sentence` has a text that goes on from the text
/// that is meant there. The longest match is then what the author asked for.
fn has_lawful_thief(sentence: &[usize], all: &[Vec<usize>], tokens: &Tokens) -> bool {
    (0..sentence.len()).any(|position| {
        let alike = all
            .iter()
            .filter(|other| other.starts_with(&sentence[..position]));
        let mut rivals = alike
            .filter_map(|other| other.get(position))
            .flat_map(|&it| &tokens.0[it]);
        let own = &tokens.0[sentence[position]];
        rivals.any(|long| {
            own.iter()
                .any(|short| long != short && long.starts_with(short))
        })
    })
}

#[test]
fn a_part_is_called_unwritable_just_where_it_is() {
    let mut reported = 0;
    let mut quiet = 0;
    for seed in seeds(300) {
        let mut random = Random(seed);
        let tokens = Tokens::random(&mut random, 4);
        let mut sentences: Vec<Vec<usize>> = Vec::new();
        for _ in 0..=random.below(3) {
            sentences.push((0..2 + random.below(3)).map(|_| random.below(4)).collect());
        }
        sentences.sort();
        sentences.dedup();

        let text = grammar(&sentences, &tokens);
        let found = diagnostics(&text);
        if let Some(warning) = found
            .iter()
            .find(|it| it.headline.contains("cannot be written"))
        {
            let meant = warning
                .details
                .iter()
                .find(|it| it.starts_with("meant as"))
                .unwrap();
            let numbers = meant.split('T').skip(1).map(|it| it[..1].parse().unwrap());
            let sentence: Vec<usize> = numbers.collect();
            assert!(
                sentences.contains(&sentence),
                "{text}\n{}",
                warning.message()
            );
            assert!(
                !tokens.can_write(&sentence),
                "{text}\n{}",
                warning.message()
            );
            reported += 1;
        } else {
            let is_fine =
                |it: &Vec<usize>| tokens.can_write(it) || has_lawful_thief(it, &sentences, &tokens);
            assert!(sentences.iter().all(is_fine), "{text}");
            quiet += 1;
        }
    }
    assert!(
        reported > 30 && quiet > 30,
        "{reported} reported, {quiet} not"
    );
}
