export function render({ model }) {
  const root = make("div", { className: "control" });
  root.innerHTML = `
    <div class="row"><label for="input"></label><output aria-hidden="true"></output></div>
    <input id="input" type="range" aria-describedby="hint">
    <div id="hint" class="hint"><span></span><button class="release"></button></div>`;
  const input = root.querySelector("input");
  let value = model.value;
  let sent = null; // The one value that the server has yet to answer.

  // The map mixes its own frames from these; null hands it back to the server's value.
  const announce = (held) => {
    const detail = { channel: model.channel, label: model.label, value: held };
    window.dispatchEvent(new CustomEvent("sstqr:slide", { detail }));
  };

  function send() {
    sent = value;
    model.send_msg(value);
  }

  function draw() {
    Object.assign(input, { min: model.start, max: model.end, step: model.step, value });
    const share = (value - model.start) / (model.end - model.start);
    input.style.setProperty("--filled", `${100 * share}%`);
    root.querySelector("label").textContent = model.label;
    root.querySelector("output").textContent = value.toFixed(model.decimals);
    root.querySelector(".hint span").textContent = model.hint;
    Object.assign(root.querySelector(".release"), { textContent: model.release, hidden: !model.release });
    root.classList.toggle("idle", model.idle);
  }

  input.addEventListener("input", () => {
    const [low = -Infinity, high = Infinity] = model.limits;
    value = Math.min(Math.max(input.valueAsNumber, low), high);
    draw();
    announce(value);
    if (sent === null) send();
  });
  root.querySelector(".release").addEventListener("click", () => {
    model.send_msg("release");
    input.focus();
  });
  model.on("msg:custom", (answer) => {
    if (value !== sent) return send();
    [value, sent] = [answer, null];
    draw();
    announce(null);
  });
  model.on("value", () => {
    // During a drag this is only the echo of an older value.
    if (sent === null) value = model.value;
    draw();
  });
  model.on(["start", "end", "hint", "idle", "release"], draw);
  draw();
  return root;
}
