//! Output files cost nothing that was there before. Every file here is in a scratch folder.

use std::fs::{self, File, Permissions};
use std::os::unix::fs::{MetadataExt, PermissionsExt, chown, symlink};

use crate::support::{Folder, LP};

const SWEEP: &str = "sweep stock.toml --risks 0.1";
const DRAWS: &str = "error\n0.011\n-0.004\n0.007\n";
const NOISY: &str = "mps = 'lp.mps'\nrandom.e = { law = 'normal', samples = 'data/draws.csv' }\n\
                     noise.CAP = { rhs = 'e', risk = 0.1 }";

#[test]
fn no_spelling_of_an_input_is_written_to() {
    let folder = Folder::new().with("noisy.toml", NOISY);
    fs::create_dir(folder.path("data")).unwrap();
    let folder = folder.with("data/draws.csv", DRAWS);
    symlink(".", folder.path("here")).unwrap();
    for (input, text) in [("noisy.toml", NOISY), ("lp.mps", LP), ("data/draws.csv", DRAWS)] {
        symlink(input, folder.path("soft.svg")).unwrap();
        fs::hard_link(folder.path(input), folder.path("hard.svg")).unwrap();
        let absolute = folder.path(input).display().to_string();
        let (climbing, linked) = (format!("data/../{input}"), format!("here/here/{input}"));
        for path in [input, &absolute, &climbing, &linked, "soft.svg", "hard.svg"] {
            for flag in ["--csv", "--plot"] {
                let run =
                    folder.run(&format!("sweep noisy.toml --risks 0.1 {flag} {path}")).exits(2);
                assert!(run.stderr.contains("would overwrite"), "{run:?}");
            }
        }
        folder.shell(&format!("ccopt solve noisy.toml >> {input}")).exits(2);
        assert_eq!(folder.read(input), text);
        ["soft.svg", "hard.svg"]
            .iter()
            .for_each(|link| fs::remove_file(folder.path(link)).unwrap());
    }
    let folder = folder.with("x.json", r#"{"stock": 109}"#);
    folder.shell("ccopt verify stock.toml x.json >> x.json").exits(2);
}

#[test]
fn two_outputs_cannot_be_one_file() {
    let folder = Folder::new().with("old.svg", "old");
    fs::hard_link(folder.path("old.svg"), folder.path("hard.csv")).unwrap();
    symlink("new.svg", folder.path("dangling.csv")).unwrap();
    for (csv, plot) in [("hard.csv", "old.svg"), ("dangling.csv", "new.svg")] {
        let run = folder.run(&format!("{SWEEP} --csv {csv} --plot {plot}")).exits(2);
        assert!(run.stderr.contains("same file"), "{run:?}");
    }
    assert!(folder.read("old.svg") == "old" && !folder.path("new.svg").exists());
}

#[test]
fn a_replaced_file_keeps_its_owner_its_mode_and_its_links() {
    for is_linked in [false, true] {
        let folder = Folder::new().with("old.csv", &"old ".repeat(500));
        let old = folder.path("old.csv");
        // Only root can give a file away; anyone else keeps it.
        let _ = chown(&old, Some(4321), Some(4321));
        fs::set_permissions(&old, Permissions::from_mode(0o604)).unwrap();
        symlink("old.csv", folder.path("soft.csv")).unwrap();
        if is_linked {
            fs::hard_link(&old, folder.path("hard.csv")).unwrap();
        }
        let marks = || fs::metadata(&old).map(|m| (m.uid(), m.gid(), m.mode(), m.nlink())).unwrap();
        let before = marks();
        folder.run(&format!("{SWEEP} --csv soft.csv")).exits(0);
        folder.run(&format!("{SWEEP} --csv fresh.csv")).exits(0);
        assert_eq!((marks(), folder.read("old.csv")), (before, folder.read("fresh.csv")));
        assert!(folder.path("soft.csv").is_symlink());
    }
}

#[test]
fn a_dangling_link_gets_a_new_file_with_the_usual_mode() {
    let folder = Folder::new();
    fs::create_dir(folder.path("links")).unwrap();
    symlink("second.csv", folder.path("links/first.csv")).unwrap();
    symlink("../made.csv", folder.path("links/second.csv")).unwrap();
    folder.shell(&format!("umask 027; ccopt {SWEEP} --csv links/first.csv")).exits(0);
    assert!(
        folder.path("links/first.csv").is_symlink() && folder.read("made.csv").contains("optimal")
    );
    assert_eq!(fs::metadata(folder.path("made.csv")).unwrap().mode() & 0o777, 0o640);
    symlink("loop.csv", folder.path("loop.csv")).unwrap();
    folder.run(&format!("{SWEEP} --csv loop.csv")).exits(2);
}

#[test]
fn a_pipe_and_a_redirected_stream_are_written_through() {
    let folder = Folder::new().with("log", "earlier\n");
    folder.shell("mkfifo pipe").exits(0);
    let pipe = folder.path("pipe");
    let reader = std::thread::spawn(move || std::io::read_to_string(File::open(pipe)?));
    folder.run(&format!("{SWEEP} --csv pipe")).exits(0);
    let sheet = reader.join().unwrap().unwrap();
    assert!(sheet.contains("optimal") && !folder.path("pipe").is_file());

    folder.shell(&format!("ccopt {SWEEP} --csv log >> log")).exits(0);
    assert!(folder.read("log").starts_with(&format!("earlier\n{sheet}model")));
}

#[test]
fn a_failed_write_loses_nothing() {
    let folder = Folder::new().with("old.csv", "old").with("old.svg", "old");
    fs::hard_link(folder.path("old.svg"), folder.path("hard.svg")).unwrap();
    // One block has room for the sheet, and not for the plot.
    let line = format!("trap '' XFSZ; ulimit -f 1; ccopt {SWEEP} --csv old.csv --plot old.svg");
    assert!(folder.shell(&line).exits(2).stderr.contains("old.svg: cannot write"));
    assert_eq!([folder.read("old.csv"), folder.read("old.svg")], ["old", "old"]);
    assert_eq!(folder.path("").read_dir().unwrap().count(), 5);

    let run = folder.shell("trap '' XFSZ; ulimit -f 0; ccopt solve stock.toml > report").exits(2);
    assert!(run.stderr.contains("cannot write the result"));
}
