//! The commands in the manual run as written.

use super::Folder;

#[test]
fn each_command_in_the_manual_ends_as_it_says() {
    let folder = Folder::with(&[]);
    std::fs::create_dir(folder.path("examples")).expect("a folder can be made");
    std::fs::write(folder.path("examples/zoo.dl"), include_str!("../../examples/zoo.dl"))
        .expect("a file can be written");
    let pages = [include_str!("../../README.md"), include_str!("../../docs/commands.md")];
    let commands: Vec<&str> =
        pages.iter().flat_map(|page| page.lines()).filter_map(|line| line.strip_prefix("autodl ")).collect();
    assert!(commands.len() > 10, "the manual has examples");
    for line in commands {
        let (command, code) =
            line.split_once("# exit ").map_or((line, "0"), |(command, code)| (command, code.trim()));
        let command = command.split(" # ").next().unwrap_or(command);
        // Every other piece between single quotes is one argument.
        let pieces = command.split('\'').enumerate();
        let arguments =
            pieces.flat_map(
                |(at, piece)| if at % 2 == 1 { vec![piece] } else { piece.split_whitespace().collect() },
            );
        let run = folder.run(&arguments.collect::<Vec<_>>());
        assert_eq!(run.code.to_string(), code, "autodl {line}: {run:?}");
    }
}
