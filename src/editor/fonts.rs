//! The fonts: Inter, and the system's for the letters that it lacks.

use std::fs;
use std::sync::{Arc, LazyLock};

use egui::{Context, FontData, FontDefinitions, FontFamily};
use epaint::text::{FallbackRequest, FontInsert};
use fontdb::{Database, FaceInfo, Source, Style};
use skrifa::{FontRef, MetadataProvider};

const MEDIUM: &str = "Inter Medium";
pub const SEMIBOLD: &str = "Inter SemiBold";

pub fn install(ctx: &Context) {
    ctx.set_fonts(built_in());
    // Listing the system's fonts takes a moment, so it waits for the first letter that needs one.
    let system = LazyLock::new(|| {
        let mut fonts = Database::new();
        fonts.load_system_fonts();
        fonts
    });
    ctx.add_font_provider(Arc::new(move |request: &FallbackRequest<'_>| {
        font_with(request.cluster.chars().next()?, &system)
    }));
}

fn read<T>(fonts: &Database, face: &FaceInfo, of: impl Fn(&FontRef) -> Option<T>) -> Option<T> {
    fonts.with_face_data(face.id, |bytes, index| {
        of(&FontRef::from_index(bytes, index).ok()?)
    })?
}

fn built_in() -> FontDefinitions {
    let faces: [(_, _, &[u8]); 2] = [
        (
            MEDIUM,
            FontFamily::Proportional,
            include_bytes!("../../assets/fonts/Inter-Medium.otf"),
        ),
        (
            SEMIBOLD,
            FontFamily::Name(SEMIBOLD.into()),
            include_bytes!("../../assets/fonts/Inter-SemiBold.otf"),
        ),
    ];
    let mut fonts = FontDefinitions::default();
    for (name, family, bytes) in faces {
        let data = Arc::new(FontData::from_static(bytes));
        fonts.font_data.insert(name.to_owned(), data);
        let chain = fonts.families.entry(family).or_default();
        chain.insert(0, name.to_owned());
    }
    fonts
}

/// The font that looks most like Inter among those that have a letter.
fn font_with(letter: char, fonts: &Database) -> Option<FontInsert> {
    let mut faces: Vec<_> = fonts.faces().collect();
    faces.sort_by_key(|face| {
        let is = |word| face.post_script_name.contains(word);
        // Apple's last resort has a box for every letter.
        (
            is("LastResort"),
            face.style != Style::Normal,
            is("Serif") || face.monospaced,
            face.weight.0.abs_diff(440),
        )
    });
    let has_letter =
        |face: &&FaceInfo| read(fonts, face, |font| font.charmap().map(letter)).is_some();
    faces.into_iter().filter(has_letter).find_map(|face| {
        let Source::File(path) = &face.source else {
            return None;
        };
        let data = FontData::from_blob(Arc::new(fs::read(path).ok()?), face.index);
        Some(FontInsert::new(&face.post_script_name, data, Vec::new()))
    })
}
