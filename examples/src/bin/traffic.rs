//! A road network that runs as one simulation, on threads or on MPI ranks.

use devs_core::Time;
use devs_examples::traffic::{self, City, CityOut, Map};
use devs_lab::Lab;
use std::process::ExitCode;

/// Cars on a grid of signalised junctions. The districts run as one simulation, on `--threads N`
/// threads, or on the ranks of `mpirun`, with the same output.
#[derive(clap::Args)]
struct Params {
    /// Junctions along each side of the city.
    #[arg(long, default_value_t = 32, value_parser = clap::value_parser!(u16).range(1..=4096))]
    size: u16,

    /// Bands of rows into which the city is cut. No more threads or ranks than this have work
    /// [default: 8, or one a row].
    #[arg(long, value_name = "N")]
    districts: Option<u16>,
}

fn main() -> ExitCode {
    let map =
        |params: &Params| Map::new(params.size, params.districts.unwrap_or(params.size.min(8)));
    Lab::try_new(|params: &Params| map(params).map(City::new))
        .federation(|params| map(params).map(traffic::federation), CityOut::Summary)
        .until(Time::from_secs(3600))
        .run()
}
