// @ts-check
// The other half of views/board.py: it draws the parts, and carries their changes both ways.
import { modelOf, mount } from "./model.js";
import { unpack } from "./unpack.js";

/**
 * @typedef {{script: string, styles: string[], values: Record<string, unknown>}} Described
 * @typedef {object} Delivery
 * @property {string} [board]
 * @property {Record<string, Described>} [parts]
 * @property {Record<string, Record<string, unknown>>} [changed]
 * @property {[slot: string, message: unknown][]} [messages]
 * @property {Record<string, unknown>} [parcels]
 */

/**
 * @param {ParentNode} holder Of the slots.
 * @param {Record<string, (context: {model: any}) => Node | undefined>} scripts
 * @param {Record<string, string>} styles By file name.
 * @param {string} route Where shared parcels are served, if anywhere.
 */
export function boardIn(holder, scripts, styles, route = "") {
  /** @type {Map<string, ReturnType<typeof modelOf>>} */
  const parts = new Map();
  /** @type {Map<string, Promise<unknown>>} */
  const parcels = new Map();
  /** @type {Map<string, (content: unknown) => void>} */
  const awaited = new Map();
  /** @type {object[]} */
  const outbox = [];
  /** @type {import("../widgets/dom.js").Model | undefined} */
  let wire;
  let board = "";
  let inTurn = Promise.resolve();

  const flush = () => wire && outbox.length && wire.send_msg(outbox.splice(0));

  /** @param {object} request It waits for the websocket, and goes with any others of this moment. */
  function tell(request) {
    outbox.push(request);
    queueMicrotask(flush);
  }

  /** @param {string} key */
  async function fetched(key) {
    if (route && key.startsWith("shared/")) {
      const text = await fetch(route + key).then((reply) => (reply.ok ? reply.text() : ""), () => "");
      if (text.startsWith("{")) return unpack(text);
    }
    tell({ parcel: key });
    return new Promise((resolve) => awaited.set(key, resolve));
  }

  /** @param {string} key */
  const parcel = (key) => parcels.get(key) ?? /** @type {Promise<unknown>} */ (parcels.set(key, fetched(key)).get(key));

  /** @param {Delivery} delivery */
  function apply(delivery) {
    board = delivery.board ?? board;
    for (const [key, content] of Object.entries(delivery.parcels ?? {})) {
      parcels.set(key, Promise.resolve(content));
      awaited.get(key)?.(content);
    }
    for (const [slot, { script, styles: names, values }] of Object.entries(delivery.parts ?? {})) {
      const known = parts.get(slot);
      const part = known ?? modelOf(values, (request) => tell({ slot, ...request }), parcel);
      const element = /** @type {HTMLElement} */ (holder.querySelector(`[data-slot="${slot}"]`));
      parts.set(slot, part);
      if (known) known.update(values);
      else mount(element, scripts[script], part.model, names.map((name) => styles[name]).join("\n"));
    }
    for (const [slot, changes] of Object.entries(delivery.changed ?? {})) parts.get(slot)?.update(changes);
    for (const [slot, message] of delivery.messages ?? []) parts.get(slot)?.hear(message);
  }

  /** @param {string} text Unpacking takes a moment, in which a later message must not pass it. */
  const receive = (text) => (inTurn = inTurn.then(() => unpack(text)).then(apply).catch(reportError));

  return {
    receive,
    /** @param {import("../widgets/dom.js").Model} model Of Panel's component. */
    async connect(model) {
      model.on("msg:custom", receive);
      await inTurn;
      wire = model;
      outbox.unshift({ hello: board });
      flush();
    },
  };
}
