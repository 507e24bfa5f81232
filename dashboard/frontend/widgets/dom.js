// @ts-check

/**
 * @typedef {object} Model What Panel gives a component, besides its own parameters.
 * @property {(names: string | string[], listener: () => void) => void} on
 * @property {(message: object) => void} send_msg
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
