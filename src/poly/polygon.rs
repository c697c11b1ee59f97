//! Newton polygons, as plane geometry.

/// The vertices of the lower convex hull of points given from left to right.
pub fn lower_hull(points: impl Iterator<Item = (i64, i64)>) -> Vec<(i64, i64)> {
    let mut hull: Vec<(i64, i64)> = Vec::new();
    for (x, y) in points {
        while let [.., (x0, y0), (x1, y1)] = hull[..]
            && i128::from(y1 - y0) * i128::from(x - x0) >= i128::from(y - y0) * i128::from(x1 - x0)
        {
            hull.pop();
        }
        hull.push((x, y));
    }
    hull
}

/// The lengths and heights of its sides, for points (exponent, valuation).
pub fn sides(points: impl Iterator<Item = (u64, u64)>) -> Vec<(u64, u64)> {
    let hull = lower_hull(points.map(|(x, y)| (x as i64, y as i64)));
    hull.windows(2).map(|ends| (ends[0].0.abs_diff(ends[1].0), ends[0].1.abs_diff(ends[1].1))).collect()
}
