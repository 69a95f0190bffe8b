//! Who may reach a shared day or office: accounts, links and keys, in `NAME.access` beside it. It holds no secret, only
//! their hashes.

use std::path::{Path, PathBuf};
use std::time::Duration;
use std::{fs, io};

use argon2::{Argon2, PasswordHasher, PasswordVerifier};
use base64::Engine;
use base64::engine::general_purpose::URL_SAFE_NO_PAD;
use jiff::Timestamp;
use jiff::civil::Date;
use ring::rand::SecureRandom;
use serde::{Deserialize, Serialize};

use super::lock::Lock;
use super::{Dated, private};

const FORMAT: u32 = 1;
const SHORTEST_PASSWORD: usize = 10;
const LONGEST_NAME: usize = 60;
const ON_PAPER_FOR: jiff::SignedDuration = jiff::SignedDuration::from_hours(14 * 24);
/// Every printed sheet has a link of its own. Beyond so many of one holder, the one that was made first ends.
const MOST_OF_ONE_HOLDER: usize = 60;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, clap::ValueEnum)]
#[serde(rename_all = "snake_case")]
pub enum Role {
    /// Plans and approves, until the day goes live
    Planner,
    /// Does all but approve
    Dispatcher,
    /// Does all
    Supervisor,
    /// Only looks
    Viewer,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Account {
    pub name: String,
    pub role: Role,
    /// Argon2id, with its salt and costs.
    hash: String,
}

/// Whom a link or a key is for, which is all that it opens.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Holder {
    Driver(String),
    Contractor(String),
    Passenger {
        ride: String,
        date: Date,
    },
    /// A driver's feed, which a calendar service gets to see, and so can only read.
    Calendar(String),
    /// A driver's positions, from a tracking app.
    Tracker(String),
    Program(String),
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Grant {
    pub holder: Holder,
    pub made: Timestamp,
    pub expires: Option<Timestamp>,
    /// SHA-256, which is enough for 192 random bits.
    hash: String,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Admissions {
    format: u32,
    /// Where phones reach the server, such as `https://cars.example`.
    pub address: String,
    pub accounts: Vec<Account>,
    pub grants: Vec<Grant>,
}

/// Makes a link for each holder, here or at a server.
pub type Linker = std::sync::Arc<dyn Fn(&[Holder], Medium) -> Result<Vec<String>, String> + Send + Sync>;

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Medium {
    /// It gets lost, so its link does not last.
    Paper,
    Message,
}

pub fn linker(shared: PathBuf) -> Linker {
    std::sync::Arc::new(move |holders, medium| {
        let expires = Timestamp::now().checked_add(ON_PAPER_FOR).ok().filter(|_| medium == Medium::Paper);
        Admissions::change(&shared, |all| holders.iter().map(|holder| all.link(holder.clone(), expires)).collect())
    })
}

pub fn new_secret() -> Result<String, String> {
    let mut bytes = [0; 24];
    ring::rand::SystemRandom::new().fill(&mut bytes).map_err(|_| "this computer gives no random numbers")?;
    Ok(URL_SAFE_NO_PAD.encode(bytes))
}

/// About 80 bits, in groups that can be read out.
pub fn new_password() -> Result<String, String> {
    const LETTERS: &[u8; 32] = b"abcdefghjkmnpqrstuvwxyz123456789";
    let random = ring::digest::digest(&ring::digest::SHA256, new_secret()?.as_bytes());
    let group = |bytes: &[u8]| bytes.iter().map(|byte| char::from(LETTERS[usize::from(byte % 32)])).collect::<String>();
    Ok(random.as_ref().chunks(4).take(4).map(group).collect::<Vec<_>>().join("-"))
}

pub fn hash_of(secret: &str) -> String {
    URL_SAFE_NO_PAD.encode(ring::digest::digest(&ring::digest::SHA256, secret.as_bytes()))
}

impl Role {
    pub const ALL: [Self; 4] = [Self::Planner, Self::Dispatcher, Self::Supervisor, Self::Viewer];

    pub fn label(self) -> &'static str {
        ["planner", "dispatcher", "supervisor", "viewer"][self as usize]
    }
}

impl Holder {
    /// The driver, contractor, ride or program.
    pub fn name(&self) -> &str {
        use Holder::*;
        let (Driver(name)
        | Contractor(name)
        | Passenger { ride: name, .. }
        | Calendar(name)
        | Tracker(name)
        | Program(name)) = self;
        name
    }

    pub fn kind(&self) -> &'static str {
        match self {
            Self::Driver(_) => "driver",
            Self::Contractor(_) => "contractor",
            Self::Passenger { .. } => "passenger",
            Self::Calendar(_) => "calendar",
            Self::Tracker(_) => "tracker",
            Self::Program(_) => "program",
        }
    }
}

impl Admissions {
    /// Of a day, an office, or a date of one.
    pub fn file_of(shared: &Path) -> PathBuf {
        Dated::of(shared).map_or_else(|| shared.to_owned(), |dated| dated.office).with_added_extension("access")
    }

