//! Fleets and rankings through the server.

use std::time::Instant;

use anyhow::{Result, ensure};
use haltline::proto::{put_map_request::Source, safety_service_client::SafetyServiceClient, *};
use tonic::transport::Channel;

use crate::{motorway, processes::Server, town, verdict};

type Client = SafetyServiceClient<Channel>;

const VEHICLES: u32 = 1000;
const STEPS: usize = 50;

async fn connect(server: &Server) -> Result<Client> {
    Ok(Client::connect(format!("http://{}", server.address)).await?.max_decoding_message_size(usize::MAX))
}

async fn monitors(client: &mut Client, count: u32, map_id: &str) -> Result<Vec<String>> {
    let vehicle = VehicleConfig { front: Some(2.25), rear: Some(2.25), width: Some(1.8), ..Default::default() };
    let config = Some(Config { vehicle: Some(vehicle), ..Default::default() });
    let (request, mut ids) = (CreateMonitorRequest { config, map_id: map_id.into(), ..Default::default() }, Vec::new());
    for _ in 0..count {
        ids.push(client.create_monitor(request.clone()).await?.into_inner().monitor.unwrap_or_default().monitor_id);
    }
    Ok(ids)
}

async fn step(client: &mut Client, frame: Frame, members: Vec<FleetMember>, ids: &[String]) -> Result<Vec<Decision>> {
    let members = members.into_iter().zip(ids).map(|(member, id)| FleetMember { monitor_id: id.clone(), ..member });
    let request = CheckFleetRequest { frame: Some(frame), members: members.collect(), ..Default::default() };
    let decisions = client.check_fleet(request).await?.into_inner().decisions;
    ensure!(decisions.iter().all(|decision| decision.error.is_empty()), "a member was refused");
    Ok(decisions)
}

#[tokio::main(flavor = "current_thread")]
pub async fn fleet_in_a_town() -> Result<()> {
    let server = Server::haltline()?;
    let mut client = connect(&server).await?;
    let put = client.put_map(PutMapRequest { source: Some(Source::Map(town::map())) }).await?;
    let ids = monitors(&mut client, VEHICLES, &put.into_inner().info.unwrap_or_default().map_id).await?;
    let (mut vehicles, mut milliseconds, mut braking) = (town::vehicles(VEHICLES), Vec::new(), 0);
    let before = server.processor_seconds()?;
    for number in 0..STEPS {
        let frame = town::frame(number as f64 * town::PERIOD, &vehicles);
        let members = vehicles.iter().enumerate().map(|(index, vehicle)| vehicle.member(index)).collect();
        let started = Instant::now();
        let decisions = step(&mut client, frame, members, &ids).await?;
        milliseconds.push(started.elapsed().as_secs_f64() * 1e3);
        braking += decisions.iter().filter(|decision| decision.velocity_limit.is_some()).count();
        vehicles.iter_mut().zip(&decisions).for_each(|(vehicle, decision)| vehicle.obey(decision));
    }
    let work = (server.processor_seconds()? - before) * 1e3 / STEPS as f64;
    milliseconds.sort_by(f64::total_cmp);
    let (p50, p99, share) =
        (milliseconds[STEPS / 2], milliseconds[STEPS * 99 / 100], braking * 100 / (STEPS * ids.len()));
    println!(
        "| 1,000 vehicles in one town, boxes only, by fleet calls | a step: p50 {p50:.0} ms, p99 {p99:.0} ms, {work:.0} ms of \
         processor time; {share}% of the decisions have a limit | real time, 100 ms | | p99 under 50 ms: {} |",
        verdict(p99 < 50.0)
    );
    Ok(())
}

/// How much a fresh server's peak memory grows.
#[tokio::main(flavor = "current_thread")]
async fn mebibytes(work: impl AsyncFn(&mut Client) -> Result<()>) -> Result<f64> {
    let server = Server::haltline()?;
    let mut client = connect(&server).await?;
    let before = server.peak_kibibytes()?;
    work(&mut client).await?;
    Ok((server.peak_kibibytes()? - before) / 1024.0)
}

pub fn memory() -> Result<()> {
    let ranking = |count| {
        mebibytes(async |client| {
            let request = RankRequest {
                frame: Some(motorway::traffic(20, 0.0)),
                candidates: Some(motorway::fan(count)),
                ..Default::default()
            };
            Ok(client.rank(request).await.map(drop)?)
        })
    };
    let fleet = |count| {
        mebibytes(async |client| {
            let (ids, frame) = (monitors(client, count, "").await?, motorway::traffic(count, 0.0));
            step(client, frame.clone(), motorway::members(&frame), &ids).await.map(drop)
        })
    };
    let rows = [
        ("candidates", "1,000", ranking(10_000)?, ranking(1000)?),
        ("fleet", "200 vehicles", fleet(2000)?, fleet(200)?),
    ];
    for (what, usual, large, small) in rows {
        let ratio = large / small;
        println!(
            "| 10× the {what}: growth of the server's peak memory | {large:.0} MiB | {usual}, {small:.0} MiB | {ratio:.1}× | at most 12×: {} |",
            verdict(ratio <= 12.0)
        );
    }
    Ok(())
}
