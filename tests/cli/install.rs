//! What comes with the command: completions, man pages, its version, colours and licences.

use assert_cmd::Command;

use super::Folder;

#[test]
fn each_shell_gets_the_commands_and_their_options() {
    for shell in ["bash", "zsh", "fish", "elvish", "powershell"] {
        let run = Folder::with(&[]).run(&["completions", shell]);
        assert_eq!(run.code, 0, "{run:?}");
        assert!(
            ["classify", "coherent", "unique-names"].iter().all(|word| run.out.contains(word)),
            "{shell}"
        );
    }
}

#[test]
fn each_command_that_the_man_page_lists_has_a_page() {
    let folder = Folder::with(&[]);
    let page = folder.run(&["man"]).out;
    assert!(page.contains(".TH autodl 1") && page.contains("Exit codes"), "{page}");
    assert_eq!(folder.run(&["man", "--save", "man1"]).code, 0);
    assert_eq!(folder.read("man1/autodl.1"), page);
    let listed: Vec<_> = page.lines().filter_map(|line| line.strip_suffix("(1)")).collect();
    assert!(listed.contains(&r"autodl\-check"), "{page}");
    for name in listed {
        assert!(folder.read(&format!("man1/{}.1", name.replace('\\', ""))).contains("Example"), "{name}");
    }
}

#[test]
fn the_version_and_the_oldest_rust_are_those_of_the_manifest() {
    assert_eq!(
        Folder::with(&[]).run(&["--version"]).out,
        concat!("autodl ", env!("CARGO_PKG_VERSION"), "\n")
    );
    assert!(include_str!("../../README.md").contains(concat!(env!("CARGO_PKG_RUST_VERSION"), " or later")));
}

#[test]
fn no_color_turns_colours_off() {
    for argument in ["--help", "--no-such-option"] {
        let has_colour = |no_color| {
            let mut command = Command::new(env!("CARGO_BIN_EXE_autodl"));
            command.arg(argument).env("CLICOLOR_FORCE", "1").env("NO_COLOR", no_color);
            let run = Folder::with(&[]).execute(&mut command);
            (run.out + &run.err).contains('\x1b')
        };
        assert_eq!(["", "1"].map(has_colour), [true, false]);
    }
}

#[test]
fn all_that_is_built_has_a_permissive_licence() {
    let permissive =
        "MIT Apache-2.0 LLVM-exception BSD-2-Clause BSD-3-Clause 0BSD BSL-1.0 Unicode-3.0 Unlicense Zlib";
    let mut tree = Command::new(env!("CARGO"));
    tree.args(
        "tree --offline --no-default-features -p autodl -e normal,build --prefix none -f {l}|{p}".split(' '),
    );
    let run = Folder::with(&[]).execute(tree.args(["--manifest-path", env!("CARGO_MANIFEST_PATH")]));
    assert!(run.code == 0 && run.out.contains("|oxrdf "), "{run:?}");
    for line in run.out.lines() {
        let (licences, _) = line.split_once('|').expect("the format has a bar");
        for word in licences.replace(['(', ')'], "").split([' ', '/']) {
            assert!(permissive.split(' ').chain(["OR", "AND", "WITH"]).any(|known| known == word), "{line}");
        }
    }
}
