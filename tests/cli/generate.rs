//! `autodl gen`

use super::Folder;

#[test]
fn the_header_repeats_the_file_and_tells_its_verdict() {
    let folder = Folder::with(&[]);
    let made = folder.run(&[
        "gen",
        "conjunctions",
        "--size",
        "3",
        "--hardness",
        "5",
        "--seed",
        "9",
        "--answer",
        "no",
    ]);
    let header: Vec<&str> = made.out.lines().take(2).collect();
    assert_eq!(folder.run(&header[0].split(' ').skip(2).collect::<Vec<_>>()), made);
    assert_eq!(header[1], "# expected: inconsistent");
    assert_eq!(folder.feed(&["check", "-"], &made.out).verdict(), ("inconsistent", 1));
}

#[test]
fn a_query_is_written_beside_its_knowledge_base() {
    let folder = Folder::with(&[]);
    assert_eq!(folder.run(&["gen", "query", "-o", "path.ofn"]).code, 0);
    assert!(folder.read("path.ofn").contains("# expected: entailed\nPrefix("));
    assert!(folder.read("path.cq").starts_with("q() :- Red(?x)"));
}

#[test]
fn subsumers_for_each_class_stay_bounded() {
    let folder = Folder::with(&[]);
    let subsumers = |size: usize| {
        folder.run(&["gen", "terminology", "--size", &size.to_string(), "-o", "kb.dl"]);
        folder.run(&["classify", "kb.dl", "--indirect", "--format", "tsv"]).out.lines().count() / size
    };
    let counts = [1000, 10_000].map(subsumers);
    assert!(counts.iter().all(|count| (8..40).contains(count)), "{counts:?}");
}

#[test]
fn a_setting_that_a_family_lacks_is_an_error() {
    let folder = Folder::with(&[]);
    for (line, fault) in [
        ("counter --size 0", "a size from 1"),
        ("counter --hardness 2", "no `--hardness`"),
        ("counter --logic alc", "no `--logic`"),
        ("tiling --hardness 3.5", "a whole hardness"),
        ("random --hardness NaN", "a hardness from"),
        ("random --answer no", "no `--answer no`"),
        ("conjunctions --format ofn", "cannot be written"),
        ("query", "needs `-o"),
    ] {
        let run = folder.run(&["gen"].into_iter().chain(line.split(' ')).collect::<Vec<_>>());
        assert!(run.code == 2 && run.out.is_empty() && run.err.contains(fault), "{line}: {run:?}");
    }
}
