//! Scripts that `# %%` lines divide into cells. Editors run those in IPython, so they may hold
//! magics.

use crate::lines::LineIndex;
use crate::notebook::python_lines;

const MARKS: [&str; 2] = ["# %%", "#%%"];

/// The text with Python of the same length in the place of IPython's own syntax, so that offsets
/// hold for both. `None` if it has no cells.
pub(crate) fn without_magics(text: &str) -> Option<String> {
    let lines = LineIndex::new(text);
    let is_mark = |line: &u32| MARKS.iter().any(|mark| lines.line_text(*line).starts_with(mark));
    let marks: Vec<u32> = (0..lines.line_count()).filter(is_mark).collect();
    marks.first()?;
    let starts = [0].into_iter().chain(marks.iter().map(|mark| mark + 1));
    let mut masked = text.to_owned();
    for (first, end) in starts.zip(marks.iter().copied().chain([lines.line_count()])) {
        let cell = lines.line_range(first).start as usize..lines.line_range(end).start as usize;
        for (line, python) in (first..end).zip(python_lines(&text[cell])) {
            let (written, range) = (lines.line_text(line), lines.line_range(line));
            if python.trim() != written.trim() {
                let range = range.start as usize..range.end as usize;
                masked.replace_range(range, &fitted(written, python.trim()));
            }
        }
    }
    Some(masked)
}

/// `python` with the indentation and the length of `written`.
fn fitted(written: &str, python: &str) -> String {
    let indent = &written[..written.len() - written.trim_start_matches([' ', '\t']).len()];
    let room = written.len() - indent.len();
    // `files = !ls` binds a name to something unknown, as IPython's `__` is.
    let binding = python.split_once('=').map(|(targets, _)| format!("{targets}=__"));
    let mut choices = [Some(python), binding.as_deref(), Some("0")].into_iter().flatten();
    let code = choices.find(|code| code.len() <= room).unwrap_or_default();
    format!("{indent}{code}{}", " ".repeat(room - code.len()))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn magics_become_python_of_the_same_length() {
        let text = "# %%\n!ls\nif a:\n    %cd é\nf = !ls\n%time y = 1\n#%% two\n%%bash\necho 'x\n";
        let masked =
            "# %%\n0  \nif a:\n    pass  \nf =__  \npass; y = 1\n#%% two\n      \n       \n";
        assert_eq!(without_magics(text).as_deref(), Some(masked));
    }

    #[test]
    fn a_script_without_cells_is_left_alone() {
        assert_eq!(without_magics("!ls\nprint('%%')\n"), None);
    }

    #[test]
    fn python_stays_as_it_is() {
        let text = "if a:\n# %%\n    y = (1\n    % 2)\n";
        assert_eq!(without_magics(text).as_deref(), Some(text));
    }
}
