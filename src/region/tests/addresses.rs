use super::*;
use crate::services::{Verdict, judge};

/// The best match's label, how far it is from `expected`, and whether it is sure.
fn best(region: &Region, text: &str, expected: (f64, f64)) -> (String, bool) {
    let found = region.addresses.find(text, None);
    let off = crate::travel::crow_km(found.first().unwrap_or_else(|| panic!("{text}")).at, at(expected.0, expected.1));
    assert!(off < 0.002, "{text}: {found:?}");
    (found[0].label.clone(), matches!(judge(text, &found, None), Verdict::Sure(_)))
}

#[test]
fn an_address_is_sure_however_it_is_spelt_and_ordered() {
    let town = region(&invented::town());
    assert_eq!(best(&town, "12 Mill Street", (300.0, 10.0)).0, "12 Mill Street, 4711, Gridley");
    for (text, expected) in [
        ("MILL ST. 12, gridley", (300.0, 10.0)),
        ("4711 Gridley, 12A Mill St, Portugal", (400.0, 10.0)),
        ("Flat 3, 1 Mill Street", (100.0, 10.0)),
        ("Koelnerstr.9", (990.0, 500.0)),
        ("kolner strasse 7-9", (990.0, 500.0)),
        ("R. de Sao Joao 30", (10.0, 500.0)),
        ("6 North Rd", (300.0, 990.0)),
        ("Hotel Heron, 40 Mill Street", (700.0, 10.0)),
        ("Mill St & Kölner Str", (1000.0, 0.0)),
        ("GRY", (990.0, 900.0)),
        ("Gridley Airport Terminal 2", (990.0, 900.0)),
    ] {
        assert!(best(&town, text, expected).1, "{text}");
    }
}

#[test]
fn a_guess_is_offered_and_never_sure() {
    let town = region(&invented::town());
    for (text, expected) in [
        ("12 Mlil Street", (300.0, 10.0)),
        ("Kölnerstraue 7", (990.0, 500.0)),
        ("Rua Sao Joao 30", (10.0, 500.0)),
        ("Heron", (700.0, 10.0)),
        ("Hotel He", (700.0, 10.0)),
        ("1b Mill Street", (100.0, 10.0)),
        ("38 Mill Street", (700.0, 10.0)),
        ("12 Mill Street, Farnley", (300.0, 10.0)),
        ("Gridley", (500.0, 500.0)),
    ] {
        assert!(!best(&town, text, expected).1, "{text}");
    }
    assert_eq!(town.addresses.find("4711", None)[0].label, "4711, Gridley");
    assert_eq!(["", " , ", "Quarry Lane 3"].map(|text| town.addresses.find(text, None).len()), [0; 3]);
}

#[test]
fn an_address_at_two_doors_or_in_two_towns_is_asked_about() {
    let mut map = invented::town();
    map.node((220.0, 10.0), "addr:street=Mill Street;addr:housenumber=1");
    map.node((9000.0, 0.0), "addr:street=Mill St;addr:housenumber=12;addr:city=Farnley");
    let town = region(&map);
    let is_sure = |text| matches!(judge(text, &town.addresses.find(text, None), None), Verdict::Sure(_));
    assert!(!is_sure("1 Mill Street") && !is_sure("12 Mill Street"));
    assert!(
        best(&town, "12 Mill Street Farnley", (9000.0, 0.0)).1 && best(&town, "12 Mill Street 4711", (300.0, 10.0)).1
    );
    assert!(town.addresses.find("12 Mill Street", Some(at(9500.0, 0.0)))[0].label.ends_with("Farnley"));
}

#[test]
fn any_text_gets_an_answer() {
    let (town, mut random) = (region(&invented::town()), fastrand::Rng::with_seed(1));
    let pieces =
        ["Mill", "St", "12", "a", ",", "&", "4294967299", "ß", "é", "日本", "-", "flat", "PT", " ", "\0", "Gridley"];
    for length in 0..400 {
        let text = String::from_iter(
            (0..length % 70).map(|_| random.choice(pieces).unwrap().to_owned() + [" ", ""][random.usize(..2)]),
        );
        assert!(town.addresses.find(&text, None).iter().all(|found| town.covers(found.at)), "{text}");
    }
}
