//! The file chooser. It is drawn in the window, so it needs no desktop portal.

use std::path::Path;

use egui::layers::ShapeIdx;
use egui::{Align2, Context, Frame, LayerId, Order, Shape};
use egui_file_dialog::{DialogState, FileDialog};
use egui_phosphor::regular as icon;

use super::document::Document;

const RON: &str = "Runsheet day";
const JSON: &str = "JSON";
const DAYS: &str = "Days (.ron, .json)";

pub fn to_open(document: &Document) -> FileDialog {
    let mut chooser = beside(document)
        .title("Open a day")
        .add_file_filter_extensions(DAYS, vec!["ron", "json"])
        .default_file_filter(DAYS);
    chooser.pick_file();
    chooser
}

pub fn to_follow(document: &Document) -> FileDialog {
    let mut chooser = beside(document).title("Follow an events file");
    chooser.pick_file();
    chooser
}

pub fn to_save(document: &Document) -> FileDialog {
    let name = if document.path.is_some() { document.title() } else { "day.ron".into() };
    let mut chooser = beside(document)
        .title("Save the day as")
        .add_save_extension(RON, "ron")
        .add_save_extension(JSON, "json")
        .default_save_extension(if name.ends_with(".json") { JSON } else { RON })
        .default_file_name(&name);
    chooser.save_file();
    chooser
}

pub fn show(ctx: &Context, chooser: &mut FileDialog) -> DialogState {
    chooser.update(ctx);
    // Its path and search fields are black in any theme, which hides the light theme's text.
    let style = ctx.global_style();
    let black = Frame::dark_canvas(&style).fill;
    ctx.graphics_mut(|layers| {
        for order in [Order::Middle, Order::Foreground] {
            let Some(shapes) = layers.get_mut(LayerId::new(order, chooser.get_window_id())) else { continue };
            for position in 0..shapes.next_idx().0 {
                shapes.mutate_shape(ShapeIdx(position), |clipped| match &mut clipped.shape {
                    Shape::Rect(rect) if rect.fill == black => rect.fill = style.visuals.extreme_bg_color,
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
    match document.path.as_deref().and_then(Path::parent).filter(|folder| folder.is_dir()) {
        Some(folder) => chooser.initial_directory(folder.to_owned()),
        None => chooser,
    }
}
