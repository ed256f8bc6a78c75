//! Links the command so that it starts quickly, which is mostly a matter of page faults.
//!
//! Each flag is used only if a small program that is linked with it runs. Without one, or with a list
//! of functions that is out of date, starting is only slower.

use std::path::{Path, PathBuf};
use std::process::Command;
use std::{env, fs, io};

/// The functions that a short run calls, from `benches/run order`.
const LIST: &str = "src/start_up_functions.txt";
/// The loader then reads a few pages of relocations in place of a hundred. It needs glibc 2.36.
const PACK_RELOCATIONS: &str = "-Wl,-z,pack-relative-relocs";
/// The loader then has one library fewer to map. It is `-static-libgcc`, which rustc overrides.
const OWN_UNWINDER: &str = "-Wl,--push-state,--whole-archive,-l:libgcc_eh.a,--pop-state";
/// It needs relocations and an unwinder.
const PROBE: &str = "fn main() { std::panic::catch_unwind(|| panic!()).unwrap_err(); }";

fn main() -> io::Result<()> {
    println!("cargo::rerun-if-changed={LIST}");
    let is_native = variable("HOST") == variable("TARGET");
    if !is_native || !variable("TARGET").ends_with("linux-gnu") || variable("PROFILE") != "release"
    {
        return Ok(());
    }
    let folder = PathBuf::from(variable("OUT_DIR"));
    let script = folder.join("start_up.ld");
    fs::write(&script, linker_script(&fs::read_to_string(LIST)?))?;
    fs::write(folder.join("probe.rs"), PROBE)?;
    for flag in [&format!("-T{}", script.display()), PACK_RELOCATIONS, OWN_UNWINDER] {
        if works(flag, &folder) {
            println!("cargo::rustc-link-arg-bins={flag}");
        }
    }
    Ok(())
}

fn variable(name: &str) -> String {
    env::var(name).unwrap_or_default()
}

/// Puts the listed functions next to each other. Each has a section that is named after it.
fn linker_script(list: &str) -> String {
    let group = |paragraph: &str| {
        let patterns = paragraph.lines().filter(|line| !line.starts_with('#'));
        let sections = patterns.map(|it| format!(".text.{it} .text.unlikely.{it}\n"));
        format!("*(\n{})\n", String::from_iter(sections))
    };
    let groups = String::from_iter(list.split("\n\n").map(group));
    format!("SECTIONS {{ .text.start_up : {{\n{groups}}} }} INSERT BEFORE .text;\n")
}

fn works(flag: &str, folder: &Path) -> bool {
    let succeeds = |command: &mut Command| command.output().is_ok_and(|it| it.status.success());
    let mut rustc = Command::new(variable("RUSTC"));
    rustc.arg(folder.join("probe.rs")).arg("--out-dir").arg(folder);
    rustc.args(variable("CARGO_ENCODED_RUSTFLAGS").split('\x1f').filter(|it| !it.is_empty()));
    rustc.args(env::var("RUSTC_LINKER").map(|linker| format!("-Clinker={linker}")));
    succeeds(rustc.arg(format!("-Clink-arg={flag}")))
        && succeeds(&mut Command::new(folder.join("probe")))
}
