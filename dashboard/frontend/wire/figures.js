// @ts-check
// Bokeh figures that belong to no session, each in a document of its own.

const PATIENCE_MILLISECONDS = 2000;
const page = /** @type {any} */ (window);

/** The page's words are drawn before Bokeh's script has arrived. */
const bokeh = new Promise((resolve) => {
  const check = () => page.Bokeh?.embed && resolve(page.Bokeh);
  document.addEventListener("load", check, true);
  addEventListener("sstqr:scripts", check);
  check();
});

/** On the served page, all that can wait does so until the first map is painted. */
export const afterFirstMap = new Promise((resolve) => {
  if (!document.querySelector("[data-opening]")) resolve(null);
  addEventListener("sstqr:map", resolve);
  // No map can be painted without Bokeh, in a tab that is not shown, or if its parcel is refused.
  addEventListener("DOMContentLoaded", () => setTimeout(resolve, page.Bokeh ? PATIENCE_MILLISECONDS : 0));
});

/**
 * Bokeh paints on a canvas and cannot read CSS variables, so they are read for it.
 * @type {(element: Element, role: string) => string}
 */
export const colourOf = (element, role) => getComputedStyle(element).getPropertyValue(`--${role}`).trim();

/** @param {() => void} listener */
export function onThemeChange(listener) {
  const watcher = new MutationObserver(listener);
  watcher.observe(document.documentElement, { attributeFilter: ["data-theme"] });
  return watcher;
}

/**
 * @param {object} item From Bokeh's `json_item`.
 * @param {HTMLElement} element
 * @returns {Promise<{plot: any, named: (name: string) => any, remove: () => void}>}
 */
export async function embed(item, element) {
  const Bokeh = await bokeh;
  while (!element.isConnected) await new Promise(requestAnimationFrame);
  const [view] = (await Bokeh.embed.embed_item(item, element)).roots;
  const own = view.model.document;

  // A model's tags name its themed colours, as "property:role".
  function dress() {
    for (const model of own.all_models) {
      const roles = model.tags.map((/** @type {string} */ tag) => tag.split(":"));
      for (const [name, role] of roles) model[name] = colourOf(element, role);
    }
  }
  dress();
  const watcher = onThemeChange(dress);
  return {
    plot: view.model,
    named: (name) => own.get_model_by_name(name),
    remove() {
      watcher.disconnect();
      Bokeh.index.delete(view);
      Bokeh.documents.splice(Bokeh.documents.indexOf(own), 1);
      view.remove();
      element.remove();
    },
  };
}
