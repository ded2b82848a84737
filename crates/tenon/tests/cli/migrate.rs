//! `tenon migrate`.

use insta::assert_snapshot;
use serde_json::{Value, json};

use crate::folder::Folder;

pub const MODELS: &str = include_str!("../../../../tests/fixtures/migration/models.py");

fn folder() -> Folder {
    Folder::with(&[("models.py", MODELS)])
}

pub fn space(function: &str, flags: &[&str]) -> Value {
    folder().json(&[&["migrate", &format!("models.py:{function}")], flags].concat())
}

fn text(function: &str, flags: &[&str]) -> String {
    let run = folder().tenon(&[&["migrate", &format!("models.py:{function}")], flags].concat());
    assert_eq!((run.status, run.stderr.as_str()), (0, ""));
    run.stdout
}

#[test]
fn a_typing_meets_the_constraints() {
    let flags = [
        "--where",
        "x.shape[2] == x.shape[3] and x.shape[3] % 4 == 1",
        "--where",
        "18 < x.size(0) < 20",
    ];
    assert_snapshot!(text("Net.forward", &flags), @"
    Some input works: yes
    Ranks:
      x: 4 as [19, 3, 33, 33]
    Static typing:
      x: [19, 3, 33, 33]
    Annotations can be improved: yes
      in finitely many ways: yes (1 static typing)
      one is best: yes
    ");
    assert_eq!(space("Net", &flags)["static"], json!({"x": [19, 3, 33, 33]}));
}

#[test]
fn ranks_are_listed_with_the_sizes_that_they_force() {
    let shapes = json!([[3, null, null], [null, 3, null, null]]);
    assert_eq!(
        space("Net", &[])["ranks"],
        json!({"x": {"working": [3, 4], "shapes": shapes, "unknown": [], "untried_from": null}})
    );
    assert_eq!(space("nine", &[])["ranks"]["x"]["working"], json!([9]));
    let open = &space("any_rank", &[])["ranks"]["x"];
    assert_eq!((&open["working"], &open["untried_from"]), (&json!([1, 2, 3, 4, 5, 6]), &json!(7)));
}

#[test]
fn the_dimension_that_prevents_a_typing_is_named() {
    assert_snapshot!(text("Two", &[]), @"
    Some input works: no
    Static typing: none, because of `x.shape[1]`
      models.py:40:16: `self.a` needs `x.shape[1] == 2`
      models.py:40:28: `self.b` needs `x.shape[1] == 4`
    ");
    assert_snapshot!(text("Net", &["--where", "x.shape[1] == 1"]), @"
    Some input works: no
    Static typing: none, because of `x.shape[1]`
      --where asks for `x.shape[1] == 1`
      models.py:19:26: `self.conv1` needs `x.shape[1] == 3`
    ");
    let wrong_rank = space("Net", &["--where", "x.dim() == 2"]);
    assert_eq!(
        (&wrong_rank["static"], &wrong_rank["obstacle"]["needs"][0]["line"]),
        (&Value::Null, &json!(19))
    );
}

#[test]
fn a_typing_must_pass_both_sides_of_a_test_on_data() {
    let by_data = space("Two.by_data", &[]);
    assert_eq!((&by_data["works"], &by_data["static"]), (&json!("yes"), &Value::Null));
    assert_eq!(by_data["obstacle"]["dimensions"], json!(["x.shape[1]"]));
    let by_flag = space("Two.by_flag", &["--where", "x.ndim == 4 and x.shape[1] > 2"]);
    assert_eq!((&by_flag["static"]["x"][1], &by_flag["given"]), (&json!(4), &json!(["not first"])));
}

#[test]
fn improvements_are_counted() {
    let cases = [
        ("static", ["no", "yes", "yes"], json!(1)),
        ("one_way", ["yes", "yes", "yes"], json!(1)),
        ("six", ["yes", "yes", "no"], json!(4)),
        ("batched", ["yes", "no", "no"], Value::Null),
        ("twice_as_long", ["yes", "no", "no"], Value::Null),
        ("any_rank", ["yes", "unknown", "no"], Value::Null),
    ];
    for (function, [possible, finite, best], count) in cases {
        let expected =
            json!({"possible": possible, "finite": finite, "best": best, "count": count});
        assert_eq!(space(function, &[])["improvements"], expected, "{function}");
    }
}

#[test]
fn a_written_annotation_limits_the_space() {
    assert_eq!(space("batched", &["--where", "x.shape[0] == 7"])["static"], json!({"x": [7, 3]}));
    assert_eq!(space("batched", &["--where", "x.shape[1] == 4"])["static"], Value::Null);
}

#[test]
fn the_object_is_made_as_the_question_says() {
    let channels = |function, flags: &[&str]| space(function, flags)["static"]["x"][1].clone();
    assert_eq!(channels("Net.forward", &["--init", "channels=2 + 3"]), 5);
    assert_eq!(channels("Grey.forward", &[]), 1);
    assert_eq!(channels("wide.forward", &[]), 8);
    assert_eq!(space("Two.square", &["--where", "x.ndim == 1"])["static"], json!({"x": [9]}));
    assert_eq!(space("Attention", &["--init", "64, heads=5"])["static"], Value::Null);
    let open = space("Attention", &["--where", "x.shape[2] == 35 and 1 < heads < 7"]);
    assert_eq!(open["given"], json!(["dim == 35", "heads == 5"]));
}

#[test]
fn open_arguments_are_solved_for() {
    let space =
        space("Patches", &["--where", "x.shape == (12, 12) and patch == 4 and image % patch == 0"]);
    assert_eq!(
        (&space["works"], &space["given"]),
        (&json!("yes"), &json!(["image == 12", "patch == 4"]))
    );
    assert_eq!(
        (&space["branches"][0]["course"], &space["branches"][0]["value"]),
        (&json!("constant"), &json!(false))
    );
}

#[test]
fn a_constraint_makes_an_optional_parameter_a_tensor() {
    let flags = ["--init", "8, 2", "--where", "x.shape[:2] == (3, 7)"];
    assert_eq!(space("Attention", &flags)["static"], json!({"x": [3, 7, 8]}));
    let masked = space(
        "Attention",
        &[&flags[..], &["--where", "mask.ndim == 2 and mask.numel() > 7"]].concat(),
    );
    assert_eq!(masked["static"], json!({"x": [3, 7, 8], "mask": [7, 7]}));
}

#[test]
fn branches_are_constant_for_a_class_of_inputs() {
    let branches = |flags: &[&str]| {
        let text = text("Attention", &[&["--init", "8, 2"], flags].concat());
        text[text.find("Branches").unwrap()..].to_owned()
    };
    assert_snapshot!(branches(&[]), @"
    Branches on shapes: 2 of 3 constant
      models.py:62:12: `x.dim() != 3` is false for every input that works
      models.py:67:12: `scores.shape != (b, self.heads, n, n)` is always false
      models.py:71:12: `n > 1` is true where `x.shape[1] >= 2`
    ");
    assert_snapshot!(branches(&["--where", "x.ndim == 3 and x.shape[1] == 7"]), @"
    Branches on shapes: 3 of 3 constant
      models.py:62:12: `x.dim() != 3` is always false
      models.py:67:12: `scores.shape != (b, self.heads, n, n)` is always false
      models.py:71:12: `n > 1` is always true
    ");
    let last =
        &space("Attention", &["--init", "8, 2", "--where", "x.shape[1] == 1"])["branches"][2];
    assert_eq!(
        (&last["test"], &last["course"], &last["value"]),
        (&json!("n > 1"), &json!("constant"), &json!(false))
    );
}

#[test]
fn what_cannot_be_seen_is_not_said_to_work() {
    for (function, line) in [("by_mask", 113), ("opaque", 117)] {
        let space = space(function, &[]);
        assert_eq!(
            (&space["works"], &space["unchecked"][0]["line"]),
            (&json!("unknown"), &json!(line)),
            "{function}"
        );
    }
    assert_eq!(space("forgiving", &["--where", "x.shape == (5,)"])["static"], json!({"x": [5]}));
}

#[test]
fn a_question_past_the_solvers_budget_is_unknown() {
    let fermat = "x.shape[0] ** 3 + x.shape[1] ** 3 == x.shape[2] ** 3";
    let space = space("nine", &["--where", fermat]);
    assert_eq!((&space["works"], &space["static"]), (&json!("unknown"), &json!("unknown")));
}

#[test]
fn a_bad_question_is_named() {
    let folder = Folder::with(&[("models.py", MODELS), ("broken.py", "def f(:\n")]);
    let questions: [&[&str]; 12] = [
        &["models.py:Nett"],
        &["models.py:Net.forwrd"],
        &["models.py:Net", "--init", "chanels=3"],
        &["models.py:Net", "--init", "1, 2"],
        &["models.py:Net", "--init", "channels="],
        &["models.py:Net", "--init", "Missing()"],
        &["models.py:six", "--init", "3"],
        &["models.py:Attention", "--where", "masks.ndim == 2"],
        &["models.py:Net", "--where", "x.ndim =="],
        &["models.py:Net", "--where", "x.sum() > 0"],
        &["broken.py:f"],
        &["absent.py:f"],
    ];
    let messages =
        questions.map(|question| folder.tenon(&[&["migrate"], question].concat()).failure());
    assert_snapshot!(messages.concat(), @"
    error: models.py: the file defines no `Nett`; did you mean `Net`?
    error: models.py: `Net` has no method `forwrd`; did you mean `forward`?
    error: models.py: `--init` gives `chanels`, which is no parameter; did you mean `channels`?
    error: models.py: `--init` has too many positional arguments: there is room for 1
    error: models.py: `--init channels=` is not a list of Python arguments
    error: models.py: `--init` uses `Missing`, which the file does not define
    error: models.py: `--init` makes an object, so name its method, as in `six.forward`
    error: models.py: `--where` uses `masks`, which is no parameter; did you mean `mask`?
    error: models.py: `--where x.ndim ==` is not a Python expression
    error: models.py: Tenon cannot read `--where x.sum() > 0` as a condition on shapes or numbers
    error: broken.py:1: this `(` is never closed
    error: `absent.py` does not exist
    ");
    assert!(folder.tenon(&["migrate", "models.py"]).failure().contains("`net.py:Class.method`"));
}

#[test]
fn parameters_that_are_no_tensors_have_a_space_of_types() {
    let program = "def succ(n: int) -> int:\n    return n + 1\n\n\n\
        def f(x):\n    return x(succ(x(True)))\n";
    let folder = Folder::with(&[("a.py", program)]);
    let space = folder.json(&["migrate", "a.py:f"]);
    let typing = json!({"x": "Callable[[Any], int]"});
    assert_eq!(
        space["types"],
        json!({"singleton": "no", "top": "yes", "finite": "yes", "maximal": "yes", "typing": typing})
    );
    assert_eq!(space["improvements"]["possible"], "yes");
    assert!(folder.tenon(&["migrate", "a.py:f"]).stdout.contains("    x: Callable[[Any], int]\n"));
    assert_eq!(folder.json(&["migrate", "a.py:succ"])["improvements"]["possible"], "no");
}
