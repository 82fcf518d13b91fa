//! `haltline demo`: built-in scenes, driven through a real server by an ego that obeys it.

mod drive;
mod road;
mod scenes;

use std::{
    env,
    io::Write,
    path::{self, PathBuf},
    process,
    sync::Arc,
};

use self::{drive::Drive, scenes::Scene};
use super::{
    Exit,
    check::{tally::Tally, timeline::Timeline},
    connect::ConnectArgs,
    output, output_file,
};
use crate::{
    Limits,
    client::{ConnectOptions, Connection, ResumingStream, StreamSetup},
    report::{self, Report},
    server::{Server, Settings},
    wire::RunScorer,
};

#[derive(clap::Args)]
pub(super) struct Args {
    /// Where to write the page that replays the scenes [default: haltline-demo.html]
    #[arg(long, value_name = "FILE.html")]
    report: Option<PathBuf>,
    #[command(flatten)]
    connect: ConnectArgs,
}

pub(super) async fn run(args: Args) -> anyhow::Result<Exit> {
    if let Some(path) = &args.report {
        output_file::ensure_usable("--report", path, [])?;
    }
    let mut out = output::stdout();
    let (options, own_server) = match args.connect.options()? {
        Some(options) => (options, None),
        None => {
            let server = Server::start(Settings::loopback()).await?;
            writeln!(out, "Started a Haltline server on {}.", server.address())?;
            (ConnectOptions::new(server.address()), Some(server))
        }
    };
    let connection = Connection::open(&options).await?;
    writeln!(out, "Each scene streams ten frames a second of simulated time over gRPC. The ego obeys the answers.")?;

    let mut report = Report::new("Demo");
    for (number, scene) in scenes::all().iter().enumerate() {
        writeln!(out, "\n{}. {}\n   {}\n", number + 1, scene.title, scene.story.replace(". ", ".\n   "))?;
        play(scene, connection.clone(), &mut report).await?;
    }
    drop(connection);
    if let Some(server) = own_server {
        server.shut_down().await;
    }
    let path = path::absolute(save_somewhere(&report, args.report)?)?;
    writeln!(out, "\nTo watch the scenes and see why it stopped, open this in a browser:\n{}", path.display())?;
    Ok(Exit::Done)
}

async fn play(scene: &Scene, connection: Connection, report: &mut Report) -> anyhow::Result<()> {
    let setup = StreamSetup::new(scene.config.clone(), Some(scene.map.clone()), report::EXTRAS);
    let mut stream = ResumingStream::new(connection, setup);
    report.begin_run(scene.title);
    report.note(scene.story);
    report.set_up(&stream.config_in_force().await?, Some(&Arc::new(scene.map.clone())))?;

    let mut scorer = RunScorer::new(&Limits::default());
    scorer.set_up(&scene.config, None)?;
    let (mut drive, mut timeline, mut tally) = (Drive::new(scene), Timeline::new(), Tally::default());
    for number in 0..drive.frames() {
        let frame = drive.frame(number);
        let decision = stream.step(&frame).await?;
        anyhow::ensure!(decision.error.is_empty(), "the server refused frame {number}: {}", decision.error);
        drive.obey(&decision);
        timeline.push(&mut output::stdout(), number, &decision)?;
        tally.add(number, &decision);
        report.push(number, &frame, &decision, &scorer.observe(&frame)?, None)?;
    }
    timeline.flush(&mut output::stdout())?;
    let nearest = scorer.score().closeness.clearance;
    let nearest = nearest.map(|it| format!(" It came within {:.1} m of {}.", it.value, it.object_id));
    writeln!(output::stdout(), "\n   {}\n   {}{}", tally.actions(), drive.outcome(), nearest.unwrap_or_default())?;
    Ok(())
}

/// The current folder may be read-only, as in a container.
fn save_somewhere(report: &Report, chosen: Option<PathBuf>) -> anyhow::Result<PathBuf> {
    let save_at = |path: PathBuf| output_file::save(&path, |file| report.write(file)).map(|()| path);
    match chosen {
        Some(path) => save_at(path),
        None => save_at("haltline-demo.html".into())
            .or_else(|_| save_at(env::temp_dir().join(format!("haltline-demo-{}.html", process::id())))),
    }
}
