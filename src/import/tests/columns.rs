//! Which column gets which role, whatever their order, their language and their neighbours.

use jiff::civil::date;

use super::*;

fn roles(text: &str) -> Vec<&'static str> {
    source(text).layout.columns.iter().map(|role| role.map_or("-", Role::key)).collect()
}

/// The same roles, read forwards and backwards.
fn assert_roles(header: &str, row: &str, expected: &str) {
    let expected: Vec<_> = expected.split(' ').collect();
    assert_eq!(roles(&format!("{header}\n{row}\n")), expected, "{header}");
    let back = |line: &str| line.rsplit(';').collect::<Vec<_>>().join(";");
    let mut reversed = roles(&format!("{}\n{}\n", back(header), back(row)));
    reversed.reverse();
    assert_eq!(reversed, expected, "{header}, backwards");
}

#[test]
fn the_better_heading_wins_wherever_it_stands() {
    assert_roles(
        "Day;Date;Time;Pickup name;Pickup address;To;Vehicle;Vehicle type;Payment status;Status;Created",
        "Tue;2027-03-16;08:00;Home;Depot;Pier;C2;SUV;Paid;Booked;2027-01-02 10:00",
        "weekday date time pickup-name pickup dropoff - vehicle-type - status -",
    );
    assert_roles("Svc Dt;PU Time;Pickup name;DO Addr", "2027-03-16;08:00;Depot;Pier", "date time pickup dropoff");
}

#[test]
fn cells_overrule_a_heading() {
    assert_roles(
        "Pickup;From;To;Pax;Passenger",
        "2027-03-16 08:00;Depot;Pier;Room 12;2",
        "time pickup dropoff passenger passengers",
    );
    assert_roles(
        "Time;From;To;Vehicle;Date",
        "2027-03-16 08:00;Depot;Pier;C2;Tuesday",
        "time pickup dropoff - weekday",
    );
    assert_eq!(roles(";Ref;Time;From;To\n7,120,455;A;2027-03-16 08:00;Depot;Pier\n")[..3], ["-", "id", "time"]);
    assert_roles("Driver;Available;Base", "D1;0;Depot", "id available base");
    assert_roles("Driver;Start;End;Shift end", "D1;Depot;Pier;14:00", "id base end until");
}

#[test]
fn headings_are_known_in_six_languages() {
    let headers = [
        "Booking no.;Service date;Pick-up time;Collect from;Drop off address;No. of passengers;Car class;Appt time;Status",
        "Auftragsnummer;Fahrtdatum;Abholzeit;Abholadresse;Zieladresse;Anzahl Personen;Fahrzeugtyp;Termin;Status",
        "N° de course;Date;Heure de prise en charge;Adresse de départ;Lieu d'arrivée;Nombre de passagers;Type de véhicule;Heure de RDV;Statut",
        "Nº de reserva;Fecha del servicio;Hora de recogida;Dirección de origen;Destino;Pasajeros;Tipo de vehículo;Hora de la cita;Estado",
        "Referência;Data do serviço;Hora de recolha;Morada de origem;Local de destino;Passageiros;Tipo de viatura;Hora da consulta;Situação",
        "Ritnummer;Ritdatum;Ophaaltijd;Ophaaladres;Bestemming;Aantal passagiers;Voertuigtype;Afspraaktijd;Status",
    ];
    for header in headers {
        let row = "A1;2027-03-16;08:00;Depot;Pier;2;SUV;09:00;OK";
        assert_roles(header, row, "id date time pickup dropoff passengers vehicle-type appointment status");
    }
    for header in [
        "Fahrer;Verfügbar;Von;Bis;Pause",
        "Chauffeur;Disponible;Début;Fin;Pause",
        "Motorista;Disponível;Início;Fim;Intervalo",
    ] {
        assert_roles(header, "D1;x;06:00;14:00;30", "id available from until break");
    }
}

