//! Flags, exit statuses and the standard streams.

use std::process::Stdio;

use crate::folder::{Folder, Run};

#[test]
fn a_slip_is_named_with_the_nearest_right_word() {
    let folder = Folder::with(&[]);
    let slips: [(&[&str], &str); 4] = [
        (&["chek"], "'check'"),
        (&["check", "--show-cheks"], "'--show-checks'"),
        (&["check", "--format", "jsno"], "'json'"),
        (&["explain", "shape-mismach"], "'shape-mismatch'"),
    ];
    for (arguments, right) in slips {
        let message = folder.tenon(arguments).failure();
        assert!(
            message.lines().any(|line| line.contains("similar") && line.contains(right)),
            "{message}"
        );
    }
}

#[test]
fn a_missing_path_is_named() {
    let folder = Folder::with(&[("a.py", "")]);
    assert_eq!(
        folder.tenon(&["check", "a.py", "b.py"]).failure(),
        "error: `b.py` does not exist\n"
    );
    for flag in ["--python", "--search-path", "--stubs"] {
        assert!(
            folder
                .tenon(&["shapes", "a.py", flag, "nowhere"])
                .failure()
                .contains("`nowhere` does not exist")
        );
    }
}

#[test]
fn colour_can_be_asked_for_and_refused() {
    let folder = Folder::with(&[("a.py", "x = = 1\n")]);
    let has_color = |flag: &str, variables: &[&str]| {
        let mut command = folder.command(&["check", "--color", flag]);
        Run::of(command.envs(variables.iter().map(|name| (name, "1")))).stdout.contains('\u{1b}')
    };
    assert!(has_color("always", &[]) && has_color("auto", &["CLICOLOR_FORCE"]));
    assert!(!has_color("auto", &[]) && !has_color("never", &["CLICOLOR_FORCE"]));
    assert!(!has_color("auto", &["CLICOLOR_FORCE", "NO_COLOR"]));
}

#[test]
fn a_closed_pipe_ends_the_command_quietly() {
    let folder = Folder::with(&[("a.py", "x = = 1\n")]);
    for (arguments, status) in
        [(&["check"][..], 1), (&["completions", "bash"], 0), (&["explain"], 0)]
    {
        let (_, writer) = std::io::pipe().unwrap();
        let run = Run::of(folder.command(arguments).stdout(Stdio::from(writer)));
        assert_eq!((run.status, run.stderr.as_str()), (status, ""));
    }
}

#[test]
fn completions_know_the_flags() {
    for shell in ["bash", "zsh", "fish", "powershell"] {
        assert!(Folder::with(&[]).tenon(&["completions", shell]).stdout.contains("show-checks"));
    }
}

#[test]
fn statistics_go_to_standard_error() {
    let run = Folder::with(&[("a.py", "assert 1 + 1 == 2\n")]).tenon(&["check", "--statistics"]);
    assert_eq!(
        run.stderr,
        "solver: 1 by the normal form, 0 by a small witness, 0 from the cache, 0 by Z3\n"
    );
}
