use super::*;

fn cells_asked(office: &Office) -> Vec<usize> {
    office.mock.asked().iter().map(mock::ends).map(|[from, to]| from.len() * to.len()).collect()
}

fn assert_is_street(tables: &RoadTables) {
    let (metres, seconds) = (tables.matrix.metres.as_ref().unwrap(), tables.matrix.seconds.as_ref().unwrap());
    for (from, to) in (0..metres.len()).flat_map(|from| (0..metres.len()).map(move |to| (from, to))) {
        let (steps, pace) = (from.abs_diff(to) as f64, if to > from { 10.0 } else { 20.0 });
        assert_eq!([metres[from][to], seconds[from][to]], [Some(100.0 * steps), Some(pace * steps)]);
    }
}

#[test]
fn tables_come_in_blocks_and_a_new_place_fetches_only_its_row_and_column() {
    let office = Office::with(|url, _| mock::osrm(url));
    assert_is_street(&office.tables(&street(120)).unwrap());
    assert_eq!(cells_asked(&office), [10_000, 2_000, 2_000, 400]);
    let tables = office.tables(&street(121)).unwrap();
    assert_is_street(&tables);
    assert_eq!(cells_asked(&office)[4..], [100, 21, 100, 20]);
    assert_eq!((tables.fetched, tables.cached, tables.suspects.len()), (241, 14_400, 0));

    let mut reordered = street(50);
    reordered.places.reverse();
    assert_eq!(office.tables(&reordered).unwrap().matrix.seconds.unwrap()[0][1], Some(20.0));
    assert_eq!(office.mock.asked().len(), 8);
}

#[test]
fn a_smaller_limit_and_a_passing_fault_are_got_round() {
    let office = Office::with(|url, before| match mock::coordinates(url).len() {
        _ if before == 3 => Answer::Text(502, String::new()),
        41.. => Answer::Text(414, "<html>".into()),
        21.. => Answer::Json(400, json!({"code": "TooBig", "message": "Too many table coordinates"})),
        _ => mock::osrm(url),
    });
    assert_is_street(&office.tables(&street(30)).unwrap());
}

#[test]
fn a_cancelled_run_is_taken_up_where_it_stopped_and_a_damaged_cache_is_fetched_again() {
    let (office, cancel) = (Office::with(|url, _| mock::osrm(url)), AtomicBool::new(false));
    let mut stop =
        |done: Progress| cancel.store(done == Progress { fetched: 10_000, wanted: 12_100 }, Ordering::Relaxed);
    assert_eq!(office.osrm().tables(&street(110), &cancel, &mut stop).unwrap_err(), ServiceError::Cancelled);
    assert_eq!(office.tables(&street(110)).unwrap().fetched, 2_100);
    for file in office.osrm().blocks.tidy() {
        std::fs::write(&file, &std::fs::read(&file).unwrap()[..40]).unwrap();
    }
    assert_is_street(&office.tables(&street(3)).unwrap());
    office.osrm().forget().unwrap();
    assert_eq!(office.tables(&street(3)).unwrap().fetched, 9);
}

#[test]
fn a_swapped_place_and_an_island_are_named_each_time() {
    let (office, mut day) = (Office::with(|url, _| mock::osrm(url)), street(5));
    (day.places[1].lat, day.places[1].lon, day.places[3].lon) = (Some(7.0), Some(43.0), Some(8.5));
    for _ in 0..2 {
        let tables = office.tables(&day).unwrap();
        let swapped = "P1 is 5,000 km from the nearest road, so its times are estimates. \
                       Its latitude and longitude look swapped.";
        let named: Vec<_> = tables.suspects.iter().map(Suspect::to_string).collect();
        assert_eq!(named, [swapped, "P3 has no way by road to or from 3 other places."]);
        let mut day = day.clone();
        day.travel.matrix = tables.matrix.into();
        assert_eq!(day.travel.matrix.seconds.as_ref().unwrap()[0][3], None);
        assert_eq!(crate::travel::estimated_places(&day), [1]);
        assert!(day.validate().is_empty());
    }
    day.places = vec![day.places[1].clone()];
    assert!(office.tables(&day).unwrap_err().to_string().contains("another region"));
}

#[test]
fn a_point_that_the_server_cannot_snap_is_named_and_the_rest_goes_ahead() {
    let office = Office::with(|url, _| match mock::coordinates(url).iter().position(|at| at[1] == 43.0) {
        Some(at) => {
            let message = format!("Could not find a matching segment for coordinate {at}");
            Answer::Json(400, json!({"code": "NoSegment", "message": message}))
        }
        None => mock::osrm(url),
    });
    let tables = office.tables(&street(3)).unwrap();
    assert!(tables.suspects[0].to_string().starts_with("P0 is near no road"));
    assert_eq!(tables.matrix.seconds.unwrap()[1][2], Some(10.0));
}

