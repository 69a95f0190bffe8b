//! `tests/fixtures/town.osm.pbf` is the invented town of `src/region/invented.rs`.

use super::*;

fn office() -> Office {
    let office = Office::with(|_| {});
    fs::write(office.0.path().join("town.osm.pbf"), include_bytes!("../fixtures/town.osm.pbf")).unwrap();
    office
}

#[test]
fn find_gives_the_best_first_and_says_which_is_sure() {
    let office = office();
    let found = office.summary("find Koelnerstr.9 --map town.osm.pbf");
    assert_eq!(
        found[0],
        json!({"name": "9 Kölner Straße, 4711, Gridley", "lat": 0.0044966, "lon": -29.9910967, "sure": true})
    );
    assert_eq!(office.summary("find Heron --map town.osm.pbf")[0]["sure"], json!(false));
    assert_eq!(office.summary("find Quarry --map town.osm.pbf"), json!([]));
    assert_eq!(office.run("find Quarry --map town.osm.pbf").code, 1);
    for (line, why) in
        [("find Heron", "give --map FILE"), ("find Heron --map day.json", "day.json is not an OpenStreetMap")]
    {
        let ran = office.run(line);
        assert!(ran.code == 2 && ran.err.contains(why), "{}", ran.err);
    }
}

#[test]
fn a_sheet_of_addresses_is_imported_solved_and_drawn_along_the_roads() {
    let office = office();
    let sheet = "Ref,Date,Time,From,To\nA,2027-03-16,09:00,1 Mill St,Kölner Str. 7\nB,2027-03-16,10:00,Hotel Heron,Nroth Road 6\n";
    fs::write(office.0.path().join("rides.csv"), sheet).unwrap();
    let ran = office.run("import --rides rides.csv --timezone UTC --map town.osm.pbf -o new.json");
    assert!(ran.err.contains("\"Nroth Road 6\" is not a known place"), "{}", ran.err);
    let read = |name| serde_json::from_str::<Value>(&office.text(name)).unwrap();
    assert_eq!(read("new.json")["travel"]["matrix"]["metres"][0][1], json!(1400));
    assert_eq!(office.summary("roads new.json --map town.osm.pbf -o again.json")["suspects"], json!([]));
    assert_eq!(read("again.json")["travel"], read("new.json")["travel"]);
    office.summary("solve new.json -o new.json --iterations 20");
    assert_eq!(office.run("export new.json --map town.osm.pbf -o routes.geojson").code, 0);
    let corner = json!([-29.9910068, 0.0]);
    assert!(read("routes.geojson")["features"][0]["geometry"]["coordinates"].as_array().unwrap().contains(&corner));
    assert!(office.run("roads day.json --map town.osm.pbf -o out.json").err.contains("another region"));
}
