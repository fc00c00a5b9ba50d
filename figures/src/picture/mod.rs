//! Drawing, with no knowledge of rendezvous.
//!
//! A `scene` is a list of plain shapes, `axis` maps numbers to its pixels, and `text` sets numbers and labels.
//! `compose` clips and turns a scene, and `svg` and `tikz` write one.

pub mod axis;
pub mod scene;
pub mod text;

mod compose;
mod svg;
mod tikz;

/// A figure that has been laid out.
#[derive(Clone, Debug)]
pub struct Picture(pub(crate) scene::Scene);

impl Picture {
    /// As SVG with no ids, scripts or style sheets, so that many can stand in one page.
    pub fn svg(&self) -> String {
        svg::write(&self.0)
    }

    /// As TikZ: a picture for `\input` where TikZ is loaded, and a whole document where it is not.
    pub fn tikz(&self) -> String {
        tikz::write(&self.0)
    }
}
