//! The file chooser. It is drawn in the window, so it needs no desktop portal.

use std::path::PathBuf;

use egui::layers::ShapeIdx;
use egui::{Align2, Context, Frame, LayerId, Order, Shape};
use egui_file_dialog::{DialogState, FileDialog};
use egui_phosphor::regular as icon;

use super::document::Document;
use crate::day::edit::Calendar;
use crate::store::Dated;

const RON: &str = "Runsheet day";
const JSON: &str = "JSON";
const DAYS: &str = "Days and offices (.ron, .json, .office)";

pub fn to_open(document: &Document) -> FileDialog {
    to_pick(document, "Open a day or an office", DAYS, &["ron", "json", "bak", "office"])
}

pub fn to_follow(document: &Document) -> FileDialog {
    let mut chooser = beside(document).title("Follow an events file");
    chooser.pick_file();
    chooser
}

/// For a file of one `kind`, such as "Spreadsheets", with these endings.
pub fn to_pick(document: &Document, title: &str, kind: &str, endings: &[&'static str]) -> FileDialog {
    let chooser = beside(document).title(title).add_file_filter_extensions(kind, endings.to_vec());
    let mut chooser = chooser.default_file_filter(kind);
    chooser.pick_file();
    chooser
}

pub fn to_pick_folder(document: &Document, title: &str) -> FileDialog {
    let mut chooser = beside(document).title(title);
    chooser.pick_directory();
    chooser
}

pub fn to_write(document: &Document, title: &str, name: &str) -> FileDialog {
    let mut chooser = beside(document).title(title).default_file_name(name);
    chooser.save_file();
    chooser
}

pub fn to_save(document: &Document) -> FileDialog {
    let name = if document.edition.path.as_deref().is_some_and(|path| Dated::of(path).is_none()) {
        document.title()
    } else {
        format!("{}.ron", Calendar::of(&document.edition.state.day).date)
    };
    let mut chooser = beside(document)
        .title("Save the day as")
        .add_save_extension(RON, "ron")
        .add_save_extension(JSON, "json")
        .default_save_extension(if name.ends_with(".json") { JSON } else { RON })
        .default_file_name(&name);
    chooser.save_file();
    chooser
}

/// Shows the chooser if there is one, closes it when it ends, and returns the path that was picked.
pub fn poll(ctx: &Context, open: &mut Option<FileDialog>) -> Option<PathBuf> {
    let state = show(ctx, open.as_mut()?);
    if open.take_if(|_| state != DialogState::Open).is_some() {
        ctx.request_repaint();
    }
    if let DialogState::Picked(path) = state { Some(path) } else { None }
}

pub fn show(ctx: &Context, chooser: &mut FileDialog) -> DialogState {
    chooser.update(ctx);
    // Its path and search fields are black in any theme, which hides the light theme's text.
    let style = ctx.global_style();
    let (black, pale) = (Frame::dark_canvas(&style).fill, style.visuals.selection.bg_fill);
    ctx.graphics_mut(|layers| {
        for order in [Order::Middle, Order::Foreground] {
            let Some(shapes) = layers.get_mut(LayerId::new(order, chooser.get_window_id())) else { continue };
            for position in 0..shapes.next_idx().0 {
                shapes.mutate_shape(ShapeIdx(position), |clipped| match &mut clipped.shape {
                    Shape::Rect(rect) if rect.fill == black => rect.fill = style.visuals.extreme_bg_color,
                    // It names the chosen file in the pale fill of a selection.
                    Shape::Text(text) if text.galley.job.sections.iter().any(|it| it.format.color == pale) => {
                        text.override_text_color = Some(style.visuals.text_color());
                    }
                    _ => {}
                });
            }
        }
    });
    chooser.state().clone()
}

/// A chooser that starts in the document's folder.
fn beside(document: &Document) -> FileDialog {
    let mut chooser = FileDialog::new()
        .anchor(Align2::CENTER_CENTER, [0.0, 0.0])
        .default_size([760.0, 440.0])
        .default_file_icon(icon::FILE_TEXT)
        .default_folder_icon(icon::FOLDER)
        .parent_directory_icon(icon::ARROW_UP)
        .back_icon(icon::ARROW_LEFT)
        .forward_icon(icon::ARROW_RIGHT)
        .new_folder_icon(icon::FOLDER_PLUS)
        .menu_icon(icon::LIST)
        .search_icon(icon::MAGNIFYING_GLASS)
        .path_edit_icon(icon::PENCIL_SIMPLE)
        .show_devices(false);
    let labels = chooser.labels_mut();
    (labels.open_button, labels.save_button, labels.cancel_button) = ("Open".into(), "Save".into(), "Cancel".into());
    match document.edition.path.as_deref().and_then(|path| path.ancestors().find(|folder| folder.is_dir())) {
        Some(folder) => chooser.initial_directory(folder.to_owned()),
        None => chooser,
    }
}
