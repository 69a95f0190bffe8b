//! Paints a frame with no graphics driver, so that every machine gives the same picture.

use egui::epaint::{ClippedPrimitive, Primitive, Vertex};
use egui::{Color32, ColorImage, Context, FullOutput, Pos2, Rect, TextureId};
use image::{Rgba, RgbaImage};

pub fn paint(ctx: &Context, output: &FullOutput) -> RgbaImage {
    let (size, letters) = (ctx.content_rect().size(), ctx.fonts(|fonts| fonts.image()));
    let mut picture = RgbaImage::from_pixel(size.x as u32, size.y as u32, Rgba([0, 0, 0, 255]));
    for ClippedPrimitive { clip_rect, primitive } in ctx.tessellate(output.shapes.clone(), 1.0) {
        let Primitive::Mesh(mesh) = primitive else { continue };
        for corners in mesh.indices.chunks(3).filter(|_| mesh.texture_id == TextureId::default()) {
            let corners = [0, 1, 2].map(|at| mesh.vertices[corners[at] as usize]);
            triangle(&mut picture, &letters, clip_rect.intersect(ctx.content_rect()), corners);
        }
    }
    picture
}

fn triangle(picture: &mut RgbaImage, letters: &ColorImage, clip: Rect, [a, b, c]: [Vertex; 3]) {
    let side = |from: Pos2, to: Pos2, x: f64, y: f64| {
        f64::from(to.x - from.x) * (y - f64::from(from.y)) - f64::from(to.y - from.y) * (x - f64::from(from.x))
    };
    let (area, bounds) =
        (side(a.pos, b.pos, c.pos.x.into(), c.pos.y.into()), Rect::from_points(&[a.pos, b.pos, c.pos]).intersect(clip));
    for y in (bounds.top() as u32..bounds.bottom().ceil() as u32).filter(|_| area != 0.0) {
        for x in bounds.left() as u32..bounds.right().ceil() as u32 {
            // A little off the middle, so that no pixel lies on the edge of two triangles.
            let (across, down) = (f64::from(x) + 0.5013, f64::from(y) + 0.5007);
            let shares =
                [(b, c), (c, a), (a, b)].map(|(from, to)| (side(from.pos, to.pos, across, down) / area) as f32);
            if shares.iter().any(|&share| share < 0.0) {
                continue;
            }
            let mix = |of: &dyn Fn(&Vertex) -> f32| of(&a) * shares[0] + of(&b) * shares[1] + of(&c) * shares[2];
            let place = |uv: f32, length: usize| ((uv * length as f32) as usize).min(length - 1);
            let ink: Color32 =
                letters[(place(mix(&|it| it.uv.x), letters.width()), place(mix(&|it| it.uv.y), letters.height()))];
            let channel = |at: usize| mix(&|it| f32::from(it.color[at])) * f32::from(ink[at]) / 255.0;
            let (pixel, cover) = (picture.get_pixel_mut(x, y), channel(3) / 255.0);
            (0..3).for_each(|at| pixel[at] = (channel(at) + f32::from(pixel[at]) * (1.0 - cover)).round() as u8);
        }
    }
}
