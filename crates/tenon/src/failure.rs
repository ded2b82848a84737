//! Why Tenon could not do the job, as against what it found in the user's code.

use std::any::Any;
use std::process::ExitCode;

use tenon_db::SettingsError;

use crate::terminal;

pub type Outcome<T = ExitCode> = Result<T, Failure>;

#[derive(Debug)]
pub struct Failure(pub String);

impl Failure {
    pub fn of_panic(payload: Box<dyn Any + Send>) -> Failure {
        let text = payload
            .downcast_ref::<String>()
            .map(String::as_str)
            .or(payload.downcast_ref::<&str>().copied());
        Failure(format!("Tenon itself failed: {}", text.unwrap_or("no cause is known")))
    }

    pub fn report(self) -> ExitCode {
        terminal::error(&self.0);
        ExitCode::from(2)
    }
}

impl From<SettingsError> for Failure {
    fn from(mut error: SettingsError) -> Failure {
        error.file = error.file.map(|file| terminal::relative(&file).to_owned());
        Failure(error.to_string())
    }
}
