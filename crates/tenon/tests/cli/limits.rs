//! Programs that are out to exhaust the stack, the memory or the user's patience.

use std::process::Command;

use crate::folder::{Folder, Run};

/// Kibibytes of address space, and seconds on the processor. The second is only there to end a
/// hang.
const CAPS: &str = "ulimit -v 3000000 && ulimit -t 600 && exec \"$0\" \"$@\"";
const START: &str = "\
import copy, itertools, math, torch
def bystander(): return torch.ones(2, 3) @ torch.ones(4, 5)
";

/// The messages of a program's errors. The mistake in the function beside it must be found, and is
/// not among them.
#[track_caller]
fn errors(program: &str) -> Vec<String> {
    let folder = Folder::with(&[("a.py", &format!("{START}{program}\n"))]);
    // Listing the checks as text has every value described too.
    let mut command = Command::new("/bin/sh");
    command.args([
        "-c",
        CAPS,
        env!("CARGO_BIN_EXE_tenon"),
        "check",
        "--threads=2",
        "--show-checks",
    ]);
    let run = Run::of(command.env_clear().current_dir(&folder.root));
    assert_eq!((run.status, run.stderr.as_str()), (1, ""));
    assert!(!run.stdout.contains("internal-error"), "{}", run.stdout);
    let mut errors =
        run.stdout.lines().filter_map(|line| line.strip_prefix("error")).map(str::to_owned);
    assert!(
        errors.next().is_some_and(|first| first.contains("torch.ones(4, 5)")),
        "{}",
        run.stdout
    );
    errors.collect()
}

#[track_caller]
fn passes(program: &str) {
    assert_eq!(errors(program), [""; 0]);
}

#[track_caller]
fn is_refused(program: &str, words: &str) {
    let errors = errors(program);
    assert!(
        matches!(&*errors, [only] if only.starts_with("[syntax-error]") && only.contains(words)),
        "{errors:?}"
    );
}

/// The line `count` times, with its number for `#` and the next number for `$`.
fn numbered(line: &str, count: usize) -> String {
    (0..count)
        .map(|number| {
            line.replace('#', &number.to_string()).replace('$', &(number + 1).to_string())
        })
        .collect()
}

#[test]
fn nesting_past_the_limits_is_named() {
    is_refused(
        &format!("x = {}1{}", "(".repeat(50_000), ")".repeat(50_000)),
        "more than 400 levels",
    );
    is_refused(&format!("x = {}1", "-".repeat(50_000)), "more than 400 levels");
    is_refused(&format!("x = {}1", "1 + ".repeat(100_000)), "more than 1000 operations");
    is_refused(&format!("if x: pass\n{}", "elif x: pass\n".repeat(2000)), "more than 1000 `elif`s");
    let blocks: String = (0..150).map(|depth| format!("{}if x:\n", " ".repeat(depth))).collect();
    is_refused(&format!("{blocks}{}pass", " ".repeat(150)), "100");
}

#[test]
fn a_file_past_the_limit_is_named() {
    let folder = Folder::with(&[("a.py", &"#".repeat((16 << 20) + 1)), ("b.py", "x = = 1\n")]);
    assert_eq!(folder.found(&[]), ["a.py:1 error unreadable-file", "b.py:1 error syntax-error"]);
    assert!(folder.tenon(&["check"]).stdout.contains("limit of 16 MiB"));
}

#[test]
fn huge_values_are_not_built() {
    let values = [
        "[0] * 10**12",
        "9 ** 9 ** 9",
        "1 << 10**12",
        "'a' * 10**12",
        "'a'.ljust(10**12)",
        "('a' * 60000).join(['b' * 60000] * 4000)",
        "('{0}' * 20000).format('a' * 60000)",
        "sorted(range(10**12))",
        "sum(i for i in range(10**12))",
        "math.factorial(10**9)",
        "list(itertools.count())",
        "list(itertools.permutations(range(100)))",
        "list(itertools.product(range(4000), repeat=1000))",
        "torch.tensor([[[0] * 4000] * 4000] * 4000)",
        "torch.ones(10**18, 10**18).flatten()",
        "torch.ones(10**12).unbind()",
        "torch.ones([1] * 4000) + 1",
    ];
    passes(
        &values
            .iter()
            .enumerate()
            .map(|(at, value)| format!("def f{at}(): return {value}\n"))
            .collect::<String>(),
    );
    passes("def f(x):\n    assert x.dim() == 10**12\n    return x.shape[-1]");
    passes(&format!("x = {{{}}}", numbered("'#', ", 50_000)));
}

#[test]
fn a_long_sequence_keeps_its_length() {
    for doubling in ["x = x + x\n", "x = [*x, *x]\n", "x.extend(x)\n"] {
        let errors =
            errors(&format!("x = [1]\n{}torch.ones(len(x)) + torch.ones(3)", doubling.repeat(40)));
        assert!(
            matches!(&*errors, [only] if only.contains("[1099511627776]")),
            "{doubling}{errors:?}"
        );
    }
}

#[test]
fn values_that_double_at_each_statement() {
    passes(&format!(
        "s = 'aa'\n{}",
        "s = s + s\ns = f'{s}{s}'\ns = s.replace('a', s)\n".repeat(60)
    ));
    passes(&format!(
        "def f():\n x = torch.ones(1, 1)\n{}",
        " x = torch.ones(*x.shape, *x.shape)\n".repeat(60)
    ));
    for pair in ["(@, @)", "tuple([@, @])", "[@, @]"] {
        let doubled = |name: &str| format!(" {name} = {}\n", pair.replace('@', name)).repeat(100);
        passes(&format!(
            "def f(c):\n a = b = 1\n{}{} print(a)\n return a == b, a if c else b",
            doubled("a"),
            doubled("b")
        ));
    }
}

