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

export async function paste(grid, rows, line, key) {
  const { editor } = grid;
  if (line + rows.length > setup.mostRows) return editor.tell(words.tooManyRows);
  const header = await headerOf(grid, rows);
  const body = rows.slice(header?.lines ?? 0);
  editor.change(grid.name(line, key), () => {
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
    editor.tell([header && words.headerUsed, columns.some((column) => column?.isExtra) && words.extrasAdded].filter(Boolean).join(" "));
  });
}
