use std::fs;

use tenon_db::{FileKind, is_first_party, is_standard_library, may_export, module_name};

use crate::fixture::Fixture;

const SITE: &str = "p/.venv/lib/python3.12/site-packages";

/// The project `p`, in which `@` stands for site-packages.
fn project(files: &str) -> Fixture {
    let mut fixture = Fixture::new(&format!(
        "p/main.py extra/.keep mine/.keep {SITE}/.keep {}",
        files.replace('@', SITE)
    ));
    fixture.write("p/tenon.toml", "search-paths = ['../extra']\nstubs = '../mine'");
    fixture.load(&["p"]);
    fixture
}

#[track_caller]
fn check(fixture: &Fixture, from: &str, cases: &[(&str, &str)]) {
    for (module, expected) in cases {
        assert_eq!(
            fixture.import(&from.replace('@', SITE), module).replace(SITE, "@"),
            *expected,
            "import {module}"
        );
    }
}

#[test]
fn roots_are_searched_in_order() {
    let order = ["mine", "builtin", "builtin/stdlib", "p/tools", "p", "p/src", "extra", SITE]
        .map(|root| format!("{root}/m.py"));
    let mut fixture = project(&order.join(" "));
    for file in order {
        assert_eq!(fixture.import("p/tools/run.py", "m"), file);
        fs::remove_file(fixture.path(&file)).unwrap();
        fixture.changed(&file);
    }
    assert_eq!(fixture.import("p/tools/run.py", "m"), "nothing");
}

#[test]
fn packages_and_relative_imports() {
    let fixture = project(
        "q/a/__init__.py q/a.py q/a/b/__init__.py q/a/b/c.py q/a/d.py q/a/e.pyi q/a/loose/f.py",
    );
    let cases = [
        ("a", "q/a/__init__.py"),
        ("a.b.c", "q/a/b/c.py"),
        (".", "q/a/b/__init__.py"),
        ("..d", "q/a/d.py"),
        ("..loose.f", "q/a/loose/f.py"),
        ("a.e", "nothing"),
        ("a.D", "nothing"),
        ("a.d.d", "nothing"),
        ("c", "nothing"),
        ("d", "nothing"),
        (&".".repeat(99), "nothing"),
    ];
    check(&fixture, "q/a/b/c.py", &cases);
    check(&fixture, "q/a/b/__init__.py", &[(".c", "q/a/b/c.py")]);
    check(&fixture, "q/a/loose/f.py", &[("..d", "q/a/d.py")]);
    assert_eq!(module_name(&fixture.db, fixture.file("q/a/b/c.py")), "a.b.c");
    assert_eq!(module_name(&fixture.db, fixture.file("q/a/b/__init__.py")), "a.b");
}

#[test]
fn namespace_packages_span_roots_and_yield_to_real_ones() {
    let fixture =
        project("p/ns/a.py @/ns/b.py p/wandb/x.py @/wandb/__init__.py p/fast.abi3.so @/fast.py");
    let cases = [
        ("ns", "namespace ns"),
        ("ns.a", "p/ns/a.py"),
        ("ns.b", "@/ns/b.py"),
        ("wandb", "@/wandb/__init__.py"),
        ("fast", "nothing"),
    ];
    check(&fixture, "p/main.py", &cases);
}

#[test]
fn a_stub_package_hides_the_real_one() {
    let fixture = project(
        "builtin/torch/__init__.py builtin/torch/nn.py builtin/torch/fft.py mine/torch/fft.py mine/torch/new.py \
         @/torch/__init__.py @/torch/foo.py @/scipy.py",
    );
    let cases = [
        ("torch", "builtin/torch/__init__.py"),
        ("torch.nn", "builtin/torch/nn.py"),
        ("torch.fft", "mine/torch/fft.py"),
        ("torch.new", "mine/torch/new.py"),
        ("torch.foo", "nothing"),
    ];
    check(&fixture, "p/main.py", &cases);
    check(
        &fixture,
        "builtin/torch/__init__.py",
        &[(".fft", "mine/torch/fft.py"), ("scipy", "nothing")],
    );
    check(
        &fixture,
        "mine/torch/fft.py",
        &[(".nn", "builtin/torch/nn.py"), ("..", "nothing"), ("scipy", "@/scipy.py")],
    );
    assert_eq!(fixture.file("mine/torch/fft.py").kind(&fixture.db), FileKind::UserStub);
}

