//! `runsheet desktop` and `runsheet completions`: what an installed program needs around it.

use std::path::Path;
use std::process::ExitCode;
use std::{fs, io};

use clap::CommandFactory;

use super::args::Args;
use super::{Failure, print};
use crate::day::replace_file;

const ENTRY: &str = include_str!("../../assets/runsheet.desktop");
const ICON: &str = include_str!("../../assets/icon.svg");

pub fn completions(shell: clap_complete::Shell) -> Result<ExitCode, Failure> {
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut Args::command(), "runsheet", &mut script);
    print(String::from_utf8_lossy(&script).trim_end())?;
    Ok(ExitCode::SUCCESS)
}

pub fn install() -> Result<ExitCode, Failure> {
    let written = directories::BaseDirs::new()
        .ok_or_else(|| io::Error::other("there is no home folder"))
        .and_then(|folders| write_into(std::env::consts::OS, folders.data_dir(), &std::env::current_exe()?));
    print(&written.map_err(Failure::Desktop)?)?;
    Ok(ExitCode::SUCCESS)
}

fn write_into(system: &str, data: &Path, program: &Path) -> io::Result<String> {
    if system != "linux" {
        return Err(io::Error::other("this command is for Linux. Here, make a shortcut to the program"));
    }
    let entry = ENTRY.replace("Exec=runsheet", &format!("Exec={}", quoted(&program.to_string_lossy())));
    let files = [("applications/runsheet.desktop", &entry[..]), ("icons/hicolor/scalable/apps/runsheet.svg", ICON)];
    let mut lines = Vec::new();
    for (path, text) in files.map(|(name, text)| (data.join(name), text)) {
        let written =
            path.parent().map_or(Ok(()), fs::create_dir_all).and_then(|()| replace_file(&path, text.as_bytes()));
        written.map_err(|error| io::Error::other(format!("{}: {error}", path.display())))?;
        lines.push(format!("Written to {}.", path.display()));
    }
    Ok(lines.join("\n"))
}

/// One argument of a desktop entry's command. A backslash is escaped for the argument, and again for the file.
fn quoted(path: &str) -> String {
    let escaped = path.chars().map(|letter| match letter {
        '\\' => r"\\\\".into(),
        '"' | '`' | '$' => format!(r"\\{letter}"),
        '%' => "%%".into(),
        '\n' => r"\n".into(),
        _ => letter.to_string(),
    });
    format!("\"{}\"", escaped.collect::<String>())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_entry_starts_this_very_program_whatever_its_path() {
        let data = tempfile::tempdir().unwrap();
        write_into("linux", data.path(), Path::new("/opt/100% $ure/runsheet")).unwrap();
        let entry = fs::read_to_string(data.path().join("applications/runsheet.desktop")).unwrap();
        assert!(entry.lines().any(|line| line == r#"Exec="/opt/100%% \\$ure/runsheet" %f"#), "{entry}");
        assert!(data.path().join("icons/hicolor/scalable/apps/runsheet.svg").exists());
    }

    #[test]
    fn nothing_is_written_on_another_system() {
        let data = tempfile::tempdir().unwrap();
        for system in ["windows", "macos"] {
            let error = write_into(system, data.path(), Path::new("runsheet")).unwrap_err();
            assert!(error.to_string().contains("for Linux"), "{error}");
        }
        assert_eq!(fs::read_dir(&data).unwrap().count(), 0);
    }
}
