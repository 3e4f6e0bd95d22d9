//! What the reader has to say reaches every result.

use ccopt::file::{self, Format, Lp, ReadOptions};
use ccopt::{Law, Level, Model, Settings};

use super::saved::{CSV, FITTED, JSON, MPS, TOML};
use super::{assert_optimum, gzip, parse, read};

/// The notes with this `word`, which a solve, a sweep and a verification must agree on.
#[track_caller]
fn notes(model: &Model, word: &str) -> Vec<String> {
    let with_word = |notes: &[String]| -> Vec<String> {
        notes.iter().filter(|note| note.contains(word)).cloned().collect()
    };
    let (solution, settings) = (model.solve().expect("a valid model"), Settings::default());
    let point = solution.point().expect("a point").values();
    let verified = model.verify_with(point, &settings, Some(0)).expect("a valid point");
    let swept = model.sweep(&[0.1], &settings, &()).expect("a valid risk");
    assert_eq!(with_word(&solution.notes), with_word(&verified.notes));
    assert_eq!(with_word(&solution.notes), with_word(&swept[0].notes));
    with_word(&solution.notes)
}

#[test]
fn a_warning_about_samples_is_a_note_with_its_place() {
    let samples = format!("{CSV}Summe;300\n");
    let loaded = read(&[("m.toml", FITTED.as_bytes()), ("d.csv", samples.as_bytes())]).unwrap();
    assert_eq!(notes(&loaded.model, "d.csv:5: "), [loaded.warnings[0].to_string()]);
    let names: Vec<_> = loaded.files.iter().map(|path| path.file_name().unwrap()).collect();
    assert_eq!(names, ["m.toml", "d.csv"]);
}

#[test]
fn relaxed_integers_are_noted_once_by_every_way_in() {
    let mps = MPS.replace(" UP ", " UI ");
    let mut options = ReadOptions::default();
    options.relax_integers = true;
    let lp = Lp::parse(&mps, true).unwrap();
    let named =
        read(&[("m.toml", b"mps = 'p.mps'\nrelax_integers = true"), ("p.mps", mps.as_bytes())]);
    let named = named.unwrap();
    assert!(named.files[1].ends_with("p.mps"));
    let direct = file::parse(&mps, Format::Mps, &options).unwrap().model;
    for model in [direct, named.model, lp.nominal().unwrap(), lp.into_model().unwrap()] {
        assert_eq!(notes(&model, "relaxed").len(), 1);
    }
    assert_eq!(notes(&Lp::parse(MPS, true).unwrap().into_model().unwrap(), ""), [""; 0]);
}

#[test]
fn a_repeated_mps_entry_is_noted() {
    let start = "ROWS\n N c\n L r\nCOLUMNS\n x c -1 r 1\nRHS\n r 9\n";
    for (rest, word, optimum) in [
        ("BOUNDS\n UP B x 7\n UP B x 3", "line 10: a bound is given twice", -3.0),
        ("BOUNDS\n FX B x 2\n PL B x", "line 10: a bound is given twice", -9.0),
        (" r 9", "line 8: a right-hand side is given twice", -9.0),
        ("RANGES\n r 4\n r 4", "line 10: a range is given twice", -9.0),
    ] {
        let model = parse(&format!("{start}{rest}\nENDATA"), Format::Mps).unwrap().model;
        assert_eq!(notes(&model, word).len(), 1, "{rest}");
        assert_optimum(&model, optimum);
    }
    let sides = parse(&format!("{start}BOUNDS\n MI B x\n UP B x 3\nENDATA"), Format::Mps);
    assert_eq!(sides.unwrap().warnings, []);
}

