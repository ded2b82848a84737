//! `tenon shapes`: each binding's shape and each function's signature.

use std::collections::HashMap;
use std::path::PathBuf;
use std::process::ExitCode;

use annotate_snippets::renderer::DEFAULT_EMPHASIS_STYLE;
use clap::{Args, ValueHint};
use serde_json::{Value, json};
use tenon_db::{Database, Db, File, syntax_errors};
use tenon_ide::{
    Binding, Detail, Dim, Function, Location, Place, Shapes, followed_shapes, general_shapes,
    share_entries, show_array,
};

use crate::failure::{Failure, Outcome};
use crate::formats::{TextOrJson, json::located};
use crate::project::{Project, ScriptFlags, SettingFlags};
use crate::terminal::{one_line, paint, print, show_path, warn};
use crate::workers::{WorkerFlags, for_each_file};

#[derive(Args)]
pub struct Arguments {
    #[arg(value_name = "FILE", required_unless_present = "arguments", value_hint = ValueHint::FilePath)]
    paths: Vec<PathBuf>,
    /// Show the shapes that the file's top level gives, through calls into any file
    #[arg(long)]
    follow: bool,
    #[arg(long, value_enum, default_value_t)]
    format: TextOrJson,
    #[command(flatten)]
    script: ScriptFlags,
    #[command(flatten)]
    workers: WorkerFlags,
    #[command(flatten)]
    settings: SettingFlags,
}

pub fn run(Arguments { paths, follow, format, script, workers, settings }: Arguments) -> Outcome {
    let (paths, start) = script.split(paths)?;
    let project = Project::open(&paths, settings, None, start)?;
    workers.run(move || {
        let db = &*project.db;
        let infer = |db: &Database, file: File| {
            if follow {
                return followed_shapes(db, file);
            }
            share_entries(db, file, Detail::General);
            general_shapes(db, file)
        };
        let (mut found, mut status) = (Vec::new(), ExitCode::SUCCESS);
        for (file, result) in for_each_file(db, &project.paths, infer) {
            let name = show_path(file.path(db));
            match file.error(db).map_or(result, |error| Err(Failure(error.to_string()))) {
                Ok(shapes) => found.push(shapes),
                Err(Failure(cause)) => status = Failure(format!("{name}: {cause}")).report(),
            }
            if let Some(error) = syntax_errors(db, file).first() {
                let line = Place { file, range: error.range }.start(db).line;
                warn(&format!(
                    "{name}:{line}: {}; shapes that depend on this are missing",
                    error.message
                ));
            }
        }
        let shapes = union(found);
        print(match format {
            TextOrJson::Text => text(db, &shapes),
            TextOrJson::Json => format!("{}\n", to_json(db, &shapes)),
        })?;
        Ok(status)
    })
}

/// Two scripts can reach one binding, each with its own shapes.
fn union(found: Vec<Shapes>) -> Shapes {
    let (mut all, mut positions) = (Shapes::default(), HashMap::new());
    for Shapes { bindings, functions } in found {
        for binding in bindings {
            let position = *positions.entry(binding.place).or_insert(all.bindings.len());
            let Some(Binding { array, .. }) = all.bindings.get_mut(position) else {
                all.bindings.push(binding);
                continue;
            };
            let new: Vec<_> = binding
                .array
                .shapes
                .into_iter()
                .filter(|shape| !array.shapes.contains(shape))
                .collect();
            array.shapes.extend(new);
            array.dtype = array.dtype.filter(|_| array.dtype == binding.array.dtype);
        }
        all.functions.extend(
            functions.into_iter().filter(|function| positions.insert(function.place, 0).is_none()),
        );
    }
    all
}

fn text(db: &dyn Db, shapes: &Shapes) -> String {
    let mut rows: Vec<(Place, Option<Location>, String)> = Vec::new();
    for Function { place, signature } in &shapes.functions {
        rows.push((
            *place,
            Some(place.start(db)),
            format!("def {}{}", signature.name, signature.text),
        ));
        for (label, lines) in
            [("requires", &signature.preconditions), ("invariant", &signature.invariants)]
        {
            rows.extend(lines.iter().map(|line| (*place, None, format!("    {label} {line}"))));
        }
    }
    for Binding { place, statement, array, is_seen } in &shapes.bindings {
        let mark = if *is_seen { "seen " } else { "" };
        let indent = if statement.column > 1 { "    " } else { "" };
        rows.push((
            *place,
            Some(*statement),
            format!("{indent}{}: {mark}{}", place.text(db), show_array(array)),
        ));
    }
    rows.sort_by_key(|(place, ..)| (place.file.path(db), place.range.start()));
    let (mut output, mut section) = (String::new(), None);
    for (place, location, row) in rows {
        if let Some(Location { cell, .. }) =
            location.filter(|it| section != Some((place.file, it.cell)))
        {
            let gap = if section.replace((place.file, cell)).is_some() { "\n" } else { "" };
            let heading = show_path(place.file.path(db))
                + &cell.map(|cell| format!(", cell {cell}")).unwrap_or_default();
            output += &format!("{gap}{}\n", paint(DEFAULT_EMPHASIS_STYLE, &heading));
        }
        output += &format!(
            "{:>5}  {}\n",
            location.map(|it| it.line.to_string()).unwrap_or_default(),
            one_line(&row)
        );
    }
    output
}

fn to_json(db: &dyn Db, shapes: &Shapes) -> Value {
    let dimension = |dim: &Dim| match dim {
        Dim::Fixed(size) => json!(size),
        Dim::Symbolic(text) => json!(text),
        Dim::Unknown => Value::Null,
        Dim::Run(name) => json!(format!("*{name}")),
    };
    let binding = |Binding { place, statement, array, is_seen }: &Binding| {
        let list = |shapes: &[Vec<Dim>]| -> Vec<Value> {
            shapes.iter().map(|shape| shape.iter().map(dimension).collect()).collect()
        };
        let mut fields =
            json!({"name": place.text(db), "shapes": list(&array.shapes), "dtype": array.dtype});
        if !array.required.is_empty() {
            fields["required"] = list(&array.required).into();
        }
        if *is_seen {
            fields["seen"] = true.into();
        }
        located(db, place.file, *statement, fields)
    };
    let function = |Function { place, signature }: &Function| {
        let fields = json!({
            "name": signature.name,
            "signature": signature.text,
            "preconditions": signature.preconditions,
            "invariants": signature.invariants,
        });
        located(db, place.file, place.start(db), fields)
    };
    json!({
        "bindings": shapes.bindings.iter().map(binding).collect::<Value>(),
        "functions": shapes.functions.iter().map(function).collect::<Value>(),
    })
}
