//! Arrays in the builder.

use ccopt::Level::Risk;
use ccopt::{Array, Error, ExprError, Index, Law, Model, dot, sum};

use super::support::*;

#[test]
fn a_model_of_arrays_has_the_optimum_of_the_same_in_scalars() -> Result {
    let (price, limit) = ([5.0, 9.0, 4.0, 8.0, 7.0], [3.0, 3.0, 2.0, 4.0, 4.0]);
    let law = || Law::logistic().mean(2.0).std(0.3).size(5);
    let mut arrays = Model::new();
    let sold = arrays.array_between("sold", &[5], 0.0, limit)?;
    let made = arrays.random_array("made", &[5], law())?;
    arrays.maximize(sold.dot(price) - sold.pow(2.0).sum())?;
    arrays.constraint("steady", sold.diff(0).between(-1.0, 1.0))?;
    arrays.chance_each("in_stock", (1.0 + (made - &sold).cumsum(0)).ge(0.0), [Risk(0.1)])?;

    let mut scalars = Model::new();
    let x = scalars.variables("sold", 5, ..)?;
    let made = scalars.random("made", law())?;
    scalars.maximize(dot(price, &x) - dot(&x, &x))?;
    for t in 0..5 {
        scalars.set_bounds(x[t], 0.0..=limit[t])?;
        scalars.chance(&format!("{t}"), (1.0 + sum(&made[..=t])).ge(sum(&x[..=t])), Risk(0.1))?;
        if t > 0 {
            scalars.constraint(&format!("{t}"), (x[t] - x[t - 1]).between(-1.0, 1.0))?;
        }
    }
    let point = assert_optimum(&arrays, optimal(&scalars.solve()?).objective)?;
    assert_eq!(point.chance[4].name, "in_stock[4]");
    assert_eq!(point.evaluate(&sold).numbers(), point.get("sold"));
    Ok(())
}

#[test]
fn an_index_picks_as_in_numpy() {
    let m = Array::from([[1.0, 2.0, 3.0], [4.0, 5.0, 6.0]]);
    for (index, shape, numbers) in [
        (Index::from(-1), &[3][..], &[4.0, 5.0, 6.0][..]),
        ((0, 1).into(), &[], &[2.0]),
        ((.., 1..).into(), &[2, 2], &[2.0, 3.0, 5.0, 6.0]),
        ((..-1, [2, 0]).into(), &[1, 2], &[3.0, 1.0]),
        ((1, Index::from(..).step(-2)).into(), &[2], &[6.0, 4.0]),
        (((.., 0), Index::new_axis()).into(), &[2, 1], &[1.0, 4.0]),
    ] {
        let picked = m.at(index);
        assert_eq!((&picked.shape()[..], picked.numbers()), (shape, Some(numbers)));
    }
    assert_eq!(m.t().reshape(&[6]).numbers(), Some(&[1.0, 4.0, 2.0, 5.0, 3.0, 6.0][..]));
    let joined = Array::concat([Array::from(0.0), m.at((.., ..1))], 1);
    assert_eq!(joined.numbers(), Some(&[0.0, 1.0, 0.0, 4.0][..]));
}

#[test]
fn labels_reach_the_variables_and_the_rows_that_meet_them_however_late() -> Result {
    let mut model = Model::new();
    let (x, y) = (model.array("x", &[2], 0.0..)?, model.array("y", &[3, 2], 0.0..)?);
    model.constraint("c", x.le(&y))?;
    assert_eq!(model.label("c[2,1]"), None);
    model.minimize(x.dot(Array::from([1.0, 2.0]).with_labels(0, ["oil", "gas"])))?;
    assert_eq!(model.label("c[2,1]").as_deref(), Some("2, gas"));
    assert_eq!(y.at((0, 1..)).labels(0), Some(&["gas".to_owned()][..]));
    Ok(())
}

#[test]
fn an_error_travels_to_the_model_and_leaves_it_as_it_was() -> Result {
    let mut model = Model::new();
    let x = model.array("x", &[2, 3], 0.0..=1.0)?;
    let misfit = (&x + [1.0, 2.0]).abs().t().at(0).cumsum(0);
    assert!(matches!(misfit.error(), Some(ExprError::Shape(_))));
    let error = model.constraint("c", misfit.le(1.0)).unwrap_err().to_string();
    assert!(error.contains("(2, 3) and (2,)"), "{error}");

    // Only the last row is wrong.
    let mixed = Array::concat([x.at(0), x.at((1, ..1)).abs()], 0);
    let error = model.constraint("c", mixed.ge(2.0)).unwrap_err();
    assert!(matches!(&error, Error::Constraint { name, .. } if name == "c[3]"), "{error}");
    assert!(model.chance_each("c", x.le(2.0), [Risk(0.1); 2]).is_err());
    model.constraint("c", x.le(0.5))?;
    assert!(matches!(model.constraint("c[1,2]", x.sum().le(1.0)), Err(Error::Name { .. })));
    model.constraint("d[1]", x.sum().le(9.0))?;
    assert!(matches!(model.constraint("d", x.at(0).le(1.0)), Err(Error::Name { .. })));
    model.maximize(x.sum())?;
    let point = assert_optimum(&model, 3.0)?;

    let foreign = Model::new().array("x", &[2, 3], ..)?;
    assert_eq!((&x + &foreign).error(), Some(ExprError::OtherModel));
    assert_eq!(point.evaluate(foreign).error(), Some(ExprError::OtherModel));
    Ok(())
}

#[test]
fn sizes_past_the_limits_are_refused() -> Result {
    let mut model = Model::new();
    assert!(model.array("x", &[1 << 40, 1 << 40], ..).is_err());
    assert!(model.array("x", &[1; 5], ..).is_err());
    assert!(model.random_array("r", &[1 << 20, 1 << 20], Law::normal().std(1.0)).is_err());
    let x = model.array("x", &[100_000, 1], ..)?;
    for product in [&x + x.t(), x.matmul(x.t()), x.maximum(x.t())] {
        assert_eq!(product.error(), Some(ExprError::TooLarge));
    }
    Ok(())
}