#[test]
fn too_few_observations_are_noted_for_a_law_from_rust() {
    let noted = |count: usize, size: usize| {
        let row =
            |i: usize| (0..size).map(|j| ((i * i + 1) as f64 * (j + 1) as f64).sin()).collect();
        let mut model = Model::new();
        let terms = model.random("r", Law::normal().samples((0..count).map::<Vec<f64>, _>(row)));
        let cover = model.variable("cover", ..).unwrap();
        model.chance("c", cover.ge(terms.unwrap()[0]), Level::Risk(0.05)).unwrap();
        model.minimize(cover).unwrap();
        notes(&model, "true risk can be much higher")
    };
    assert!(noted(25, 8)[0].contains("`r` has 44 parameters estimated from only 25 rows"));
    assert_eq!([noted(6, 1).len(), noted(30, 1).len(), noted(80, 8).len()], [1, 0, 0]);
}

#[test]
fn a_mean_of_nothing_random_is_noted() {
    for (objective, count) in [
        ("3*mean(größe)", 1),
        ("größe + mean([1, 2])[0] + mean(d)", 1),
        ("mean(mean(d))*größe", 1),
        ("mean(d*größe)", 0),
        ("mean(größe + d)", 0),
    ] {
        let model = parse(&TOML.replace("3*größe", objective), Format::Toml).unwrap().model;
        assert_eq!(notes(&model, "is not random").len(), count, "{objective}");
    }
    let row = parse(&TOML.replace("2*größe >= d", "d <= 2*mean(größe)"), Format::Toml).unwrap();
    assert_eq!(row.warnings[0].place().key.as_deref(), Some("chance.met.holds"));
}

#[test]
fn zeros_after_gzip_members_are_padding() {
    let (head, tail) = MPS.as_bytes().split_at(40);
    for gap in [0, 3] {
        let bytes = [gzip(head), vec![0; gap], gzip(tail), vec![0; 700]].concat();
        assert_optimum(&read(&[("m.mps.gz", &bytes)]).unwrap().model, 162.0);
    }
    let spoilt = [gzip(MPS.as_bytes()), vec![0; 5], vec![7; 20]].concat();
    assert!(read(&[("m.mps.gz", &spoilt)]).unwrap_err().to_string().contains("damaged"));
}

#[test]
fn any_object_may_have_comments() {
    let text = JSON.replace('{', r#"{ "$comment": "one", "$comment": ["two", "lines"],"#);
    assert_optimum(&parse(&text, Format::Json).unwrap().model, 162.0);
    let schema = file::schema();
    let tables = ["data", "variables", "constraints"].map(|key| &schema["properties"][key]);
    for object in tables.into_iter().chain([&schema, &schema["$defs"]["Random"]]) {
        assert!(object["patternProperties"]["^\\$comment$"].is_object(), "{object}");
    }
}

#[test]
fn a_windows_path_is_explained() {
    for path in [r"C:\data\d.csv", r"C:\Users\me\d.csv", r"..\x\d.csv", r"C:\temp\new.csv"] {
        let toml = FITTED.replace("'d.csv'", &format!("\"{path}\""));
        let json = format!(r#"{{ "mps": "{path}" }}"#);
        for error in
            [parse(&toml, Format::Toml), parse(&json, Format::Json)].map(Result::unwrap_err)
        {
            assert!(error.to_string().contains("write `/`"), "{path}: {error}");
        }
    }
}

#[test]
fn a_skewed_or_discrete_law_is_not_taken_for_a_misspelling() {
    let refusal = |law: &str| {
        let text = TOML.replace("\"uniform\"", &format!("'{law}'\nrate = 2"));
        parse(&text, Format::Toml).unwrap_err().to_string()
    };
    for law in
        ["lognormal", "Log-Normal", "lognormel", "skew normal", "discrete_uniform", "Poisson"]
    {
        let message = refusal(law);
        assert!(message.contains("symmetric") && !message.contains("did you mean"), "{message}");
    }
    for (law, meant) in [("normel", "normal"), ("norm", "normal"), ("logistc", "logistic")] {
        assert!(refusal(law).contains(&format!("did you mean `{meant}`")), "{law}");
    }
}
