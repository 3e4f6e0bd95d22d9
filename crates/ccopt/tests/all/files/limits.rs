//! Small files that ask for a great deal are refused by a stated limit.

use ccopt::file::{Cause, Error, Format, Loaded, limits};

use super::{assert_optimum, gzip, parse, read};

#[track_caller]
fn assert_limit(outcome: Result<Loaded, Error>, expected: usize) {
    let error = outcome.map(|_| ()).expect_err("past a limit");
    assert!(matches!(error.cause(), Cause::Limit { limit, .. } if *limit == expected), "{error}");
    assert!(error.to_string().len() < 500);
}

#[test]
fn sizes_and_their_sums_and_products() {
    for (rest, limit) in [
        ("variables.y.size = 10000000000", limits::DIMENSION),
        ("variables.y.size = 1e300", limits::DIMENSION),
        ("variables.y.size = 1990000", limits::DIMENSION),
        ("random.r = { law = 'normal', std = 1, size = 10000000000 }", limits::DIMENSION),
        ("random.r = { law = 'uniform_ball', p = 3, size = 10000000000 }", limits::DIMENSION),
        ("variables.y.size = [2000, 2000]", limits::DIMENSION),
        ("variables.y.size = [1e10, 1e10, 1e10, 1e10]", limits::DIMENSION),
        ("random.r = { law = 'normal', std = 1, size = [2000, 2000] }", limits::DIMENSION),
        ("constraints.c = 'sum(x)*sum(2*x) <= 1'", limits::EXPRESSION_TERMS),
        ("constraints.c = 'x[:, None] <= x'", limits::EXPRESSION_TERMS),
        ("let.e = 'x[:, None] @ x[None]'", limits::EXPRESSION_TERMS),
        ("let.e = 'x[:, None, None] * x[:, None] * x'", limits::EXPRESSION_TERMS),
        ("chance.c = { each = ['x <= 1', 'x[:, None] <= 1'], risk = 0.1 }", limits::DIMENSION),
    ] {
        let text = format!("minimize = 'x[0]'\nvariables.x.size = 100000\n{rest}");
        assert_limit(parse(&text, Format::Toml), limit);
    }
}

#[test]
fn what_only_the_model_expands_is_refused_by_its_limits() {
    let normal = "random.r = { law = 'normal', std = 1, size = 40 }";
    for (rest, cause) in [
        ("constraints.c = 'sum(x*sum(x)) <= 1'", "more than 25000000 terms"),
        (
            "constraints.c = 'sum(x[:4000]^2) + x[1:4000] @ x[:3999] <= 1'",
            "more than 3000 variables",
        ),
        (
            "chance.c = { holds = 'norm(r - x[:40], 1) <= 1', risk = 0.1 }",
            "limit|more than 100000 rows",
        ),
    ] {
        let text = format!("minimize = 'x[0]'\nvariables.x.size = 100000\n{normal}\n{rest}");
        let error = parse(&text, Format::Toml).map(|_| ()).unwrap_err().to_string();
        assert!(cause.split('|').any(|cause| error.contains(cause)), "{error}");
    }
}

#[test]
fn nesting_in_expressions_toml_and_json() {
    let nest =
        |open: &str, close: &str, depth| format!("{}x{}", open.repeat(depth), close.repeat(depth));
    let model = |objective: String| {
        parse(&format!("minimize = '{objective}'\nvariables.x.min = 3"), Format::Toml)
    };
    for (open, close) in
        [("(", ")"), ("[", "]"), ("sum(", ")"), ("x[", "]"), ("1^", ""), ("-(", ")")]
    {
        assert_limit(model(nest(open, close, 100_000)), limits::NESTING);
    }
    assert_optimum(&model(nest("(", ")", limits::NESTING)).unwrap().model, 3.0);
    assert_optimum(&model(nest("--", "", 100_000)).unwrap().model, 3.0);
    for (open, close) in [("[", "]"), ("{\"a\":", "}")] {
        assert_limit(parse(&nest(open, close, 100_000), Format::Json), limits::NESTING);
    }
    for text in [
        format!("a = {}", nest("[", "]", 100_000)),
        format!("a = {}", nest("{ a = ", "}", 100_000)),
        format!("{} = 1", nest("a.", "", 100_000)),
        format!("[{}]", nest("a.", "", 100_000)),
    ] {
        assert_limit(parse(&text, Format::Toml), limits::NESTING);
    }
}

#[test]
fn file_size_before_and_after_decompression() {
    let bomb = gzip(&vec![b' '; 1 << 20]).repeat((limits::FILE_BYTES >> 20) + 1);
    assert_limit(read(&[("bomb.mps.gz", &bomb)]), limits::FILE_BYTES);
    let sparse = tempfile::NamedTempFile::new().unwrap();
    sparse.as_file().set_len(limits::FILE_BYTES as u64 + 1).unwrap();
    assert_limit(ccopt::file::read(&sparse, &Default::default()), limits::FILE_BYTES);
}

#[test]
fn columns_and_lines_of_samples() {
    let model =
        b"minimize = 'x'\nvariables.x = {}\nrandom.r = { law = 'normal', samples = 'r.csv' }";
    let wide = ("1.5,".repeat(limits::COLUMNS + 10) + "\n").repeat(3);
    assert_limit(read(&[("m.toml", model), ("r.csv", wide.as_bytes())]), limits::COLUMNS);
    let (long, tall) = ("1".repeat(limits::LINE_BYTES + 1), "1\n".repeat(limits::DIMENSION + 1));
    for (samples, limit) in [(long, limits::LINE_BYTES), (tall, limits::DIMENSION)] {
        assert_limit(read(&[("m.toml", model), ("r.csv", samples.as_bytes())]), limit);
    }
}
