// @ts-check

/** @type {(a: unknown, b: unknown) => boolean} */
export function same(a, b) {
  if (!a || !b || typeof a !== "object" || typeof b !== "object") return a === b;
  // Long arrays of numbers are sent only when they have changed.
  if (ArrayBuffer.isView(a) || ArrayBuffer.isView(b)) return a === b;
  const [left, right] = [Object.entries(a), /** @type {Record<string, unknown>} */ (b)];
  return left.length === Object.keys(right).length && left.every(([key, value]) => same(value, right[key]));
}

/**
 * What a part's script is given: its values as properties, with a way to follow and to answer them.
 * @param {Record<string, unknown>} values
 * @param {(request: object) => void} tell Gets `{message}`, or `{name, value}` for a value set here.
 * @param {(key: string) => Promise<any>} parcel
 */
export function modelOf(values, tell, parcel) {
  /** @type {[names: string[], listener: (message?: any) => void][]} */
  const listeners = [];

  /** @type {(names: string[], message?: unknown) => void} */
  function announce(names, message) {
    for (const [followed, listener] of listeners) {
      if (followed.some((name) => names.includes(name))) listener(message);
    }
  }

  /** @param {Record<string, unknown>} changes All are in place before any listener hears. */
  function update(changes) {
    const names = Object.keys(changes).filter((name) => !same(values[name], changes[name]));
    for (const name of names) values[name] = changes[name];
    announce(names);
  }

  /** @type {import("../widgets/dom.js").Model} */
  const model = {
    on: (names, listener) => void listeners.push([[names].flat(), listener]),
    send_msg: (message) => tell({ message }),
    parcel,
  };
  for (const name of Object.keys(values)) {
    Object.defineProperty(model, name, {
      get: () => values[name],
      set(value) {
        if (!same(values[name], value)) tell({ name, value });
        update({ [name]: value });
      },
    });
  }
  return { model, update, hear: (/** @type {unknown} */ message) => announce(["msg:custom"], message) };
}

/**
 * Draws a part in a shadow root of `slot`, so that its styles and ids are its own.
 * @param {HTMLElement} slot
 * @param {(context: {model: any}) => Node | undefined} render
 * @param {any} model
 * @param {string} css
 */
export function mount(slot, render, model, css) {
  const root = slot.attachShadow({ mode: "open" });
  root.append(Object.assign(document.createElement("style"), { textContent: css }), render({ model }) ?? "");
  if (model.look) slot.classList.add(model.look);
  const draw = () => (slot.hidden = model.visible === false);
  model.on("visible", draw);
  draw();
}
