//! A run's ratios as a bar chart in SVG. The axis is logarithmic and bars begin at 1, so a win and
//! a loss of the same factor are as long.

use std::iter::successors;

use crate::measure::TimedSuite;

const WIDTH: f64 = 760.0;
const PLOT_LEFT: f64 = 180.0;
const PLOT_RIGHT: f64 = WIDTH - 60.0;
const PLOT_TOP: f64 = 84.0;
const BAR: f64 = 13.0;
const ROW_GAP: f64 = 9.0;
const HEADING: f64 = 26.0;
const MAX_TICKS: usize = 9;
/// Readers with the common kinds of colour blindness can tell these apart.
const COLOURS: [&str; 3] = ["#0072b2", "#e69f00", "#009e73"];

/// A program, or the mean of a suite, with a ratio for each peer.
struct Line<'a> {
    label: &'a str,
    is_mean: bool,
    ratios: Vec<Option<f64>>,
}

fn lines_of(suite: &TimedSuite, peers: usize) -> Vec<Line<'_>> {
    let programs = suite.rows.iter().map(|row| Line {
        label: &row.workload.name,
        is_mean: false,
        ratios: (1..=peers).map(|peer| row.ratio(peer)).collect(),
    });
    let means = (1..=peers).map(|peer| suite.geometric_mean(peer).map(|(mean, _)| mean));
    programs
        .chain([Line { label: "geometric mean", is_mean: true, ratios: means.collect() }])
        .collect()
}

/// The powers of two at its ends.
struct Axis {
    lowest: f64,
    highest: f64,
}

impl Axis {
    fn covering(ratios: impl Iterator<Item = f64>) -> Axis {
        ratios.map(f64::log2).fold(Axis { lowest: 0.0, highest: 1.0 }, |axis, power| Axis {
            // A bar that goes left needs room for its figure.
            lowest: axis.lowest.min(if power < 0.0 { (power - 0.4).floor() } else { 0.0 }),
            highest: axis.highest.max(power.ceil()),
        })
    }

    fn x(&self, ratio: f64) -> f64 {
        let part = (ratio.log2() - self.lowest) / (self.highest - self.lowest);
        (PLOT_LEFT + part * (PLOT_RIGHT - PLOT_LEFT)).round()
    }

    fn ticks(&self) -> impl Iterator<Item = f64> {
        let step = ((self.highest - self.lowest) / MAX_TICKS as f64).ceil();
        let first = (self.lowest / step).ceil() * step;
        let powers = successors(Some(first), move |power| Some(power + step));
        powers.take_while(|&power| power <= self.highest).map(f64::exp2)
    }
}

fn text(x: f64, y: f64, attributes: &str, content: &str) -> String {
    let content = content.replace('&', "&amp;").replace('<', "&lt;");
    format!("<text x='{x}' y='{y}' {attributes}>{content}</text>\n")
}

fn rectangle(x: f64, y: f64, width: f64, height: f64, colour: &str) -> String {
    format!("<rect x='{x}' y='{y}' width='{width}' height='{height}' fill='{colour}'/>\n")
}

fn draw_line(line: &Line, axis: &Axis, top: f64) -> String {
    let weight = if line.is_mean { "font-weight='bold'" } else { "" };
    let middle = top + BAR * line.ratios.len() as f64 / 2.0;
    let mut svg =
        text(PLOT_LEFT - 12.0, middle + 4.0, &format!("text-anchor='end' {weight}"), line.label);
    for (peer, (ratio, colour)) in line.ratios.iter().zip(COLOURS.iter().cycle()).enumerate() {
        let Some(ratio) = *ratio else { continue };
        let (start, end, y) = (axis.x(1.0), axis.x(ratio), top + BAR * peer as f64);
        let (x, anchor) = if ratio < 1.0 { (end - 4.0, "end") } else { (end + 4.0, "start") };
        let attributes = format!("font-size='11' text-anchor='{anchor}' {weight}");
        svg += &rectangle(start.min(end), y, (end - start).abs().max(1.0), BAR - 1.0, colour);
        svg += &text(x, y + 10.0, &attributes, &format!("{ratio:.2}"));
    }
    svg
}

fn draw_key(peers: &[&str]) -> String {
    let title = "How many times as fast as each peer Sleight is";
    let mut svg = text(16.0, 26.0, "font-size='16' font-weight='bold'", title);
    for (index, (peer, colour)) in peers.iter().zip(COLOURS.iter().cycle()).enumerate() {
        let x = 16.0 + 120.0 * index as f64;
        svg += &rectangle(x, 39.0, 12.0, 12.0, colour);
        svg += &text(x + 18.0, 50.0, "", peer);
    }
    svg
}

fn draw_grid(axis: &Axis, bottom: f64) -> String {
    let draw = |ratio: f64| {
        let colour = if ratio == 1.0 { "#555" } else { "#e2e2e2" };
        let label = if ratio < 1.0 { format!("1/{}", 1.0 / ratio) } else { format!("{ratio}×") };
        rectangle(axis.x(ratio) - 1.0, PLOT_TOP, 1.0, bottom - PLOT_TOP, colour)
            + &text(axis.x(ratio), PLOT_TOP - 6.0, "text-anchor='middle' fill='#555'", &label)
    };
    axis.ticks().map(draw).collect()
}

pub fn draw(peers: &[&str], suites: &[TimedSuite]) -> String {
    let lines: Vec<_> = suites.iter().map(|suite| lines_of(suite, peers.len())).collect();
    let axis =
        Axis::covering(lines.iter().flatten().flat_map(|line| &line.ratios).flatten().copied());
    let (mut bars, mut y) = (String::new(), PLOT_TOP);
    for (suite, lines) in suites.iter().zip(&lines) {
        bars += &text(16.0, y + 17.0, "font-size='14' font-weight='bold'", &suite.name);
        y += HEADING;
        for line in lines {
            bars += &draw_line(line, &axis, y);
            y += BAR * peers.len() as f64 + ROW_GAP;
        }
    }
    let height = y + 12.0;
    format!(
        "<svg xmlns='http://www.w3.org/2000/svg' width='{WIDTH}' height='{height}' \
         viewBox='0 0 {WIDTH} {height}' font-family='sans-serif' font-size='13'>\n{}{}{}{bars}</svg>\n",
        rectangle(0.0, 0.0, WIDTH, height, "white"),
        draw_key(peers),
        draw_grid(&axis, y),
    )
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_axis_covers_every_ratio_and_has_a_tick_at_one() {
        for ratios in [&[][..], &[1.0], &[0.3, 5.0], &[0.001, 90_000.0]] {
            let axis = Axis::covering(ratios.iter().copied());
            assert!(ratios.iter().all(|&ratio| (PLOT_LEFT..=PLOT_RIGHT).contains(&axis.x(ratio))));
            assert!(axis.ticks().any(|tick| tick == 1.0) && axis.ticks().count() <= MAX_TICKS + 1);
        }
    }

    #[test]
    fn names_are_escaped() {
        assert!(text(0.0, 0.0, "", "a<b&c").contains(">a&lt;b&amp;c<"));
    }
}
