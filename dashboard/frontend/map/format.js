// @ts-check

/**
 * One value of a map in words, as the library's NumberFormat writes it.
 * @param {number} value
 * @param {{digits: number, signed: boolean, is_probability: boolean, unit: string}} style
 */
export function worded(value, { digits, signed, is_probability, unit }) {
  if (is_probability) {
    return value < 0.005 ? "τ < 0.01" : value >= 0.995 ? "τ > 0.99" : `τ = ${value.toFixed(digits)}`;
  }
  const sign = value < 0 ? "−" : signed ? "+" : "";
  return `${sign}${Math.abs(value).toFixed(digits)} ${unit}`.trim();
}
