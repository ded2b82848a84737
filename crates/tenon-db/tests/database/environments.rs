use tenon_db::{Environment, Options, Settings, Variables};

use crate::fixture::Fixture;

#[track_caller]
fn check(fixture: &Fixture, place: &str, version: &str, site_packages: &[&str]) {
    let variables = Variables { home: Some(fixture.path("home")), ..Variables::default() };
    let environment = Environment::at(&fixture.path(place), &variables).unwrap();
    assert_eq!(environment.version.unwrap().to_string(), version);
    assert_eq!(
        environment.site_packages,
        site_packages.iter().map(|path| fixture.path(path)).collect::<Vec<_>>()
    );
}

#[test]
fn windows_layouts() {
    let fixture = Fixture::new(
        "v/Scripts/python.exe v/Lib/site-packages/a c/python.exe c/python3.dll c/python311.dll c/Lib/site-packages/a",
    );
    fixture.write("v/pyvenv.cfg", "version_info = 3.13.1.final.0\r\n");
    check(&fixture, "v/Scripts/python.exe", "3.13", &["v/Lib/site-packages"]);
    check(&fixture, "c/python.exe", "3.11", &["c/Lib/site-packages"]);
}

#[cfg(unix)]
#[test]
fn system_and_virtual_layouts() {
    let system = [
        "home/.local/lib/python3.11/site-packages",
        "usr/local/lib/python3.11/dist-packages",
        "usr/lib/python3/dist-packages",
    ];
    let own = "v/lib/python3.11/site-packages";
    let fixture = Fixture::new(&format!(
        "usr/bin/python3.11 usr/lib/python3.12/site-packages/a {own}/a {}/a",
        system.join("/a ")
    ));
    fixture.link("usr/bin/python3", "usr/bin/python3.11");
    fixture.link("v/bin/python", "usr/bin/python3");
    fixture.link("v/lib64", "v/lib");
    check(&fixture, "usr/bin/python3", "3.11", &system);
    fixture.write("v/pyvenv.cfg", "");
    check(&fixture, "v/bin/python", "3.11", &[own]);
    let config = format!(
        "home = {}\ninclude-system-site-packages = true",
        fixture.path("usr/bin").display()
    );
    fixture.write("v/pyvenv.cfg", config);
    check(&fixture, "v", "3.11", &[[own].as_slice(), &system].concat());
}

#[test]
fn discovery_takes_the_first_environment_that_exists() {
    let order = [
        "active",
        "conda",
        "p/.venv",
        "p/venv",
        "p/env",
        "p/.conda",
        "p/.pixi/envs/default",
        ".venv",
        "system",
    ];
    let fixture = Fixture::new("system/bin/python3");
    let variables = Variables {
        virtual_env: Some(fixture.path("active")),
        conda_prefix: Some(fixture.path("conda")),
        path: vec![fixture.path("empty"), fixture.path("system/bin")],
        ..Variables::default()
    };
    let found = || {
        Environment::discover(&fixture.path("p"), &variables).map(|environment| environment.prefix)
    };
    assert_eq!(found(), None);
    for prefix in order.into_iter().rev() {
        fixture.write(&format!("{prefix}/lib/python3.12/site-packages/a.py"), "");
        assert_eq!(found(), Some(fixture.path(prefix)));
    }
}

#[test]
fn a_projects_environment_beats_condas_base() {
    let site = "lib/python3.12/site-packages/a.py";
    let fixture = Fixture::new(&format!("conda/condabin/conda conda/{site}"));
    let variables = Variables { conda_prefix: Some(fixture.path("conda")), ..Variables::default() };
    let found = || Environment::discover(&fixture.path("p"), &variables).unwrap().prefix;
    assert_eq!(found(), fixture.path("conda"));
    fixture.write(&format!("p/.venv/{site}"), "");
    assert_eq!(found(), fixture.path("p/.venv"));
}

#[test]
fn a_shim_stands_for_the_version_that_pyenv_picks() {
    let fixture = Fixture::new("pyenv/shims/python3");
    for (prefix, version) in [
        ("pyenv/versions/3.11.4", "3.11"),
        ("pyenv/versions/3.12.9", "3.12"),
        ("pyenv/versions/3.12.10", "3.12"),
        ("usr", "3.9"),
    ] {
        fixture.write(&format!("{prefix}/bin/python3"), "");
        fixture.write(&format!("{prefix}/lib/python{version}/site-packages/a.py"), "");
    }
    let path = vec![fixture.path("pyenv/shims"), fixture.path("usr/bin")];
    let mut variables = Variables { path, ..Variables::default() };
    let found =
        |variables: &_| Environment::discover(&fixture.path("p"), variables).unwrap().prefix;
    assert_eq!(found(&variables), fixture.path("usr"));
    fixture.write("pyenv/version", "3.11.4\n");
    assert_eq!(found(&variables), fixture.path("pyenv/versions/3.11.4"));
    fixture.write("p/.python-version", "3.12\r\n");
    assert_eq!(found(&variables), fixture.path("pyenv/versions/3.12.10"));
    variables.pyenv_version = Some("system".into());
    assert_eq!(found(&variables), fixture.path("usr"));
}

#[test]
fn pythonpath_is_searched() {
    let mut fixture = Fixture::new("p/main.py lib/shared.py");
    let python_path = vec![fixture.path("gone"), fixture.path("lib")];
    let variables = Variables { python_path, ..Variables::default() };
    let settings = Settings::discover_with(&fixture.path("p"), &Options::default(), &variables);
    fixture.db.set_projects(vec![settings.unwrap()]);
    assert_eq!(fixture.import("p/main.py", "shared"), "lib/shared.py");
}
