//! `tenon server`.

use clap::Args;

use crate::allocator;
use crate::failure::{Failure, Outcome};
use crate::project::SettingFlags;

#[derive(Args)]
pub struct Arguments {
    /// Use standard input and output, as is always done
    #[arg(long)]
    stdio: bool,
    #[command(flatten)]
    settings: SettingFlags,
}

pub fn run(arguments: Arguments) -> Outcome {
    tenon_server::run(arguments.settings.options(), allocator::trim)
        .map_err(|error| Failure(format!("cannot start the server: {error}")))
}