#[test]
fn values_that_contain_themselves() {
    let uses = "a == b, a < b, a in b, str(a), copy.deepcopy(a), torch.tensor(a), isinstance(1, a), print(a)";
    passes(&format!("def f():\n a, b = [], []\n a.append(a)\n b.append(b)\n return {uses}"));
    passes("class A: pass\na = A()\nA.__call__ = a\na()");
    passes("class A: pass\na = A()\nA.__get__ = A.x = a\na.x");
}

#[test]
fn recursion_and_loops_that_never_end() {
    passes("def f(x): return f(x)\nf(1)");
    passes("def f(n): return f(n + 1) + f(n + 2)\ndef g(): return f(0)");
    passes(
        "class A:\n def __init__(self): self.a = A()\n def __getattr__(self, name): return self.other",
    );
    passes("def ones():\n while True: yield 1\nx = list(ones())\nwhile True: x.append(x)");
    passes(&format!("def f0(x): return x\n{}", numbered("def f$(x): return f#(x) + f#(x)\n", 24)));
}

#[test]
fn deep_calls_from_deep_expressions() {
    let link = format!("def f$(x): return f#(x){}\n", " + 1".repeat(990));
    passes(&format!("if input():\n def f0(x): return x\n{}f150(1)", numbered(&link, 150)));
    passes(&format!("x = {}1", "0 <= 0 <= ".repeat(100_000)));
    passes(&format!("x = [1 for _ in 'a' {}]", "if 1 ".repeat(200_000)));
}

#[test]
fn long_chains_of_definitions() {
    passes(&format!("class C0: pass\n{}C300().x", numbered("class C$(C#): pass\n", 300)));
    let diamond = "class A$(A#, B#): pass\nclass B$(A#, B#): pass\n";
    passes(&format!("class A0: pass\nclass B0: pass\n{}A50().x", numbered(diamond, 50)));
    passes(&format!("a0 = 1\n{}def f(): return a30000", numbered("a$ = a#\n", 30_000)));
}

#[test]
fn many_branches_do_not_multiply() {
    let branches = numbered(" if flags[#]: x = torch.cat([x, x])\n", 200);
    let errors = errors(&format!(
        "def f(flags):\n x = torch.ones(2, 3)\n{branches} return x @ torch.ones(7, 1)"
    ));
    assert!(matches!(&*errors, [only] if only.starts_with("[shape-mismatch]")), "{errors:?}");
    passes(&format!(
        "def f(n):\n if n < 0: x = 0\n{} return x",
        numbered(" elif n == #: x = torch.ones(#)\n", 990)
    ));
}

#[test]
fn a_hard_obligation_becomes_a_check() {
    let program = "\
from typing import Annotated
Positive = Annotated[int, lambda v: v > 0]
def fermat(a: Positive, b: Positive, c: Positive) -> Annotated[int, lambda v: v != 0]:
    return a**3 + b**3 - c**3
";
    passes(program);
    assert_eq!(Folder::with(&[("a.py", program)]).found(&[]), ["a.py:4 check runtime-check"]);
}

#[test]
fn imports_that_lead_back_to_themselves() {
    let folder = Folder::with(&[
        ("a.py", "from b import *\nfrom b import x\nclass A(B): pass\nA().f(x)\n"),
        ("b.py", "from a import *\nfrom a import x\nclass B(A): pass\nB().g(x)\n"),
        ("c.py", "from c import x\nx.y\n"),
        ("package/__init__.py", "import torch\nfrom . import sizes\ny = torch.ones(sizes.WIDTH)\n"),
        ("package/sizes.py", "WIDTH = 3\n"),
    ]);
    assert_eq!(folder.found(&[]), [""; 0]);
    let shapes = &folder.json(&["shapes", "package/__init__.py"])["bindings"][0]["shapes"];
    assert_eq!(shapes.to_string(), "[[3]]");
}

#[cfg(target_os = "linux")]
#[test]
fn a_cap_on_address_space_means_fewer_threads() {
    let folder = Folder::with(&[("a.py", START)]);
    for kibibytes in [800_000, 1_250_000, 1_500_000, 4_000_000] {
        let script = format!("ulimit -v {kibibytes} && exec \"$0\" check --threads 64");
        let mut command = Command::new("/bin/sh");
        command.args(["-c", &script, env!("CARGO_BIN_EXE_tenon")]).current_dir(&folder.root);
        let run = Run::of(&mut command);
        assert!(run.stdout.contains("1 error"), "{kibibytes}: {}", run.stderr);
    }
}

#[test]
fn a_name_is_found_through_a_long_cycle_of_star_imports() {
    let mut files: Vec<_> =
        (1..=100).map(|at| (format!("m{at}.py"), format!("from m{} import *\n", at - 1))).collect();
    files.push(("m0.py".into(), "from m100 import *\nimport torch\nWIDTH = 8\n".into()));
    files.push(("a.py".into(), "from m100 import *\ntorch.ones(WIDTH) @ torch.ones(6)\n".into()));
    let files: Vec<_> = files.iter().map(|(name, text)| (name.as_str(), text.as_str())).collect();
    let folder = Folder::with(&files);
    let mut command = Command::new(env!("CARGO_BIN_EXE_tenon"));
    let run = Run::of(command.args(["check", "a.py"]).current_dir(&folder.root));
    assert!(run.stdout.contains("1 error"), "{}", run.stdout);
}
