//! What `runsheet import` says: its questions, what it understood, and what changed.

use crate::cli::summary::counted;
use crate::day::printable;
use crate::import::{Answer, Changes, Dates, Question, Source, Understood};

const MOST_NAMED: usize = 20;

/// As one word of a shell's command line.
fn quoted(text: &str) -> String {
    let is_plain = text.chars().all(|letter| letter.is_alphanumeric() || "-_=:.".contains(letter));
    if is_plain { text.into() } else { format!("'{}'", text.replace('\'', "'\\''")) }
}

pub fn ask(question: &Question, sources: &[Source]) -> String {
    let (source, option) = (&sources[question.source], question.option);
    let list = source.layout.kind.noun();
    let column = |at: usize| {
        let heading = source.headings().swap_remove(at);
        if source.find_column(&heading) == Some(at) { heading } else { (at + 1).to_string() }
    };
    let value = |answer: &Answer| match answer {
        Answer::DateOrder(order) => order.key().into(),
        Answer::Unit(unit) => unit.key().into(),
        Answer::Decimal(mark) => mark.key().into(),
        Answer::Repeated(which) => which.key().into(),
        Answer::Clock(clock) => clock.key().into(),
        Answer::Hidden(what) => what.key().into(),
        Answer::Encoding(name) => name.clone(),
        Answer::Dates(Dates::One(date)) => date.to_string(),
        Answer::Dates(Dates::All) => "all".into(),
        Answer::Month(first) => first.strftime("%Y-%m").to_string(),
        Answer::Status(text, status) => format!("{list}:{text}={}", status.key()),
        Answer::Column(at, Some(role)) => format!("{list}:{}={}", role.key(), column(*at)),
        Answer::Column(at, None) => format!("{list}:{}", column(*at)),
    };
    let option_of = |answer: &Answer| if let Answer::Column(_, None) = answer { "--leave-out" } else { option };
    let typed: Vec<_> =
        question.choices.iter().map(|(_, it)| format!("{} {}", option_of(it), quoted(&value(it)))).collect();
    let width = typed.iter().map(|text| text.chars().count()).max().unwrap_or(0);
    let mut lines: Vec<_> =
        typed.iter().zip(&question.choices).map(|(it, choice)| format!("{it:<width$}   {}", choice.0)).collect();
    if lines.is_empty() {
        lines.push(match option {
            "--date" => "--date YYYY-MM-DD".into(),
            "--month" => "--month YYYY-MM".into(),
            _ => format!("{option} {list}:ROLE=COLUMN"),
        });
    }
    printable(&question.text) + &listed(lines)
}

/// Notes show in the window too, so they name no option themselves.
pub fn with_option(note: &str) -> String {
    let options = [("state the encoding", " with --encoding"), ("state the unit", " with --units")];
    note.to_owned() + options.into_iter().find(|(ending, _)| note.ends_with(ending)).map_or("", |found| found.1)
}

/// One to a line, and of a long list only the start.
pub fn listed(lines: Vec<String>) -> String {
    let more = (lines.len() > MOST_NAMED).then(|| format!("and {} more", lines.len() - MOST_NAMED));
    lines.into_iter().take(MOST_NAMED).chain(more).map(|line| format!("\n  {}", printable(&line))).collect()
}

pub fn describe(Changes { kind, added, changed, gone, cancelled, same }: &Changes, is_update: bool) -> String {
    let noun = kind.noun();
    if !is_update {
        return counted(added.len(), noun.trim_end_matches('s'));
    }
    let counts = format!("{} added, {} changed, {} gone, {same} the same", added.len(), changed.len(), gone.len());
    let added = listed(added.iter().map(|id| format!("added {id}")).collect());
    let changed = listed(changed.iter().map(|(id, what)| format!("changed {id}: {}", what.join(", "))).collect());
    let gone = listed(gone.iter().map(|id| format!("gone {id}")).collect());
    let also = if cancelled.is_empty() { String::new() } else { format!(", {} cancelled", cancelled.len()) };
    let cancelled = listed(cancelled.iter().map(|(id, what)| format!("out of the plan {id}: it is {what}")).collect());
    format!("{noun}: {counts}{also}{added}{changed}{gone}{cancelled}")
}

/// Each column with some of its values, the rides by date and hour, and every row that is left out.
pub fn understood(source: &Source, Understood { columns, hours, left_out }: &Understood) -> String {
    let width = columns.iter().map(|column| column.heading.chars().count().min(28)).max().unwrap_or(0);
    let columns = columns.iter().map(|column| {
        let (heading, examples) = (&column.heading, column.examples.join(" | "));
        match &column.role {
            Ok(role) => format!("{:<17}{heading:<width$.28}  {examples}", role.key()),
            Err(reason) => format!("{:<17}{heading:<width$.28}  {reason}", "(left out)"),
        }
    });
    let hours = hours.iter().map(|(date, hours)| {
        let each = hours.iter().enumerate().filter(|it| *it.1 > 0).map(|(hour, count)| format!("{hour:02}h: {count}"));
        format!(
            "{} on {}: {}",
            counted(hours.iter().sum(), "ride"),
            date.strftime("%a %F"),
            Vec::from_iter(each).join(", ")
        )
    });
    let rows = left_out.iter().map(|it| format!("left out {}: {}", it.numbers(), it.reason));
    let lines = columns.chain(hours).chain(rows).map(|line| format!("\n  {}", printable(line.trim_end())));
    format!("{} is read as {}:{}", printable(&source.file), source.layout.kind.noun(), lines.collect::<String>())
}
