//! The manual, which is inside the program, as one page for the browser.

use pulldown_cmark::{CowStr, Event, Options, Parser, Tag, TagEnd, html};
use url::Url;

use crate::day::replace_file;
use crate::store::Home;

macro_rules! pages {
    ($($name:literal)*) => { &[$(($name, include_str!(concat!("../../docs/", $name, ".md")))),*] };
}

/// By reader, as in `docs/README.md`.
const READERS: [(&str, &[(&str, &str)]); 6] = [
    ("Planner", pages!("planner" "import" "window" "advice" "office" "handouts" "fleets")),
    ("Dispatcher", pages!("dispatcher" "live")),
    ("Supervisor", pages!("supervisor" "journal")),
    ("Driver", pages!("driver")),
    ("Administrator", pages!("region" "places" "sharing" "office-file" "keeping")),
    (
        "Programmer",
        pages!("commands" "api" "events" "vroom" "day-file" "library" "architecture" "proof" "routing" "systems" "performance"),
    ),
];

const HEAD: &str = include_str!("../../assets/manual.html");

/// Returns words for the status bar.
pub fn open(home: &Home) -> Result<String, String> {
    let path = home.cache().join("manual.html");
    let written =
        std::fs::create_dir_all(home.cache()).and_then(|()| replace_file(&path, page(pictures().as_ref()).as_bytes()));
    written.map_err(|error| format!("{} cannot be written: {error}", path.display()))?;
    super::opener::open(&path).map_err(|why| format!("The manual is in {}, but {why}", path.display()))?;
    Ok("The manual opens in your browser".into())
}

/// The pictures are not in the program. A package has them beside it, and so has a checkout.
fn pictures() -> Option<Url> {
    let program = std::env::current_exe().ok()?;
    let folders = ["../share/doc/runsheet/docs", "../../docs"].map(|docs| program.with_file_name(docs).canonicalize());
    Url::from_directory_path(folders.into_iter().flatten().find(|docs| docs.join("images/window.png").exists())?).ok()
}

/// As the pages' own links have it.
fn anchor(heading: &str) -> String {
    let kept = heading.chars().filter(|letter| letter.is_alphanumeric() || " -".contains(*letter));
    kept.collect::<String>().to_lowercase().replace(' ', "-")
}

fn page(pictures: Option<&Url>) -> String {
    let (mut contents, mut body) = (String::new(), String::new());
    let pages = READERS.iter().flat_map(|(reader, pages)| {
        pages.iter().enumerate().map(move |(nth, page)| ((nth == 0).then_some(reader), page))
    });
    for (reader, &(name, text)) in pages {
        let mut events: Vec<Event> = Parser::new_ext(text, Options::ENABLE_TABLES).collect();
        let mut is_picture = false;
        events.retain(|event| {
            is_picture |= matches!(event, Event::Start(Tag::Image { .. }));
            let is_kept = !is_picture || pictures.is_some();
            is_picture &= *event != Event::End(TagEnd::Image);
            is_kept
        });
        for position in 0..events.len() {
            let (before, after) = events.split_at_mut(position + 1);
            match &mut before[position] {
                Event::Start(Tag::Heading { id, .. }) if position == 0 => *id = Some(name.into()),
                Event::Start(Tag::Heading { id, .. }) => {
                    *id = Some(format!("{name}-{}", anchor(&heading(after))).into())
                }
                Event::Start(Tag::Link { dest_url, .. }) => *dest_url = within(name, dest_url),
                Event::Start(Tag::Image { dest_url, .. }) => {
                    *dest_url =
                        pictures.and_then(|docs| docs.join(dest_url).ok()).map(String::from).unwrap_or_default().into()
                }
                _ => {}
            }
        }
        contents.extend(reader.map(|reader| format!("<b>{reader}</b>")));
        contents += &format!("<a href=\"#{name}\">{}</a>", heading(&events));
        html::push_html(&mut body, events.into_iter());
    }
    format!("{HEAD}<nav>{contents}</nav><main>{body}</main>")
}

fn heading(events: &[Event]) -> String {
    let within = events.iter().take_while(|event| !matches!(event, Event::End(TagEnd::Heading(_))));
    within
        .filter_map(|event| if let Event::Text(text) | Event::Code(text) = event { Some(&**text) } else { None })
        .collect()
}

/// A link from one page to another, as one within the whole.
fn within(from: &str, link: &str) -> CowStr<'static> {
    let (file, part) = link.split_once('#').map_or((link, String::new()), |(file, part)| (file, format!("-{part}")));
    let page = if file.is_empty() { Some(from) } else { file.strip_suffix(".md").filter(|page| !page.contains('/')) };
    page.map_or(link.into(), |page| format!("#{page}{part}")).into()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_manual_has_every_page_and_no_link_that_leads_nowhere() {
        let docs = std::path::Path::new(concat!(env!("CARGO_MANIFEST_DIR"), "/docs"));
        let (index, names) =
            (include_str!("../../docs/README.md"), READERS.iter().flat_map(|reader| reader.1).map(|page| page.0));
        let listed = index
            .lines()
            .filter_map(|line| line.strip_prefix("- [")?.split_once("](")?.1.split_once(".md"))
            .map(|it| it.0);
        assert!(listed.eq(names.clone()));
        assert_eq!(
            docs.read_dir().unwrap().filter(|it| it.as_ref().unwrap().path().is_file()).count(),
            names.count() + 1
        );
        let pictured = page(Url::from_directory_path(docs).ok().as_ref());
        for picture in pictured.split("<img src=\"").skip(1).map(|rest| rest.split('"').next().unwrap()) {
            assert!(Url::parse(picture).unwrap().to_file_path().unwrap().exists(), "{picture}");
        }
        let page = page(None);
        let links = page.split("href=\"#").skip(1).map(|rest| rest.split('"').next().unwrap());
        let lost: Vec<&str> = links.filter(|link| !page.contains(&format!("id=\"{link}\""))).collect();
        assert!(lost.is_empty() && !page.contains("<img"), "{lost:?}");
    }
}
