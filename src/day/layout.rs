//! Spreads compact JSON or RON over lines, a record to a line, so that people can read it and diffs stay small.

/// The fields whose items get a line each.
const SPREAD: [&str; 21] = [
    "history",
    "entries",
    "log",
    "cancelled",
    "handed_out",
    "attention",
    "travel",
    "matrix",
    "metres",
    "seconds",
    "traffic",
    "places",
    "cars",
    "drivers",
    "contractors",
    "rides",
    "plan",
    "shifts",
    "tours",
    "visits",
    "farmed",
];

pub(super) fn spread(compact: &str) -> String {
    let mut out = String::with_capacity(compact.len() * 5 / 4);
    // For each open bracket, whether its items get a line each.
    let mut open: Vec<bool> = Vec::new();
    let (mut rest, mut previous, mut key) = (compact, "", "");
    let mut in_history = false;
    while !rest.is_empty() {
        let (token, after) = rest.split_at(token_length(rest));
        match token {
            "{" | "[" | "(" => {
                let named = previous == ":" && SPREAD.contains(&key);
                // A break's `places` is a short list of ids, unlike the day's.
                let bare = after.starts_with(['}', ']', ')']) || (token == "[" && after.starts_with('"'));
                // An entry of the history keeps to its line, whatever it holds.
                in_history = if open.len() == 1 { key == "history" } else { in_history };
                open.push(open.is_empty() || (named && !bare && !(in_history && open.len() > 2)));
                out.push_str(token);
                if open.last() == Some(&true) {
                    new_line(&mut out, &open);
                }
            }
            "}" | "]" | ")" => {
                if open.pop() == Some(true) {
                    new_line(&mut out, &open);
                }
                out.push_str(token);
            }
            "," if open.last() == Some(&true) => {
                out.push(',');
                new_line(&mut out, &open);
            }
            "," => out.push_str(", "),
            ":" => {
                key = previous.trim_matches('"');
                out.push_str(": ");
            }
            _ => out.push_str(token.strip_suffix(".0").unwrap_or(token)),
        }
        (rest, previous) = (after, token);
    }
    out + "\n"
}

fn new_line(out: &mut String, open: &[bool]) {
    out.push('\n');
    out.extend(open.iter().filter(|&&spread| spread).map(|_| "  "));
}

/// The length of the quoted text, punctuation mark, or bare word or number that `text` begins with.
pub(super) fn token_length(text: &str) -> usize {
    if !text.starts_with('"') {
        return text.find(['{', '[', '(', ')', ']', '}', ',', ':']).unwrap_or(text.len()).max(1);
    }
    let mut escaped = false;
    let closing = text.bytes().skip(1).position(|byte| {
        let closes = byte == b'"' && !escaped;
        escaped = byte == b'\\' && !escaped;
        closes
    });
    closing.map_or(text.len(), |at| at + 2)
}
