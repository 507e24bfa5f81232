// @ts-check

/**
 * Where a raster crosses a level, by marching squares: short lines, with NaN between them.
 * @param {ArrayLike<number>} image Row by row, with NaN where there is no map.
 * @param {number} width
 * @param {number} level
 * @returns {number[][]} Their columns and their rows, counted between the centres of cells.
 */
export function contourOf(image, width, level) {
  /** @type {number[][]} */
  const [columns, rows] = [[], []];
  for (let at = 0; at < image.length - width; at++) {
    const a = image[at], b = image[at + 1], c = image[at + width + 1], d = image[at + width];
    const over = +(a > level) + +(b > level) + +(c > level) + +(d > level);
    if (over % 4 === 0 || Number.isNaN(a + b + c + d) || (at + 1) % width === 0) continue;
    // Each side of the square, anticlockwise: its two values, its start and its direction.
    const sides = [[a, b, 0, 0, 1, 0], [b, c, 1, 0, 0, 1], [c, d, 1, 1, -1, 0], [d, a, 0, 1, 0, -1]];
    sides
      .filter(([from, to]) => from > level !== to > level)
      .forEach(([from, to, x, y, across, up], crossing) => {
        const share = (level - from) / (to - from);
        columns.push((at % width) + x + across * share, ...(crossing % 2 ? [NaN] : []));
        rows.push(Math.floor(at / width) + y + up * share, ...(crossing % 2 ? [NaN] : []));
      });
  }
  return [columns, rows];
}
