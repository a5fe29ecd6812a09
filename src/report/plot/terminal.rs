//! Plots as text, in Braille dots.

use super::chart::{Chart, INK, Mark, Plot};
use super::clip::Window;
use super::heat_map::HeatMap;
use super::look::Style;
use super::picture::scene::Rgb;
use super::ticks::{Scale, ticks};
use crate::report::export::one_line;
use crate::report::layout::Layout;
use crate::report::number::significant;
use crate::report::result::Report;

const ROWS: usize = 16;
const MARGIN: usize = 9;
const LEGEND_ENTRIES: usize = 12;

/// The values of a heat map, from low to high.
const DEPTHS: [char; 5] = ['·', '░', '▒', '▓', '█'];

/// The bit of each dot of a Braille character, by row and column.
const DOTS: [[u32; 2]; 4] = [[0x01, 0x08], [0x02, 0x10], [0x04, 0x20], [0x40, 0x80]];

struct Canvas {
    columns: usize,
    /// The dots of each character, and the colour drawn there last.
    cells: Vec<(u32, usize)>,
    window: Window,
}

impl Canvas {
    /// In dots from the top left.
    fn locate(&self, (x, y): (f64, f64)) -> (f64, f64) {
        let share =
            |value: f64, (low, high): (f64, f64)| ((value - low) / (high - low)).clamp(0.0, 1.0);
        (
            share(x, self.window.x) * (2 * self.columns - 1) as f64,
            (1.0 - share(y, self.window.y)) * (4 * ROWS - 1) as f64,
        )
    }

    fn stroke(&mut self, points: &[(f64, f64)], mark: Mark, colour: usize) {
        for (i, &point) in points.iter().enumerate() {
            let to = self.locate(point);
            let from = if mark == Mark::Points || i == 0 { to } else { self.locate(points[i - 1]) };
            let steps = (to.0 - from.0).abs().max((to.1 - from.1).abs()).ceil().max(1.0);
            for step in 0..=steps as usize {
                let along = |a: f64, b: f64| (a + (b - a) * step as f64 / steps).round() as usize;
                let (x, y) = (along(from.0, to.0), along(from.1, to.1));
                if mark != Mark::Dashes || x % 4 == 0 {
                    let cell = &mut self.cells[y / 4 * self.columns + x / 2];
                    *cell = (cell.0 | DOTS[y % 4][x % 2], colour);
                }
            }
        }
    }
}

fn painted(text: &str, colour: Option<Rgb>) -> String {
    match colour {
        Some([red, green, blue]) => format!("\x1b[38;2;{red};{green};{blue}m{text}\x1b[0m"),
        None => text.to_owned(),
    }
}

/// The character for a share of a heat map's scale.
fn depth(chart: &Chart, map: &HeatMap, share: f64, coloured: bool) -> String {
    match coloured {
        true => painted("█", Some(map.scale(Style::Screen, &chart.colours)(share))),
        false => DEPTHS[((share * DEPTHS.len() as f64) as usize).min(DEPTHS.len() - 1)].into(),
    }
}

fn dotted(chart: &Chart, columns: usize) -> Canvas {
    let window = chart.window();
    let mut canvas = Canvas { columns, cells: vec![(0, 0); ROWS * columns], window };
    for band in &chart.bands {
        let edges: Vec<_> = band.edges().flat_map(<[_; 2]>::from).collect();
        window.lines(&edges).iter().for_each(|edge| canvas.stroke(edge, Mark::Dashes, band.colour));
    }
    for trace in &chart.traces {
        if trace.mark != Mark::Points {
            let lines = window.lines(&trace.pieces);
            lines.iter().for_each(|line| canvas.stroke(line, trace.mark, trace.colour));
        }
        let marked: Vec<_> =
            trace.points().filter(|&p| trace.has_markers && window.holds(p)).collect();
        canvas.stroke(&marked, Mark::Points, trace.colour);
    }
    canvas
}

/// The entries of the legend. Without colour, a series is known by where it ends.
fn legend(chart: &Chart, paint: &dyn Fn(&str, usize) -> String, coloured: bool) -> Vec<String> {
    let series = chart.in_legend(LEGEND_ENTRIES).into_iter().map(|k| {
        let (trace, label) = (&chart.traces[k], one_line(&chart.traces[k].label));
        match trace.points().last().filter(|_| !coloured) {
            Some(last) => format!("{label} (ends at {})", significant(last.1)),
            None => format!("{} {label}", paint("━", trace.colour)),
        }
    });
    let bands = chart.bands_in_legend();
    let bands = bands.map(|band| format!("{} {}", paint("⠡⠡", band.colour), one_line(&band.label)));
    let scale = chart.heat_map.iter().map(|map| {
        let bar: String =
            (0..10).map(|k| depth(chart, map, f64::from(k) / 9.0, coloured)).collect();
        let (low, high) = (significant(map.range.0), significant(map.range.1));
        format!("{}: {low} {bar} {high}", one_line(&map.label))
    });
    series.chain(bands).chain(scale).collect()
}

