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

/** A table's rows as runs: each with its number, its readings as one text that can be compared, and its own cells. */
function runsOf(table, draft) {
  const ordinal = table.columns.find((column) => column.type === "ordinal")?.key;
  const columns = readingColumns(table, draft).filter(({ key }) => key !== ordinal);
  const unitOf = (column) => draft.units[`${table.key}.${column.key}`] || column.unit;
  let number = 0;
  return (draft.tables[table.key] ?? []).map((row) => {
    number = parseInt(row[ordinal], 10) || number + 1;
    const filled = columns.filter(({ key }) => row[key]);
    const ownCells = Object.entries(row).filter(([key, text]) => text && key !== ordinal && !filled.some((column) => column.key === key));
    const isMeasured = filled.some((column) => !column.preset.length);
    const readings = isMeasured ? JSON.stringify(filled.map((column) => [column.key, row[column.key].trim(), unitOf(column)])) : "";
    return { row, number, readings, own: Object.fromEntries(ownCells) };
  });
}

/**
 * The draft's runs and the given ones, where a given run's `earlier` is the draft's run that it stands for. That is
 * the one with its number and its readings; else with its readings, as deleting a row may renumber the rest; else with its number.
 */
function pairedRuns(table, draft, readings) {
  const [mine, given] = [runsOf(table, draft), runsOf(table, readings)];
  const unpaired = new Set(mine);
  for (const markOf of [(run) => `${run.number} ${run.readings}`, (run) => run.readings, (run) => run.number]) {
    const byMark = new Map([...unpaired].reverse().map((run) => [markOf(run), run]));
    for (const run of given.filter((run) => !run.earlier && markOf(run))) {
      const found = byMark.get(markOf(run));
      if (unpaired.delete(found)) run.earlier = found;
    }
  }
  return { given, gone: [...unpaired] };
}

/** Replaces the draft's rows of readings, and those once-measured values that `readings` has. Own cells follow their runs. */
export function takeReadings(kind, draft, readings) {
  function takeUnit(name) {
    if (readings.units[name]) draft.units[name] = readings.units[name];
    else delete draft.units[name];
  }
  for (const table of kind.tables.filter(isShared)) {
    const { given } = pairedRuns(table, draft, readings);
    const before = readingColumns(table, draft).filter(({ key }) => draft.tables[table.key]?.some((row) => row[key]));
    const replaced = table.columns.filter((column) => before.includes(column) || given.some(({ row }) => row[column.key]));
    for (const { key } of replaced) takeUnit(`${table.key}.${key}`);
    const isKept = ([key]) => !replaced.some((column) => column.key === key);
    draft.tables[table.key] = given.map(({ row, earlier }) => ({ ...Object.fromEntries(Object.entries(earlier?.own ?? {}).filter(isKept)), ...row }));
  }
  Object.assign(draft.fields, readings.fields);
  Object.keys(readings.fields).forEach(takeUnit);
}

/** What taking `readings` would do to the rows of each table, as lists of run numbers. */
export function changedRuns(kind, draft, readings) {
  return kind.tables.filter(isShared).map((table) => {
    const { given, gone } = pairedRuns(table, draft, readings);
    const numbers = (runs) => runs.map((run) => run.number);
    const differing = given.filter((run) => run.earlier && run.earlier.readings !== run.readings);
    const renumbered = given.filter((run) => run.earlier && run.earlier.number !== run.number);
    const runs = {
      resultsLost: numbers(gone.filter((run) => hasText(run.own))),
      resultsOutdated: numbers(differing.filter((run) => hasText(run.earlier.own))),
      rowsGone: numbers(gone.filter((run) => run.readings)),
      rowsDiffer: numbers(differing.filter((run) => run.earlier.readings)),
      rowsRenumbered: renumbered.map((run) => `${run.earlier.number} → ${run.number}`),
      rowsAdded: rowCount(kind, draft) ? numbers(given.filter((run) => run.readings && !run.earlier?.readings)) : [],
    };
    return { table, runs };
  });
}

/** Whether there are own results in the rows of readings, and whether there are any elsewhere. */
export function placesOfResults(kind, draft) {
  const hasOwnCells = (table) => runsOf(table, draft).some((run) => hasText(run.own));
  const hasOwnValues = fieldsOf(kind).some((field) => field.onlyAnswer && draft.fields[field.key]);
  return {
    inRuns: kind.tables.filter(isShared).some(hasOwnCells),
    elsewhere: hasOwnValues || kind.tables.filter((table) => !isShared(table)).some(hasOwnCells),
  };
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
