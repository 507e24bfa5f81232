export function render({ model }) {
  const root = make("div", { className: "buttons" });
  root.innerHTML = `
    <button class="button icon" aria-label="Dark theme" title="Dark theme">
      <svg viewBox="0 0 16 16" width="15" aria-hidden="true" fill="currentColor">
        <path d="M8 0a8 8 0 1 0 0 16A8 8 0 0 0 8 0v1.5a6.5 6.5 0 0 1 0 13z" fill-rule="evenodd"/>
      </svg>
    </button>
    <button class="button copy" aria-live="polite">Copy link</button>`;
  const [theme, copy] = root.children;

  const rewrite = () => history.replaceState(null, "", `?${model.query}`);
  let timer;
  // Safari refuses more than a few rewrites a second, so wait for a drag to rest.
  model.on("query", () => {
    clearTimeout(timer);
    timer = setTimeout(rewrite, 150);
  });

  copy.onclick = async () => {
    rewrite();
    try {
      await navigator.clipboard.writeText(location.href);
      copy.textContent = "Copied";
      setTimeout(() => (copy.textContent = "Copy link"), 2000);
    } catch {
      // A page served without HTTPS has no clipboard.
      prompt("Copy this link", location.href);
    }
  };

  function draw() {
    Object.assign(document.documentElement.dataset, model.modes);
    // Hiding with CSS would not reach into Bokeh's components, which reset what they inherit.
    for (const part of document.querySelectorAll("[data-tabs]")) {
      part.inert = !part.dataset.tabs.split(" ").includes(model.modes.tab);
    }
    theme.ariaPressed = model.modes.theme === "dark";
  }
  theme.onclick = () => model.send_msg(model.modes.theme === "dark" ? "light" : "dark");
  model.on("modes", draw);
  draw();
  return root;
}
