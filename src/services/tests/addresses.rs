use std::sync::Mutex;
use std::time::Instant;

use super::*;

fn answer(url: &url::Url) -> Answer {
    let house = json!({"housenumber": "4", "street": "Rue Grimaldi", "city": "Monaco", "type": "house"});
    let photon = json!({"features": [{"geometry": {"coordinates": [7.42, 43.73]}, "properties": house}]});
    let nominatim =
        json!([{"lat": "43.73", "lon": "7.42", "display_name": "4 Rue Grimaldi, Monaco", "place_rank": 30}]);
    Answer::Json(200, if url.path() == "/api" { photon } else { nominatim })
}

#[test]
fn an_address_is_sent_as_text_and_asked_for_once() {
    for dialect in [Dialect::Photon, Dialect::Nominatim] {
        let office = Office::with(|url, _| answer(url));
        let address = "Café A&B #4 + 50% ?limit=1/../x\r\n東京";
        let house = Candidate { label: "4 Rue Grimaldi, Monaco".into(), at: [43.73, 7.42], is_spot: true };
        for spelling in [address.to_owned(), address.to_uppercase()] {
            assert_eq!(office.search(dialect, &spelling).unwrap(), std::slice::from_ref(&house));
        }
        let [asked] = &office.mock.asked()[..] else { panic!("asked more than once") };
        assert_eq!([mock::parameter(asked, "q").unwrap(), mock::parameter(asked, "limit").unwrap()], [address, "5"]);
    }
}

#[test]
fn requests_never_come_sooner_than_the_rate_allows_even_from_two_jobs() {
    let arrivals = Arc::new(Mutex::new(Vec::new()));
    let noted = arrivals.clone();
    let office = Office::with(move |url, _| {
        noted.lock().unwrap().push(Instant::now());
        answer(url)
    });
    std::thread::scope(|scope| {
        for address in ["a", "b", "c"] {
            let geocoder = Geocoder::new(office.server(), Dialect::Photon, 20.0, &office.home());
            scope.spawn(move || geocoder.search(address, None, &GO_ON).unwrap());
        }
    });
    let arrivals = arrivals.lock().unwrap();
    assert!(arrivals.len() == 3 && arrivals.windows(2).all(|pair| pair[1] - pair[0] >= Duration::from_millis(50)));
}

#[test]
fn no_match_is_an_answer_and_a_refusal_gives_the_servers_reason() {
    let cases = [
        (Dialect::Photon, json!({"features": []}), json!({"message": "Bad term"}), json!({"features": [{}]})),
        (
            Dialect::Nominatim,
            json!([]),
            json!({"error": {"code": 400, "message": "Bad term"}}),
            json!([{"lat": "NaN", "lon": "7"}]),
        ),
    ];
    for (dialect, nothing, refusal, nowhere) in cases {
        let replies = [(400, refusal), (200, nowhere), (200, nothing)];
        let office = Office::with(move |_, before| Answer::Json(replies[before].0, replies[before].1.clone()));
        assert!(office.search(dialect, "x").unwrap_err().to_string().ends_with("refused the request: Bad term"));
        assert!(office.search(dialect, "x").unwrap_err().to_string().ends_with("without a position"));
        assert_eq!(office.search(dialect, "x"), Ok(Vec::new()));
    }
}

#[test]
fn only_a_lone_nearby_house_with_every_word_is_taken_without_asking() {
    let house = |label: &str, lat| Candidate { label: label.into(), at: [lat, 7.42], is_spot: true };
    let verdict = |found: &[Candidate]| judge("12 ave de l'Hopital", found, Some([43.73, 7.42]));
    let doubts = |found: &[Candidate], words| matches!(verdict(found), Verdict::Doubtful(why) if why.contains(words));
    let right = house("12 Avenue de l’Hôpital, Monaco", 43.73);
    assert_eq!(verdict(&[right.clone(), house(&right.label, 48.0)]), Verdict::Sure(right.clone()));
    assert_eq!(verdict(&[]), Verdict::NotFound);
    assert!(doubts(&[right.clone(), house("12 Avenue de l’Hôpital, Menton", 43.78)], "Several"));
    assert!(doubts(&[house("120 Avenue de l’Hôpital", 43.73)], "differs"));
    assert!(doubts(&[house(&right.label, 48.0)], "far"));
    assert!(doubts(&[Candidate { is_spot: false, ..right }], "whole street"));
}

#[test]
fn an_unknown_address_is_asked_for_again_at_once_and_a_doubtful_one_after_an_hour() {
    let office = Office::with(|url, before| match before {
        0 => Answer::Json(200, json!({"features": []})),
        _ => answer(url),
    });
    let search = |address| office.search(Dialect::Photon, address).unwrap().len();
    let files = || office.cached().into_iter().filter(|path| path.is_file());
    assert_eq!([search("4 rue Grimaldi"), search("4 rue Grimaldi"), search("6 rue Grimaldi")], [0, 1, 1]);
    for path in files() {
        let earlier = std::time::SystemTime::now() - Duration::from_secs(7_200);
        std::fs::File::options().write(true).open(path).unwrap().set_modified(earlier).unwrap();
    }
    search("4 rue Grimaldi");
    assert_eq!(office.mock.asked().len(), 3);
    search("6 rue Grimaldi");
    assert_eq!(office.mock.asked().len(), 4);

    // As an older release kept it.
    files().for_each(|path| std::fs::write(path, "[]").unwrap());
    assert_eq!(search("4 rue Grimaldi"), 1);
}
