import { make, save } from "./dom.js";

const MOVES = { ArrowRight: 1, PageDown: 1, ArrowLeft: -1, PageUp: -1 };

export function render({ model }) {
  const root = make("div", { className: "control" });
  root.innerHTML = `
    <div class="buttons launch">
      <button class="button" popovertarget="editor">Tour</button>
      <button class="button primary start">Present</button>
    </div>
    <div class="bar" tabindex="-1" hidden>
      <p class="caption" aria-live="polite"></p>
      <div class="buttons">
        <button class="button place">Show the place</button>
        <button class="button years"></button>
        <button class="button back" aria-label="Previous view">←</button>
        <span class="count"></span>
        <button class="button next" aria-label="Next view">→</button>
        <button class="button leave" title="Escape">Leave</button>
      </div>
    </div>
    <div id="editor" popover role="dialog" aria-label="Tour">
      <h2></h2>
      <p class="hint about"></p>
      <ol></ol>
      <form class="buttons">
        <input type="text" maxlength="300" aria-label="Caption" placeholder="Caption for the view on screen">
        <button class="button">Add this view</button>
      </form>
      <label class="with-place"><input type="checkbox">With the place’s answer and charts</label>
      <p class="problem" role="alert"></p>
      <div class="buttons">
        <button class="button save">Save tour</button>
        <button class="button load">Load tour</button>
        <button class="button deck">PowerPoint</button>
        <button class="button primary run">Start tour</button>
      </div>
      <input type="file" accept=".json,application/json" aria-label="Tour file" hidden>
    </div>`;
  const part = (selector) => root.querySelector(selector);
  const ask = (request) => model.send_msg(request);

  function entry({ caption }, index, views) {
    const others = [...views.keys()].filter((each) => each !== index);
    const tool = (text, name, order, disabled = false) =>
      make("button", { ariaLabel: `${name} view ${index + 1}`, disabled, onclick: () => ask({ order }) }, text);
    const show = make("button", { onclick: () => ask({ show: index }) }, caption || "No caption");
    const tools = [tool("↑", "Move up", others.toSpliced(index - 1, 0, index), index === 0), tool("×", "Remove", others)];
    return make("li", {}, show, ...(model.is_own ? tools : []));
  }

  function drawTour() {
    const hadFocus = part("ol").matches(":focus-within");
    part("h2").textContent = model.tour.title;
    part(".about").textContent = model.is_own
      ? "Save it before you close this page."
      : "This tour comes with the map. Add a view to begin your own.";
    part("ol").replaceChildren(...model.tour.views.map(entry));
    if (hadFocus) part("form input").focus();
  }

  function drawBar() {
    const count = model.tour.views.length;
    const invitation = model.step < 0 ? `Press → for “${model.tour.title}”` : "";
    part(".caption").textContent = model.caption || invitation;
    part(".caption").classList.toggle("quiet", !model.caption);
    part(".count").textContent = `${model.step < 0 ? "–" : model.step + 1} / ${count}`;
    part(".years").textContent = model.playing ? "Pause" : "Play years";
    part(".place").ariaPressed = model.answer;
    part(".problem").textContent = model.problem;
  }

  function drawMode() {
    part(".launch").hidden = model.present;
    part(".bar").hidden = !model.present;
  }

  function onKey(event) {
    if (!model.present || event.altKey || event.ctrlKey || event.metaKey) return;
    const isOnButton = event.composedPath()[0] instanceof HTMLButtonElement;
    if (event.key in MOVES) ask({ move: MOVES[event.key] });
    else if (event.key === "Escape") ask({ present: false });
    else if (event.key === "p") ask({ answer: !model.answer });
    else if (event.key === " " && !isOnButton) ask({ play: !model.playing });
    else return;
    event.preventDefault();
    event.stopPropagation();
  }

  part(".start").onclick = () => ask({ present: true });
  part(".leave").onclick = () => ask({ present: false });
  part(".back").onclick = () => ask({ move: -1 });
  part(".next").onclick = () => ask({ move: 1 });
  part(".years").onclick = () => ask({ play: !model.playing });
  part(".run").onclick = () => {
    part("#editor").hidePopover();
    ask({ present: true });
    ask({ show: 0 });
  };
  part("form").onsubmit = (event) => {
    event.preventDefault();
    ask({ add: part("form input").value, place: part(".with-place input").checked });
    part("form").reset();
  };
  part(".save").onclick = () => {
    save("sstqr-tour.json", [JSON.stringify(model.tour, null, 2)], "application/json");
  };
  part(".deck").onclick = () => dispatchEvent(new CustomEvent("sstqr:export", { detail: { do: "tour" } }));
  part(".place").onclick = () => ask({ answer: !model.answer });
  part(".load").onclick = () => part("[type=file]").click();
  part("[type=file]").onchange = async ({ target }) => {
    const [file] = target.files;
    // Just enough for the server to refuse a large file, which would close the connection.
    const content = await file.slice(0, 4 * (model.most_bytes + 1)).text();
    ask({ name: file.name, content: content.slice(0, model.most_bytes + 1) });
    target.value = "";
  };

  model.on("present", () => {
    drawMode();
    part(model.present ? ".bar" : ".start").focus();
  });
  model.on(["tour", "is_own"], drawTour);
  model.on(["tour", "step", "caption", "playing", "answer", "problem"], drawBar);
  // Before the map, which pans with the same keys.
  document.addEventListener("keydown", onKey, true);
  drawTour();
  drawBar();
  drawMode();
  return root;
}
