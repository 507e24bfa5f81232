/** Mixes ozone and slope maps from the layers that map_mixing.py packs. */
function mixerOf({ mask, packed, low, step, weights, period: [first, last] }) {
  const cells = [];
  mask.forEach((isMapped, cell) => isMapped && cells.push(cell));
  const sums = new Float64Array(cells.length);

  function shares({ sign, slope, year, tau }) {
    const time = (year - first) / (last - first);
    const ends = slope ? [-1 / (last - first), 1 / (last - first)] : [1 - time, time];
    return ends.flatMap((end) => weights[Math.round(100 * tau) - 1].map((w) => sign * end * w));
  }

  return (terms, image) => {
    const total = terms.map(shares).reduce((a, b) => a.map((share, layer) => share + b[layer]));
    sums.fill(low * total.reduce((a, b) => a + b));
    total.forEach((share, layer) => {
      if (share === 0) return;
      const [start, factor] = [layer * cells.length, share * step];
      for (let i = 0; i < sums.length; i++) sums[i] += factor * packed[start + i];
    });
    image.fill(NaN);
    for (let i = 0; i < sums.length; i++) image[cells[i]] = sums[i];
  };
}
