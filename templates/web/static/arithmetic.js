// =700+3 in a cell, worked out as a spreadsheet would. The text is parsed, never run.
import { lang } from "./common.js";
import { markOf } from "./decimals.js";

const MARK = markOf(lang);
const OPERATIONS = { "+": (a, b) => a + b, "-": (a, b) => a - b, "*": (a, b) => a * b, "/": (a, b) => a / b };

/** With the other language's mark, 150.000 may be grouped thousands: that is not for us to guess. */
function numberOf(token = "") {
  const isUnclear = /^[1-9]\d{0,2}[.,]\d{3}$/.test(token) && !token.includes(MARK);
  return /\d/.test(token) && !isUnclear ? Number(token.replace(",", ".")) : NaN;
}

/** The result as text; or the text as it is, if that is no arithmetic. */
export function workedOut(text) {
  if (!text.trim().startsWith("=") || text.length > 200) return text;
  const tokens = text.trim().slice(1).replaceAll("−", "-").match(/[\d.,]+(?:e[-+]?\d+)?|\S/gi) ?? [];
  const take = (...signs) => (signs.includes(tokens[0]) ? tokens.shift() : null);
  const chain = (operand, ...signs) => () => {
    let value = operand();
    for (let sign; (sign = take(...signs)); ) value = OPERATIONS[sign](value, operand());
    return value;
  };
  function factor() {
    const sign = take("+", "-");
    if (sign) return OPERATIONS[sign](0, factor());
    const base = take("(") ? sum() * (take(")") ? 1 : NaN) : numberOf(tokens.shift());
    return take("^") ? base ** factor() : base;
  }
  const sum = chain(chain(factor, "*", "/"), "+", "-");
  const value = sum();
  return Number.isFinite(value) && !tokens.length ? String(Number(value.toPrecision(12))).replace(".", MARK) : text;
}
