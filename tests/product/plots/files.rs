//! PNG and PDF, read back.

use std::process::Command;

use crate::command_line::spreadlab_in;
use crate::support::Folder;

/// Returns the warnings.
fn save(folder: &Folder, plot: &str, name: &str) -> String {
    let (code, _, errors) =
        spreadlab_in(folder, &["run", "-"], &format!("save({plot}, {name:?});"));
    assert_eq!(code, 0, "{errors}");
    errors
}

/// Its rows of red, green and blue.
fn pixels(plot: &str) -> Vec<Vec<[u8; 3]>> {
    let folder = Folder::new();
    save(&folder, plot, "plot.png");
    let bytes = std::fs::read(folder.root().join("plot.png")).unwrap();
    let mut reader = png::Decoder::new(std::io::Cursor::new(bytes)).read_info().unwrap();
    let mut data = vec![0; reader.output_buffer_size().unwrap()];
    let width = reader.next_frame(&mut data).unwrap().width as usize;
    data.as_chunks().0.chunks(width).map(Vec::from).collect()
}

#[test]
fn a_dashed_line_of_many_short_pieces_is_dashed_in_a_png() {
    // The third series in print is dashed.
    let rows = pixels(
        r#"{ let rows = []; for x in 0..3000 { rows.push([x, 1.0, 2.0, 5.0]); }
        plot(table(["x", "a", "b", "c"], rows), #{ style: "print", width: "3in", height: "2in", dpi: 200, y_range: [0, 6] }) }"#,
    );
    assert_eq!((rows[0].len(), rows.len()), (600, 400));
    let dashes = |row: &Vec<[u8; 3]>| {
        let runs = row.chunk_by(|a, b| (a[0] < 128) == (b[0] < 128));
        runs.filter(|run| run[0][0] < 128 && (5..15).contains(&run.len())).count()
    };
    assert!(rows[..150].iter().map(dashes).max().unwrap() > 30);
}

#[test]
fn a_heat_map_is_dark_where_the_curve_is_high_and_white_where_it_is_missing() {
    let rows = pixels(
        r#"plot(panel(["2020-01-01", "2020-02-01", "2020-03-01", "2020-04-01", "2020-05-01"],
            #{ "1y": [0, 0, (), 0.05, 0.05], "10y": [0.05, 0.05, (), 0.05, 0.05] }),
            #{ show: "heat_map", style: "print", width: "10in", height: "4in", dpi: 50 })"#,
    );
    let grey = |column: usize, row: usize| rows[row][column][0];
    assert!(grey(100, 15) < 50 && grey(100, 170) > 200 && grey(400, 170) < 30);
    assert_eq!(grey(245, 100), 255);
}

#[test]
fn a_pdf_embeds_its_font_and_keeps_its_text() {
    let folder = Folder::new();
    save(
        &folder,
        r#"plot(afns(), #{ title: "Größe σ", width: "5in", height: "3in" })"#,
        "plot.pdf",
    );
    let file = folder.root().join("plot.pdf");
    let bytes = std::fs::read(&file).unwrap();
    let text = String::from_utf8_lossy(&bytes);
    assert!(
        text.contains("/FontFile2")
            && text.contains("/MediaBox [0 0 360 216]")
            && bytes.len() < 30_000
    );
    // Poppler is a second opinion, where it is installed.
    if let Ok(read) = Command::new("pdftotext").arg(&file).arg("-").output() {
        let text = String::from_utf8_lossy(&read.stdout);
        assert!(
            read.stderr.is_empty() && text.contains("Größe σ") && text.contains("Curvature"),
            "{text}"
        );
    }
}

#[test]
fn text_without_a_font_or_without_room_gives_a_warning() {
    let folder = Folder::new();
    let warnings =
        |options: &str| save(&folder, &format!("plot(afns(), #{{ {options} }})"), "plot.svg");
    assert!(warnings(r#"title: "\U0010FFFD""#).contains("U+10FFFD"));
    assert!(warnings(r#"width: "2cm", height: "2cm""#).contains("too small for its text"));
    assert_eq!(warnings(r#"width: "8.5cm", height: "5cm""#), "");
}
