//! Builds and runs a program that uses `sentential`.
//!
//! It calls rustc on the libraries that the running test was built with, so nothing else is compiled
//! twice.

use std::path::{Path, PathBuf};
use std::process::Command;
use std::{env, fs};

/// What the program `source` prints. It is built in a folder `name` inside `scratch`, which stays
/// behind if anything fails. `needs` are the optional crates that `sentential` must be built with.
pub fn run_program(scratch: &str, name: &str, source: &str, needs: &[&str]) -> String {
    let folder = Path::new(scratch).join(name);
    let file = folder.join("main.rs");
    let binary = folder.join(format!("main{}", env::consts::EXE_SUFFIX));
    fs::create_dir_all(&folder).unwrap();
    fs::write(&file, source).unwrap();

    let library = newest_library(needs);
    let mut rustc = Command::new(env::var_os("RUSTC").unwrap_or("rustc".into()));
    rustc.args(["--edition=2024", "-Cstrip=symbols", "-o"]);
    rustc.args([&binary, &file]);
    rustc.arg(format!("--extern=sentential={}", library.display()));
    rustc.arg(format!(
        "-Ldependency={}",
        library.parent().unwrap().display()
    ));
    output_of(&mut rustc);

    let printed = output_of(&mut Command::new(&binary));
    fs::remove_dir_all(folder).unwrap();
    printed
}

fn output_of(command: &mut Command) -> String {
    let output = command.output().unwrap();
    let errors = String::from_utf8_lossy(&output.stderr);
    assert!(
        output.status.success(),
        "{command:?}: {}\n{errors}",
        output.status
    );
    String::from_utf8(output.stdout).unwrap()
}

/// The newest build of `sentential`. Cargo has just brought one up to date for the test.
fn newest_library(needs: &[&str]) -> PathBuf {
    let executable = env::current_exe().unwrap();
    let files = fs::read_dir(executable.parent().unwrap()).unwrap();
    let is_library = |path: &PathBuf| {
        let name = path.file_name().unwrap().to_string_lossy();

        // The crate only passes on the runtime, so its features show in the crates that it lists.
        let lists = |needed: &&str| {
            let bytes = fs::read(path).unwrap();
            bytes
                .windows(needed.len())
                .any(|it| it == needed.as_bytes())
        };
        name.starts_with("libsentential-") && name.ends_with(".rlib") && needs.iter().all(lists)
    };

    let libraries = files.map(|file| file.unwrap().path()).filter(is_library);
    libraries
        .max_by_key(|path| path.metadata().unwrap().modified().unwrap())
        .expect("the test depends on sentential")
}
