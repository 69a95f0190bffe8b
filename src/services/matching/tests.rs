use super::*;

const PHOTON: &str = "100 West 57th Street, Manhattan, 10019, New York, New York, United States";
const NOMINATIM: &str =
    "Carnegie House, 100, West 57th Street, Midtown, Manhattan, New York County, New York, 10019, United States";

fn verdict(address: &str, labels: &[&str]) -> Verdict {
    let house = |(at, label): (usize, &&str)| Candidate {
        label: (*label).into(),
        at: [40.7 + at as f64 / 50.0, -74.0],
        is_spot: true,
    };
    judge(address, &labels.iter().enumerate().map(house).collect::<Vec<_>>(), Some([40.7, -74.0]))
}

fn is_sure(address: &str, label: &str) -> bool {
    matches!(verdict(address, &[label]), Verdict::Sure(_))
}

#[test]
fn an_address_with_a_word_more_less_or_elsewhere_is_a_question() {
    for address in [
        "100 West Street",
        "100 57th Street",
        "100 East 57th Street",
        "100 West 57th",
        "100 West 57th Avenue",
        "100 West 58th Street",
        "57 West 100th Street",
        "10019 West 57th Street",
        "100a West 57th Street",
        "100-102 West 57th Street",
        "100th West 57th Street",
        "West 57th Street",
        "100 West 57th Street South",
        "100 West 57th Street, Brooklyn",
        "100 West 57th Street, York",
        "100 West 57th Street, NJ",
        "100 West 57th Street, 10020",
        "100 Manhattan",
        "Manhattan, New York",
        "Carnegie",
        "100",
        "",
    ] {
        assert!(!is_sure(address, PHOTON) && !is_sure(address, NOMINATIM), "{address}");
    }
}

#[test]
fn a_place_that_only_looks_the_same_is_a_question() {
    for (address, label) in [
        ("100 West 57th Street", "100 West Street, New York"),
        ("100 Park Avenue", "100 Park Avenue South, New York"),
        ("12 Main Street", "12a Main Street"),
        ("12 Main Street", "12 A, Main Street"),
        ("12 E Main Street", "12e Main Street"),
        ("1 2 Main Street", "12 Main Street"),
        ("3/5 Main Street", "3-5 Main Street"),
        ("10 E Street NW", "10 East Street Northwest"),
        ("10 Avenue N", "10 Avenue North"),
        ("5th Avenue A", "5 Avenue A"),
        ("1 Saint Road", "1 Street Road"),
        ("100 Main St NE", "100 Main Street, Omaha, Nebraska"),
        ("100 Main St, West Orange", "100 Main Street West, Orange"),
        ("100 Broadway, New York, NY", "100 Broadway, Yonkers, New York"),
        ("100 Broadway, Manhattan", "100 Broadway, Yonkers, New York"),
        ("5 Market Street", "5 Mill Street, Market Harborough"),
        ("Main Street", "Main Street, Springfield"),
        ("Hilton", "Hilton Garden Inn, 5 Main Street"),
        ("Terminal 4", "Terminal 5, 4 Airport Road"),
        ("Terminal E", "Terminal East, Boston"),
        ("52062 Aachen", "Elisenbrunnen, 52062, Aachen"),
        ("Hauptstr. 5", "5 Alte Hauptstraße, Aachen"),
        ("Marktstr. 5", "5 Marktplatz, Aachen"),
    ] {
        assert!(!is_sure(address, label), "{address} is not {label}");
    }
}

#[test]
fn short_forms_and_spellings_need_no_question() {
    for address in [
        "100 W 57th St",
        "100 W. 57 St., New York, NY 10019",
        "100 west 57th street new york n.y. USA",
        "100 W 57th St Apt 4B, NYC",
        "Suite 200, 100 W 57th St, Manhattan",
    ] {
        assert!(is_sure(address, PHOTON) && is_sure(address, NOMINATIM), "{address}");
    }
    for (address, label) in [
        ("Carnegie House, W 57th St", NOMINATIM),
        ("350 Fifth Ave, New York, NY", "350, 5th Avenue, New York, United States"),
        ("1 Elm Ct, Newark, New Jersey", "1 Elm Court, Newark, NJ"),
        ("1 Main St West Orange NJ", "1 Main Street, West Orange, New Jersey"),
        ("9 St Marks Pl", "9 Saint Mark’s Place, New York"),
        ("Terminal C, Newark", "Terminal C, Newark, New Jersey"),
        ("20 W Broadway", "20 West Broadway"),
        ("1535 Broadway", "Marquis, 1535, Broadway, New York, 10036"),
        ("100 Main St", "7 Eleven, 100 Main Street, Springfield"),
        ("St Mary's Hospital", "Saint Mary’s Hospital, Praed Street, London"),
        ("Jülicher Str. 12 a, 52070 Aachen", "12a Jülicher Straße, 52070, Aachen, Deutschland"),
        ("Juelicher Strasse Nr. 12", "12, Jülicher Straße, Aachen"),
        ("Pontstr. 5, Aachen, Germany", "5 Pontstraße, 52062, Aachen, Deutschland"),
        ("Kerkstr 3, 1017 GA Amsterdam", "3 Kerkstraat, 1017 GA, Amsterdam"),
        ("12 bis bd St-Michel", "12bis Boulevard Saint-Michel, Paris"),
        ("C/ Mayor, 5, Madrid", "5, Calle Mayor, Madrid, España"),
        ("R. de Santa Catarina 112, 4000-442 Porto", "112 Rua de Santa Catarina, 4000-442, Porto"),
    ] {
        assert!(is_sure(address, label), "{address} is {label}");
    }
}

#[test]
fn a_rival_is_the_same_address_elsewhere_or_with_a_direction() {
    let several = Verdict::Doubtful("Several places match.");
    assert_eq!(verdict("100 Main St", &["100 Main Street", "100 North Main Street"]), several);
    assert_eq!(verdict("1 Oak", &["1 Oak Street", "1 Oak Lane"]), several);
    assert!(matches!(verdict("100 West St", &["100 West Street", PHOTON]), Verdict::Sure(_)));
}

#[test]
fn a_label_of_nothing_or_of_repeats_is_a_question() {
    let repeats = "a, ".repeat(60);
    for label in ["", ",", "5", "5,", "5, 5", "str", &repeats] {
        assert!(!is_sure(&repeats, label) && !is_sure("5 Elm St", label), "{label}");
    }
}
