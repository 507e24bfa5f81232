// @ts-check

/**
 * @typedef {object} Model What a part's script is given, besides its own values.
 * @property {(names: string | string[], listener: (message?: any) => void) => void} on
 * @property {(message: unknown) => void} send_msg
 * @property {(key: string) => Promise<any>} parcel
 */

/**
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {object} properties
 * @param {(Node | string)[]} children
 * @returns {HTMLElementTagNameMap[Tag]}
 */
export const make = (tag, properties = {}, ...children) => {
  const element = Object.assign(document.createElement(tag), properties);
  element.append(...children);
  return element;
};

/**
 * Has the browser save a file.
 * @type {(name: string, content: BlobPart[], type?: string) => void}
 */
export function save(name, content, type = "") {
  const href = URL.createObjectURL(new Blob(content, { type }));
  make("a", { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}
