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

/// The model is a pipe that nothing writes to, so reading it never ends.
#[cfg(unix)]
#[test]
fn the_time_limit_covers_reading() {
    let run = Folder::new().shell("mkfifo m.toml; ccopt solve m.toml --time-limit 0 --json");
    let result = run.exits(1).json();
    assert_eq!(result["status"], "limit");
    assert!(result["notes"][0].as_str().unwrap().contains("being read"));
}

#[test]
fn nothing_follows_a_stopped_solve() {
    let line = "solve lp.mps --perturb 0.1 --law normal --risk 0.1 --time-limit 0 --json";
    let result = Folder::new().run(line).json();
    assert_eq!(result["nominal"]["status"], "limit");
    assert!(result["notes"].to_string().contains("stopped before"), "{result}");
}

#[cfg(target_os = "linux")]
mod signals {
    use std::fs::{self, File};
    use std::io::Read;
    use std::os::unix::process::ExitStatusExt;
    use std::process::{Child, Command, Stdio};

    use crate::support::Folder;

    /// Starts the binary with SIGINT as `how` says, whatever the tests themselves inherited.
    fn start(folder: &Folder, how: &str, line: &str) -> Child {
        let mut command = Command::new("env");
        command.args([&format!("--{how}-signal=INT"), env!("CARGO_BIN_EXE_ccopt")]);
        command.args(line.split_whitespace()).current_dir(folder.path(""));
        command.stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap()
    }

    /// Whether the kernel lists SIGINT, the second bit, in this mask of the process.
    fn has_sigint(child: &Child, mask: &str) -> bool {
        let status = fs::read_to_string(format!("/proc/{}/status", child.id())).unwrap();
        let mask = status.lines().find_map(|line| line.strip_prefix(mask)).unwrap();
        u64::from_str_radix(mask.trim(), 16).unwrap() & 2 != 0
    }

    fn interrupt(folder: &Folder, child: &Child) {
        folder.shell(&format!("kill -INT {}", child.id())).exits(0);
    }

    #[test]
    fn ctrl_c_ends_a_sweep_with_its_result_and_leaves_its_file() {
        let model = r#"
            maximize = "sum(x)"
            variables.x = { size = 40 }
            random.z = { law = "uniform_ball", size = 40, p = 3 }
            chance.slab = { holds = "-1 <= dot(z, x) <= 1", risk = 0.05 }
        "#;
        let folder = Folder::new().with("slow.toml", model).with("old.csv", "old");
        let risks: Vec<_> = (1..500).map(|k| format!("{k}e-4")).collect();
        let line = format!("sweep slow.toml --json --csv old.csv --risks {}", risks.join(","));
        let mut child = start(&folder, "default", &line);
        while !has_sigint(&child, "SigCgt:") {
            assert_eq!(child.try_wait().unwrap(), None);
            std::thread::sleep(std::time::Duration::from_millis(5));
        }
        interrupt(&folder, &child);

        let output = child.wait_with_output().unwrap();
        assert_eq!(output.status.code(), Some(1));
        let result: serde_json::Value = serde_json::from_slice(&output.stdout).unwrap();
        let points = result["points"].as_array().unwrap();
        assert_eq!(points.len(), risks.len());
        assert!(points.iter().any(|point| point["status"] == "limit"));
        assert_eq!(folder.read("old.csv"), "old");
    }

    #[test]
    fn ctrl_c_while_reading_ends_the_process() {
        let folder = Folder::new();
        folder.shell("mkfifo slow").exits(0);
        for line in
            ["solve slow --time-limit 1e6", "verify stock.toml slow", "sweep slow --risks 0.1"]
        {
            let mut child = start(&folder, "default", line);
            // This returns once the command has opened the other end.
            let _writer = File::create(folder.path("slow")).unwrap();
            interrupt(&folder, &child);
            assert_eq!(child.wait().unwrap().signal(), Some(2), "{line}");
        }
    }

    #[test]
    fn after_the_solve_ctrl_c_ends_the_process_unless_it_was_ignored() {
        let model = "minimize = 'sum(x)'\nvariables.x = { size = 30000, min = 1 }";
        let folder = Folder::new().with("wide.toml", model);
        for (how, code) in [("default", 130), ("ignore", 0)] {
            let mut child = start(&folder, how, "solve wide.toml --json");
            // The result is more than a pipe holds, so the command waits to print the rest.
            let mut stdout = child.stdout.take().unwrap();
            stdout.read_exact(&mut [0]).unwrap();
            assert_eq!(has_sigint(&child, "SigIgn:"), how == "ignore");
            interrupt(&folder, &child);
            if how == "ignore" {
                stdout.read_to_end(&mut Vec::new()).unwrap();
            }
            assert_eq!(child.wait().unwrap().code(), Some(code));
        }
    }
}