#[test]
fn a_stub_folder_overlays_the_real_package() {
    let stub = "builtin/vision/transforms.py";
    let fixture = project(&format!(
        "{stub} @/vision/__init__.py @/vision/transforms.py @/vision/models/net.py"
    ));
    let cases = [
        ("vision", "@/vision/__init__.py"),
        ("vision.transforms", stub),
        ("vision.models.net", "@/vision/models/net.py"),
    ];
    check(&fixture, "p/main.py", &cases);
    check(&fixture, "@/vision/models/net.py", &[("..transforms", stub)]);
    check(
        &project(stub),
        "p/main.py",
        &[("vision", "namespace vision"), ("vision.transforms", stub)],
    );
}

#[test]
fn a_users_folder_may_share_a_librarys_name() {
    let fixture = project(
        "builtin/torch/__init__.py builtin/torch/nn.py p/backends/torch/__init__.py p/backends/torch/nn.py",
    );
    check(&fixture, "p/backends/torch/__init__.py", &[(".nn", "p/backends/torch/nn.py")]);
}

#[test]
fn the_standard_library_is_stubs_or_nothing() {
    let fixture =
        project("builtin/stdlib/math.py @/typing.py p/logging/notes.py p/parser.py p/code.py");
    let cases = [
        ("math", "builtin/stdlib/math.py"),
        ("stdlib.math", "nothing"),
        ("typing", "nothing"),
        ("logging", "nothing"),
        ("code", "p/code.py"),
    ];
    check(&fixture, "p/main.py", &cases);
    assert_eq!(module_name(&fixture.db, fixture.file("builtin/stdlib/math.py")), "math");
    assert!(
        is_standard_library("os")
            && is_standard_library("zoneinfo")
            && !is_standard_library("torch")
    );
}

#[test]
fn path_files_and_editable_installs() {
    let mut fixture = project("dev/a.py other/code/__init__.py");
    check(&fixture, "p/main.py", &[("a", "nothing")]);
    fixture.write(
        &format!("{SITE}/a.pth"),
        format!("# x\nimport os\n{}\r\n", fixture.path("dev").display()),
    );
    let mapping = format!("MAPPING: dict[str, str] = {{'b': {:?}}}", fixture.path("other/code"));
    fixture.write(&format!("{SITE}/__editable___b_1_finder.py"), mapping);
    fixture.changed(SITE);
    check(&fixture, "p/main.py", &[("a", "dev/a.py"), ("b", "other/code/__init__.py")]);
}

#[test]
fn only_created_and_deleted_files_resolve_imports_again() {
    let mut fixture = project("p/a.py");
    check(&fixture, "p/main.py", &[("a", "p/a.py"), ("new.b", "nothing")]);
    assert_eq!(fixture.executions("resolve_import"), 2);
    for name in ["p/a.py", "p/main.py", "p/notes.txt"] {
        fixture.write(name, "x = 1");
        fixture.changed(name);
    }
    check(&fixture, "p/main.py", &[("a", "p/a.py"), ("new.b", "nothing")]);
    assert_eq!(fixture.executions("resolve_import"), 0);
    fixture.write("p/new/b.py", "");
    fixture.changed("p/new/b.py");
    check(&fixture, "p/main.py", &[("new.b", "p/new/b.py")]);
    fs::remove_dir_all(fixture.path("p/new")).unwrap();
    fixture.changed("p/new");
    check(&fixture, "p/main.py", &[("new.b", "nothing")]);
}

#[test]
fn an_unsaved_file_can_be_imported() {
    let mut fixture = project("");
    check(&fixture, "p/main.py", &[("new.b", "nothing")]);
    let file = fixture.db.open(&fixture.path("p/new/b.py"), String::new());
    check(&fixture, "p/main.py", &[("new.b", "p/new/b.py")]);
    fixture.db.close(file);
    check(&fixture, "p/main.py", &[("new", "nothing")]);
}

#[cfg(unix)]
#[test]
fn links_lead_to_one_file() {
    let mut fixture = project("p/real/a.py");
    fixture.link("p/alias", "p/real");
    fixture.link("p/b.py", "p/real/a.py");
    fixture.link("p/real/again", "p/real");
    fixture.link("p/knot.py", "p/knot.py");
    assert_eq!(fixture.file("p/alias/a.py"), fixture.file("p/real/a.py"));
    check(
        &fixture,
        "p/main.py",
        &[("alias.again.again.a", "p/real/a.py"), ("b", "p/real/a.py"), ("knot", "nothing")],
    );
    assert!(fixture.file("p/knot.py").error(&fixture.db).is_some());
    fs::remove_file(fixture.path("p/b.py")).unwrap();
    fixture.link("p/b.py", "elsewhere.py");
    fixture.write("elsewhere.py", "");
    fixture.changed("p/b.py");
    check(&fixture, "p/main.py", &[("b", "elsewhere.py")]);
}

