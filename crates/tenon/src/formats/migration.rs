//! A migration space, for people and for programs.

use annotate_snippets::renderer::DEFAULT_EMPHASIS_STYLE;
use serde_json::{Map, Value, json};
use tenon_db::Db;
use tenon_ide::Place;
use tenon_ide::migration::{
    Branch, Course, Improvements, Need, Obstacle, Ranks, Site, Space, Static, Truth, Types, Typing,
};

use super::json::spanned;
use super::show_place;
use crate::terminal::{count, one_line, paint};

/// How many unchecked operations the text lists.
const MOST_LISTED: usize = 5;
const LONGEST_QUOTE: usize = 72;

fn word(truth: Truth) -> &'static str {
    match truth {
        Truth::Yes => "yes",
        Truth::No => "no",
        Truth::Unknown => "unknown",
    }
}

fn answers(types: &Types) -> [&'static str; 4] {
    [types.singleton, types.top, types.finite, types.maximal].map(|answer| word(answer.into()))
}

/// The code at a site, on one line.
fn source(db: &dyn Db, site: Site) -> String {
    Place::of(db, site)
        .map(|place| place.text(db).split_whitespace().collect::<Vec<_>>().join(" "))
        .unwrap_or_default()
}

fn quote(db: &dyn Db, site: Site) -> String {
    let text = source(db, site);
    match text.char_indices().nth(LONGEST_QUOTE) {
        Some((end, _)) => format!("`{}...`", &text[..end]),
        None => format!("`{text}`"),
    }
}

fn at(db: &dyn Db, site: Site, words: &str) -> String {
    Place::of(db, site)
        .map_or(words.to_owned(), |place| format!("{}: {words}", show_place(db, place)))
}

fn list<T>(items: &[T], show: impl Fn(&T) -> String) -> String {
    items.iter().map(show).collect::<Vec<_>>().join(", ")
}

/// In the order of the files and their text.
fn sorted<'a>(db: &dyn Db, branches: &'a [Branch]) -> Vec<&'a Branch> {
    let mut branches: Vec<&Branch> = branches.iter().collect();
    branches.sort_by_cached_key(|it| {
        Place::of(db, it.site).map(|it| (it.file.path(db).to_owned(), it.range.start()))
    });
    branches
}

pub fn text(db: &dyn Db, space: &Space, types: Option<&Types>) -> String {
    let mut output = String::new();
    let mut section = |title: &str, answer: &str, lines: Vec<String>| {
        output += format!("{} {answer}", paint(DEFAULT_EMPHASIS_STYLE, title)).trim_end();
        lines.iter().for_each(|line| output += &format!("\n  {}", one_line(line)));
        output.push('\n');
    };
    section("Some input works:", word(space.works), Vec::new());
    if space.works != Truth::No && !space.ranks.is_empty() {
        section("Ranks:", "", space.ranks.iter().map(ranks).collect());
    }
    match &space.typing {
        Static::Exists(found) if found.shapes.is_empty() => {
            section("Static typing:", "no parameter is a tensor", typing(db, found))
        }
        Static::Exists(found) => section("Static typing:", "", typing(db, found)),
        Static::Prevented(Obstacle { dimensions, needs }) => {
            let culprits = list(dimensions, |dimension| format!("`{dimension}`"));
            let answer = if culprits.is_empty() {
                "none".into()
            } else {
                format!("none, because of {culprits}")
            };
            let need = |Need { site, message }: &Need| match site {
                Some(site) => at(db, *site, message),
                None => format!("--where asks for `{message}`"),
            };
            section("Static typing:", &answer, needs.iter().map(need).collect());
        }
        Static::Unknown => section("Static typing:", "unknown", Vec::new()),
    }
    if space.works != Truth::No {
        let Improvements { possible, finite, best, count: typings } = space.improvements;
        let typings = typings
            .map(|number| format!(" ({})", count(number, "static typing")))
            .unwrap_or_default();
        let lines = [
            format!("in finitely many ways: {}{typings}", word(finite)),
            format!("one is best: {}", word(best)),
        ];
        section(
            "Annotations can be improved:",
            word(possible),
            lines.into_iter().filter(|_| possible == Truth::Yes).collect(),
        );
    }
    if let Some(types) = types {
        let questions = ["there is just one", "one is best", "finitely many", "one is maximal"];
        let answers = questions.iter().zip(answers(types));
        let mut lines: Vec<_> = answers.map(|(what, answer)| format!("{what}: {answer}")).collect();
        lines.extend(types.typing.iter().flatten().map(|(name, it)| format!("  {name}: {it}")));
        section("Typings with `Any`, `int`, `bool` and `Callable`:", "", lines);
    }
    if !space.branches.is_empty() {
        let is_constant = |it: &&Branch| {
            matches!(it.course, Course::Constant(_) | Course::ConstantWhereWorking(_))
        };
        let answer = format!(
            "{} of {} constant",
            space.branches.iter().filter(is_constant).count(),
            space.branches.len()
        );
        section(
            "Branches on shapes:",
            &answer,
            sorted(db, &space.branches).iter().map(|it| branch(db, it)).collect(),
        );
    }
    output
}

