//! The commands in the manual run as written.
//!
//! In a block, a line that starts with `autodl` is a command, which ends with code 0 unless `# exit N` follows.
//! After `$ `, the lines below a command are its output, or for `cat` the content of a file. In running text, a
//! command counts if it has arguments and none is a placeholder in capitals.

use std::path::{Path, PathBuf};

use assert_cmd::Command;

use super::Folder;

fn root() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR"))
}

fn read(path: impl AsRef<Path>) -> String {
    std::fs::read_to_string(root().join(path)).expect("the file is in the repository")
}

fn pages() -> Vec<PathBuf> {
    let docs = root().join("docs").read_dir().expect("there are docs").flatten().map(|entry| entry.path());
    docs.filter(|path| path.extension() == Some("md".as_ref())).chain([root().join("README.md")]).collect()
}

/// The lines of blocks and the pieces of code in running text, each with the output that the page shows.
fn commands(page: &str) -> Vec<(&str, Option<&str>)> {
    let mut commands = Vec::new();
    for (index, part) in page.split("```").enumerate() {
        if index % 2 == 0 {
            let has_placeholder = |code: &str| {
                code.split(' ').any(|word| word.chars().filter(char::is_ascii_uppercase).count() > 1)
            };
            let code = part.split('`').skip(1).step_by(2);
            let is_whole = |code: &&str| !code.starts_with("autodl") || code.split(' ').count() > 2;
            commands.extend(
                code.filter(is_whole)
                    .filter(|code| !has_placeholder(code) && !code.contains("..."))
                    .map(|code| (code, None)),
            );
        } else if part.contains("\n$ ") {
            let steps = part.split("\n$ ").skip(1).map(|step| step.split_once('\n').unwrap_or((step, "")));
            commands.extend(steps.map(|(command, output)| (command, Some(output.trim_end()))));
        } else {
            commands.extend(part.lines().map(|line| (line, None)));
        }
    }
    commands
}

#[test]
fn each_command_in_the_manual_ends_as_it_says() {
    let binaries = Path::new(env!("CARGO_BIN_EXE_autodl")).parent().expect("the binary is in a folder");
    let path = format!("{}:{}", binaries.display(), std::env::var("PATH").unwrap_or_default());
    let mut count = 0;
    for page in pages() {
        let (folder, text) = (Folder::with(&[]), read(&page));
        std::fs::create_dir(folder.path("examples")).expect("a folder can be made");
        let write =
            |name, text: &str| std::fs::write(folder.path(name), text).expect("a file can be written");
        write("examples/zoo.dl", &read("examples/zoo.dl"));
        for (line, output) in commands(&text) {
            if let (Some(name), Some(content)) = (line.strip_prefix("cat "), output) {
                write(name, content);
            }
            let line = line.replace("cargo run --release --", "autodl");
            if !line.starts_with("autodl ") {
                continue;
            }
            let run = folder
                .execute(Command::new("sh").args(["-c", &line]).env("PATH", &path).write_stdin("quit\n"));
            let code = line.split_once("# exit ").map_or("0", |(_, code)| code);
            assert_eq!(run.code.to_string(), code, "{}: {line}: {run:?}", page.display());
            let output = output.or(line.split_once("# prints: ").map(|(_, output)| output));
            assert!(output.is_none_or(|output| output == run.out.trim_end()), "{line}: {run:?}");
            count += 1;
        }
    }
    assert!(count > 30, "only {count} commands were found");
}

#[test]
fn the_recipes_and_benchmarks_that_the_manual_names_exist() {
    let recipes = read("justfile");
    for page in pages().into_iter().map(read) {
        for (line, _) in commands(&page) {
            match line.split_whitespace().collect::<Vec<_>>()[..] {
                ["just", name, ..] => {
                    assert!(
                        recipes.lines().any(|line| line.split([' ', ':']).next() == Some(name)),
                        "{line}"
                    );
                }
                [.., "--bench", name] => {
                    assert!(root().join(format!("benches/{name}.rs")).is_file(), "{line}")
                }
                _ => {}
            }
        }
    }
}

#[test]
fn the_readme_lists_each_page_and_each_link_leads_to_a_file() {
    let readme = read("README.md");
    for page in pages() {
        let name = page.strip_prefix(root()).expect("the page is in the repository");
        assert!(name == "README.md" || readme.contains(&format!("]({})", name.display())), "{name:?}");
        let text = read(&page);
        let prose: String = text.split('`').step_by(2).collect();
        for link in prose.split("](").skip(1).filter_map(|rest| rest.split([')', '#']).next()) {
            assert!(link.contains("://") || page.with_file_name(link).exists(), "{name:?}: {link}");
        }
    }
}