#[test]
fn first_party_code_is_neither_stub_nor_installed() {
    let fixture = project("");
    let first_party = |file: &str| is_first_party(&fixture.db, fixture.file(file));
    assert!(first_party("p/main.py") && first_party("extra/a.py"));
    assert!(
        !first_party("mine/a.py")
            && !first_party("builtin/a.py")
            && !first_party(&format!("{SITE}/a.py"))
    );
}

#[test]
fn a_script_in_a_package_sees_its_own_folder_first() {
    let fixture = project("p/config.py p/exp/__init__.py p/exp/config.py p/exp/only.py");
    fixture.write("p/main.py", "import exp.model\nfrom exp import run");
    fixture.write("p/exp/run.py", "import config\nprint(config.WIDTH)");
    fixture.write("p/exp/model.py", "import config\nclass Net: ...");
    fixture.write("p/exp/relative.py", "from . import only\nprint(only)");
    fixture.write("p/exp/unused.py", "import config\nwidth = config.WIDTH");
    check(&fixture, "p/exp/run.py", &[("config", "p/exp/config.py")]);
    check(&fixture, "p/exp/unused.py", &[("config", "p/exp/config.py")]);
    check(&fixture, "p/exp/model.py", &[("config", "p/config.py"), ("only", "p/exp/only.py")]);
    check(&fixture, "p/exp/relative.py", &[("config", "p/config.py")]);
    check(&fixture, "p/exp/config.py", &[("config", "p/config.py")]);
}

#[test]
fn additions_to_sys_path_count() {
    let inserted = "p/lib/m.py";
    let imports = "import os, sys, os.path as osp\nfrom pathlib import Path\n";
    for (code, expected) in [
        ("sys.path.insert(0, os.path.join(os.path.dirname(__file__), '..', 'lib'))", inserted),
        (
            "ROOT = Path(__file__).resolve().parents[1]\nsys.path.insert(0, str(ROOT / 'lib'))",
            inserted,
        ),
        (
            "here = osp.split(osp.abspath(__file__))[0]\nsys.path.insert(1, f'{here}/../lib')",
            inserted,
        ),
        ("sys.path = ['../lib'] + sys.path", inserted),
        ("sys.path.insert(0, 'lib')", inserted),
        ("def add(p):\n  if p not in sys.path: sys.path.insert(0, p)\nadd('../lib')", inserted),
        ("import _paths", inserted),
        ("sys.path.append('../lib')", "p/m.py"),
        ("import m\nsys.path.insert(0, '../lib')", "p/m.py"),
        ("lib = '../lib'\nlib = input()\nsys.path.insert(0, lib)", "p/m.py"),
    ] {
        let fixture = project("p/m.py p/lib/m.py");
        fixture.write("p/tools/_paths.py", "import sys\nsys.path.insert(0, '../lib')");
        fixture.write("p/tools/run.py", format!("{imports}{code}\nimport m"));
        assert_eq!(fixture.import("p/tools/run.py", "m"), expected, "{code}");
    }
    let fixture = project("p/lib/m.py");
    fixture.write("p/run.py", "import sys\nsys.path += ['lib']");
    check(&fixture, "p/run.py", &[("m", inserted)]);
}

#[test]
fn an_editable_install_may_have_a_dotted_name() {
    let mut fixture = project("work/core/__init__.py work/core/net.py");
    let mapping = format!("MAPPING = {{'lab.vision.core': {:?}}}", fixture.path("work/core"));
    fixture.write(&format!("{SITE}/__editable___lab_finder.py"), mapping);
    fixture.changed(SITE);
    let cases = [("lab.vision.core.net", "work/core/net.py"), ("lab.other", "nothing")];
    check(&fixture, "p/main.py", &cases);
}

#[test]
fn only_a_real_all_limits_a_star_import() {
    let fixture = project("");
    for (number, (all, exports)) in [
        ("__all__ = ['a']", false),
        ("# __all__ = ['a']", true),
        ("if old:\n    __all__ = ['a']", true),
        ("'''\n__all__ = ['a']\n'''", true),
    ]
    .into_iter()
    .enumerate()
    {
        let name = format!("p/m{number}.py");
        fixture.write(&name, format!("{all}\na = b = 1\n"));
        assert_eq!(may_export(&fixture.db, fixture.file(&name), "b".into()), exports, "{all}");
    }
}
