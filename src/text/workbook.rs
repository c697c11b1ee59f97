//! The sheets of an .xlsx workbook, as text with a tab between cells.

use super::packed::{UnpackingLimit, damaged};
use crate::error::{Error, Result};
use calamine::{DataRef, Reader, SheetType, Xlsx};
use std::io::Cursor;
use zip::ZipArchive;

pub const ZIP_MARK: &[u8] = b"PK\x03\x04";

/// A spreadsheet keeps 15 digits of a number.
const EXACT_BELOW: f64 = 1e15;

/// The last row and the last column of a sheet.
const CORNER: (u32, u32) = (1 << 20, 1 << 14);

pub struct Sheet {
    pub name: String,
    /// A line for each row, from the first.
    pub text: String,
}

type Workbook<'a> = Xlsx<Cursor<&'a [u8]>>;

/// The sheets that are not empty.
pub fn sheets(packed: &[u8]) -> Result<Vec<Sheet>> {
    check_archive(packed)?;
    let mut workbook = Xlsx::new(Cursor::new(packed)).map_err(damaged)?;
    // Many cells may share one long string, so the text has an allowance of its own.
    let mut allowance = UnpackingLimit::for_file(packed);
    let mut sheets = Vec::new();
    for sheet in workbook.sheets_metadata().to_vec() {
        if sheet.typ != SheetType::WorkSheet {
            continue;
        }
        let text = sheet_text(&mut workbook, &sheet.name, &mut allowance)?;
        if !text.is_empty() {
            sheets.push(Sheet { name: sheet.name, text });
        }
    }
    Ok(sheets)
}

fn check_archive(packed: &[u8]) -> Result<()> {
    let mut archive = ZipArchive::new(Cursor::new(packed)).map_err(damaged)?;
    let mut allowance = UnpackingLimit::for_file(packed);
    for i in 0..archive.len() {
        allowance.measure(archive.by_index(i).map_err(damaged)?)?;
    }
    if archive.by_name("xl/workbook.xml").is_err() {
        return Err(Error::input("this archive is no .xlsx workbook: unpack it, or save it as .xlsx or CSV"));
    }
    Ok(())
}

/// Cells are taken one by one, since a range would take memory for the empty ones between them.
fn sheet_text(workbook: &mut Workbook<'_>, name: &str, allowance: &mut UnpackingLimit) -> Result<String> {
    let mut cells = workbook.worksheet_cells_reader(name).map_err(damaged)?;
    let mut grid = SheetText::default();
    while let Some(cell) = cells.next_cell().map_err(damaged)? {
        let Some(value) = spelling(cell.get_value()) else { continue };
        let length = grid.text.len();
        grid.move_to(cell.get_position())?;
        grid.text.push_str(&value);
        allowance.spend((grid.text.len() - length) as u64)?;
    }
    grid.fill_row();
    Ok(grid.text)
}

/// The text so far, and the cell at which it ends.
#[derive(Default)]
struct SheetText {
    text: String,
    row: u32,
    column: u32,
    last_column: u32,
}

impl SheetText {
    fn move_to(&mut self, (row, column): (u32, u32)) -> Result<()> {
        let is_onward = self.text.is_empty() || (row, column) > (self.row, self.column);
        if !is_onward || row >= CORNER.0 || column >= CORNER.1 {
            return Err(damaged("its cells are out of order, or outside the sheet"));
        }
        if row > self.row {
            self.fill_row();
            self.text.extend((self.row..row).map(|_| '\n'));
            self.row = row;
            self.column = 0;
        }
        self.text.extend((self.column..column).map(|_| '\t'));
        self.column = column;
        self.last_column = self.last_column.max(column);
        Ok(())
    }

    /// Gives the row as many cells as any row above it.
    fn fill_row(&mut self) {
        self.text.extend((self.column..self.last_column).map(|_| '\t'));
    }
}

/// A cell as CSV has it. A number that may have been rounded is written so that no reader takes it for exact.
fn spelling(value: &DataRef<'_>) -> Option<String> {
    let quoted = |text: &str| (!text.trim().is_empty()).then(|| format!("\"{}\"", text.trim().replace('"', "\"\"")));
    match value {
        DataRef::Empty => None,
        DataRef::Int(n) => Some(n.to_string()),
        DataRef::Float(x) if x.abs() < EXACT_BELOW => Some(x.to_string()),
        DataRef::Float(x) => Some(format!("{x:E}")),
        DataRef::String(text) | DataRef::DateTimeIso(text) | DataRef::DurationIso(text) => quoted(text),
        DataRef::SharedString(text) => quoted(text),
        DataRef::Bool(answer) => Some(answer.to_string()),
        DataRef::DateTime(date) => {
            let (year, month, day, ..) = date.to_ymd_hms_milli();
            Some(format!("{year}-{month:02}-{day:02}T00:00"))
        }
        DataRef::Error(error) => Some(error.to_string()),
    }
}
