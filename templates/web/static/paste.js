// A block copied from a spreadsheet, put into a grid so that nothing of it is lost.
import { workedOut } from "./arithmetic.js";
import { callJson, formOf, setup, words } from "./common.js";

/** A cell that holds a line break comes in quotes. */
export function rowsOf(text) {
  const separator = text.includes("\t") ? "\t" : ";";
  const cell = new RegExp(`(?:"((?:[^"]|"")*)"(?=[${separator}\\n])|([^${separator}\\n]*))([${separator}\\n])`, "gy");
  const rows = [[]];
  for (const [, quoted, plain, end] of `${text.replace(/\r\n?/g, "\n").replace(/\n+$/, "")}\n`.matchAll(cell)) {
    rows.at(-1).push((quoted?.replaceAll('""', '"') ?? plain).replace(/\s+/g, " ").trim());
    if (end === "\n") rows.push([]);
  }
  return rows.slice(0, -1);
}

/** As a spreadsheet copies a block. */
export function textOf(rows) {
  const quoted = (text) => (/["\t\n;]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text);
  return rows.map((row) => `${row.map(quoted).join("\t")}\n`).join("");
}

async function headerOf(grid, rows) {
  const isWord = (text) => /\p{L}/u.test(text) && !/^[-+−=]?[\d.,]/.test(text);
  if (!rows[0].some(isWord) || rows[0].some((text) => /^[-+−]?[\d.,]+$/.test(text))) return null;
  const form = formOf({ ...grid.editor.about(), table: grid.table.key, rows: JSON.stringify(rows.slice(0, 4)) });
  const header = await callJson("header", form).catch(() => null);
  return header?.lines ? header : null;
}

/** The column for each place of the block: by the header if it has one, else on from the focused cell. */
function targets(grid, rows, header, first, body) {
  const onward = grid.pasteOrder(first);
  const width = Math.max(...rows.map((row) => row.length));
  return Array.from({ length: width }, (_, place) => {
    if (header?.columns[place]) return header.columns[place];
    if (!header && onward[place]) return { key: onward[place] };
    if (!body.some((row) => row[place])) return null;
    const name = header && rows.slice(0, header.lines).map((row) => row[place] ?? "").join(" ").trim();
    return { key: grid.extraColumn(name), isExtra: true };
  });
}

/** A header's unit becomes the column's; but where other rows have numbers already, it goes with each pasted one. */
function suffixFor(grid, { key, unit }, lines) {
  const name = `${grid.table.key}.${key}`;
  const { units } = grid.editor.draft;
  if (!unit || unit === (units[name] || grid.table.columns.find((column) => column.key === key).unit)) return "";
  if (grid.rows.some((row, line) => row[key] && !lines.includes(line))) return ` ${unit}`;
  units[name] = unit;
  return "";
}

/**
 * What the first column of a block with no header may be: "runs", "readings", or null if it cannot be run numbers.
 * Small whole numbers that count upwards are taken for run numbers if the block is wider than the readings' columns.
 * They are taken for readings if it fits those exactly, or is only a pair of columns. Between the two, they are run
 * numbers if they begin as the grid's own do.
 */
function firstColumnOf(grid, rows, line, key) {
  const width = Math.max(...rows.map((row) => row.length));
  if (key === grid.ordinal || width < 2 || !rows.every((row) => /^\d{1,3}\.?$/.test(row[0]))) return null;
  const numbers = rows.map((row) => parseInt(row[0], 10));
  const countsUp = numbers.slice(1).every((number, down) => [1, 2].includes(number - numbers[down]));
  const beginsRight = [1, grid.numberOf(line)].includes(numbers[0]);
  const onward = grid.pasteOrder(key);
  const room = grid.table.columns.filter((column) => !column.answer && onward.includes(column.key)).length;
  if (rows.length === 1) return beginsRight && width > room ? "runs" : null;
  if (!countsUp) return null;
  if (width > room) return beginsRight || numbers.at(-1) - numbers[0] === rows.length - 1 ? "runs" : "readings";
  if (!beginsRight) return null;
  return width === room || width === 2 ? "readings" : "runs";
}

/** They become the runs' numbers. Where the table has none, or other runs have these, they get a column of their own. */
function putRunNumbers(grid, texts, line) {
  const numbers = texts.map((text) => parseInt(text, 10));
  if (numbers.every((number, down) => number === grid.numberOf(line + down))) return;
  const isOther = (row, at) => (at < line || at >= line + numbers.length) && Object.values(row).some(Boolean);
  const isTaken = grid.rows.some((row, at) => isOther(row, at) && numbers.includes(grid.numberOf(at)));
  const key = grid.ordinal && !isTaken ? grid.ordinal : grid.extraColumn(null);
  numbers.forEach((number, down) => (grid.row(line + down)[key] = String(number)));
}

function put(grid, rows, header, line, key) {
  const body = rows.slice(header?.lines ?? 0);
  const columns = targets(grid, rows, header, key, body);
  const lines = body.map((_, down) => line + down);
  columns.forEach((column, place) => {
    const suffix = column ? suffixFor(grid, column, lines) : "";
    body.forEach((row, down) => {
      if (!column || place >= row.length) return;
      const text = column.isExtra ? row[place] : workedOut(row[place]);
      grid.row(line + down)[column.key] = /\d$/.test(text) ? text + suffix : text;
    });
  });
  grid.editor.tell([header && words.headerUsed, columns.some((column) => column?.isExtra) && words.extrasAdded].filter(Boolean).join(" "));
}

/** Says which way the first column was taken, and offers the other. */
function putEitherWay(grid, rows, line, key, hasRunNumbers) {
  const before = JSON.stringify([grid.rows, grid.extras]);
  const { columns } = grid;
  if (hasRunNumbers) putRunNumbers(grid, rows.map((row) => row[0]), line);
  put(grid, hasRunNumbers ? rows.map((row) => row.slice(1)) : rows, null, line, key);
  const action = () =>
    grid.editor.change(grid.name(line, key), () => {
      const { draft } = grid.editor;
      [draft.tables[grid.table.key], draft.extras[grid.table.key]] = JSON.parse(before);
      grid.columns = columns;
      putEitherWay(grid, rows, line, key, !hasRunNumbers);
    });
  const [text, label] = hasRunNumbers ? [words.takenAsRuns, words.takeAsReadings] : [words.takenAsReadings, words.takeAsRuns];
  const first = rows.slice(0, 3).map((row) => row[0]).join(", ") + (rows.length > 3 ? "…" : "");
  grid.offer = { text: text.replace("#", first), label, action, rows: JSON.stringify(grid.rows) };
}

export async function paste(grid, rows, line, key) {
  const { editor } = grid;
  if (line + rows.length > setup.mostRows) return editor.tell(words.tooManyRows);
  const header = await headerOf(grid, rows);
  const first = header ? null : firstColumnOf(grid, rows, line, key);
  editor.change(grid.name(line, key), () => (first ? putEitherWay(grid, rows, line, key, first === "runs") : put(grid, rows, header, line, key)));
}
