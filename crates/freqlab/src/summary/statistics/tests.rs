use serde_json::Value;

use super::*;

fn cases(name: &str) -> Vec<Value> {
    let pinned: Value = serde_json::from_str(include_str!("pinned.json")).unwrap();
    let cases = pinned[name].as_array().unwrap().clone();
    assert!(!cases.is_empty());
    cases
}

fn numbers(list: &Value) -> Vec<f64> {
    serde_json::from_value(list.clone()).unwrap()
}

#[track_caller]
fn assert_close(ours: &[f64], case: &Value) {
    let theirs = numbers(&case["expected"]);
    assert_eq!(ours.len(), theirs.len(), "{case}");
    let close = |(a, b): (&f64, &f64)| (a - b).abs() <= 1e-7 * b.abs() + 1e-12;
    assert!(ours.iter().zip(&theirs).all(close), "{ours:?} for {case}");
}

#[test]
fn mean_differences_match_scipy_and_statsmodels() {
    for case in cases("mean_difference") {
        let margin = case["margin"].as_f64().unwrap();
        let ours = MeanDifference::new(&numbers(&case["values"])).map(|d| {
            vec![
                d.mean,
                d.interval().0,
                d.interval().1,
                d.p_below(margin),
                d.p_above(margin),
                d.p_within(margin),
            ]
        });
        assert_close(&ours.unwrap_or_default(), &case);
    }
}

#[test]
fn medians_and_holm_match_numpy_and_statsmodels() {
    for case in cases("median") {
        assert_close(&[median(numbers(&case["values"])).unwrap()], &case);
    }
    for case in cases("holm") {
        assert_close(&holm(&numbers(&case["values"])), &case);
    }
}

#[test]
fn wilson_intervals_and_critical_differences_match_statsmodels_and_scipy() {
    let pair =
        |case: &Value| serde_json::from_value::<(usize, usize)>(case["values"].clone()).unwrap();
    for case in cases("wilson") {
        assert_close(&<[f64; 2]>::from(wilson(pair(&case).0, pair(&case).1)), &case);
    }
    for case in cases("critical_difference") {
        assert_close(&[critical_difference(pair(&case).0, pair(&case).1)], &case);
    }
}

#[test]
fn friedman_matches_scipy() {
    for case in cases("friedman") {
        let rows: Vec<_> = case["values"].as_array().unwrap().iter().map(numbers).collect();
        assert_close(
            &friedman(&rows).map_or(vec![], |(ranks, p)| [ranks, vec![p]].concat()),
            &case,
        );
    }
}
