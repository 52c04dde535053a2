//! The syntax that both kinds of file share: `NAME { field; … }`, `# comments` and `|text|`.

use crate::format::prelude::*;
use crate::planning::{Channel, Cost};

pub struct Tokens<'a> {
    rest: &'a str,
    /// The line of the last token that was looked at.
    pub line: usize,
}

impl<'a> Tokens<'a> {
    /// Runs a reader over the text, and gives its error the line where it stopped.
    pub fn read<T>(text: &'a str, reader: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        let mut tokens = Self { rest: text, line: 1 };
        reader(&mut tokens).map_err(|error| error.at_line(tokens.line))
    }

    pub fn take(&mut self, mark: u8) -> bool {
        let is_next = self.peek() == Some(mark);
        self.rest = &self.rest[usize::from(is_next)..];
        is_next
    }

    pub fn expect(&mut self, mark: u8) -> Result<()> {
        let line = self.line;
        if self.take(mark) {
            return Ok(());
        }
        let error = self.unexpected(&format!("`{}`", char::from(mark)));
        // A missing mark belongs after the token before.
        self.line = line;
        Err(error)
    }

    /// A word, a number, or the text between two bars.
    pub fn word(&mut self, what: &str) -> Result<&'a str> {
        if self.take(b'|') {
            let Some((text, rest)) = self.rest.split_once('|') else {
                refuse!("this text never ends: close it with `|`");
            };
            self.line += text.matches('\n').count();
            self.rest = rest;
            return Ok(text);
        }
        let (word, rest) = self.rest.split_at(word_length(self.rest));
        if word.is_empty() {
            return Err(self.unexpected(what));
        }
        self.rest = rest;
        Ok(word)
    }

    pub fn number(&mut self, what: &str) -> Result<usize> {
        whole_number(self.word(what)?, what)
    }

    pub fn channel(&mut self) -> Result<Channel> {
        channel(self.word("a channel")?)
    }

    pub fn cost(&mut self) -> Result<Cost> {
        self.word("an interference")?.parse()
    }

    /// Reads `(a, b)`.
    pub fn couple<T>(&mut self, item: fn(&mut Self) -> Result<T>) -> Result<[T; 2]> {
        self.expect(b'(')?;
        let first = item(self)?;
        self.expect(b',')?;
        let second = item(self)?;
        self.expect(b')')?;
        Ok([first, second])
    }

    /// Whether the field ends here. The `;` is left.
    pub fn ends_field(&mut self) -> bool {
        matches!(self.peek(), Some(b';' | b'}') | None)
    }

    /// Reads the fields up to the closing brace. `read` gets each key, and reads its value.
    pub fn fields(&mut self, mut read: impl FnMut(&mut Self, &'a str) -> Result<()>) -> Result<()> {
        // An unknown key is refused, so this list stays short.
        let mut seen = vec![];
        while !self.take(b'}') {
            let key = self.word("a key or `}`")?;
            if seen.contains(&key) {
                refuse!("{} is given twice: remove one", short(key));
            }
            seen.push(key);
            read(self, key)?;
            self.expect(b';')?;
        }
        Ok(())
    }

    pub fn section(&mut self, name: &str) -> Result<()> {
        let found = self.word(&format!("the section {name}"))?;
        if found != name {
            refuse!("`{}` stands where the section {name} should begin: put it here", short(found));
        }
        self.expect(b'{')
    }

    /// Reads the first section, which says what kind of file this is.
    pub fn format(&mut self, kind: &str) -> Result<()> {
        self.section("FORMAT")?;
        self.fields(|tokens, key| match (key, tokens.word("a value")?) {
            ("TYPE", found) if found != kind => {
                refuse!("this file's TYPE is {}: give one whose TYPE is {kind}", short(found))
            }
            ("VERSION", found) if found.parse() != Ok(1.0) => {
                refuse!("VERSION {} is not read: give a file of version 1", short(found))
            }
            ("TYPE" | "VERSION", _) => Ok(()),
            _ => Err(not_read(key)),
        })
    }

    pub fn expect_end(&mut self) -> Result<()> {
        if self.peek().is_some() {
            refuse!("`{}` follows the last section: remove it", self.next_shown());
        }
        Ok(())
    }

    fn peek(&mut self) -> Option<u8> {
        let mut in_comment = false;
        let mut lines = 0;
        let at = self.rest.bytes().position(|byte| {
            lines += usize::from(byte == b'\n');
            in_comment = byte == b'#' || (in_comment && byte != b'\n');
            !in_comment && !byte.is_ascii_whitespace()
        });
        self.rest = &self.rest[at.unwrap_or(self.rest.len())..];
        self.line += at.map_or(0, |_| lines);
        self.rest.bytes().next()
    }

    fn next_shown(&self) -> String {
        short(&self.rest[..word_length(self.rest).max(1)])
    }

    fn unexpected(&mut self, expected: &str) -> Error {
        Error::new(match self.peek().is_none() {
            true => format!("the file ends where {expected} should be: check that it is whole"),
            false => format!("{expected} is missing before `{}`: add it", self.next_shown()),
        })
    }
}

pub fn word_length(text: &str) -> usize {
    let ends = |byte: u8| byte.is_ascii_whitespace() || b"#|{}();,".contains(&byte);
    text.bytes().position(ends).unwrap_or(text.len())
}

pub fn not_read(key: &str) -> Error {
    Error::new(format!("{} is not read here: correct it, or remove the field", short(key)))
}