#[test]
fn a_column_of_dates_or_times_is_used_or_asked_about() {
    let rows = "A,2027-03-15,08:00,Depot,Ferry Pier\nB,2027-03-16,09:00,Depot,Ferry Pier\n";
    let on_16th = |text: String| answered(source(text), Answer::Dates(Dates::One(date(2027, 3, 16))));
    let day = with_office(on_16th(format!("Ref,Zqx,Time,From,To\n{rows}"))).unwrap().day;
    assert_eq!(pickups(&day), ["2027-03-16T09:00:00"]);
    assert!(
        question(with_office(on_16th(format!("Ref,Created,Time,From,To\n{rows}"))))
            .text
            .contains("\"Created\" is full of dates")
    );

    let rides = source("Time,From,To,Zqx\n2027-03-16 08:00,Depot,Ferry Pier,09:30\n");
    let asked = question(with_office(rides.clone()));
    assert!(asked.text.contains("\"Zqx\" is full of times"), "{asked:?}");
    let arrival = |choice: usize| {
        let day = with_office(answered(rides.clone(), asked.choices[choice].1.clone())).unwrap().day;
        day.rides[0].appointment().map(|time| time.to_string())
    };
    assert_eq!([arrival(1), arrival(asked.choices.len() - 1)], [Some("2027-03-16T09:30:00".into()), None]);
}

#[test]
fn two_columns_as_good_as_each_other_are_asked_about() {
    let rides = source("Time,Pickup address,Origin address,To\n2027-03-16 08:00,Depot,Airport North,Ferry Pier\n");
    assert!(question(with_office(rides)).text.contains("may be \"pickup place\""));
}

#[test]
fn weekdays_alone_keep_other_days_out() {
    let rides = source("Day,Time,From,To\nMon,08:00,Depot,Ferry Pier\nTue,09:00,Depot,Ferry Pier\n");
    let outcome = with_office(answered(rides, Answer::Dates(Dates::One(date(2027, 3, 16))))).unwrap();
    assert_eq!(pickups(&outcome.day), ["2027-03-16T09:00:00"]);
    assert_eq!(outcome.found[0].understood.left_out[0].rows, [2]);
}

#[test]
fn the_parts_of_an_address_are_joined_and_a_name_is_its_label() {
    let first = |text: &str| with_office(source(text)).unwrap().day.attention.remove(0).ride.unwrap().stops;
    let stops = first(
        "Time;Pickup name;Pickup street;City;Zip;Destination;City;Zip\n2027-03-16 08:00;Home;12 Elm St;Rye;10580;Pier 9;Troy;\n",
    );
    assert_eq!([&stops[0].place, &stops[0].label, &stops[1].place], ["12 Elm St, Rye, 10580", "Home", "Pier 9, Troy"]);
    let stops =
        first("Zeit;Abholort;Abhol PLZ;Abholstraße;Abhol Hausnr.;Ziel\n2027-03-16 08:00;Aachen;52062;Markt;7;Depot\n");
    assert_eq!(stops[0].place, "Markt 7, 52062 Aachen");

    let sheet = "Time,Pickup name,Pickup address,Pickup town,To\n2027-03-16 08:00,Gate 2,Ferry Pier,New York,Depot\n";
    let stop = with_office(source(sheet)).unwrap().day.rides.remove(0).stops.remove(0);
    assert_eq!((&*stop.place, &*stop.label), ("Ferry Pier", "Gate 2"));
    let two_towns = format!("{sheet}2027-03-16 09:00,,Ferry Pier,Hoboken,Depot\n");
    assert_eq!(with_office(source(two_towns)).unwrap().day.unknown_places().len(), 2);
}

#[test]
fn a_layout_of_an_earlier_version_does_not_hide_a_status() {
    let mut rides = source("Time,From,To,Status\n2027-03-16 08:00,Depot,Ferry Pier,Cancelled\n");
    let stored = r#"{"kind": "rides", "columns": ["time", "pickup", "dropoff", null]}"#;
    rides.recall(&serde_json::from_str(stored).unwrap());
    assert_eq!(with_office(rides).unwrap().day.rides, []);
}

