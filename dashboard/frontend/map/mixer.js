// @ts-check
// The one place where a browser mixes quantiles in time. The weights come from the library's
// TimeBasis, by way of figures/mixing.py, so nothing here knows the form of the trend.

/**
 * @typedef {{packed: Uint16Array, low: number, step: number, cells: number}} Layers
 * @typedef {object} MixingData
 * @property {Uint8Array} mask Of the raster's pixels, those that are cells of the map.
 * @property {Layers} coefficients
 * @property {number} firstYear
 * @property {Record<string, number[][]>} yearWeights By map, then by year.
 * @property {number[][]} tauWeights By hundredth of τ.
 * @typedef {{sign: number, view: string, year: number, tau: number}} Term
 */

/**
 * The weighted sum of the layers, at `count` cells from `first` on.
 * @param {Layers} layers
 * @param {number[]} weights
 */
export function mixLayers({ packed, low, step, cells }, weights, first = 0, count = cells) {
  const sums = new Float64Array(count).fill(low * weights.reduce((a, b) => a + b));
  weights.forEach((weight, layer) => {
    if (weight === 0) return;
    const [start, factor] = [layer * cells + first, weight * step];
    for (let i = 0; i < count; i++) sums[i] += factor * packed[start + i];
  });
  return sums;
}

/**
 * The weights of layers that run by time, and within each time by τ.
 * @param {number[]} inTime
 * @param {number[]} inTau
 */
export const outer = (inTime, inTau) => inTime.flatMap((a) => inTau.map((b) => a * b));

/**
 * @param {MixingData} data
 * @param {Term} term
 */
export function weightsOf({ firstYear, yearWeights, tauWeights }, { sign, view, year, tau }) {
  const inTime = yearWeights[view][year - firstYear].map((weight) => sign * weight);
  return outer(inTime, tauWeights[Math.round(100 * tau) - 1]);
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
    const total = each.reduce((a, b) => a.map((weight, layer) => weight + b[layer]));
    const sums = mixLayers(data.coefficients, total);
    image.fill(NaN);
    for (let cell = 0; cell < sums.length; cell++) image[pixels[cell]] = sums[cell];
  };
}