fn draw(chart: &Chart, width: usize, coloured: bool) -> String {
    let columns = width - MARGIN - 2;
    let (canvas, pens) = (dotted(chart, columns), chart.pens(Style::Screen));
    let Window { x, y } = canvas.window;
    let paint = |text: &str, number: usize| {
        painted(text, (coloured && number != INK).then(|| chart.colour(&pens, number)))
    };
    let cell = |row: usize, column: usize| {
        let (dots, number) = canvas.cells[row * columns + column];
        let across = x.0 + (x.1 - x.0) * (column as f64 + 0.5) / columns as f64;
        let up = y.1 - (y.1 - y.0) * (row as f64 + 0.5) / ROWS as f64;
        let heat = chart.heat_map.as_ref().and_then(|map| Some((map, map.value(across, up)?)));
        match (heat, char::from_u32(0x2800 + dots).filter(|_| dots > 0)) {
            (Some((map, value)), _) => depth(chart, map, map.share(value), coloured),
            (_, Some(character)) => paint(&character.to_string(), number),
            _ => " ".to_owned(),
        }
    };

    let mut labels = vec![None; ROWS];
    for (value, name) in ticks(y, Scale::Numbers, &mut |all| all.len() <= 6) {
        labels[canvas.locate((0.0, value)).1.round() as usize / 4] = Some(name);
    }
    let heading = [&chart.title, &chart.y_label].map(|text| one_line(text));
    let mut lines = vec![
        heading.iter().filter(|text| !text.is_empty()).cloned().collect::<Vec<_>>().join(". "),
    ];
    for (row, label) in labels.into_iter().enumerate() {
        let dots = (0..columns).map(|column| cell(row, column));
        let axis = if label.is_some() { '┤' } else { '│' };
        lines.push(format!(
            "{:>MARGIN$} {axis}{}",
            label.unwrap_or_default(),
            dots.collect::<String>()
        ));
    }

    let (mut rule, mut names) = (vec!['─'; columns], String::new());
    let column_of = |value: f64| canvas.locate((value, 0.0)).0.round() as usize / 2;
    for &(from, to) in chart.shaded.iter().filter(|(from, to)| *to >= x.0 && *from <= x.1) {
        rule[column_of(from)..=column_of(to)].fill('▒');
    }
    for (value, name) in ticks(x, chart.x_scale(), &mut |all| all.len() <= columns / 13 + 1) {
        let column = column_of(value);
        let start = (MARGIN + 2 + column)
            .saturating_sub(name.len() / 2)
            .min(width.saturating_sub(name.len()));
        if start > names.len() {
            rule[column] = '┬';
            names = format!("{names:<start$}{name}");
        }
    }
    lines.extend([format!("{:MARGIN$} └{}", "", rule.into_iter().collect::<String>()), names]);
    if !chart.x_label.is_empty() {
        lines.push(format!("{:^width$}", one_line(&chart.x_label)));
    }
    let per_line = if coloured { width / 16 } else { width / 32 };
    lines.extend(
        legend(chart, &paint, coloured)
            .chunks(per_line)
            .map(|line| format!("{:MARGIN$}  {}", "", line.join("   "))),
    );
    lines.iter().map(|line| line.trim_end()).collect::<Vec<_>>().join("\n")
}

impl Report for Plot {
    const NAME: &'static str = "plot";
    const SAVING_ADVICE: &'static str = "a plot saves alone, as .pdf, .svg or .png";

    /// One chart below the other, in colour only on a terminal.
    fn write(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let Layout { width, has_colour, .. } = Layout::current();
        let width = width.map_or(100, |width| width.clamp(40, 140));
        let plot = self.untangled();
        let charts = plot.charts.iter().map(|chart| draw(chart, width, has_colour));
        let note = plot.look.note.as_deref().map(one_line);
        let mut parts: Vec<_> =
            [one_line(&plot.title)].into_iter().chain(charts).chain(note).collect();
        parts.retain(|part| !part.is_empty());
        f.write_str(&parts.join("\n\n"))
    }
}
