// @ts-check
// The key to this tab's fits. It is stored only between two pages, since a tab that is duplicated
// or opened from this one gets a copy of what is stored.

const NAME = "sstqr fits";

/** @param {{model: import("./dom.js").Model & {key: string}}} context */
export function render({ model }) {
  try {
    const key = sessionStorage.getItem(NAME) ?? "";
    sessionStorage.removeItem(NAME);
    if (key) model.send_msg({ key, query: location.search });
    addEventListener("pagehide", () => (model.key || key) && sessionStorage.setItem(NAME, model.key || key));
  } catch {
    // A browser that forbids storage loses its fits with a reload.
  }
  return undefined;
}
