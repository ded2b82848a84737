//! Short documents in both Markdown and plain text. Whatever the user wrote stays text in them.

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Markup {
    pub markdown: String,
    pub plain: String,
}

impl Markup {
    pub fn code(&mut self, code: &str) {
        let longest = code.split(|character| character != '`').map(str::len).max().unwrap_or(0);
        let fence = "`".repeat(longest.max(2) + 1);
        self.paragraph(&format!("{fence}python\n{code}\n{fence}"), code);
    }

    /// A sentence in which only backticks have a meaning.
    pub fn prose(&mut self, sentence: &str) {
        let sentence = sentence.replace(['\r', '\n'], " ");
        let parts: Vec<&str> = sentence.split('`').collect();
        let write = |(index, part): (usize, &&str)| match (index % 2 == 1, index + 1 < parts.len())
        {
            (true, true) if part.is_empty() => String::new(),
            (true, true) => format!("`{part}`"),
            (true, false) => format!("\\`{}", escape(part)),
            (false, _) => escape(part),
        };
        self.paragraph(&parts.iter().enumerate().map(write).collect::<String>(), &sentence);
    }

    fn paragraph(&mut self, markdown: &str, plain: &str) {
        if !self.markdown.is_empty() {
            self.markdown.push_str("\n\n");
            self.plain.push('\n');
        }
        self.markdown.push_str(markdown);
        self.plain.push_str(plain);
    }
}

fn escape(text: &str) -> String {
    let mut escaped = String::new();
    for character in text.chars() {
        if "\\*_[]<>&#~|$!".contains(character) {
            escaped.push('\\');
        }
        escaped.push(character);
    }
    escaped
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn users_text_stays_text() {
        let mut markup = Markup::default();
        markup.code("load('```')");
        markup.prose("`a*b` in <b>_x_</b>\n[link](y) ` *");
        let expected = "````python\nload('```')\n````\n\n`a*b` in \\<b\\>\\_x\\_\\</b\\> \\[link\\](y) \\` \\*";
        assert_eq!(markup.markdown, expected);
    }
}
