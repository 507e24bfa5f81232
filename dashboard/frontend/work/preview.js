// @ts-check
// What was understood of the visitor's files. Their text only ever enters the page as text.
import { make } from "../widgets/dom.js";

/**
 * @typedef {{size: number[], land: string, states: string, count: number, left_out: number,
 *   dots: [x: number, y: number, label: string, isLeftOut: boolean][]}} SiteMap
 * @typedef {{names: string, layout: string, titles: string[], roles: string[], rows: string[][],
 *   facts: [topic: string, words: string][], more_columns: number}} Table
 */

/**
 * @param {string} tag
 * @param {Record<string, string | number>} attributes
 * @param {(Node | string)[]} children
 */
function shape(tag, attributes, ...children) {
  const element = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, `${value}`);
  element.append(...children);
  return element;
}

/** @param {SiteMap} map */
export function siteMap({ size, land, states, dots, count, left_out }) {
  const r = Math.min(6, Math.max(2, 50 / Math.sqrt(dots.length)));
  const drawing = shape(
    "svg",
    { viewBox: `0 0 ${size.join(" ")}`, role: "img", "aria-label": "Sites that were read" },
    shape("path", { class: "land", d: land }),
    shape("path", { class: "states", d: states }),
    ...dots.map(([cx, cy, label, isLeftOut]) =>
      shape("circle", { cx, cy, r: isLeftOut ? 6 : r, class: isLeftOut ? "out" : "" }, shape("title", {}, label)),
    ),
  );
  const sites = `${count.toLocaleString("en")} site${count > 1 ? "s" : ""}`;
  const rings = left_out ? ` The fit leaves out the ${left_out.toLocaleString("en")} ringed.` : "";
  const caption = make("figcaption", { className: "hint" }, `${sites}.${rings} Point at a dot for its position.`);
  return make("figure", {}, drawing, caption);
}

/**
 * The text of "Column names" once a column has a new role. It has one role, and most roles have one column.
 * @param {string} text Like "site=Station, value=O3".
 * @param {string} title
 * @param {string} role
 * @param {string[]} shared The roles that several columns can have.
 */
export function withRole(text, title, role, shared) {
  // Titles are matched without their punctuation, and here "=" would start another pair.
  const written = title.replaceAll("=", " ").trim();
  const stays = (/** @type {string} */ pair) => {
    const [its, ...rest] = pair.split("=").map((part) => part.trim());
    return its && rest.join("=") !== written && (its.toLowerCase() !== role || shared.includes(role));
  };
  const others = text.split(/,(?=\s*\w+\s*=)/).filter(stays);
  return [...others.map((pair) => pair.trim()), `${role}=${written}`].join(", ");
}

/**
 * A table's first rows under a menu of roles for each column, and what its values were taken as.
 * @param {Table} table
 * @param {Record<string, string>} roles Those that a visitor can give, each with its label.
 * @param {((title: string, role: string) => void) | null} correct
 */
export function tablePreview(table, roles, correct) {
  /** @param {string} title @param {number} column */
  function heading(title, column) {
    const role = table.roles[column] === "ignore" ? "" : table.roles[column];
    const menu = make("select", { ariaLabel: `Role of ${title}`, disabled: !correct });
    const offered = { "": "Not used", ...roles, ...(role && !roles[role] && { [role]: role }) };
    for (const [name, label] of Object.entries(offered)) menu.add(new Option(label, name));
    menu.value = role;
    menu.onchange = () => correct?.(title, menu.value || "ignore");
    return make("th", { scope: "col", className: role ? "used" : "" }, menu, make("span", { title }, title));
  }

  /** @param {string[]} cells */
  const row = (cells) =>
    make("tr", {}, ...cells.map((cell, column) => make("td", { className: table.roles[column] ? "used" : "" }, cell)));

  const grid = make(
    "table",
    {},
    make("thead", {}, make("tr", {}, ...table.titles.map(heading))),
    make("tbody", {}, ...table.rows.map(row)),
  );
  const facts = table.facts.map(([topic, words]) => make("div", {}, make("dt", {}, topic), make("dd", {}, words)));
  const more = `${table.more_columns.toLocaleString("en")} more columns are not shown.`;
  return make(
    "article",
    {},
    make("h4", {}, table.names, make("span", { className: "muted" }, table.layout && ` · ${table.layout}`)),
    make("dl", {}, ...facts),
    make("div", { className: "rows", tabIndex: 0, role: "group", ariaLabel: `First rows of ${table.names}` }, grid),
    table.more_columns ? make("p", { className: "hint" }, more) : "",
  );
}
