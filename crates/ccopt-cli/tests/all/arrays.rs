//! Arrays in the report.

use crate::support::Folder;

const PLAN: &str = "
minimize = 'sum(cost * ship)'
data.cost.file = 'cost.csv'
variables.ship = { size = [2, 2], min = 0 }
random.demand = { law = 'uniform', min = [10, 20], max = [20, 40] }
chance.served = { each = 'sum(ship, axis=0) >= demand', risk = 0.1 }
";

fn has_line(report: &str, words: &str) -> bool {
    report
        .lines()
        .any(|line| line.split_whitespace().collect::<Vec<_>>().join(" ").starts_with(words))
}

#[test]
fn a_matrix_is_printed_with_the_names_of_its_table() {
    let folder =
        Folder::new().with("m.toml", PLAN).with("cost.csv", ",north,south\nmill,1,4\nport,3,2\n");
    let report = folder.run("solve m.toml").exits(0).stdout;
    for line in ["ship north south", "mill 19 ", "served[1] south 0.9"] {
        assert!(has_line(&report, line), "{line} in {report}");
    }
}

#[test]
fn ten_thousand_variables_stay_on_one_screen() {
    let model = PLAN
        .replace("[2, 2]", "[100, 100]")
        .replace("min = [10, 20], max = [20, 40]", "size = 100, min = 1, max = 2");
    let row =
        |i: usize| (0..100).fold(format!("p{i}"), |row, j| format!("{row},{}.5", (i * j + i) % 7));
    let header = (0..100).fold(String::new(), |row, j| format!("{row},t{j}"));
    let table = (0..100).fold(header, |table, i| format!("{table}\n{}", row(i)));
    let folder = Folder::new().with("m.toml", &model).with("cost.csv", &table);
    let report = folder.run("solve m.toml").exits(0).stdout;
    assert!(report.lines().count() <= 45 && has_line(&report, "ship 100 x 100"), "{report}");
    assert!(report.lines().all(|line| line.len() <= 100), "{report}");
    assert!(has_line(&folder.run("solve m.toml --all").exits(0).stdout, "ship[99,98] p99, t98"));
}
