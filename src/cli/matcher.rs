//! `match`: from recordings to a preset file.

use std::io::Write;
use std::path::{Path, PathBuf};

use super::arguments::Match;
use super::error::Error;
use super::overwriting::{self, Kind};
use super::terminal::{Progress, note, print, printable, warn};
use crate::matching::{self, Findings, Library, Matched, Search, Watcher, dynamic_name};
use crate::params::note_name;
use crate::presets::{AtomicFile, FileError};

/// The length of the progress bar.
const STEPS: u64 = 1000;

impl Watcher for Progress {
    fn progress(&self, share: f32) {
        // This fails only after an interruption, of which the match learns from `is_cancelled`.
        self.reach((share * STEPS as f32) as u64).ok();
    }

    fn is_cancelled(&self) -> bool {
        self.check().is_err()
    }
}

/// A file that is begun before the work, so that a place which cannot be written is refused at once.
struct Draft<'a> {
    path: &'a Path,
    file: AtomicFile,
}

impl<'a> Draft<'a> {
    fn new(
        path: &'a Path,
        (kind, ending): (Kind, &str),
        inputs: &[PathBuf],
    ) -> Result<Self, FileError> {
        if !path
            .extension()
            .is_some_and(|it| it.eq_ignore_ascii_case(ending))
        {
            return Err(FileError::new(path, format!("has to end in .{ending}")));
        }
        overwriting::check(
            path,
            kind,
            &inputs.iter().map(PathBuf::as_path).collect::<Vec<_>>(),
        )?;
        let file = AtomicFile::create(path).map_err(|it| FileError::io(path, "written", &it))?;
        Ok(Self { path, file })
    }

    fn finish(self, text: &str) -> Result<(), FileError> {
        let written = self.file.file().write_all(text.as_bytes());
        let committed = written.and_then(|()| self.file.commit());
        committed.map_err(|error| FileError::io(self.path, "written", &error))
    }
}

pub fn run(arguments: &Match) -> Result<(), Error> {
    let library = Library::open(&arguments.inputs, arguments.only.as_deref())?;
    let files = Vec::from_iter(library.samples.iter().map(|it| it.path.clone()));
    if arguments.key.is_some() && files.len() > 1 {
        let cause = format!(
            "--key is for a single note, and there are {} files",
            files.len()
        );
        return Err(Error::Usage(cause));
    }
    let progress = Progress::start(Some(STEPS));
    let preset = Draft::new(&arguments.output, (Kind::MatchedPreset, "toml"), &files)?;
    let picture = arguments
        .report
        .as_deref()
        .map(|path| Draft::new(path, (Kind::Svg, "svg"), &files));
    let picture = picture.transpose()?;

    progress.pause(|| {
        library
            .unreadable
            .iter()
            .for_each(|it| warn(format!("passed over {it}")));
        library.remarks().iter().for_each(note);
        if library.sets.len() > 1 && arguments.only.is_none() {
            note("--only NAME chooses another set");
        }
    });
    let search = Search {
        key: arguments.key,
        is_bowed: arguments.bowed.then_some(true),
    };
    let Findings {
        takes,
        mut left_out,
        damaged,
    } = matching::find(&library.samples, search, &progress)?;
    // The cause of the only file says more than that no note is left.
    if let ([], [_]) = (&takes[..], &left_out[..]) {
        return Err(left_out.remove(0).into());
    }
    progress.pause(|| {
        damaged.iter().for_each(warn);
        left_out
            .iter()
            .for_each(|it| warn(format!("left out {it}")));
    });
    let stem = arguments
        .output
        .file_stem()
        .unwrap_or_default()
        .to_string_lossy();
    let matched = matching::build(takes, arguments.name.as_deref().unwrap_or(&stem), &progress)?;
    drop(progress);
    matched.left_out.iter().for_each(note);

    preset.finish(&matched.preset.to_toml())?;
    if let Some(picture) = picture {
        picture.finish(&matched.report())?;
    }
    print(&summary(&matched, &arguments.output))
}

fn summary(matched: &Matched, output: &Path) -> String {
    let mut text = "Key       Tuning     Dynamic  Distance  Recording\n".to_owned();
    for note in &matched.notes {
        let take = &note.take;
        let is_shared = matched
            .notes
            .iter()
            .filter(|it| it.take.label == take.label)
            .count()
            > 1;
        let place = format!(" at {:.1} s", take.start_seconds);
        text += &format!(
            "{:<4}{:>3}  {:>+4} cents  {:<7}  {:>5.1} dB  {}{}\n",
            note_name(take.key.into()),
            take.key,
            take.cents().round() as i32,
            dynamic_name(note.velocity),
            note.likeness.distance_db,
            printable(take.label.display()),
            if is_shared { &place } else { "" },
        );
    }
    for note in &matched.notes {
        if let Some(doubt) = note.doubt {
            text += &format!("Doubtful: {}\n", printable(note.take.fault(doubt.cause())));
        }
    }
    for sentence in matched.verdict() {
        text += &(sentence + "\n");
    }
    let notes = match matched.notes.len() {
        1 => "1 note".to_owned(),
        count => format!("{count} notes"),
    };
    let distance = matched.distance_db();
    text + &format!(
        "Wrote {}: {notes}, {distance:.1} dB from the recordings\n",
        printable(output.display())
    )
}
