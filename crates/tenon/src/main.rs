//! The `tenon` command. Each subcommand has its own file under `commands`.

mod allocator;
mod commands;
mod failure;
mod formats;
mod project;
mod replace;
mod save;
mod terminal;
mod workers;

use std::process::ExitCode;

use clap::{Parser, Subcommand};

use crate::commands::{
    annotate, check, clear, completions, explain, instrument, migrate, run, server, shapes,
};

/// Checks tensor shapes and other refinement types in Python, without running it.
#[derive(Parser)]
#[command(
    name = "tenon",
    version,
    after_help = "Exit status: 0 no error found, 1 errors found, 2 could not do the job."
)]
struct Cli {
    #[command(subcommand)]
    command: Command,
    /// When to use colour. `auto` honours NO_COLOR
    #[arg(long, global = true, value_name = "WHEN", default_value = "auto")]
    color: clap::ColorChoice,
}

#[derive(Subcommand)]
enum Command {
    /// Check files, notebooks and folders
    Check(check::Arguments),
    /// Show each binding's shape and each function's signature
    Shapes(shapes::Arguments),
    /// Run the language server
    Server(server::Arguments),
    /// Print a file with its run-time checks inserted
    Instrument(instrument::Arguments),
    /// Run a program with its run-time checks, and record those that fail
    Run(run::Arguments),
    /// Forget the failed checks and the shapes that `tenon run` has recorded
    Clear(clear::Arguments),
    /// Show the suggested annotations as a diff, or write them
    Annotate(annotate::Arguments),
    /// Say which shapes a function works on, and what prevents a static typing
    Migrate(migrate::Arguments),
    /// Explain a diagnostic code, or list them all
    Explain(explain::Arguments),
    /// Print a shell's completion script
    Completions(completions::Arguments),
}

fn main() -> ExitCode {
    allocator::fit_address_space();
    let Cli { command, color } = Cli::parse();
    terminal::choose_color(color);
    let outcome = match command {
        Command::Check(arguments) => check::run(arguments),
        Command::Shapes(arguments) => shapes::run(arguments),
        Command::Server(arguments) => server::run(arguments),
        Command::Instrument(arguments) => instrument::run(arguments),
        Command::Run(arguments) => run::run(arguments),
        Command::Clear(arguments) => clear::run(arguments),
        Command::Annotate(arguments) => annotate::run(arguments),
        Command::Migrate(arguments) => migrate::run(arguments),
        Command::Explain(arguments) => explain::run(arguments),
        Command::Completions(arguments) => completions::run(arguments),
    };
    outcome.unwrap_or_else(failure::Failure::report)
}
