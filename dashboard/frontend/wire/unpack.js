// @ts-check

const KINDS = { u1: Uint8Array, u2: Uint16Array, f4: Float32Array };

/** @param {{deflated: string, kind: keyof KINDS}} packed */
async function inflated({ deflated, kind }) {
  const letters = atob(deflated);
  const bytes = new Uint8Array(letters.length);
  for (let i = 0; i < letters.length; i++) bytes[i] = letters.charCodeAt(i);
  const stream = new Blob([bytes]).stream().pipeThrough(new DecompressionStream("deflate"));
  return new KINDS[kind](await new Response(stream).arrayBuffer());
}

/**
 * The values that figures/packing.py wrote, with each array's numbers in place.
 * @param {string} text
 * @returns {Promise<any>}
 */
export async function unpack(text) {
  /** @type {Promise<unknown>[]} */
  const arrays = [];
  /** @param {any} holder */
  function visit(holder) {
    for (const key of Array.isArray(holder) ? holder.keys() : Object.keys(holder)) {
      const value = holder[key];
      if (value?.deflated) arrays.push(inflated(value).then((array) => (holder[key] = array)));
      else if (value && typeof value === "object") visit(value);
    }
  }
  const whole = [JSON.parse(text)];
  visit(whole);
  await Promise.all(arrays);
  return whole[0];
}
