import { make } from "../widgets/dom.js";
import { modelOptions } from "./model_options.js";
import { siteMap, tablePreview, withRole } from "./preview.js";
import { uploader } from "./upload.js";
import { workBox } from "./worker.js";

const EPA_YEARS = "2015-2024";

export function render({ model }) {
  const { choices } = model;
  const form = make("form", { className: "sheet", innerHTML: choices.form });
  const $ = (selector) => form.querySelector(selector);
  const upload = uploader(model);
  const origin = () => form.elements.origin.value;
  let downloaded = null;
  let locked = false;
  let isStale = false;
  let drawn = null;

  $("#metric").append(...choices.metrics.map(([name, label]) => new Option(label, name)));
  for (const [label, names] of Object.entries(choices.regions)) {
    $("#region").append(make("optgroup", { label }, ...names.map((name) => new Option(name))));
  }
  const offsets = Array.from({ length: 27 }, (_, index) => index - 12).map(
    (hours) => `${hours < 0 ? "-" : "+"}${`${Math.abs(hours)}`.padStart(2, "0")}:00`,
  );
  const zones = Intl.supportedValuesOf("timeZone");
  $("#clock").append(
    ...choices.clocks.map(([name, label]) => new Option(label, name)),
    make("optgroup", { label: "A fixed offset" }, ...offsets.map((name) => new Option(`UTC${name}`, name))),
    make("optgroup", { label: "A zone, with its summer time" }, ...zones.map((name) => new Option(name))),
  );
  $("#model").append(...Object.keys(choices.models).map((name) => new Option(name)));
  $("#model").value = choices.model;
  const modelling = modelOptions(choices.options, $("#model"));
  $("#model-options").append(modelling.element);
  $("#server").hidden = !choices.server_files.length;
  $("#given").textContent = choices.server_files.join(", ");
  $("#work").append(workBox(model, cancel));

  function cancel() {
    upload.stop();
    locked = false;
    model.send_msg({ do: "cancel" });
  }

  /** Only what is shown counts: a field hidden for this source must not change the result. */
  function read() {
    const options = {};
    for (const field of form.querySelectorAll("[name]:not([name=origin])")) {
      if (field.closest("[hidden]")) continue;
      options[field.name] = field.type === "checkbox" ? field.checked : field.value.trim();
    }
    options.where &&= options.where.split(";").filter((filter) => filter.trim());
    if (origin() === "epa") options.years ||= EPA_YEARS;
    // A click on Fit that also ends an edit must not fit what was read before it.
    isStale = $("#fit").disabled = true;
    // Nothing is downloaded until the button asks for it.
    const waits = origin() === "epa" && downloaded !== $("#years").value;
    model.send_msg(waits ? { do: "forget" } : { do: "read", origin: origin(), options });
  }

  async function send(files, isPosterior) {
    if (!files.length) return;
    locked = true;
    const arrived = await upload.send(files, isPosterior);
    locked = arrived && isPosterior;
    if (arrived && !isPosterior) read();
    draw();
  }

  function drawAccount() {
    const { summary, range, obstacle, lines, cautions, simulated } = model.account;
    const say = (className, text) => make("p", { className }, text);
    const again = make("button", { type: "button", className: "link", onclick: read }, "Read the data");
    const hasData = origin() === "upload" ? model.files.length : origin() !== "epa";
    const idle = hasData ? again : say("muted", "What was read, and what was dropped, will show here.");
    const parts = lines
      ? [
          summary && say("summary", summary),
          say("", range),
          make("ul", {}, ...lines.map((line) => make("li", {}, line))),
          simulated && say("caution", "Simulated data: these are not measurements."),
          ...cautions.map((caution) => say("caution", caution)),
          obstacle && say("failure", obstacle),
        ]
      : [!model.status.stage && !model.error && idle];
    $("#account").replaceChildren(...parts.filter(Boolean));
  }

  function correctRole(title, role) {
    $("#columns").value = withRole($("#columns").value, title, role, choices.shared_roles);
    locked = false;
    read();
  }

  /** The last reading stays, faded, until the next arrives, so that the page does not jump. */
  function drawPreview() {
    const { map, tables = [], more_tables: more } = model.account;
    const isAwaited = !Object.keys(model.account).length && Boolean(model.status.stage);
    for (const part of [$("#sites"), $("#tables")]) part.classList.toggle("stale", isAwaited);
    if (isAwaited || drawn === model.account) return;
    drawn = model.account;
    const focused = form.getRootNode().activeElement?.ariaLabel;
    const scrolled = [...form.querySelectorAll(".rows")].map((rows) => rows.scrollLeft);
    const correct = origin() === "epa" ? null : correctRole;
    $("#sites").replaceChildren(...(map ? [siteMap(map)] : []));
    $("#tables").replaceChildren(...tables.map((table) => tablePreview(table, choices.roles, correct)));
    if (more) $("#tables").append(make("p", { className: "hint" }, `${more} more tables are not shown.`));
    form.querySelectorAll(".rows").forEach((rows, index) => (rows.scrollLeft = scrolled[index] ?? 0));
    [...form.querySelectorAll("th select")].find((menu) => menu.ariaLabel === focused)?.focus();
  }

  function clearCorrections() {
    for (const field of form.querySelectorAll("#corrections [name]")) field.value = "";
  }

  function drawFiles() {
    const row = ([key, name, isReplacement]) => {
      const onclick = () => {
        // What was said of one file must not be applied to the next.
        if (model.files.length === 1) clearCorrections();
        model.send_msg({ do: "remove", key });
        read();
      };
      const button = { type: "button", className: "link", ariaLabel: `Remove ${name}`, onclick };
      const remark = make("span", { className: "hint" }, isReplacement ? " (replaced the earlier one)" : "");
      return make("li", {}, make("span", {}, name, remark), make("button", button, "Remove"));
    };
    $("#files").replaceChildren(...model.files.map(row));
  }

  function draw() {
    const busy = Boolean(model.status.stage);
    for (const part of form.querySelectorAll("[data-for]")) {
      part.hidden = !part.dataset.for.includes(origin());
    }
    // A slip of the hand must not throw a long fit away.
    for (const set of form.querySelectorAll("fieldset")) set.disabled = locked && busy;
    $("#corrections").classList.toggle("unneeded", origin() === "upload" && !model.files.length);
    $("#undo").hidden = ![...form.querySelectorAll("#corrections [name]")].some((field) => field.value);
    const isNational = ["epa", "simulated"].includes(origin());
    $("#region").options[0].text = isNational ? "Contiguous US" : "Around the monitors";
    $("#region").options[1].hidden = isNational;
    $("#years").placeholder = { epa: EPA_YEARS, simulated: "2006-2015" }[origin()] ?? "All, or like 2015-2024";
    $("#fit").disabled = busy || isStale || !model.account.summary;
    $("#about").textContent =
      locked && busy ? "You can use the map meanwhile." : choices.models[$("#model").value];
  }

  function pointAtFields() {
    for (const label of form.querySelectorAll("label[for]")) {
      const isNamed = model.error.includes(`“${label.textContent}”`);
      label.parentElement.classList.toggle("named", isNamed);
    }
    if ($("details .named") || /“(Keep|Leave) /.test(model.error)) $("details").open = true;
  }

  form.onsubmit = (event) => event.preventDefault();
  form.onchange = ({ target }) => {
    if (target.type === "file") {
      send([...target.files], target.id === "posterior");
      target.value = "";
    } else if (target.name) {
      if (target.name === "origin") clearCorrections();
      locked = false;
      draw();
      read();
    }
    draw();
    drawAccount();
  };
  form.ondragover = (event) => event.preventDefault();
  form.ondrop = (event) => {
    event.preventDefault();
    const files = [...event.dataTransfer.files];
    if (!files.length || (locked && model.status.stage)) return;
    const isPosterior = files.length === 1 && /\.nc$/i.test(files[0].name);
    if (!isPosterior) form.elements.origin.value = "upload";
    send(files, isPosterior);
  };
  $("#choose").onclick = () => $("#data").click();
  $("#open").onclick = () => $("#posterior").click();
  $("#undo").onclick = () => {
    clearCorrections();
    locked = false;
    read();
  };
  $("#download").onclick = () => {
    [downloaded, locked] = [$("#years").value, false];
    read();
  };
  $("#fit").onclick = () => {
    if (!modelling.isValid()) return;
    locked = true;
    model.send_msg({ do: "fit", model: $("#model").value, options: modelling.chosen() });
  };

  let wasBusy = false;
  model.on("status", () => {
    // Redrawn only when work starts or ends, since a screen reader reads it out each time.
    if (wasBusy !== (wasBusy = Boolean(model.status.stage))) drawAccount();
  });
  model.on(["account", "error", "files"], drawAccount);
  model.on("account", () => (isStale = false));
  model.on(["status", "account", "files"], draw);
  model.on(["status", "account"], drawPreview);
  model.on("files", drawFiles);
  model.on("error", pointAtFields);
  for (const first of [draw, drawAccount, drawPreview, drawFiles]) first();
  return form;
}
