// Readings on their way: as a code for a link, or as a CSV file. Both are made and opened with no server.
// A parcel is { kind, lang, readings }. docs/page.md describes the two formats.
import { setup, words } from "./common.js";
import { markOf } from "./decimals.js";
import { fieldsOf } from "./readings.js";

const FORMAT = 1;
const MOST_BYTES = 5_000_000; // unpacked
const LAST_LINE = /labreport-readings:([0-9a-z]+):([\w.-]+)\s*$/;

async function through(stream, bytes) {
  const reader = new Blob([bytes]).stream().pipeThrough(stream).getReader();
  const chunks = [];
  for (let size = 0; size <= MOST_BYTES; size += chunks.at(-1).length) {
    const { done, value } = await reader.read();
    if (done) return new Uint8Array(await new Blob(chunks).arrayBuffer());
    chunks.push(value);
  }
  throw new Error(words.tooLarge);
}

/** A table as its keys and then its rows, which packs smaller. */
function asLines(rows) {
  const keys = [...new Set(rows.flatMap(Object.keys))];
  return [keys, ...rows.map((row) => keys.map((key) => row[key] ?? ""))];
}

const asRows = ([keys, ...lines]) => lines.map((line) => Object.fromEntries(keys.map((key, place) => [key, String(line[place] ?? "")])));
const mapValues = (values, change) => Object.fromEntries(Object.entries(values).map(([key, value]) => [key, change(value)]));

export async function codeOf({ kind, lang, readings }) {
  const json = JSON.stringify({ kind, lang, ...readings, tables: mapValues(readings.tables, asLines) });
  const bytes = await through(new CompressionStream("deflate"), json);
  const base64 = btoa(Array.from(bytes, (byte) => String.fromCharCode(byte)).join(""));
  return `${FORMAT}.${base64.replaceAll("+", "-").replaceAll("/", "_").replaceAll("=", "")}`;
}

/** The packing has a checksum, so a code that was cut or mistyped is refused, and never gives other numbers. */
export async function parcelOf(code) {
  const [format, base64] = code.split(".");
  if (Number(format) > FORMAT) throw new Error(words.newerLink);
  try {
    const bytes = Uint8Array.from(atob(base64.replaceAll("-", "+").replaceAll("_", "/")), (letter) => letter.charCodeAt(0));
    const { kind, lang, fields, tables, units } = JSON.parse(new TextDecoder().decode(await through(new DecompressionStream("deflate"), bytes)));
    if (Object.values(tables).some((lines) => lines.length > setup.mostRows + 1) || !markOf(lang)) throw new RangeError();
    return { kind: String(kind), lang, readings: { fields: mapValues(fields, String), tables: mapValues(tables, asRows), units: mapValues(units, String) } };
  } catch {
    throw new Error(words.badLink);
  }
}

/** FNV-1a. Line ends do not count, as a mail program may change them. */
function checksum(text) {
  let hash = 0x811c9dc5;
  for (const letter of text.replaceAll("\r", "")) hash = Math.imul(hash ^ letter.codePointAt(0), 0x01000193);
  return (hash >>> 0).toString(36);
}

function csvCell(text, separator) {
  const isFormula = /^\s*[-=+@]/.test(text) && !/^[-+]?[\d.,]+(e[-+]?\d+)?( ?± ?[\d.,]+)?$/i.test(text);
  const safe = isFormula ? `'${text}` : text;
  return safe.includes(separator) || /["\r\n]/.test(safe) ? `"${safe.replaceAll('"', '""')}"` : safe;
}

/** Laid out like our workbook, for people and for the reader. Its last line holds the code, for a page with no server. */
export async function fileOf(kind, parcel) {
  const { fields, tables, units } = parcel.readings;
  const withUnit = (text, unit) => (unit ? `${text} [${unit}]`.trim() : text);
  const lines = [[kind.title], [kind.notice], []];
  for (const field of fieldsOf(kind).filter(({ key }) => fields[key])) {
    const symbol = withUnit(field.short === field.label ? "" : field.short, units[field.key] || field.unit);
    const values = field.type === "list" ? fields[field.key].split(";").map((value) => value.trim()) : [fields[field.key]];
    lines.push(symbol ? [field.label, symbol, ...values] : [`${field.label}:`, ...values]);
  }
  for (const table of kind.tables.filter(({ key }) => tables[key]?.length)) {
    const rows = tables[table.key];
    const columns = table.columns.filter((column) => column.type === "ordinal" || rows.some((row) => row[column.key]));
    lines.push([], [table.title], columns.map((column) => withUnit(column.short, units[`${table.key}.${column.key}`] || column.unit)));
    let number = 0;
    const nextNumber = (typed) => (number = parseInt(typed, 10) || number + 1);
    for (const row of rows) lines.push(columns.map(({ key, type }) => (type === "ordinal" ? String(nextNumber(row[key])) : (row[key] ?? ""))));
  }
  const separator = markOf(parcel.lang) === "," ? ";" : ",";
  const text = [...lines, [], []].map((cells) => cells.map((cell) => csvCell(cell, separator)).join(separator)).join("\r\n");
  return new Blob([`\ufeff${text}labreport-readings:${checksum(text)}:${await codeOf(parcel)}\r\n`], { type: "text/csv" });
}

/** Null for any other file, and for one of ours that has been edited since: its cells count then, not its code. */
export async function parcelInFile(file) {
  const text = /\.(csv|txt)$/i.test(file.name) ? await file.text() : "";
  const found = LAST_LINE.exec(text);
  return found && checksum(text.slice(0, found.index)) === found[1] ? parcelOf(found[2]) : null;
}
