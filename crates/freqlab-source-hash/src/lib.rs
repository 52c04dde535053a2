//! A hash of the code that can change a job's result, for freqlab's build scripts.
//!
//! A stored result counts only while this hash stays the same. So it covers a module and all that
//! the module declares, but not comments, layout or tests.

#![warn(missing_docs)]

use std::hash::Hasher;
use std::path::Path;
use std::{fs, io};

use fnv::FnvHasher;
use proc_macro2::{Delimiter, TokenStream, TokenTree};

/// Hashes the module in `file` and its submodules, except those that are `left_out`.
///
/// A module is named by its path without an extension, such as `src/spec/files`.
pub fn hash(file: &Path, left_out: &[&str]) -> io::Result<u64> {
    let mut hasher = FnvHasher::default();
    add_module(file, left_out, &mut hasher)?;
    Ok(hasher.finish())
}

/// Hashes a file that is not code, such as Cargo.lock.
pub fn hash_bytes(bytes: &[u8]) -> u64 {
    let mut hasher = FnvHasher::default();
    hasher.write(bytes);
    hasher.finish()
}

fn add_module(file: &Path, left_out: &[&str], hasher: &mut FnvHasher) -> io::Result<()> {
    let text = fs::read_to_string(file)
        .map_err(|error| io::Error::other(format!("cannot read {}: {error}", file.display())))?;
    // The compiler is about to report a syntax error, and will do it better.
    let Ok(tokens) = text.parse() else { return Ok(()) };
    let is_root = file.ends_with("lib.rs") || file.ends_with("mod.rs");
    let folder = if is_root { file.with_file_name("") } else { file.with_extension("") };

    for item in items(tokens).into_iter().filter(|item| !is_test(item)) {
        add_tokens(&item, hasher);
        let Some(module) = declared_module(&item).map(|name| folder.join(name)) else { continue };
        if !left_out.iter().any(|name| module.ends_with(name)) {
            let own_file = module.with_extension("rs");
            let file = if own_file.exists() { own_file } else { module.join("mod.rs") };
            add_module(&file, left_out, hasher)?;
        }
    }
    Ok(())
}

/// Splits a file after each semicolon and each block.
fn items(tokens: TokenStream) -> Vec<Vec<TokenTree>> {
    let is_end = |token: &TokenTree| match token {
        TokenTree::Group(group) => group.delimiter() == Delimiter::Brace,
        other => other.to_string() == ";",
    };
    Vec::from_iter(tokens).split_inclusive(is_end).map(<[_]>::to_vec).collect()
}

/// The text of the attribute that the tokens start with, without spaces, and what follows it.
/// A doc comment is an attribute too.
fn attribute(tokens: &[TokenTree]) -> Option<(String, &[TokenTree])> {
    use TokenTree::{Group, Punct};
    let (group, rest) = match tokens {
        [Punct(hash), Group(group), rest @ ..] if hash.as_char() == '#' => (group, rest),
        [Punct(hash), Punct(_), Group(group), rest @ ..] if hash.as_char() == '#' => (group, rest),
        _ => return None,
    };
    Some((group.stream().to_string().replace(' ', ""), rest))
}

fn is_test(item: &[TokenTree]) -> bool {
    attribute(item)
        .is_some_and(|(text, rest)| text == "test" || text == "cfg(test)" || is_test(rest))
}

/// The name in `mod NAME;`.
fn declared_module(item: &[TokenTree]) -> Option<String> {
    match item {
        [.., TokenTree::Ident(word), name, TokenTree::Punct(_)] if word == "mod" => {
            Some(name.to_string())
        }
        _ => None,
    }
}

fn add_tokens(mut tokens: &[TokenTree], hasher: &mut FnvHasher) {
    while let [token, rest @ ..] = tokens {
        if let Some((_, rest)) = attribute(tokens).filter(|(text, _)| text.starts_with("doc=")) {
            tokens = rest;
            continue;
        }
        match token {
            TokenTree::Group(group) => {
                hasher.write(format!("{:?}(", group.delimiter()).as_bytes());
                add_tokens(&Vec::from_iter(group.stream()), hasher);
                hasher.write(b")");
            }
            other => hasher.write(format!("{other} ").as_bytes()),
        }
        tokens = rest;
    }
}
