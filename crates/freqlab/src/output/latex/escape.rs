//! Any text as LaTeX, for pdfLaTeX with no package and its default fonts.

use unicode_normalization::UnicodeNormalization;

use crate::output::notation::spelt_out;

/// The characters beyond ASCII that pdfLaTeX sets as they stand.
const AS_THEY_STAND: &str = "¡¢£¤¥¦§¨©ª¬®¯°±²³´µ¶·¸¹º¼½¾¿ÀÁÂÃÄÅÆÇÈÉÊËÌÍÎÏÑÒÓÔÕÖ×ØÙÚÛÜÝß\
    àáâãäåæçèéêëìíîïñòóôõö÷øùúûüýÿĀāĂăĆćĈĉĊċČčĎďĒēĔĕĖėĚěĜĝĞğĠġĢģĤĥĨĩĪīĬĭİıĲĳĴĵĶķĹĺĻļĽľŁł\
    ŃńŅņŇňŌōŎŏŐőŒœŔŕŖŗŘřŚśŜŝŞşŠšŢţŤťŨũŪūŬŭŮůŰűŴŵŶŷŸŹźŻżŽžȘșȚț‐‑‒–—―‘’“”†‡•…‰€№™←↑→↓\u{a0}";

/// Each word is a character, and then how to set it in maths.
const MATHS: &str = r"α\alpha β\beta γ\gamma δ\delta ε\varepsilon ϵ\epsilon ζ\zeta η\eta θ\theta
    ϑ\vartheta ι\iota κ\kappa λ\lambda μ\mu ν\nu ξ\xi οo π\pi ϖ\varpi ρ\rho ϱ\varrho σ\sigma
    ς\varsigma τ\tau υ\upsilon φ\varphi ϕ\phi χ\chi ψ\psi ω\omega
    Α\mathrm{A} Β\mathrm{B} Γ\Gamma Δ\Delta Ε\mathrm{E} Ζ\mathrm{Z} Η\mathrm{H} Θ\Theta Ι\mathrm{I}
    Κ\mathrm{K} Λ\Lambda Μ\mathrm{M} Ν\mathrm{N} Ξ\Xi Ο\mathrm{O} Π\Pi Ρ\mathrm{P} Σ\Sigma
    Τ\mathrm{T} Υ\Upsilon Φ\Phi Χ\mathrm{X} Ψ\Psi Ω\Omega
    −- ≤\leq ≥\geq ≠\neq ≈\approx ≡\equiv ∼\sim ∞\infty √\surd ∑\sum ∏\prod ∆\Delta ∂\partial
    ∇\nabla ∈\in ∩\cap ∪\cup ⊕\oplus ⊗\otimes ⋅\cdot ∗\ast ↔\leftrightarrow ⇒\Rightarrow ℓ\ell
    ′{}' ″{}'' «\scriptstyle\ll »\scriptstyle\gg ‹\scriptstyle< ›\scriptstyle>
    ₀{}_0 ₁{}_1 ₂{}_2 ₃{}_3 ₄{}_4 ₅{}_5 ₆{}_6 ₇{}_7 ₈{}_8 ₉{}_9
    ⁰{}^0 ⁴{}^4 ⁵{}^5 ⁶{}^6 ⁷{}^7 ⁸{}^8 ⁹{}^9 ⁺{}^+ ⁻{}^-";

pub fn escape(text: &str) -> String {
    text.nfc().map(|c| character(c).unwrap_or_else(|| spelt_out(c))).collect()
}

/// `None` if the fonts have nothing like it. pdfLaTeX would stop at such a character.
fn character(c: char) -> Option<String> {
    Some(match c {
        '&' | '%' | '$' | '#' | '_' | '{' | '}' => format!(r"\{c}"),
        '\\' => r"\textbackslash{}".into(),
        '~' => r"\textasciitilde{}".into(),
        '^' => r"\textasciicircum{}".into(),
        '<' => r"\textless{}".into(),
        '>' => r"\textgreater{}".into(),
        '|' => r"\textbar{}".into(),
        '"' => r"\texttt{\char34}".into(),
        // Two of these in a row would become one longer mark.
        '-' | '`' | '\'' => format!("{c}{{}}"),
        '‚' => ",".into(),
        '„' => ",{},".into(),
        'Đ' | 'Ð' => r"\leavevmode\rlap{\raise.35ex\hbox{-}}D".into(),
        'đ' => r"\leavevmode\rlap{\kern.22em\raise.75ex\hbox{-}}d".into(),
        _ if c.is_ascii() || AS_THEY_STAND.contains(c) => c.into(),
        _ if c.is_whitespace() => r"\,".into(),
        _ => return in_maths(c).map(|maths| format!("${maths}$")).or_else(|| with_accents(c)),
    })
}

fn in_maths(c: char) -> Option<&'static str> {
    MATHS.split_whitespace().find_map(|word| word.strip_prefix(c))
}

/// A letter that can be put together from a plain one and its accents.
fn with_accents(c: char) -> Option<String> {
    let mut parts = std::iter::once(c).nfd();
    let letter = parts.next().filter(|&letter| letter != c)?;
    parts.try_fold(character(letter)?, |letter, accent| {
        let command = match accent {
            '\u{300}' => '`',
            '\u{301}' => '\'',
            '\u{302}' => '^',
            '\u{303}' => '~',
            '\u{304}' => '=',
            '\u{306}' => 'u',
            '\u{307}' => '.',
            '\u{308}' => '"',
            '\u{30c}' => 'v',
            '\u{323}' => 'd',
            // The fonts have no ogonek, so a small hook stands in for it.
            '\u{328}' => {
                return Some(format!(r"{letter}\llap{{\lower.75ex\hbox{{$\scriptstyle\lhook$}}}}"));
            }
            _ => return None,
        };
        match letter.strip_prefix('$').and_then(|maths| maths.strip_suffix('$')) {
            Some(maths) if command == '\'' => Some(format!(r"$\acute{{{maths}}}$")),
            None if letter.len() == 1 => Some(format!(r"\{command}{{{letter}}}")),
            // A text accent can sit only on a plain letter.
            _ => None,
        }
    })
}

#[test]
fn letters_and_signs_are_set_and_only_other_scripts_are_spelt_out() {
    for (text, latex) in [
        ("(μ+λ) – Dvořák’s", r"($\mu$+$\lambda$) – Dvořák’s"),
        ("Δ≤10⁻⁶ “ή”", r"$\Delta$$\leq$10${}^-$${}^6$ “$\acute{\eta}$”"),
        ("Erdo\u{30b}s ǎ", r"Erdős \v{a}"),
        ("東", "[U+6771]"),
    ] {
        assert_eq!(escape(text), latex);
    }
    let alphabet = String::from_iter('α'..='ω');
    assert!(!escape(&(alphabet.to_uppercase() + &alphabet + "Wałęsa Đakovo")).contains("[U+"));
}
