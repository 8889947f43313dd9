//! Checks that every parser builds the same trees, and then times each against the hand-written
//! one.
//!
//! Run it with `cargo run --release` in this folder, on Linux with glibc. `--profile stock` builds
//! without LTO.

mod cases;
mod inputs;
mod measure;
mod peers;

use inputs::{Input, Language};
use peers::Peer;
use std::process::ExitCode;

const USAGE: &str = "options:
  --json FOLDER   also parse the .json files in FOLDER
  --input NAME    only this input (repeatable)
  --peer NAME     only this parser beside `hand` (repeatable)
  --rounds N      how many times to run each parser (31)";

fn main() -> ExitCode {
    match run() {
        Ok(()) => ExitCode::SUCCESS,
        Err(message) => {
            eprintln!("{message}");
            ExitCode::FAILURE
        }
    }
}

fn run() -> Result<(), String> {
    let (mut rounds, mut files, mut input_names, mut peer_names) =
        (31, Vec::new(), Vec::new(), Vec::new());
    let mut arguments = std::env::args().skip(1);
    while let Some(option) = arguments.next() {
        let value = arguments.next().ok_or(USAGE)?;
        match option.as_str() {
            "--json" => files.extend(
                inputs::json_files(value.as_ref()).map_err(|error| format!("{value}: {error}"))?,
            ),
            "--input" => input_names.push(value),
            "--peer" => peer_names.push(value),
            "--rounds" => {
                rounds = value
                    .parse()
                    .ok()
                    .filter(|&rounds| rounds > 0)
                    .ok_or(USAGE)?
            }
            _ => return Err(USAGE.into()),
        }
    }
    let wanted = |names: &[String], name: &str| {
        names.is_empty() || names.iter().any(|wanted| wanted == name)
    };
    let mut inputs = inputs::generated(|name| wanted(&input_names, name));
    inputs.extend(
        files
            .into_iter()
            .filter(|file| wanted(&input_names, &file.name)),
    );
    let mut peers = peers::all();
    peers.retain(|peer| peer.name == "hand" || wanted(&peer_names, peer.name));
    if let Some(name) = input_names
        .iter()
        .find(|&name| inputs.iter().all(|input| input.name != *name))
    {
        return Err(format!("no input is called {name}"));
    }
    if let Some(name) = peer_names
        .iter()
        .find(|&name| peers.iter().all(|peer| peer.name != name))
    {
        return Err(format!("no parser is called {name}"));
    }

    inputs.iter().try_for_each(|input| check(&peers, input))?;
    println!(
        "All parsers agree. {rounds} rounds of thread CPU time; a ratio is the median over rounds."
    );
    inputs
        .iter()
        .for_each(|input| measure::compare(&peers, input, rounds));
    Ok(())
}

/// The first peer is the reference.
fn check(peers: &[Peer], input: &Input) -> Result<(), String> {
    let (good, bad) = match input.language {
        Language::Json => (cases::JSON_GOOD, cases::JSON_BAD),
        Language::Mini => (cases::MINI_GOOD, cases::MINI_BAD),
    };
    let small = good
        .iter()
        .map(|&text| (text, text, true))
        .chain(bad.iter().map(|&text| (text, text, false)));
    for (label, text, valid) in small.chain([(input.name.as_str(), input.text.as_str(), true)]) {
        let mut reference = None;
        for peer in peers {
            let Some(parse) = peer.parser(input.language) else {
                continue;
            };
            let mut tree = String::new();
            match parse(text, &mut |show| tree = show()) {
                Err(error) if valid => {
                    return Err(format!("{} rejects {label:?}: {error}", peer.name))
                }
                Ok(()) if !valid => return Err(format!("{} accepts {label:?}", peer.name)),
                _ if *reference.get_or_insert_with(|| tree.clone()) != tree => {
                    return Err(format!(
                        "{} builds a different tree for {label:?}",
                        peer.name
                    ));
                }
                _ => {}
            }
        }
    }
    Ok(())
}
