use insta::assert_snapshot;
use tenon_db::{Database, Settings};

use super::*;
use crate::apply;
use crate::slots::Slots;

fn array(kind: &str, axes: &str) -> Annotation {
    Annotation::Array {
        library: Library::named("torch", "Tensor"),
        kind: kind.into(),
        axes: axes.into(),
        predicate: None,
    }
}

fn positive() -> Annotation {
    Annotation::Plain { base: "int".into(), predicate: Some("lambda n: n > 0".into()) }
}

/// The text once its first function has these annotations, in the order of the header, on Python
/// 3.`minor`.
fn written(minor: u8, text: &str, annotations: &[Annotation]) -> String {
    let mut db = Database::new();
    db.set_projects(vec![Settings {
        requires_python: Some(PythonVersion { major: 3, minor }),
        ..Settings::default()
    }]);
    let file = db.open_untitled("test", text.into());
    let slots = Slots::of(&db, file);
    let pairs = slots.functions[0].slots.iter().zip(annotations.iter().cloned());
    let suggestions: Vec<_> = pairs
        .map(|(&site, annotation)| Suggestion {
            slot: slots.get(site).unwrap(),
            annotation,
            calls: None,
        })
        .collect();
    apply(text, &Writer::new(&db, file).write(&suggestions).unwrap())
}

#[test]
fn jaxtyping_need_not_be_installed() {
    let text =
        "\"\"\"Doc.\"\"\"\nimport torch.nn  # why\n\n\ndef f(x, n=2):  # note\n    return x\n";
    assert_snapshot!(written(12, text, &[array("Float", "b 3"), positive(), array("Int", "b")]), @r#"
    """Doc."""
    import torch.nn  # why
    from typing import Annotated

    try:
        from jaxtyping import Float, Int
    except ImportError:
        pass


    def f(x: 'Float[torch.Tensor, "b 3"]', n: Annotated[int, lambda n: n > 0] = 2) -> 'Int[torch.Tensor, " b"]':  # note
        return x
    "#);
}

#[test]
fn the_files_own_imports_serve() {
    let text = "from jaxtyping import (\n    Float as F,\n)\nfrom torch import Tensor\ndef f(x: Tensor, y): ...\n";
    assert_snapshot!(written(12, text, &[array("Float", "b 3"), array("Int", "b")]), @r#"
    from jaxtyping import (
        Float as F, Int,
    )
    from torch import Tensor
    def f(x: F[Tensor, "b 3"], y: Int[Tensor, " b"]): ...
    "#);
}

#[test]
fn only_the_axes_change_where_the_rest_is_written() {
    let text = "def f(x: 'jt.Float32[T, \"b n\"]'): ...\n";
    assert_eq!(written(12, text, &[array("Float32", "b 16")]), text.replace("b n", "b 16"));
}

#[test]
fn old_versions_get_old_spellings() {
    let optional = Annotation::Union(vec![positive(), Annotation::None]);
    let int = Annotation::Plain { base: "int".into(), predicate: None };
    let annotations = [optional, Annotation::Tuple(vec![int.clone(), int])];
    assert_snapshot!(written(8, "def f(n): ...\n", &annotations), @r#"
    from typing import Optional, Tuple

    try:
        from typing_extensions import Annotated
    except ImportError:
        pass

    def f(n: "Optional[Annotated[int, lambda n: n > 0]]") -> Tuple[int, int]: ...
    "#);
    assert_snapshot!(written(10, "def f(n): ...\n", &annotations), @"
    from typing import Annotated

    def f(n: Annotated[int, lambda n: n > 0] | None) -> tuple[int, int]: ...
    ");
}

#[test]
fn postponed_annotations_need_no_quotes() {
    let text = "from __future__ import annotations\nimport torch\ndef f(x): ...\n";
    assert!(
        written(12, text, &[array("Float", "b")])
            .ends_with("def f(x: Float[torch.Tensor, \" b\"]): ...\n")
    );
}

#[test]
fn a_name_in_use_is_left_alone() {
    let text = "import torch\nfrom torch import Tensor\nFloat = float\nTensor = torch.FloatTensor\ndef f(x): ...\n";
    assert_snapshot!(written(12, text, &[array("Float", "b")]), @r#"
    import torch
    from torch import Tensor

    try:
        import jaxtyping
    except ImportError:
        pass

    Float = float
    Tensor = torch.FloatTensor
    def f(x: 'jaxtyping.Float[torch.Tensor, " b"]'): ...
    "#);
}

#[test]
fn an_import_below_the_function_is_not_yet_bound() {
    let text = "from jaxtyping import Float\ndef f(x): ...\nimport torch\n";
    assert_eq!(
        written(12, text, &[array("Float", "b")]),
        text.replace("(x)", "(x: 'Float[torch.Tensor, \" b\"]')")
    );
}

#[test]
fn imports_follow_the_header_and_the_layout() {
    let text = "#!/usr/bin/env python\r\n# About f.\r\ndef f(x):\r\n\treturn x\r\n";
    let expected = "#!/usr/bin/env python\r\ntry:\r\n\tfrom jaxtyping import Float\r\n\tfrom torch import Tensor\r\n\
        except ImportError:\r\n\tpass\r\n\r\n# About f.\r\ndef f(x: 'Float[Tensor, \" b\"]'):\r\n\treturn x\r\n";
    assert_eq!(written(12, text, &[array("Float", "b")]), expected);
}

#[test]
fn quotes_inside_are_escaped() {
    assert_eq!(
        quote(r#"A[T, "b", lambda t: t.n == '\n']"#),
        r#"'A[T, "b", lambda t: t.n == \'\\n\']'"#
    );
}
