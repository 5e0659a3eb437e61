//! Reading the values of flags.

/// By another name, so that clap takes it for one value.
pub(super) type ColumnList = Vec<String>;

pub(super) fn column_list(text: &str) -> Result<ColumnList, &'static str> {
    let names: Vec<String> = text.split_terminator(',').map(|name| name.trim().into()).collect();
    if matches!(names.len(), 0 | 2 | 3) {
        Ok(names)
    } else {
        Err("expected 2 or 3 names or numbers, such as east,north")
    }
}

pub(super) fn not_negative(text: &str) -> Result<f64, &'static str> {
    let range = 0.0..=crate::base::limits::COORDINATE;
    text.parse().ok().filter(|x| range.contains(x)).ok_or("expected a distance, such as 0.5")
}

pub(super) fn corner_angle(text: &str) -> Result<f64, &'static str> {
    text.parse().ok().filter(|x| (1.0..=180.0).contains(x)).ok_or("expected degrees from 1 to 180")
}

pub(super) fn positive(text: &str) -> Result<f64, &'static str> {
    text.parse().ok().filter(|x: &f64| x.is_finite() && *x > 0.0).ok_or("expected a positive number")
}
