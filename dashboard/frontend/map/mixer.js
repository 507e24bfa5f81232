// @ts-check
// The one place where a browser mixes quantiles in time. The weights come from the library's
// TimeBasis, by way of figures/mixing.py, so nothing here knows the form of the trend.

/**
 * @typedef {{packed: Uint8Array | Uint16Array, low: number, step: number, loadings: number[]}} Layer
 * @typedef {{layers: Layer[], cells: number}} Factors Many maps, as data/factors.py packs them.
 * @typedef {object} MixingData
 * @property {Uint8Array} mask Of the raster's pixels, those that are cells of the map.
 * @property {Factors} coefficients
 * @property {number} firstYear
 * @property {Record<string, number[][]>} yearWeights By map, then by year.
 * @property {number[][]} levelWeights Of the trend itself, by year.
 * @property {string[]} windowed The maps of the mean change a year from `since` to `year`.
 * @property {number[][]} tauWeights By hundredth of τ.
 * @typedef {{sign: number, view: string, year: number, since?: number | null, tau: number}} Term
 */

/**
 * The weighted sum of the maps, at `count` cells from `first` on.
 * @param {Factors} factors
 * @param {number[]} weights
 */
export function mixLayers({ layers, cells }, weights, first = 0, count = cells) {
  const sums = new Float64Array(count);
  for (const { packed, low, step, loadings } of layers) {
    const share = weights.reduce((sum, weight, map) => sum + weight * loadings[map], 0);
    const [base, factor] = [share * low, share * step];
    for (let i = 0; i < count; i++) sums[i] += base + factor * packed[first + i];
  }
  return sums;
}

/**
 * The weights of maps that run by time, and within each time by τ.
 * @param {number[]} inTime
 * @param {number[]} inTau
 */
export const outer = (inTime, inTau) => inTime.flatMap((a) => inTau.map((b) => a * b));

/**
 * @param {MixingData} data
 * @param {Term} term
 */
export function weightsOf(data, { sign, view, year, since, tau }) {
  const { firstYear, levelWeights } = data;
  let inTime = data.yearWeights[view][year - firstYear];
  if (since && since < year && data.windowed.includes(view)) {
    const start = levelWeights[since - firstYear];
    inTime = levelWeights[year - firstYear].map((end, anchor) => (end - start[anchor]) / (year - since));
  }
  return outer(inTime, data.tauWeights[Math.round(100 * tau) - 1]).map((weight) => sign * weight);
}

/** @param {Uint8Array} mask */
export const pixelsOf = (mask) => [...mask.keys()].filter((pixel) => mask[pixel]);

/**
 * A function that paints the sum of some maps into an image.
 * @param {MixingData} data
 * @returns {(terms: Term[], image: Float32Array) => void}
 */
export function mixerOf(data) {
  const pixels = pixelsOf(data.mask);
  return (terms, image) => {
    const each = terms.map((term) => weightsOf(data, term));
    const total = each.reduce((a, b) => a.map((weight, map) => weight + b[map]));
    const sums = mixLayers(data.coefficients, total);
    image.fill(NaN);
    for (let cell = 0; cell < sums.length; cell++) image[pixels[cell]] = sums[cell];
  };
}
