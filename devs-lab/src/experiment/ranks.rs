//! An experiment's runs, shared among the workers of a transport.

use super::plan::{Plan, Starter};
use super::replication::Replication;
use super::results::Results;
use crate::Error;
use crate::federation::transport::{agree, digest};
use crate::federation::{Transport, post};

impl Plan<'_> {
    /// Makes this rank's share of the runs. Rank zero gets the results of all.
    pub fn run_on(
        &self,
        start: &Starter<'_>,
        transport: &mut dyn Transport,
    ) -> Result<Option<Results>, Error> {
        let times = (self.until.as_nanos(), self.warm_up.as_nanos());
        let plan = digest((&self.parameters, &self.points, times, self.seed, self.replications));
        agree(transport, &[("their experiment", plan)]).map_err(Error::usage)?;

        // Points can differ widely in cost, so each rank gets its part of every point.
        let (rank, size) = (transport.rank(), transport.size());
        let mut runs = self.runs()?;
        runs.retain(|&(point, number)| (point * self.replications + number) % size == rank);
        // The launcher has placed a rank on each core.
        let own = self.run_some(&runs, self.threads.max(1), start, &|| ())?;

        let mut parcels = vec![Vec::new(); size];
        parcels[0] = post::encode(&own).map_err(Error::run)?;
        transport.exchange(&mut parcels).map_err(Error::run)?;
        if rank > 0 {
            return Ok(None);
        }
        let shares = parcels.iter().map(|parcel| post::decode::<Vec<Replication>>(parcel));
        let shares = shares.collect::<Result<Vec<_>, _>>().map_err(Error::run)?;
        Ok(Some(self.combine(shares.into_iter().flatten().collect())))
    }
}
