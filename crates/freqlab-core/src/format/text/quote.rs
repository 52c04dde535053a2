//! A user's text in a message.

/// A user's text, cut and escaped to fit in a message.
pub fn short(text: &str) -> String {
    let shown = text.chars().take(40).map(|c| if c.is_control() { '?' } else { c });
    shown.chain(text.chars().nth(40).map(|_| '…')).collect()
}

/// The first few of some texts, in backticks, for a message.
pub fn listed<T: AsRef<str>>(texts: &[T]) -> String {
    const SHOWN: usize = 6;
    let shown = texts.iter().take(SHOWN).map(|text| format!("`{}`", short(text.as_ref())));
    let shown = shown.collect::<Vec<_>>().join(", ");
    if texts.len() > SHOWN { format!("{shown} and {} more", texts.len() - SHOWN) } else { shown }
}
