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
    folder.refuse("render in.mid -o in.mid", &["in.mid", "WAV"]);
    folder.refuse("render in.mid -o out.mp3", &["out.mp3", "WAV"]);
    folder.refuse(
        "render in.mid -o no/folder.wav",
        &["folder.wav", "cannot be written"],
    );
    folder.refuse("render in.mid -o .", &["not a file"]);
    assert_untouched(&folder);
}

#[test]
fn an_output_never_replaces_a_file_of_another_kind() {
    let (manifest, preset) = (
        "[package]\nname = 'lute'\n",
        "format = 3\nname = 'By hand'\n",
    );
    let folder = folder()
        .with("Cargo.toml", manifest)
        .with("own.toml", preset)
        .with("text.wav", manifest)
        .with("text.svg", manifest);
    for (words, name, contents) in [
        ("match out.wav -o", "Cargo.toml", manifest),
        ("match out.wav -o", "own.toml", preset),
        ("match out.wav -o new.toml --report", "text.svg", manifest),
        ("render in.mid -o", "text.wav", manifest),
        ("resonate out.wav -o", "text.wav", manifest),
    ] {
        folder.refuse(&format!("{words} {name}"), &[name, "is there already"]);
        assert_eq!(fs::read_to_string(folder.path(name)).unwrap(), contents);
    }
}

#[cfg(unix)]
mod unix {
    use std::os::unix::process::CommandExt;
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
    fn an_interrupted_render_loses_nothing_and_leaves_nothing() {
        let folder = folder().with("in.mid", long_song(60));
        for signal in ["TERM", "HUP"] {
            // The tests may have been started with hang-ups ignored, which a program inherits.
            let mut command = folder.command("render in.mid -o out.wav");
            // SAFETY: `signal` may be called between a fork and an exec.
            unsafe {
                command.pre_exec(|| {
                    libc::signal(libc::SIGHUP, libc::SIG_DFL);
                    Ok(())
                })
            };
            let mut render = command.stderr(Stdio::null()).spawn().unwrap();
            while folder.names().len() == 2 && render.try_wait().unwrap().is_none() {
                std::thread::yield_now();
            }
            Command::new("kill")
                .args(["-s", signal, &render.id().to_string()])
                .status()
                .unwrap();
            assert_eq!(render.wait().unwrap().code(), Some(130), "{signal}");
            assert_untouched(&folder);
        }
    }

    #[test]
    fn the_control_characters_of_a_name_are_never_printed() {
        let name = "a\u{1b}[2J\u{7}\u{9b}b";
        let tone =
            Vec::from_iter((0..24000).map(|it| (it as f32 * 0.05).sin() * 0.9997f32.powi(it)));
        let folder = Folder::new()
            .with(&format!("{name}.mid"), song(&NOTE[..4]))
            .with(&format!("notes/{name}.wav"), float_wav(&tone))
            .with(&format!("notes/{name}-torn.wav"), "not audio")
            .with(&format!("presets/instrument/{name}.toml"), "format = 3")
            .with(
                &format!("presets/instrument/{name}-torn.toml"),
                "not a preset",
            );
        for words in [
            "render NAME.mid",
            "render NAME-missing.mid",
            "render NAME.mid -p NAME-torn",
            "render NAME.mid NAME.mid",
            "match notes -o NAME.toml",
            "presets",
        ] {
            let output = folder
                .command(&words.replace("NAME", name))
                .output()
                .unwrap();
            let said = String::from_utf8([output.stdout, output.stderr].concat()).unwrap();
            assert!(said.contains("[2J"), "{words}: {said:?}");
            assert!(
                !said.contains(|it: char| it.is_control() && it != '\n'),
                "{words}: {said:?}"
            );
        }
    }

    #[test]
    fn a_link_is_written_through_but_not_onto_the_input() {
        let folder = folder();
        std::os::unix::fs::symlink("out.wav", folder.path("link.wav")).unwrap();
        folder.refuse("resonate out.wav -o link.wav", &["is an input"]);
        folder.succeed("render in.mid -o link.wav");
        assert!(folder.path("link.wav").is_symlink());
        assert!(fs::metadata(folder.path("out.wav")).unwrap().len() > 100_000);

        std::os::unix::fs::symlink("new.wav", folder.path("ahead.wav")).unwrap();
        folder.succeed("render in.mid -o ahead.wav");
        assert!(folder.path("ahead.wav").is_symlink() && folder.path("new.wav").is_file());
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
