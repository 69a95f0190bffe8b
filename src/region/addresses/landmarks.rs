//! The named places that a passenger may ask for.

use crate::region::tags::Tags;

/// Whether it is one of those that cars are booked to most. None if it is no landmark.
pub fn is_major(tags: &Tags) -> Option<bool> {
    // Many a building is named by its number.
    tags.get("name").filter(|name| name.chars().filter(|letter| letter.is_alphabetic()).count() > 1)?;
    let amenity = tags.text("amenity");
    let is_major = matches!(tags.text("aeroway"), "aerodrome" | "terminal")
        || matches!(tags.text("railway"), "station" | "halt")
        || tags.text("tourism") == "hotel"
        || matches!(amenity, "hospital" | "clinic" | "bus_station" | "ferry_terminal" | "university");
    // Street furniture is named after its street or its owner.
    let is_furniture = tags.text("tourism") == "information"
        || matches!(amenity, "bicycle_rental" | "bicycle_parking" | "car_sharing" | "charging_station" | "taxi")
        || matches!(amenity, "atm" | "bench" | "post_box" | "recycling" | "shelter" | "vending_machine")
        || tags.text("historic") == "memorial";
    let kinds = ["amenity", "building", "healthcare", "historic", "leisure", "office", "shop", "tourism"];
    (is_major || !is_furniture && tags.first(&kinds).is_some()).then_some(is_major)
}

pub fn is_landmark(tags: &Tags) -> bool {
    is_major(tags).is_some()
}

/// Its own first.
pub fn names(tags: &Tags) -> Vec<String> {
    let others =
        ["name:en", "alt_name", "short_name", "official_name", "iata"].into_iter().filter_map(|it| tags.get(it));
    let mut names: Vec<String> = Vec::new();
    for name in tags.get("name").into_iter().chain(others.flat_map(|names| names.split(';'))) {
        // A comma would part a label.
        let name = name.replace(',', "").trim().to_owned();
        names.extend((!names.contains(&name)).then_some(name));
    }
    // Stations mostly have the bare name of their town.
    if matches!(tags.text("railway"), "station" | "halt") {
        let name = names.first().cloned().unwrap_or_default();
        let says_so =
            ["station", "bahnhof", "hbf", "gare", "esta", "stazione"].iter().any(|it| name.to_lowercase().contains(it));
        names.extend((!says_so).then(|| format!("{name} Station")));
        names.extend(
            ["Bahnhof", "Gare", "Estação", "Estación"].iter().filter(|_| !says_so).map(|it| format!("{it} {name}")),
        );
    }
    names
}
