//! Keeping a provider's key out of messages.

use url::{Url, form_urlencoded};

/// Anything shorter is an option such as `lang=en`, and hiding it would garble the message.
const SHORTEST_VALUE: usize = 4;
/// Anything shorter is a word such as `osrm` or `geocode`.
const SHORTEST_IN_PATH: usize = 8;

/// `text` without whatever may be a key in `address`, as it is sent or as it is meant.
pub fn hide(address: &Url, text: &str) -> String {
    let values = address.query().unwrap_or_default().split('&');
    let values = values.map(|pair| pair.split_once('=').map_or(pair, |(_, value)| value));
    let values = values.chain([address.username()]).chain(address.password());
    let in_path = address.path().split('/').filter(|segment| segment.len() >= SHORTEST_IN_PATH);
    let mut secrets = Vec::new();
    for sent in values.filter(|value| value.len() >= SHORTEST_VALUE).chain(in_path) {
        let pair = format!("={sent}");
        secrets.extend(form_urlencoded::parse(pair.as_bytes()).map(|(_, meant)| meant.into_owned()));
        secrets.push(sent.to_owned());
    }
    // The longest first, in case one holds another.
    secrets.sort_by_key(|secret| std::cmp::Reverse(secret.len()));
    secrets.iter().filter(|secret| !secret.is_empty()).fold(text.to_owned(), |text, secret| text.replace(secret, "…"))
}
