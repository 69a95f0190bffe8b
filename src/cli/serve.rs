//! `runsheet serve`: a day or an office for several desks and the drivers' phones, with no window.

use std::net::SocketAddr;
use std::path::PathBuf;
use std::process::ExitCode;
use std::sync::Arc;

use jiff::Timestamp;
use jiff::civil::DateTime;

use super::{Failure, print, warn, which};
use crate::day::edit::Calendar;
use crate::day::{Sample, When};
use crate::journal::{Change, Client};
use crate::server::{Means, Server};
use crate::settings::Listening;
use crate::store::access::{Admissions, Holder, Role, new_password};
use crate::store::{Home, Office, Stored, is_office};

const SAMPLE_DESK: &str = "dispatcher";
const SAMPLE_HOUR: i8 = 8;

#[derive(clap::Args)]
pub struct Serve {
    /// The office, or the day (.ron or .json)
    #[arg(required_unless_present = "sample", conflicts_with = "sample")]
    file: Option<PathBuf>,
    /// Share a live copy of the sample day, and print a desk's sign-in and a driver's link
    #[arg(long)]
    sample: bool,
    /// Where to listen. 0.0.0.0 is every network of this computer
    #[arg(long, value_name = "ADDRESS:PORT", default_value_t = Listening::default().address)]
    listen: SocketAddr,
    /// Serve HTTPS with this certificate and its chain (PEM)
    #[arg(long, value_name = "FILE", requires = "key")]
    cert: Option<PathBuf>,
    /// The certificate's private key (PEM)
    #[arg(long, value_name = "FILE", requires = "cert")]
    key: Option<PathBuf>,
    /// Allow HTTP beyond this computer, where others on the network can read passwords and links
    #[arg(long, conflicts_with = "cert")]
    plain_http: bool,
    /// The address that links begin with, such as https://cars.example [default: the one listened on]
    #[arg(long, value_name = "URL")]
    public: Option<String>,
    /// Give the new places of the API's bookings road times from this OpenStreetMap extract
    #[arg(long, value_name = "FILE")]
    map: Option<PathBuf>,
    /// Start the clock at this local time, such as 2026-03-10T08:00, to rehearse on a copy
    #[arg(long, value_name = "TIME")]
    clock: Option<DateTime>,
}

impl Serve {
    fn start(&self, file: &std::path::Path, clock: Option<DateTime>) -> Result<Server, Failure> {
        let zone = || match is_office(file) {
            true => Ok::<_, Failure>(Office::open(file)?.basis()?.fleet.zone()),
            false => Ok(Stored::read(file)?.day.zone()),
        };
        let ahead = match clock {
            Some(local) => When { local, offset: None }.unix(&zone()?) - Timestamp::now().as_second(),
            None => 0,
        };
        let now = move || Timestamp::now().checked_add(jiff::SignedDuration::from_secs(ahead)).unwrap_or_default();
        let region = self.map.as_deref().map(super::map::open).transpose()?.map(Arc::new);
        let (tls, public) = (self.cert.clone().zip(self.key.clone()).map(Into::into), self.public.clone());
        let listening = Listening { address: self.listen, tls, allows_plain_http: self.plain_http, public };
        let means = Means { home: Home::of_user(), wall_clock: Arc::new(now), region };
        Server::start(file, &listening, means, false).map_err(Failure::Sharing)
    }

    fn start_sample(&self, folder: &std::path::Path) -> Result<(Server, String), Failure> {
        let (day, file) = (Sample::CarService.day(), folder.join("sample.ron"));
        let (calendar, shifts) = (Calendar::of(&day), day.plan.iter().flat_map(|plan| &plan.shifts));
        let clock = self.clock.unwrap_or_else(|| calendar.date.at(SAMPLE_HOUR, 0, 0, 0));
        let driver = shifts.filter(|it| calendar.local(it.start) > clock).min_by_key(|it| calendar.local(it.start));
        let driver = driver.map_or(&day.drivers[0].id, |shift| &shift.driver);
        day.write(&file)?;
        let server = self.start(&file, Some(clock))?;
        let open = |all: &mut Admissions| {
            for (_, handle) in server.hosted() {
                handle.visit(|it| it.apply_at_present(&Client::new("command"), SAMPLE_DESK, Change::GoLive))?;
            }
            let (url, password) = (&server.url, new_password()?);
            all.set_account(SAMPLE_DESK, Role::Dispatcher, &password)?;
            let link = all.link(Holder::Driver(driver.clone()), None)?;
            Ok(format!(
                "Sharing the sample day at {url}. It is live from {}, and nothing is kept.\n\n\
                 A desk:    runsheet {url}\nName:      {SAMPLE_DESK}\nPassword:  {password}\n\nDriver {driver}: {link}\n",
                clock.strftime("%H:%M")
            ))
        };
        let words = Admissions::change(&file, open).map_err(Failure::Sharing)?;
        Ok((server, words))
    }
}

pub fn run(args: &Serve) -> Result<ExitCode, Failure> {
    let (stop, stopped) = crossbeam_channel::bounded(1);
    ctrlc::set_handler(move || _ = stop.try_send(())).map_err(|error| Failure::Sharing(error.to_string()))?;
    let folder = args.sample.then(tempfile::tempdir).transpose().map_err(|it| Failure::Sharing(it.to_string()))?;
    let (server, words) = match &folder {
        Some(folder) => args.start_sample(folder.path())?,
        None => {
            let file = which::dated(&args.file.clone().unwrap_or_default(), None)?;
            let (server, name) = (args.start(&file, args.clock)?, file.display());
            if Admissions::read(&file).is_ok_and(|all| all.accounts.is_empty()) {
                warn(&format!(
                    "no desk can sign in yet. Add one with: runsheet access {name} add NAME --role supervisor"
                ));
            }
            let words = format!("Sharing {name} at {}", server.url);
            (server, words)
        }
    };
    print(&format!("{words}\nCtrl-C ends it."))?;
    _ = stopped.recv();
    drop(server);
    Ok(ExitCode::SUCCESS)
}
