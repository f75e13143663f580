// Numbers for people, and a little arithmetic.

/** @type {(value: number, low: number, high: number) => number} */
export const clamp = (value, low, high) => Math.min(high, Math.max(low, value));

/**
 * Three significant digits, and all before the point.
 * @param {number} value
 */
export function readable(value) {
  const size = Math.abs(value);
  if (size !== 0 && (size < 1e-4 || size >= 1e12)) return value.toExponential(2);
  return value.toLocaleString("en", size >= 100 ? { maximumFractionDigits: 0 } : { maximumSignificantDigits: 3 });
}

/**
 * With the digits that a value has which is known to a step.
 * @param {number} value
 * @param {number} step
 */
export function toStep(value, step) {
  const text = value.toFixed(clamp(Math.ceil(-Math.log10(step) - 1e-6), 0, 20));
  return Number(text) === 0 ? "0" : text;
}

/** @param {number} seconds */
export function readableTime(seconds) {
  /** @type {[string, number, number][]} */
  const units = [["years", 31557600, 2], ["d", 86400, 2], ["h", 3600, 2], ["min", 60, 3]];
  const [name, length] = units.find(([, size, least]) => seconds >= least * size) ?? ["s", 1];
  return `${readable(seconds / length)} ${name}`;
}

/**
 * The greatest of 1, 2, 5, 10 and so on that is not above `rough`.
 * @param {number} rough
 */
export function roundStep(rough) {
  const power = 10 ** Math.floor(Math.log10(rough));
  return power * ([5, 2].find((factor) => factor * power <= rough) ?? 1);
}

/**
 * The least and the greatest, without the NaNs.
 * @param {Float32Array} values
 */
export function extent(values) {
  let low = Infinity;
  let high = -Infinity;
  for (let k = 0; k < values.length; ++k) {
    if (values[k] < low) low = values[k];
    if (values[k] > high) high = values[k];
  }
  return [low, high];
}

/**
 * Between a grid's centres, at a column and a row that need not be whole. It goes on level beyond them.
 * @param {Float32Array} values
 * @param {number} columns
 * @param {number} column
 * @param {number} row
 */
export function bilinear(values, columns, column, row) {
  const rows = values.length / columns;
  const x = clamp(column, 0, columns - 1);
  const y = clamp(row, 0, rows - 1);
  const k = Math.floor(y) * columns + Math.floor(x);
  const east = x - Math.floor(x);
  const north = y - Math.floor(y);
  const next = east > 0 ? 1 : 0;
  const above = north > 0 ? k + columns : k;
  const south = values[k] + east * (values[k + next] - values[k]);
  return south + north * (values[above] + east * (values[above + next] - values[above]) - south);
}
