//! Which edits to the code make stored jobs stale.

use std::fs;

use freqlab_source_hash::hash;

const FILES: [(&str, &str); 7] = [
    ("lib.rs", "//! Old docs.\nmod reader;\npub mod search;\n#[cfg(test)]\nmod testing;"),
    ("reader/mod.rs", "fn read() -> u8 { 1 }"),
    ("testing.rs", "fn sample() -> u8 { 2 }"),
    ("search/mod.rs", "#[cfg(test)] mod rule_tests; #[cfg(unix)] pub(crate) mod tabu;"),
    ("search/rule_tests.rs", "#[test] fn rule() { assert!(3 > 0) }"),
    (
        "search/tabu.rs",
        "mod moves;
        fn tenure() -> u8 { (4 + 1) * 2 } // old remark
        /// Checks.
        #[cfg(test)] mod tests { fn inline() -> u8 { 5 } }
        #[test] fn alone() { assert!(6 > 0) }
        #[cfg(not(test))] const LAST: &str = \"// 7\";",
    ),
    ("search/tabu/moves.rs", "struct Move { #[cfg(test)] seen: u8, /** Old field. */ to: u16 }"),
];

/// The hash of [`FILES`] with one piece of text replaced.
fn hash_with(old: &str, new: &str) -> u64 {
    assert!(FILES.iter().any(|(_, text)| text.contains(old)), "{old}");
    let folder = tempfile::tempdir().unwrap();
    for (name, text) in FILES {
        let path = folder.path().join("src").join(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, text.replace(old, new)).unwrap();
    }
    hash(&folder.path().join("src/lib.rs"), &["src/reader"]).unwrap()
}

#[test]
fn an_edit_to_a_test_a_comment_or_a_module_that_is_left_out_keeps_the_hash() {
    let edits = ["{ 1 }", "{ 2 }", "3 >", "{ 5 }", "6 >", "Old docs", "remark", "Old field"];
    for old in edits {
        let new = old.replace(' ', "0 ").replace('r', "rr");
        assert_eq!(hash_with(old, &new), hash_with("", ""), "{old}");
    }
    assert_eq!(hash_with("4 + 1", "4\n+1"), hash_with("", ""));
}

#[test]
fn any_other_edit_changes_the_hash() {
    let edits = [
        ("4 + 1", "4 - 1"),
        ("(4 + 1) * 2", "(4 + 1 * 2)"),
        ("// 7", "// 8"),
        ("u16", "u32"),
        ("cfg(unix)", "cfg(windows)"),
        ("#[cfg(test)]\nmod testing", "mod testing"),
    ];
    for (old, new) in edits {
        assert_ne!(hash_with(old, new), hash_with("", ""), "{old}");
    }
}
