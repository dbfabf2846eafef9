//! Pictures of a cell space, in bounded memory.

use base64::Engine;
use devs_core::Time;

use crate::grid::Grid;

/// A larger grid is sampled down to this many pixels a side.
const MAX_SIDE: usize = 512;
const MAX_FRAMES: usize = 64;
const MAX_BYTES: usize = 1_500_000;

/// Pictures of a rectangular cell space over time, and a plot of the cells in each class.
///
/// Take as many pictures as you like: an evenly spaced choice of them, and the last, is kept.
///
/// ```
/// use devs_core::Time;
/// use devs_lab::grid::Grid;
/// use devs_lab::report::{Film, Report};
///
/// let classes = [("tree", [40, 140, 70]), ("fire", [230, 80, 30])];
/// let mut film = Film::new("Forest", &Grid::new(100, 80), classes);
/// for second in 0..10 {
///     film.add_frame(Time::from_secs(second), |cell| usize::from(cell < 800 * second as usize));
/// }
/// let mut report = Report::new("Fire");
/// report.add_film(film);
/// assert!(report.to_html().contains("100 × 80 cells"));
/// ```
#[derive(Clone, Debug)]
pub struct Film {
    pub(super) title: String,
    pub(super) width: usize,
    pub(super) height: usize,
    pub(super) classes: Vec<(String, [u8; 3])>,
    /// The frames whose number is a multiple of `stride`, and the latest.
    pub(super) frames: Vec<Frame>,
    pub(super) offered: usize,
    stride: usize,
}

#[derive(Clone, Debug)]
pub(super) struct Frame {
    number: usize,
    pub seconds: f64,
    /// Cells in each class, counted over the whole grid and not over the pixels.
    pub counts: Vec<u64>,
    /// The picture as a `data:` address.
    pub image: String,
}

impl Film {
    /// An empty film of `grid`, whose cells each belong to one of `classes`: a name and its red, green and blue.
    ///
    /// # Panics
    /// If there are more than 256 classes.
    #[track_caller]
    pub fn new(
        title: impl Into<String>,
        grid: &Grid,
        classes: impl IntoIterator<Item = (impl Into<String>, [u8; 3])>,
    ) -> Self {
        let classes: Vec<_> = classes.into_iter().map(|(name, rgb)| (name.into(), rgb)).collect();
        assert!(classes.len() <= 256, "a film has at most 256 classes, not {}", classes.len());
        let (width, height) = (grid.width(), grid.height());
        Self { title: title.into(), width, height, classes, frames: vec![], offered: 0, stride: 1 }
    }

    /// Takes a picture. `class` gives the position in the list of classes for a cell's number.
    ///
    /// # Panics
    /// If `class` gives a position past the end of that list.
    pub fn add_frame(&mut self, time: Time, mut class: impl FnMut(usize) -> usize) {
        if !time.is_finite() || self.width == 0 || self.height == 0 {
            return;
        }
        let scale = self.cells_per_pixel();
        let (mut counts, mut pixels) = (vec![0; self.classes.len()], vec![]);
        for y in 0..self.height {
            for x in 0..self.width {
                let class = class(y * self.width + x);
                assert!(class < counts.len(), "cell ({x}, {y}) has the unknown class {class}");
                counts[class] += 1;
                if x % scale == 0 && y % scale == 0 {
                    pixels.push(class as u8);
                }
            }
        }
        let png = self.encode(&pixels).expect("a palette image of a valid size encodes");
        let image =
            format!("data:image/png;base64,{}", base64::prelude::BASE64_STANDARD.encode(png));
        self.frames.push(Frame {
            number: self.offered,
            seconds: time.as_secs_f64(),
            counts,
            image,
        });
        self.thin();
        self.offered += 1;
    }

    pub(super) fn cells_per_pixel(&self) -> usize {
        self.width.max(self.height).div_ceil(MAX_SIDE).max(1)
    }

    fn thin(&mut self) {
        loop {
            self.frames.retain(|f| f.number % self.stride == 0 || f.number == self.offered);
            let bytes: usize = self.frames.iter().map(|frame| frame.image.len()).sum();
            if self.frames.len() <= 2 || (self.frames.len() <= MAX_FRAMES && bytes <= MAX_BYTES) {
                return;
            }
            self.stride *= 2;
        }
    }

    fn encode(&self, pixels: &[u8]) -> Result<Vec<u8>, png::EncodingError> {
        let side = |cells: usize| cells.div_ceil(self.cells_per_pixel()) as u32;
        let mut bytes = vec![];
        let mut encoder = png::Encoder::new(&mut bytes, side(self.width), side(self.height));
        encoder.set_color(png::ColorType::Indexed);
        encoder.set_filter(png::Filter::NoFilter);
        encoder.set_palette(self.classes.iter().flat_map(|class| class.1).collect::<Vec<_>>());
        let mut writer = encoder.write_header()?;
        writer.write_image_data(pixels)?;
        writer.finish()?;
        Ok(bytes)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn film(width: usize, height: usize) -> Film {
        Film::new("", &Grid::new(width, height), [("off", [0; 3]), ("on", [255; 3])])
    }

    #[test]
    fn counts_cover_cells_that_the_picture_skips() {
        let mut film = film(1100, 3);
        film.add_frame(Time::ZERO, |cell| usize::from(cell == 1101));
        assert_eq!(film.cells_per_pixel(), 3);
        assert_eq!(film.frames[0].counts, [3299, 1]);
    }

    #[test]
    fn many_frames_thin_to_an_even_spacing_and_the_last() {
        let mut film = film(2, 2);
        for second in 0..200 {
            film.add_frame(Time::from_secs(second), |_| 0);
        }
        let kept: Vec<_> = film.frames.iter().map(|frame| frame.number).collect();
        assert_eq!(kept, (0..200).step_by(4).chain([199]).collect::<Vec<_>>());
    }
}
