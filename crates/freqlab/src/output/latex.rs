use super::notation::TextTable;

pub fn render(table: &TextTable) -> String {
    // Braces keep a leading [ or * from being read as part of the line break before it.
    let line = |row: &Vec<String>| {
        format!(
            "{{}}{} \\\\\n",
            row.iter().map(|cell| escape(cell)).collect::<Vec<_>>().join(" & ")
        )
    };
    let notes: String = table.notes.iter().map(|note| format!("% {note}\n")).collect();
    format!(
        "% Needs \\usepackage{{booktabs}}.\n{notes}\\begin{{tabular}}{{l{}}}\n\\toprule\n{}\\midrule\n{}\\bottomrule\n\\end{{tabular}}\n",
        "r".repeat(table.rows[0].len() - 1),
        line(&table.rows[0]),
        table.rows[1..].iter().map(line).collect::<String>()
    )
}

fn escape(text: &str) -> String {
    let escaped = |c: char| match c {
        '&' | '%' | '$' | '#' | '_' | '{' | '}' => format!("\\{c}"),
        '\\' => "\\textbackslash{}".into(),
        '~' => "\\textasciitilde{}".into(),
        '^' => "\\textasciicircum{}".into(),
        '<' => "\\textless{}".into(),
        '>' => "\\textgreater{}".into(),
        '|' => "\\textbar{}".into(),
        '"' => "\\texttt{\\char34}".into(),
        '-' | '`' | '\'' => format!("{c}{{}}"),
        // pdfLaTeX stops at a character that its default fonts lack, so those are spelt out.
        _ if c.is_ascii() || (('À'..='ÿ').contains(&c) && !"ÐÞðþ".contains(c)) => {
            c.to_string()
        }
        _ => format!("[U+{:04X}]", u32::from(c)),
    };
    text.chars().map(escaped).collect()
}