#[test]
fn documented_errors_are_passed_on_and_a_table_of_the_wrong_size_is_refused() {
    let invalid = ["InvalidUrl", "InvalidService", "InvalidVersion", "InvalidOptions", "InvalidQuery", "InvalidValue"];
    for code in invalid.into_iter().chain(["NoSegment", "NoTable", "NotImplemented"]) {
        let office = Office::with(move |_, _| Answer::Json(400, json!({"code": code, "message": "No\u{1b}"})));
        let error = office.tables(&street(2)).unwrap_err().to_string();
        assert!(error.ends_with(&format!("refused the request: No\\u{{1b}} ({code})")), "{error}");
    }
    let office = Office::with(|_, _| Answer::Json(400, json!({"code": "TooBig"})));
    assert!(office.tables(&street(4)).unwrap_err().to_string().contains("even one pair"));
    let empty = json!({"code": "Ok", "durations": [], "distances": [], "sources": [], "destinations": []});
    let office = Office::with(move |_, _| Answer::Json(200, empty.clone()));
    assert!(office.tables(&street(2)).unwrap_err().to_string().contains("another size"));
    assert!(office.tables(&street(3_001)).unwrap_err().to_string().contains("the limit is 3000"));
}

#[test]
fn a_shape_is_fetched_once_and_is_empty_where_there_is_no_road() {
    let office = Office::with(|url, before| match before {
        2 => Answer::Json(400, json!({"code": "NoRoute"})),
        _ => mock::osrm(url),
    });
    let shape = |to| office.osrm().shape([[43.0, 7.0], to], &GO_ON).unwrap();
    for _ in 0..2 {
        assert_eq!(shape([43.5, 7.5]), [[43.0, 7.0], [43.5, 7.0], [43.5, 7.5]]);
    }
    assert!(shape([7.0, 43.0]).is_empty() && shape([43.0, 9.0]).is_empty());
    assert_eq!(office.mock.asked().len(), 3);
    assert!(!shape([43.0, 9.0]).is_empty(), "a missing road is asked for again");
}

#[test]
fn a_faulty_block_is_not_believed_once_the_server_is_mended() {
    for (cell, snap) in [(json!(null), 3.0), (json!(0), 3.0), (json!(-70), 3.0), (json!(60), 9e5)] {
        let (table, ends) = (vec![vec![cell; 2]; 2], vec![json!({"distance": snap}); 2]);
        let faulty =
            json!({"code": "Ok", "durations": table, "distances": table, "sources": ends, "destinations": ends});
        let office = Office::with(move |url, before| match before {
            0 => Answer::Json(200, faulty.clone()),
            _ => mock::osrm(url),
        });
        let mut day = street(2);
        day.places[1].lat = Some(43.1);
        assert_eq!(office.tables(&day).is_err(), snap > 500.0);
        let mended = office.tables(&day).unwrap();
        assert_eq!((mended.matrix.seconds.unwrap()[0][1], mended.suspects.len()), (Some(1_000.0), 0));
        assert_eq!(office.tables(&day).unwrap().fetched, 0);
    }
}

#[test]
fn only_an_islands_ways_are_asked_for_again_and_the_cache_stands_in_for_a_server_that_is_down() {
    let office =
        Office::with(|url, before| if before < 3 { mock::osrm(url) } else { Answer::Text(503, String::new()) });
    let mut day = street(9);
    day.places[3].lon = Some(8.5);
    let [first, second, third] = [(); 3].map(|()| office.tables(&day).unwrap());
    assert_eq!(cells_asked(&office)[..3], [81, 8, 8]);
    assert_eq!((second.fetched, second.cached, second.unconfirmed), (16, 65, None));
    assert!(third.matrix == first.matrix && third.cached == 81 && third.unconfirmed.unwrap().contains("HTTP 503"));
}

#[test]
fn road_requests_never_come_sooner_than_the_rate_allows() {
    let (sender, arrivals) = crossbeam_channel::unbounded();
    let office = Office::with(move |url, _| {
        sender.send(std::time::Instant::now()).unwrap();
        mock::osrm(url)
    });
    let osrm = || Osrm::new(office.server(), None, &office.home());
    osrm().tables(&street(101), &GO_ON, &mut |_| {}).unwrap();
    osrm().shape([[43.0, 7.0], [43.1, 7.0]], &GO_ON).unwrap();
    let arrivals: Vec<_> = arrivals.try_iter().collect();
    assert!(arrivals.len() == 5 && arrivals.windows(2).all(|pair| pair[1] - pair[0] >= Duration::from_millis(50)));
    assert_eq!(Osrm::usual_rate(&Server::check("https://roads.example").unwrap()), 1.0);
}
