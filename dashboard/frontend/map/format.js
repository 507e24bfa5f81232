// @ts-check

/**
 * One value of a map in words, as the library's NumberFormat writes it.
 * @param {number} value
 * @param {{digits: number, signed: boolean, is_probability: boolean, unit: string}} style
 */
export function worded(value, { digits, signed, is_probability, unit }) {
  if (is_probability && !signed) {
    if (value < 0.005 || value >= 0.995) return value < 0.5 ? "<1%" : ">99%";
    return `${Math.round(100 * value)}% (τ = ${value.toFixed(digits)})`;
  }
  const size = is_probability ? `${Math.round(100 * Math.abs(value))}%` : Math.abs(value).toFixed(digits);
  const sign = !parseFloat(size) ? "" : value < 0 ? "−" : signed ? "+" : "";
  return `${sign}${size} ${unit}`.trim();
}
