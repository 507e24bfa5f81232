import { make } from "../widgets/dom.js";
import { receiveFiles, workBox } from "./worker.js";

export function render({ model }) {
  const button = (label, action, className = "") =>
    make("button", { className, onclick: () => model.send_msg({ do: action }) }, label);
  const save = button("Download the posterior", "posterior");
  const holdOut = button("Check on held-out monitors", "hold_out");
  const actions = make("div", { className: "actions" }, save, button("See the map", "map", "primary"));
  const [root, work] = [make("div", { className: "sheet" }), workBox(model)];

  function drawButtons() {
    save.disabled = holdOut.disabled = Boolean(model.status.stage);
    holdOut.hidden = !model.can_hold_out;
  }

  function draw() {
    root.innerHTML = model.html;
    root.querySelector("header")?.append(actions);
    root.querySelector("header")?.after(work);
    root.querySelector("#hold-out")?.append(holdOut);
  }

  model.on("html", draw);
  model.on(["status", "can_hold_out"], drawButtons);
  receiveFiles(model);
  draw();
  drawButtons();
  return root;
}
