//! `tenon explain`: what a diagnostic code means.

use std::process::ExitCode;

use clap::Args;
use clap::builder::PossibleValuesParser;
use serde_json::{Value, json};
use tenon_ide::{About, Code};

use crate::failure::Outcome;
use crate::formats::TextOrJson;
use crate::terminal::print;

#[derive(Args)]
pub struct Arguments {
    /// A code such as `shape-mismatch`
    #[arg(value_parser = PossibleValuesParser::new(Code::names()), hide_possible_values = true)]
    code: Option<String>,
    #[arg(long, value_enum, default_value_t)]
    format: TextOrJson,
}

pub fn run(Arguments { code, format }: Arguments) -> Outcome {
    let row = |code: &Code| {
        let About { name, severity, summary, .. } = code.about();
        format!("{name:<21}{:<9}{summary}\n", severity.name())
    };
    print(match (code.as_deref().and_then(Code::named), format) {
        (Some(code), TextOrJson::Text) => format!("## {code}\n\n{}", code.explain()),
        (Some(code), TextOrJson::Json) => format!("{}\n", to_json(&code)),
        (None, TextOrJson::Text) => Code::ALL.iter().map(row).collect(),
        (None, TextOrJson::Json) => {
            format!("{}\n", json!({"codes": Code::ALL.iter().map(to_json).collect::<Value>()}))
        }
    })?;
    Ok(ExitCode::SUCCESS)
}

fn to_json(code: &Code) -> Value {
    let About { name, severity, summary, explanation, example } = code.about();
    json!({"code": name, "severity": severity.name(), "summary": summary, "explanation": explanation, "example": example})
}
