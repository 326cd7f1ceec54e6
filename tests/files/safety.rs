//! Whatever goes wrong, the files that were there stay as they were.

use std::fs;

use crate::builders::*;
use crate::program::Folder;

fn folder() -> Folder {
    Folder::new()
        .with("in.mid", song(NOTE))
        .with("out.wav", float_wav(&[0.25]))
}

#[track_caller]
fn assert_untouched(folder: &Folder) {
    assert_eq!(
        folder.names(),
        ["in.mid", "out.wav"].map(|name| folder.path(name))
    );
    assert_eq!(
        fs::read(folder.path("out.wav")).unwrap(),
        float_wav(&[0.25])
    );
}

#[test]
fn a_refused_run_touches_nothing() {
    let folder = folder();
    folder.refuse("render in.mid -o out.wav -s gain=loud", &["loud"]);
    folder.refuse("resonate out.wav -o ./out.wav", &["out.wav", "is an input"]);
    folder.refuse("render in.mid -o in.mid", &["in.mid", "is an input"]);
    folder.refuse("render in.mid -o out.mp3", &["out.mp3", "WAV"]);
    folder.refuse(
        "render in.mid -o no/folder.wav",
        &["folder.wav", "cannot be written"],
    );
    folder.refuse("render in.mid -o .", &["not a file"]);
    assert_untouched(&folder);
}

#[cfg(unix)]
mod unix {
    use std::process::{Command, Stdio};

    use super::*;

    /// Runs the program under a shell's resource limit.
    fn limited(folder: &Folder, limit: &str, words: &str) -> std::process::Output {
        let program = folder.command(words);
        Command::new("sh")
            .args(["-c", &format!("ulimit {limit} && exec \"$@\""), "sh"])
            .arg(program.get_program())
            .args(program.get_args())
            .current_dir(folder.path(""))
            .output()
            .unwrap()
    }

    /// A note in a song of about `units` × 164 s.
    fn long_song(units: u8) -> Vec<u8> {
        song(&[NOTE, &[0x80 | units, 0x80, 0, 0xff, 1, 0]].concat())
    }

    #[test]
    fn a_write_that_fails_halfway_loses_nothing() {
        let folder = folder();
        for (option, name) in [
            ("-o out.wav", "out.wav"),
            ("-o out.flac", "out.flac"),
            ("", "in.wav"),
        ] {
            let output = limited(&folder, "-f 40", &format!("render in.mid {option}"));
            assert_eq!(output.status.code(), Some(1));
            let message = String::from_utf8_lossy(&output.stderr);
            assert!(
                message.contains(&format!("{name}: cannot be written")),
                "{message}"
            );
            assert_untouched(&folder);
        }
    }

    #[test]
    fn an_interrupted_render_loses_nothing() {
        let folder = folder().with("in.mid", long_song(60));
        let mut render = folder
            .command("render in.mid -o out.wav")
            .stderr(Stdio::null())
            .spawn()
            .unwrap();
        while folder.names().len() == 2 && render.try_wait().unwrap().is_none() {
            std::thread::yield_now();
        }
        Command::new("kill")
            .arg(render.id().to_string())
            .status()
            .unwrap();
        assert_eq!(render.wait().unwrap().code(), Some(130));
        assert_untouched(&folder);
    }

    #[test]
    fn a_link_is_written_through_but_not_onto_the_input() {
        let folder = folder();
        std::os::unix::fs::symlink("out.wav", folder.path("link.wav")).unwrap();
        folder.refuse("resonate out.wav -o link.wav", &["is an input"]);
        folder.succeed("render in.mid -o link.wav");
        assert!(folder.path("link.wav").is_symlink());
        assert!(fs::metadata(folder.path("out.wav")).unwrap().len() > 100_000);
    }

    #[test]
    #[cfg(target_os = "linux")]
    #[cfg_attr(
        not(target_arch = "x86_64"),
        ignore = "an emulator needs more memory than this"
    )]
    fn audio_larger_than_the_memory_allowed_streams_through() {
        let folder = folder().with("in.mid", long_song(1));
        for words in ["render in.mid -o out.wav", "resonate out.wav -o wet.wav"] {
            let output = limited(&folder, "-d 40000", words);
            assert!(output.status.success(), "{output:?}");
        }
        assert!(fs::metadata(folder.path("wet.wav")).unwrap().len() > 60_000_000);
    }
}
