//! Each kind of file, in the forms that editors save.

use ccopt::file::{self, Format};

use super::{assert_optimum, gzip, parse, read};

pub(super) const TOML: &str = r#"# Größe
minimize = "3*größe"
[variables]
"größe" = { min = 0 }
[random.d]
law = "uniform"
min = 90
max = [110]
[chance.met]
holds = "2*größe >= d"
probability = 0.9
"#;

pub(super) const JSON: &str = r#"{
  "minimize": "3*größe",
  "variables": { "größe": { "min": 0 } },
  "random": { "d": { "law": "uniform", "min": 90, "max": [110] } },
  "chance": { "met": { "holds": ["2*größe >= d"], "probability": 0.9 } }
}
"#;

pub(super) const MPS: &str = "\
NAME          Größe
ROWS
 N  COST
 G  THE NEED
COLUMNS
    größe     COST                 3   THE NEED             2
RHS
    RHS       THE NEED           108
RANGES
    RNG       THE NEED            50
BOUNDS
 UP BND       größe               99
ENDATA
";

pub(super) const CSV: &str = "Datum;Größe\n05.01.2024;97,5\n12.01.2024;100\n19.01.2024;102,5\n";
pub(super) const FITTED: &str = "minimize = 'x'\nvariables.x = {}\nchance.c = { holds = 'x >= d', risk = 0.1 }\n\
                                 random.d = { law = 'normal', samples = 'd.csv', columns = 'größe' }";
pub(super) const SOLUTION: &str =
    "{\n\"status\": \"optimal\",\n\"variables\": { \"größe\": 54 }\n}\n";

fn forms(text: &str) -> Vec<Vec<u8>> {
    let utf16 =
        |text: &str, bytes: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(bytes).collect();
    let (marked, windows) = (format!("\u{feff}{text}"), text.replace('\n', "\r\n"));
    vec![
        text.trim_end().into(),
        utf16(&marked, u16::to_le_bytes),
        utf16(&marked, u16::to_be_bytes),
        utf16(&windows, u16::to_le_bytes),
        encoding_rs::WINDOWS_1252.encode(&windows).0.into(),
        gzip(marked.as_bytes()),
        marked.into(),
        format!("{windows}\u{1a}").into(),
        text.replace('\n', "\r").into(),
        text.replace('\n', "\r\r\n").into(),
        text.replace('\n', "  \n\n").into(),
    ]
}

#[test]
fn a_model_in_any_encoding_under_any_name() {
    for (text, name) in [(TOML, "m.toml"), (JSON, "m.JSON"), (MPS, "m.mps")] {
        for bytes in forms(text) {
            for name in [name, "model.txt"] {
                let model = read(&[(name, &bytes)]).unwrap().model;
                let solution = model.solve().unwrap();
                assert!((solution.point().unwrap().get("größe").unwrap()[0] - 54.0).abs() < 1e-6);
            }
        }
    }
}

#[test]
fn samples_in_any_encoding() {
    for bytes in forms(CSV) {
        let loaded = read(&[("m.toml", FITTED.as_bytes()), ("d.csv", &bytes)]).unwrap();
        assert_optimum(&loaded.model, 100.0 + 2.5 * 1.281_551_565_544_6);
    }
}

#[test]
fn several_laws_pick_from_one_file_which_warns_once() {
    let model = FITTED.replace(">= d", ">= d - e")
        + "\nrandom.e = { law = 'normal', samples = 'd.csv', columns = 'b' }";
    let samples = "größe,b\n7,1\n10,5\n13,9\nTotal,15\n";
    let loaded = read(&[("m.toml", model.as_bytes()), ("d.csv", samples.as_bytes())]).unwrap();
    assert_optimum(&loaded.model, 5.0 + 5.0 * 1.281_551_565_544_6);
    assert_eq!(loaded.warnings.len(), 1);
}

#[test]
fn a_solution_in_any_encoding_and_layout() {
    let (model, file) =
        (parse(TOML, Format::Toml).unwrap().model, tempfile::NamedTempFile::new().unwrap());
    let layouts =
        [r#"{"größe": [54]}"#, r#"{"gr\u00f6\u00dfe": "54"}"#, "{\"gro\u{308}ße\": 5.4e1,}"];
    for bytes in forms(SOLUTION).into_iter().chain(layouts.map(Vec::from)) {
        std::fs::write(&file, bytes).unwrap();
        assert_eq!(file::read_solution(&file, &model).unwrap(), [54.0]);
    }
}

#[test]
fn what_people_type_and_paste() {
    for (text, format) in [
        (TOML.replace('"', "“"), Format::Toml),
        (TOML.replace(' ', "\u{a0}"), Format::Toml),
        (
            TOML.replace("0.9", "'90%'").replace("uniform", " Uniform").replace(">=", "≥"),
            Format::Toml,
        ),
        (TOML.replace("\"größe\"", "größe").replace("met]", "满足]"), Format::Toml),
        (format!("```toml\n{TOML}```\n"), Format::Toml),
        (format!("// a comment\n{}", JSON.replace("0.9", "0.9, /* another */")), Format::Json),
        (JSON.replace("\"min\": 0", "\"min\": null, \"max\": Infinity"), Format::Json),
    ] {
        assert_optimum(&parse(&text, format).unwrap().model, 162.0);
    }
}

#[test]
fn a_guessed_code_page_is_reported() {
    let text = TOML.replace("größe", "выпуск_продукции").replace("Größe", "План производства");
    let loaded = read(&[("m.toml", &encoding_rs::WINDOWS_1251.encode(&text).0)]).unwrap();
    assert!(loaded.warnings[0].message().contains("windows-1251"));
    assert!(loaded.model.solve().unwrap().point().unwrap().get("выпуск_продукции").is_some());
}

#[test]
fn what_is_not_whole_text_is_named() {
    let packed = gzip(MPS.as_bytes());
    for (bytes, message) in [
        (&packed[..packed.len() - 9], "cut off or damaged"),
        (b"PK\x03\x04\x14\x00", "a workbook or a zip archive"),
        (b"BZh91AY&SY\x00", "compressed with bzip2"),
        (b"\xff\xfeR\x00O", "UTF-16 text is cut off"),
        (b"ROWS\n\x00\x01\x02\x03", "zero byte"),
    ] {
        let error = read(&[("m.mps", bytes)]).unwrap_err().to_string();
        assert!(error.contains(message), "{error}");
    }
}
