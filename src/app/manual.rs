//! The manual, which is inside the program, as one page for the browser.

use pulldown_cmark::{CowStr, Event, Options, Parser, Tag, TagEnd, html};

use crate::day::replace_file;
use crate::store::Home;

macro_rules! pages {
    ($($name:literal)*) => { [$(($name, include_str!(concat!("../../docs/", $name, ".md")))),*] };
}

const PAGES: [(&str, &str); 27] = pages!("planner" "office" "driver" "sharing" "office-file" "api" "import" "region" "places" "window" "handouts" "advice" "dispatcher" "live" "supervisor" "fleets" "keeping" "journal" "commands" "events" "day-file" "library" "proof" "routing" "systems" "performance" "architecture");

const HEAD: &str = include_str!("../../assets/manual.html");

/// Returns words for the status bar.
pub fn open(home: &Home) -> Result<String, String> {
    let path = home.cache().join("manual.html");
    let written = std::fs::create_dir_all(home.cache()).and_then(|()| replace_file(&path, page().as_bytes()));
    written.map_err(|error| format!("{} cannot be written: {error}", path.display()))?;
    super::opener::open(&path).map_err(|why| format!("The manual is in {}, but {why}", path.display()))?;
    Ok("The manual opens in your browser".into())
}

/// As the pages' own links have it.
fn anchor(heading: &str) -> String {
    let kept = heading.chars().filter(|letter| letter.is_alphanumeric() || " -".contains(*letter));
    kept.collect::<String>().to_lowercase().replace(' ', "-")
}

fn page() -> String {
    let (mut contents, mut body) = (String::new(), String::new());
    for (name, text) in PAGES {
        let mut events: Vec<Event> = Parser::new_ext(text, Options::ENABLE_TABLES).collect();
        // The pictures are not in the program.
        let mut is_picture = false;
        events.retain(|event| {
            is_picture |= matches!(event, Event::Start(Tag::Image { .. }));
            let is_kept = !is_picture;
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
                _ => {}
            }
        }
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
        let (page, folder) = (page(), std::fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/docs")).unwrap());
        assert_eq!(folder.filter(|it| it.as_ref().unwrap().path().is_file()).count(), PAGES.len());
        let links = page.split("href=\"#").skip(1).map(|rest| rest.split('"').next().unwrap());
        let lost: Vec<&str> = links.filter(|link| !page.contains(&format!("id=\"{link}\""))).collect();
        assert!(lost.is_empty() && !page.contains("<img"), "{lost:?}");
    }
}