    /// With no file, nobody is admitted.
    pub fn read(shared: &Path) -> Result<Self, String> {
        let file = Self::file_of(shared);
        let named = |cause: String| format!("{}: {cause}", file.display());
        let read: Self = match fs::read(&file) {
            Err(error) if error.kind() == io::ErrorKind::NotFound => return Ok(Self::default()),
            Err(error) => return Err(named(format!("cannot be read: {error}"))),
            Ok(bytes) => {
                serde_json::from_slice(&bytes).map_err(|error| named(format!("is damaged at line {}", error.line())))?
            }
        };
        if read.format > FORMAT {
            Err(named(format!("is in the newer format {}; update Runsheet", read.format)))
        } else {
            Ok(read)
        }
    }

    /// A server that is running sees the change with its next request.
    pub fn change<T>(shared: &Path, change: impl FnOnce(&mut Self) -> Result<T, String>) -> Result<T, String> {
        let file = std::path::absolute(Self::file_of(shared)).map_err(|error| error.to_string())?;
        let mut tries = (0..40).map(|_| {
            Lock::take(&file).inspect_err(|_| std::thread::sleep(Duration::from_millis(fastrand::u64(5..50))))
        });
        let _lock = tries
            .find_map(Result::ok)
            .ok_or_else(|| format!("{}: is being changed by somebody else", file.display()))?;
        let mut all = Self::read(shared)?;
        let result = change(&mut all)?;
        all.format = FORMAT;
        all.grants.retain(|grant| grant.expires.is_none_or(|at| at > Timestamp::now()));
        let text = serde_json::to_vec_pretty(&all).map_err(io::Error::other);
        let written = text.and_then(|text| crate::day::replace_file(&file, &text)).inspect(|()| private::close(&file));
        written.map(|()| result).map_err(|error| format!("{}: cannot be written: {error}", file.display()))
    }

    /// In the place of any of that name, whose desks are then signed out.
    pub fn set_account(&mut self, name: &str, role: Role, password: &str) -> Result<(), String> {
        if name.is_empty()
            || name.len() > LONGEST_NAME
            || !name.chars().all(|it| it.is_alphanumeric() || " .-_'@".contains(it))
        {
            return Err(format!("a name has up to {LONGEST_NAME} letters, digits, spaces, points and dashes"));
        }
        if password.chars().count() < SHORTEST_PASSWORD {
            return Err(format!("a password has at least {SHORTEST_PASSWORD} characters"));
        }
        let hash = Argon2::default()
            .hash_password_with_salt(password.as_bytes(), new_secret()?.as_bytes())
            .map_err(|error| error.to_string())?;
        self.accounts.retain(|account| !account.name.eq_ignore_ascii_case(name));
        self.accounts.push(Account { name: name.into(), role, hash: hash.to_string() });
        Ok(())
    }

    /// It takes as long for a name that nobody has.
    pub fn account_with(&self, name: &str, password: &str) -> Option<&Account> {
        let account = self.accounts.iter().find(|account| account.name.eq_ignore_ascii_case(name.trim()));
        let hash = argon2::PasswordHash::new(&account.or(self.accounts.first())?.hash).ok()?;
        Argon2::default().verify_password(password.as_bytes(), &hash).ok().and(account)
    }

    /// Returns the secret, which cannot be had again.
    pub fn grant(&mut self, holder: Holder, expires: Option<Timestamp>) -> Result<String, String> {
        let (secret, own) =
            (new_secret()?, || self.grants.iter().enumerate().filter(|(_, grant)| grant.holder == holder));
        if let Some((oldest, _)) = own().next().filter(|_| own().count() >= MOST_OF_ONE_HOLDER) {
            self.grants.remove(oldest);
        }
        self.grants.push(Grant { holder, made: Timestamp::now(), expires, hash: hash_of(&secret) });
        Ok(secret)
    }

    /// What to hand over: a page's address with the secret after `#`, which no server or proxy is sent, or a bare key.
    pub fn link(&mut self, holder: Holder, expires: Option<Timestamp>) -> Result<String, String> {
        let path = match holder {
            Holder::Driver(_) | Holder::Contractor(_) => "/work#",
            Holder::Passenger { .. } => "/ride#",
            Holder::Calendar(_) => "/calendar.ics?key=",
            Holder::Tracker(_) | Holder::Program(_) => return self.grant(holder, expires),
        };
        if self.address.is_empty() {
            return Err("phones have no address to go to yet: share it once first".into());
        }
        let secret = self.grant(holder, expires)?;
        Ok(format!("{}{path}{secret}", self.address))
    }

    /// Ends the account of this name, and every link and key of the driver, contractor, ride or program. Says how many.
    pub fn revoke(&mut self, name: &str) -> usize {
        let accounts = self.accounts.extract_if(.., |account| account.name.eq_ignore_ascii_case(name)).count();
        accounts + self.grants.extract_if(.., |grant| grant.holder.name() == name).count()
    }

    /// By the hash of each secret.
    pub fn grants_by_hash(&self) -> std::collections::HashMap<String, Grant> {
        self.grants.iter().map(|grant| (grant.hash.clone(), grant.clone())).collect()
    }
}
