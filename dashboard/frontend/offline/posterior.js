// @ts-check
// The numbers of the offline page, read from the tables that export/offline.py packs.
import { mixLayers, outer, pixelsOf, weightsOf } from "../map/mixer.js";

/**
 * @typedef {import("../map/mixer.js").Factors} Factors
 * @typedef {{factors: Factors, yearWeights: number[][]}} MeshField Smooth, so at every second cell.
 * @typedef {object} Tables
 * @property {number} width
 * @property {Record<string, MeshField>} deviations Standard ones, by map.
 * @property {MeshField} widening The predictive quantile less the mean one.
 * @property {number[][]} tauShares Of a mesh field's levels, by hundredth of τ.
 * @property {{tau: number, weights: number[], shares: number[]}[]} levels From tail to tail.
 * @property {string} curveView The map whose values are the quantile curve.
 * @property {number} halfBand In standard deviations.
 */

/** @param {import("../map/mixer.js").MixingData & Tables} data */
export function posteriorOf(data) {
  const { width, coefficients, firstYear } = data;
  const pixels = pixelsOf(data.mask);

  /**
   * The four nodes of the mesh around a cell, some of which may be the same.
   * @param {number} cell
   */
  function nodesOf(cell) {
    const [row, column] = [Math.floor(pixels[cell] / width), pixels[cell] % width];
    return [0, 1].flatMap((up) =>
      [0, 1].map((across) => ((row + up) >> 1) * ((width >> 1) + 1) + ((column + across) >> 1)),
    );
  }
  const nodes = pixels.map((_, cell) => nodesOf(cell));

  /**
   * @param {string} view
   * @param {number} cell
   * @param {number} year
   * @param {number} tau
   */
  const mean = (view, cell, year, tau) =>
    mixLayers(coefficients, weightsOf(data, { sign: 1, view, year, tau }), cell, 1)[0];

  /**
   * The posterior mean, and its 90% bounds by a normal approximation.
   * @type {(view: string, cell: number, year: number, tau: number) => number[]}
   */
  function band(view, cell, year, tau) {
    const { factors, yearWeights } = data.deviations[view];
    const weights = outer(yearWeights[year - firstYear], data.tauShares[Math.round(100 * tau) - 1]);
    const deviation = nodes[cell].reduce((sum, node) => sum + mixLayers(factors, weights, node, 1)[0] / 4, 0);
    const middle = mean(view, cell, year, tau);
    return [middle, middle - data.halfBand * deviation, middle + data.halfBand * deviation];
  }

  /**
   * For each cell, the τ at which the predictive curve reaches the threshold.
   * @param {number} year
   * @param {number} threshold
   */
  function crossings(year, threshold) {
    const [taus, below] = [new Float64Array(pixels.length), new Float64Array(pixels.length)];
    const [inTime, { widening, levels }] = [data.yearWeights[data.curveView][year - firstYear], data];
    levels.forEach(({ tau, weights, shares }, level) => {
      const curve = mixLayers(coefficients, outer(inTime, weights));
      const wider = mixLayers(widening.factors, outer(widening.yearWeights[year - firstYear], shares));
      const previous = levels[level - 1]?.tau;
      nodes.forEach(([a, b, c, d], cell) => {
        const here = curve[cell] + (wider[a] + wider[b] + wider[c] + wider[d]) / 4;
        if (here <= threshold) taus[cell] = tau;
        else if (level && below[cell] <= threshold) {
          taus[cell] = previous + ((tau - previous) * (threshold - below[cell])) / (here - below[cell]);
        }
        below[cell] = here;
      });
    });
    return taus;
  }

  return { pixels, mean, band, crossings };
}
