//! `runsheet access`: the accounts, links and keys of a shared day or office.

use std::path::{Path, PathBuf};
use std::process::ExitCode;

use jiff::civil::Date;

use super::{Failure, print, which};
use crate::day::edit::Calendar;
use crate::day::{Day, printable};
use crate::store::access::{Admissions, Holder, Role, new_password};
use crate::store::{Office, Stored, is_office};

#[derive(clap::Args)]
pub struct Access {
    /// The office or the day. It may be shared at this moment
    file: PathBuf,
    #[command(subcommand)]
    command: Command,
}

#[derive(clap::Subcommand)]
enum Command {
    /// Add an account for a desk, or give one a new role and password. Prints the password
    Add {
        name: String,
        #[arg(long)]
        role: Role,
        /// Read a password of your own from standard input
        #[arg(long)]
        password_stdin: bool,
    },
    /// Print a new link or key. It cannot be shown again
    Link {
        #[command(flatten)]
        whose: Whose,
        /// The ride's date in an office
        #[arg(long, value_parser = which::date, requires = "ride")]
        date: Option<Date>,
    },
    /// End an account, or all links and keys of a driver, contractor, ride or program
    Revoke { name: String },
    /// List the accounts, and who has links and keys
    List,
}

#[derive(clap::Args)]
#[group(required = true, multiple = false)]
struct Whose {
    /// The page of this driver
    #[arg(long, value_name = "ID")]
    driver: Option<String>,
    /// The offers to this contractor
    #[arg(long, value_name = "ID")]
    contractor: Option<String>,
    /// The page of this ride's passenger
    #[arg(long, value_name = "ID")]
    ride: Option<String>,
    /// The calendar feed of this driver
    #[arg(long, value_name = "ID")]
    calendar: Option<String>,
    /// The device identifier for this driver's tracking app
    #[arg(long, value_name = "ID")]
    tracker: Option<String>,
    /// A key to the API for the program of this name
    #[arg(long, value_name = "NAME")]
    program: Option<String>,
}

fn link(file: &Path, fleet: &Day, whose: &Whose, date: Option<Date>) -> Result<String, Failure> {
    if let Some(ride) = &whose.ride {
        if is_office(file) && date.is_none() {
            return Err(Failure::Sharing("give the ride's date as --date 2026-03-17".into()));
        }
        let day = Stored::read(&which::dated(file, date)?)?.day;
        let of = (ride.as_str(), date.unwrap_or_else(|| Calendar::of(&day).date));
        return crate::server::passenger_link(file, &day, of, jiff::Timestamp::now()).map_err(Failure::Sharing);
    }
    let holder = (whose.driver.clone().map(Holder::Driver))
        .or(whose.contractor.clone().map(Holder::Contractor))
        .or(whose.calendar.clone().map(Holder::Calendar))
        .or(whose.tracker.clone().map(Holder::Tracker))
        .unwrap_or(Holder::Program(whose.program.clone().unwrap_or_default()));
    let (kind, is_known) = match &holder {
        Holder::Program(_) => ("program", true),
        Holder::Contractor(id) => ("contractor", fleet.contractors.iter().any(|it| it.id == *id)),
        other => ("driver", fleet.drivers.iter().any(|it| it.id == other.name())),
    };
    if !is_known {
        return Err(super::opened::unknown(file, kind, holder.name()));
    }
    Admissions::change(file, |all| all.link(holder, None)).map_err(Failure::Sharing)
}

fn add(file: &Path, name: &str, role: Role, is_own: bool) -> Result<String, String> {
    let typed = || std::io::stdin().lines().next().and_then(Result::ok).ok_or("no password was given".to_owned());
    let password = if is_own { typed()? } else { new_password()? };
    Admissions::change(file, |all| all.set_account(name, role, &password))?;
    let shown = if is_own { String::new() } else { format!(", with the password {password}") };
    Ok(format!("{name} signs in as a {}{shown}", role.label()))
}

fn list(all: &Admissions) -> String {
    let accounts = all.accounts.iter().map(|it| format!("{:<12}{}", it.role.label(), it.name));
    let grants = all.grants.iter().map(|it| {
        let until = it.expires.map(|at| format!(", until {}", at.strftime("%F %H:%M UTC"))).unwrap_or_default();
        format!("{:<12}{}, made {}{until}", it.holder.kind(), printable(it.holder.name()), it.made.strftime("%F"))
    });
    accounts.chain(grants).reduce(|all, line| all + "\n" + &line).unwrap_or("Nobody has access.".into())
}

pub fn run(Access { file, command }: &Access) -> Result<ExitCode, Failure> {
    let fleet = if is_office(file) { Office::open(file)?.basis()?.fleet } else { Stored::read(file)?.day };
    let words = match command {
        Command::Add { name, role, password_stdin } => add(file, name, *role, *password_stdin),
        Command::Link { whose, date } => Ok(link(file, &fleet, whose, *date)?),
        Command::Revoke { name } => Admissions::change(file, |all| match all.revoke(name) {
            0 => Err(format!("{} has no account, link or key", printable(name))),
            count => Ok(format!("Ended {count} of {}", printable(name))),
        }),
        Command::List => Admissions::read(file).map(|all| list(&all)),
    };
    print(&words.map_err(Failure::Sharing)?).map(|()| ExitCode::SUCCESS)
}
