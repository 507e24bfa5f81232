import { make, save } from "../widgets/dom.js";

/** Collects each file that the server offers, and saves it. */
export function receiveFiles(model, done = () => {}) {
  let name, pieces;
  model.on("msg:custom", ({ file, piece }) => {
    if (file) [name, pieces] = [file, []];
    if (piece) {
      const text = atob(piece);
      const bytes = new Uint8Array(text.length);
      for (let index = 0; index < text.length; index++) bytes[index] = text.charCodeAt(index);
      pieces.push(bytes);
    }
    if (file || piece) model.send_msg({ do: "piece" });
    if (piece === "") {
      save(name, pieces.splice(0));
      done();
    }
  });
}

function timeLeft(seconds) {
  if (seconds < 55) return `about ${Math.max(5, 5 * Math.ceil(seconds / 5))} seconds left`;
  const minutes = Math.round(seconds / 60);
  return `about ${minutes} minute${minutes > 1 ? "s" : ""} left`;
}

/** Progress with Cancel while the server works, and its message if the work fails. */
export function workBox(model, cancel = () => model.send_msg({ do: "cancel" })) {
  const [stage, left] = [make("span", { role: "status" }), make("span", { className: "muted" })];
  const bar = make("progress", { ariaLabel: "Progress" });
  const button = make("button", { type: "button", onclick: cancel }, "Cancel");
  const work = make("div", { className: "work" }, make("div", {}, stage, left), bar, button);
  const error = make("p", { className: "failure", role: "alert" });

  function draw() {
    const { share, seconds_left: seconds } = model.status;
    work.hidden = !model.status.stage;
    stage.textContent = `${model.status.stage ?? ""}…`;
    const parts = [share && `${Math.floor(100 * share)}%`, seconds && timeLeft(seconds)];
    left.textContent = parts.filter(Boolean).join(" · ");
    if (share) bar.value = share;
    else bar.removeAttribute("value");
    error.textContent = model.error;
  }

  model.on(["status", "error"], draw);
  draw();
  return make("div", {}, work, error);
}