fn ranks(Ranks { parameter, working, undecided, untried_from }: &Ranks) -> String {
    let shape = |sizes: &Vec<Option<i64>>| {
        let shape = list(sizes, |size| size.map_or("?".into(), |size| size.to_string()));
        if sizes.iter().any(Option::is_some) {
            format!("{} as [{shape}]", sizes.len())
        } else {
            sizes.len().to_string()
        }
    };
    let parts = [
        (!working.is_empty()).then(|| list(working, shape)),
        (!undecided.is_empty())
            .then(|| format!("unknown for {}", list(undecided, usize::to_string))),
        untried_from.map(|rank| format!("not tried from {rank}")),
    ];
    format!("{parameter}: {}", parts.into_iter().flatten().collect::<Vec<_>>().join("; "))
}

fn typing(db: &dyn Db, Typing { shapes, given, unchecked }: &Typing) -> Vec<String> {
    let mut lines: Vec<String> = shapes
        .iter()
        .map(|(name, shape)| format!("{name}: [{}]", list(shape, i64::to_string)))
        .collect();
    lines.extend((!given.is_empty()).then(|| format!("given {}", given.join(", "))));
    lines.extend(
        (!unchecked.is_empty())
            .then(|| "provided that these pass, which Tenon cannot tell:".to_owned()),
    );
    lines.extend(
        unchecked
            .iter()
            .take(MOST_LISTED)
            .map(|site| format!("  {}", at(db, *site, &quote(db, *site)))),
    );
    lines.extend(
        (unchecked.len() > MOST_LISTED)
            .then(|| format!("  and {} more", unchecked.len() - MOST_LISTED)),
    );
    lines
}

fn branch(db: &dyn Db, Branch { site, course }: &Branch) -> String {
    let course = match course {
        Course::Constant(value) => format!("is always {value}"),
        Course::ConstantWhereWorking(value) => format!("is {value} for every input that works"),
        Course::Varies(Some(condition)) => format!("is true where `{condition}`"),
        Course::Varies(None) => "goes both ways".into(),
        Course::Unknown => "is unknown".into(),
    };
    at(db, *site, &format!("{} {course}", quote(db, *site)))
}

pub fn json(db: &dyn Db, space: &Space, types: Option<&Types>) -> String {
    let placed = |site: Option<Site>, fields: Value| match site.and_then(|site| Place::of(db, site))
    {
        Some(place) => spanned(db, place, fields),
        None => fields,
    };
    let ranks = |Ranks { parameter, working, undecided, untried_from }: &Ranks| {
        let ranks: Vec<usize> = working.iter().map(Vec::len).collect();
        let fields = json!({"working": ranks, "shapes": working, "unknown": undecided, "untried_from": untried_from});
        (parameter.clone(), fields)
    };
    let branch = |Branch { site, course }: &Branch| {
        let (kind, value, condition) = match course {
            Course::Constant(value) => ("constant", Some(value), None),
            Course::ConstantWhereWorking(value) => ("constant-where-working", Some(value), None),
            Course::Varies(condition) => ("varies", None, condition.as_ref()),
            Course::Unknown => ("unknown", None, None),
        };
        placed(
            Some(*site),
            json!({"test": source(db, *site), "course": kind, "value": value, "condition": condition}),
        )
    };
    let Improvements { possible, finite, best, count } = space.improvements;
    let types = types.map(|types| {
        let [singleton, top, finite, maximal] = answers(types);
        let typing = types.typing.as_ref().map(|typing| {
            Map::from_iter(typing.iter().map(|(name, it)| (name.clone(), it.to_string().into())))
        });
        json!({"singleton": singleton, "top": top, "finite": finite, "maximal": maximal, "typing": typing})
    });
    let mut fields = json!({
        "types": types,
        "works": word(space.works),
        "ranks": space.ranks.iter().map(ranks).collect::<Map<_, _>>(),
        "static": "unknown",
        "given": [],
        "unchecked": [],
        "obstacle": null,
        "improvements": {"possible": word(possible), "finite": word(finite), "best": word(best), "count": count},
        "branches": sorted(db, &space.branches).into_iter().map(branch).collect::<Value>(),
    });
    match &space.typing {
        Static::Exists(Typing { shapes, given, unchecked }) => {
            fields["static"] = shapes
                .iter()
                .map(|(name, shape)| (name.clone(), json!(shape)))
                .collect::<Map<_, _>>()
                .into();
            fields["given"] = json!(given);
            fields["unchecked"] =
                unchecked.iter().map(|site| placed(Some(*site), json!({}))).collect();
        }
        Static::Prevented(Obstacle { dimensions, needs }) => {
            let needs: Value = needs
                .iter()
                .map(|need| placed(need.site, json!({"message": need.message})))
                .collect();
            fields["static"] = Value::Null;
            fields["obstacle"] = json!({"dimensions": dimensions, "needs": needs});
        }
        Static::Unknown => {}
    }
    format!("{fields}\n")
}
