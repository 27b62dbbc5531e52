//! A command line around the node's own solo-chain service.

// The node's files take their types from its two runtime crates.
extern crate self as contracts_node_runtime;
extern crate self as contracts_parachain_runtime;

// These three are the node's own files, unchanged.
#[rustfmt::skip]
mod chain_spec;
#[rustfmt::skip]
mod rpc;
#[rustfmt::skip]
mod service;

mod runtime;

pub use runtime::*;
use sc_cli::{ChainSpec, SubstrateCli};

#[derive(clap::Parser)]
#[command(args_conflicts_with_subcommands = true)]
struct Cli {
    #[command(subcommand)]
    command: Option<Command>,

    #[command(flatten)]
    run: sc_cli::RunCmd,

    /// How long a block waits until it is finalised.
    #[arg(long, default_value_t = 1)]
    finalize_delay_sec: u64,
}

#[derive(clap::Subcommand)]
enum Command {
    /// Prints a chain spec.
    BuildSpec(sc_cli::BuildSpecCmd),
}

impl SubstrateCli for Cli {
    fn impl_name() -> String {
        "Substrate Contracts Node".into()
    }

    fn impl_version() -> String {
        env!("CARGO_PKG_VERSION").into()
    }

    fn description() -> String {
        "substrate-contracts-node without its parachain mode".into()
    }

    fn author() -> String {
        String::new()
    }

    fn support_url() -> String {
        String::new()
    }

    fn copyright_start_year() -> i32 {
        2021
    }

    fn load_spec(&self, id: &str) -> Result<Box<dyn ChainSpec>, String> {
        let spec = match id {
            "" | "dev" => chain_spec::development_config()?,
            file => chain_spec::ChainSpec::from_json_file(file.into())?,
        };
        Ok(Box::new(spec))
    }
}

fn main() -> sc_cli::Result<()> {
    let cli = Cli::from_args();
    if let Some(Command::BuildSpec(command)) = &cli.command {
        let runner = cli.create_runner(command)?;
        return runner.sync_run(|config| command.run(config.chain_spec, config.network));
    }
    let runner = cli.create_runner(&cli.run)?;
    runner.run_node_until_exit(|config| async move {
        service::new_full::<sc_network::NetworkWorker<_, _>>(config, cli.finalize_delay_sec)
            .map_err(sc_cli::Error::Service)
    })
}
