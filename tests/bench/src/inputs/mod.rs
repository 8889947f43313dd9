//! The texts to parse. The generated ones are seeded, so changing a generator invalidates recorded
//! results.

mod json;
mod mini;

use std::{fs, io, path::Path};

/// About how many bytes each generated input has.
const SIZE: usize = 2_000_000;

#[derive(Clone, Copy, PartialEq)]
pub enum Language {
    Json,
    Mini,
}

pub struct Input {
    pub name: String,
    pub language: Language,
    pub text: String,
}

/// The generated inputs whose names are `wanted`.
pub fn generated(wanted: impl Fn(&str) -> bool) -> Vec<Input> {
    type Generate = fn() -> String;
    let all: [(&str, Language, Generate); 6] = [
        ("numbers", Language::Json, || json::coordinates(SIZE)),
        ("indented", Language::Json, || {
            json::records(SIZE, Some("    "), 2)
        }),
        ("tabs", Language::Json, || {
            json::records(SIZE, Some("\t"), 2)
        }),
        ("minified", Language::Json, || json::records(SIZE, None, 2)),
        ("escapes", Language::Json, || json::records(SIZE, None, 70)),
        ("mini", Language::Mini, || mini::program(1, SIZE)),
    ];
    let chosen = all.into_iter().filter(|input| wanted(input.0));
    chosen
        .map(|(name, language, generate)| Input {
            name: name.into(),
            language,
            text: generate(),
        })
        .collect()
}

/// The `.json` files in `folder`, by name.
pub fn json_files(folder: &Path) -> io::Result<Vec<Input>> {
    let mut inputs = Vec::new();
    for entry in fs::read_dir(folder)? {
        let path = entry?.path();
        if let Some(name) = path
            .file_name()
            .and_then(|name| name.to_str()?.strip_suffix(".json"))
        {
            inputs.push(Input {
                name: name.into(),
                language: Language::Json,
                text: fs::read_to_string(&path)?,
            });
        }
    }
    inputs.sort_by(|a, b| a.name.cmp(&b.name));
    Ok(inputs)
}

struct Generator {
    state: u64,
    out: String,
}

impl Generator {
    fn new(seed: u64) -> Self {
        Self {
            state: seed,
            out: String::new(),
        }
    }

    /// The high bits of a 64-bit linear congruential generator.
    fn below(&mut self, bound: usize) -> usize {
        self.state = self
            .state
            .wrapping_mul(6364136223846793005)
            .wrapping_add(1442695040888963407);
        (self.state >> 33) as usize % bound
    }

    fn chance(&mut self, percent: usize) -> bool {
        self.below(100) < percent
    }

    fn put(&mut self, text: &str) -> &mut Self {
        self.out.push_str(text);
        self
    }

    fn pick(&mut self, from: &[&str]) -> &mut Self {
        let index = self.below(from.len());
        self.put(from[index])
    }

    fn list(
        &mut self,
        count: usize,
        separator: &str,
        item: impl Fn(&mut Self) -> &mut Self,
    ) -> &mut Self {
        for index in 0..count {
            item(self.put(if index == 0 { "" } else { separator }));
        }
        self
    }
}
