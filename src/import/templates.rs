//! Blank sheets with the headings that the import knows.

use rust_xlsxwriter::{Format, Workbook, XlsxError};

use super::Kind;

fn headings(kind: Kind) -> &'static str {
    match kind {
        Kind::Rides => {
            "Id,Date,Pickup time,Pickup,Drop-off,Passengers,Vehicle type,Requires,Driver,Passenger,Phone,Flight,Notes,\
             Arrive by,Shared,Wheelchairs,Escorts,Luggage,Child seats,Longest ride (min),VIP,Fare,Favourite driver,Barred driver"
        }
        Kind::Drivers => {
            "Id,Name,Base,Available from,Available until,Max hours,Hourly rate,Skills,Max driving hours,Phone"
        }
        Kind::Cars => "Id,Base,Vehicle type,Seats,Cost per km,Features,Wheelchairs,Luggage,Child seats",
        Kind::Places => "Name,Latitude,Longitude",
    }
}

/// As CSV. The byte-order mark makes Excel keep it in UTF-8.
pub fn template(kind: Kind) -> String {
    format!("\u{feff}{}\r\n", headings(kind))
}

/// An Excel workbook with a sheet for each list.
pub fn template_workbook() -> Result<Vec<u8>, String> {
    let build = || -> Result<_, XlsxError> {
        let (mut book, bold) = (Workbook::new(), Format::new().set_bold());
        for (kind, name) in Kind::ALL.into_iter().zip(["Rides", "Drivers", "Cars", "Places"]) {
            let sheet = book.add_worksheet().set_name(name)?.set_freeze_panes(1, 0)?;
            for (column, heading) in (0..).zip(headings(kind).split(',')) {
                // As text, ids and phone numbers keep their leading zeros.
                let format = match heading {
                    "Id" | "Phone" | "Flight" | "Notes" => "@",
                    "Date" => "yyyy-mm-dd",
                    "Pickup time" | "Arrive by" | "Available from" | "Available until" => "hh:mm",
                    _ => "General",
                };
                sheet.set_column_format(column, &Format::new().set_num_format(format))?.set_column_width(column, 18)?;
                sheet.write_with_format(0, column, heading, &bold)?;
            }
        }
        book.save_to_buffer()
    };
    build().map_err(|error| format!("the template cannot be made: {error}"))
}