type Column = (&'static [&'static str], [&'static str; 4]);

/// `?` is a heading that says nothing.
const CLEAN: [Column; 8] = [
    (&["Ref", "Booking ID", "Trip #", "Auftrag"], ["A7", "A9", "B2", "C4"]),
    (&["Date", "PU Date", "Day", "Fecha", "?"], ["2027-03-16"; 4]),
    (&["Time", "Pickup time", "Abholzeit", "Hora", "?"], ["05:50", "07:25", "13:45", "16:10"]),
    (&["From", "Pickup address", "Origen", "Ophaaladres", "?"], ["Depot", "Ferry Pier", "Airport North", "Depot"]),
    (
        &["To", "Dropoff address", "Ziel", "Destination", "?"],
        ["Ferry Pier", "Convention Hall", "Depot", "Müller Clinic"],
    ),
    (&["Pax", "Passengers", "Personen", "No. of passengers"], ["2", "5", "1", "1"]),
    (&["Vehicle type", "Car class", "Fahrzeugtyp"], ["Sedan", "SUV", "Sedan", "Sedan"]),
    (&["Status", "Trip status", "Estado", "?"], ["Booked", "Confirmed", "Booked", "Cancelled"]),
];
const ADDED: [Column; 12] = [
    (&["Day", "Weekday", "?"], ["Tue"; 4]),
    (&["Vehicle", "Car", "?"], ["C1", "C2", "C1", "C2"]),
    (&["Created", "Booking date", "Last updated", "?"], ["2027-03-02", "2027-03-09", "2027-03-16", "2027-02-20"]),
    (&["Actual pickup time", "Booking time", "?"], ["05:58", "07:31", "13:45", "16:00"]),
    (&["", "Account", "Vendor ID"], ["7,120,455", "7,120,456", "7,010,012", "1,200,300"]),
    (&["Tolls", "Tip", "?"], ["12.50", "18.30", "9.15", "0.30"]),
    (&["Paid", "Online", "?"], ["0", "1", "1", "0"]),
    (&["Payment status", "Invoice status"], ["Paid", "Void", "Pending", "Paid"]),
    (&["Billing address", "Booked by", "?"], ["Depot", "Depot", "Ferry Pier", "Airport North"]),
    (&["Date of birth", "DOB"], ["1971-04-02", "1984-11-30", "1990-01-15", "1975-07-21"]),
    (&["Cancellation fee", "Zone", "?"], ["0", "0", "0", "15"]),
    (&["Pickup zone", "Dropoff zone"], ["North", "East", "North", "West"]),
];

fn sheet_of(columns: &[(String, [&str; 4])]) -> Source {
    let line = |cell: &dyn Fn(usize) -> String| (0..columns.len()).map(cell).collect::<Vec<_>>().join(";") + "\n";
    let rows = (0..4).map(|row| line(&|column| columns[column].1[row].into()));
    let text = line(&|column| columns[column].0.clone()) + &rows.collect::<String>();
    Source::of("sheet.csv", text.as_bytes(), Some(Kind::Rides)).unwrap()
}

#[test]
fn shuffled_renamed_and_added_columns_give_the_same_rides_or_a_question() {
    let rides = |source| run(&[source, super::source(PLACES)], None).map(|outcome| outcome.day.rides);
    let expected = rides(sheet_of(&CLEAN.map(|(names, cells)| (names[0].to_owned(), cells)))).unwrap();
    assert_eq!(expected.len(), 3);
    let mut taken = 0;
    for seed in 0..300 {
        let mut random = fastrand::Rng::with_seed(seed);
        let added: Vec<_> = ADDED.iter().filter(|_| random.u8(..4) == 0).collect();
        let rename = |(at, (names, cells)): (u8, &Column)| {
            (random.choice(*names).unwrap().replace('?', &format!("Zq{}", char::from(b'a' + at))), *cells)
        };
        let mut columns: Vec<_> = (0..).zip(CLEAN.iter().chain(added)).map(rename).collect();
        random.shuffle(&mut columns);
        match rides(sheet_of(&columns)) {
            Err(Halt::Questions(_)) => {}
            read => {
                assert_eq!(read.unwrap(), expected, "seed {seed}: {columns:?}");
                taken += 1;
            }
        }
    }
    assert!(taken > 120, "only {taken} sheets were read without a question");
}
