//! The part of a line or an area that lies within a chart's ranges, cut at one side after another
//! (Sutherland and Hodgman, 1974).

use super::picture::scene::Point;

#[derive(Clone, Copy)]
pub(super) struct Window {
    pub x: (f64, f64),
    pub y: (f64, f64),
}

#[derive(Clone, Copy)]
struct Side {
    is_x: bool,
    limit: f64,
    /// The direction of the inside.
    sign: f64,
}

impl Side {
    fn depth(self, (x, y): Point) -> f64 {
        self.sign * (if self.is_x { x } else { y } - self.limit)
    }

    fn crossing(self, a: Point, b: Point) -> Option<Point> {
        let (near, far) = if self.depth(a).abs() < self.depth(b).abs() { (a, b) } else { (b, a) };
        let share = self.depth(near) / (self.depth(near) - self.depth(far));
        let (x, y) = (near.0 + share * (far.0 - near.0), near.1 + share * (far.1 - near.1));
        let crosses = (self.depth(a) < 0.0) != (self.depth(b) < 0.0);
        crosses.then_some(if self.is_x { (self.limit, y) } else { (x, self.limit) })
    }

    fn cut(self, line: &[Point]) -> Vec<Vec<Point>> {
        let (mut parts, mut part) = (Vec::new(), Vec::new());
        for (k, &point) in line.iter().enumerate() {
            part.extend(self.crossing(line[k.saturating_sub(1)], point));
            if self.depth(point) >= 0.0 {
                part.push(point);
            } else if !part.is_empty() {
                parts.push(std::mem::take(&mut part));
            }
        }
        parts.extend((!part.is_empty()).then_some(part));
        parts
    }
}

impl Window {
    fn sides(self) -> [Side; 4] {
        let (x, y) = (self.x, self.y);
        [(true, x.0, 1.0), (true, x.1, -1.0), (false, y.0, 1.0), (false, y.1, -1.0)]
            .map(|(is_x, limit, sign)| Side { is_x, limit, sign })
    }

    pub fn holds(self, point: Point) -> bool {
        self.sides().iter().all(|side| side.depth(point) >= 0.0)
    }

    pub fn lines(self, lines: &[Vec<Point>]) -> Vec<Vec<Point>> {
        let cut = |lines: Vec<Vec<Point>>, side: &Side| {
            lines.iter().flat_map(|line| side.cut(line)).collect()
        };
        self.sides().iter().fold(lines.to_vec(), cut)
    }

    pub fn area(self, outline: Vec<Point>) -> Vec<Point> {
        self.sides().iter().fold(outline, |mut outline, side| {
            outline.extend(outline.first().copied());
            side.cut(&outline).concat()
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const UNIT: Window = Window { x: (0.0, 1.0), y: (0.0, 1.0) };

    #[test]
    fn a_line_that_leaves_and_returns_is_two_lines() {
        let peak = UNIT.lines(&[vec![(0.0, 0.0), (0.5, 2.0), (1.0, 0.0)]]);
        assert_eq!(peak, [[(0.0, 0.0), (0.25, 1.0)], [(0.75, 1.0), (1.0, 0.0)]]);
    }

    #[test]
    fn an_area_keeps_the_corner_that_it_covers() {
        let part = UNIT.area(vec![(0.5, 0.5), (3.0, 0.5), (3.0, 3.0), (0.5, 3.0)]);
        let pairs = part.iter().zip(part.iter().cycle().skip(1));
        assert_eq!(pairs.map(|(a, b)| a.0 * b.1 - b.0 * a.1).sum::<f64>() / 2.0, 0.25);
    }
}
