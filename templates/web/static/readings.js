// Which part of a draft is the group's readings, and which is one student's own.
import { emptyDraft } from "./editor.js";

export const fieldsOf = (kind) => kind.sections.flatMap((section) => section.fields);
const isShared = (part) => part.steps.includes("readings");
const hasText = (values) => Object.values(values).some(Boolean);

/** A column such as the flow is a reading on one rig, and an own result where the heads that give it are there. */
function readingColumns(table, draft) {
  const isFilled = (key) => (draft.tables[table.key] ?? []).some((row) => row[key]) || draft.fields[key];
  return table.columns.filter((column) => !column.onlyAnswer && !column.answerIf.some((keys) => keys.every(isFilled)));
}

function picked(values, fields) {
  return Object.fromEntries(fields.filter(({ key }) => values[key]).map(({ key }) => [key, String(values[key])]));
}

/** A draft with nothing but the readings. Columns of the student's own are scratch work, and stay behind. */
export function readingsOf(kind, draft) {
  const fields = picked(draft.fields, fieldsOf(kind).filter(isShared));
  const [tables, names] = [{}, Object.keys(fields)];
  for (const table of kind.tables.filter(isShared)) {
    const columns = readingColumns(table, draft);
    const rows = (draft.tables[table.key] ?? []).map((row) => picked(row, columns));
    tables[table.key] = rows.slice(0, rows.findLastIndex(hasText) + 1);
    names.push(...columns.map((column) => `${table.key}.${column.key}`));
  }
  return { fields, tables, units: picked(draft.units, names.map((key) => ({ key }))) };
}

/** The rows that hold more than their number and what a blank form comes with. */
export function rowCount(kind, draft) {
  const [table] = kind.tables;
  const columns = readingColumns(table, draft).filter((column) => column.type !== "ordinal" && !column.preset.length);
  return (draft?.tables[table.key] ?? []).filter((row) => hasText(picked(row, columns))).length;
}

/** Whether it is someone's sheet, and not readings alone. */
export function isSomeones(kind, draft) {
  const hasOwnCells = (table) => {
    const shared = isShared(table) ? readingColumns(table, draft) : [];
    const own = table.columns.filter((column) => !shared.includes(column) && !column.preset.length);
    return (draft.tables[table.key] ?? []).some((row) => hasText(picked(row, own)));
  };
  const ownFields = fieldsOf(kind).filter((field) => !isShared(field) && draft.fields[field.key] !== field.prefilled);
  return Boolean(draft.bookmarks?.length) || hasText(picked(draft.fields, ownFields)) || kind.tables.some(hasOwnCells);
}

export const ownerOf = (draft) => [draft?.fields.name, draft?.fields.student_id].filter(Boolean).join(", ");

export function haveSameOwner(first, second) {
  const key = first.fields.student_id && second.fields.student_id ? "student_id" : "name";
  const [one, other] = [first, second].map((draft) => (draft.fields[key] ?? "").trim().toLowerCase());
  return one !== "" && one === other;
}

/** Replaces the draft's rows of readings, and those once-measured values that `readings` has. */
export function takeReadings(kind, draft, readings) {
  function takeUnit(name) {
    if (readings.units[name]) draft.units[name] = readings.units[name];
    else delete draft.units[name];
  }
  for (const table of kind.tables.filter(isShared)) {
    const [rows, given] = [(draft.tables[table.key] ??= []), readings.tables[table.key] ?? []];
    const before = readingColumns(table, draft).filter((column) => rows.some((row) => row[column.key]));
    const replaced = table.columns.filter((column) => before.includes(column) || given.some((row) => row[column.key]));
    for (const { key } of replaced) {
      for (const row of rows) delete row[key];
      takeUnit(`${table.key}.${key}`);
    }
    given.forEach((row, line) => (rows[line] = { ...rows[line], ...row }));
  }
  Object.assign(draft.fields, readings.fields);
  Object.keys(readings.fields).forEach(takeUnit);
}

export function draftWith(kind, readings) {
  const draft = emptyDraft(kind);
  takeReadings(kind, draft, readings);
  return draft;
}

/** The once-measured values that taking `readings` would change, each as [field, before, after]. */
export function changedValues(kind, draft, readings) {
  const shown = (from, field) => `${from.fields[field.key]} ${from.units[field.key] || field.unit}`.trim();
  const inBoth = fieldsOf(kind).filter(({ key }) => draft.fields[key] && readings.fields[key]);
  return inBoth.map((field) => [field, shown(draft, field), shown(readings, field)]).filter(([, before, after]) => before !== after);
}
