//! Pipes and signals.

use crate::support::Folder;

#[test]
fn a_closed_pipe_keeps_the_exit_status() {
    let cases = [
        ("schema", 0),
        ("solve stock.toml", 0),
        ("solve stock.toml --risk 0.01 --json", 1),
        ("solve none.toml", 2),
    ];
    for (line, code) in cases {
        let (reader, writer) = std::io::pipe().unwrap();
        drop(reader);
        let folder = Folder::new();
        let status =
            folder.command(line).stdout(writer.try_clone().unwrap()).stderr(writer).status();
        assert_eq!(status.unwrap().code(), Some(code), "{line}");
    }
}

#[cfg(target_os = "linux")]
#[test]
fn a_full_disk_is_an_error() {
    let (folder, full) = (Folder::new(), std::fs::File::create("/dev/full").unwrap());
    let output = folder.command("solve stock.toml").stdout(full).output().unwrap();
    assert_eq!(output.status.code(), Some(2));
    assert!(String::from_utf8_lossy(&output.stderr).contains("cannot write the result"));
}

#[cfg(target_os = "linux")]
#[test]
fn ctrl_c_ends_a_sweep_with_its_result_and_leaves_its_file() {
    use std::process::{Command, Stdio};

    let model = r#"
        maximize = "sum(x)"
        variables.x = { size = 40 }
        random.z = { law = "uniform_ball", size = 40, p = 3 }
        chance.slab = { holds = "-1 <= dot(z, x) <= 1", risk = 0.05 }
    "#;
    let folder = Folder::new().with("slow.toml", model).with("old.csv", "old");
    let risks: Vec<_> = (1..500).map(|k| format!("{k}e-4")).collect();
    let line = format!("sweep slow.toml --json --csv old.csv --risks {}", risks.join(","));
    let mut command = folder.command(&line);
    let mut child = command.stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();

    // The kernel shows when the handler is in place: SIGINT is the second bit of the mask.
    let id = child.id();
    let is_caught = || {
        let status = std::fs::read_to_string(format!("/proc/{id}/status")).unwrap();
        let mask = status.lines().find_map(|line| line.strip_prefix("SigCgt:")).unwrap();
        u64::from_str_radix(mask.trim(), 16).unwrap() & 2 != 0
    };
    while !is_caught() {
        assert_eq!(child.try_wait().unwrap(), None);
        std::thread::sleep(std::time::Duration::from_millis(5));
    }
    assert!(
        Command::new("sh").args(["-c", &format!("kill -INT {id}")]).status().unwrap().success()
    );

    let output = child.wait_with_output().unwrap();
    assert_eq!(output.status.code(), Some(1));
    let result: serde_json::Value = serde_json::from_slice(&output.stdout).unwrap();
    let points = result["points"].as_array().unwrap();
    assert_eq!(points.len(), risks.len());
    assert!(points.iter().any(|point| point["status"] == "limit"));
    assert_eq!(folder.read("old.csv"), "old");
}
