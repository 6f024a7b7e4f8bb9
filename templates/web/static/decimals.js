// A draft holds numbers as they were typed, with the decimal mark of the page's language.
export const markOf = (language) => (1.5).toLocaleString(language)[1];

const NUMBER = /\d*(?:[.,]\d+)+/g;
const MAY_BE_THOUSANDS = /^[1-9]\d{0,2}[.,]\d{3}$/;
const swapped = (number) => number.replace(/[.,]/g, (mark) => (mark === "." ? "," : "."));

/**
 * Rewrites a draft that was typed in the language `from`, so that it means the same in the language `to`.
 * What was unclear stays so: a Hungarian 150.000 becomes an English 150,000.
 */
export function convertDecimals(kind, draft, from, to) {
  if (markOf(from) === markOf(to)) return;
  function converted(field, text) {
    const isNumeric = field ? field.answer || ["number", "whole", "list", "clock"].includes(field.type) : /^-?[\d.,]+$/.test(text);
    if (!isNumeric || field?.choices.length) return text;
    // 10.30 may be a time of day.
    const needsSwap = (number) => MAY_BE_THOUSANDS.test(number) || (number.includes(markOf(from)) && field?.type !== "clock");
    return text.replace(NUMBER, (number) => (needsSwap(number) ? swapped(number) : number));
  }
  function convert(values, fields) {
    for (const [key, text] of Object.entries(values)) {
      if (typeof text === "string") values[key] = converted(fields.find((field) => field.key === key), text);
    }
  }
  convert(draft.fields, kind.sections.flatMap((section) => section.fields));
  for (const table of kind.tables) {
    for (const row of draft.tables[table.key] ?? []) convert(row, table.columns);
  }
}

/** Earlier releases did not keep a draft's language, so only the numbers that the page itself wrote are known. */
export function convertPrefilled(kind, draft) {
  for (const field of kind.sections.flatMap((section) => section.fields)) {
    if (field.prefilled && draft.fields[field.key] === swapped(field.prefilled)) draft.fields[field.key] = field.prefilled;
  }
}
