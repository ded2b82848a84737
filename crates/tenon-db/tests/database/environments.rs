use tenon_db::{Environment, Variables};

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
    let order = ["active", "conda", "p/.venv", "system"];
    let fixture = Fixture::new("system/bin/python3");
    let variables = Variables {
        virtual_env: Some(fixture.path("active")),
        conda_prefix: Some(fixture.path("conda")),
        path: vec![fixture.path("empty"), fixture.path("system/bin")],
        home: None,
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
