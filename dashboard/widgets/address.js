export function render({ model }) {
  let timer;
  // Safari refuses more than a few rewrites a second, so wait for a drag to rest.
  model.on("query", () => {
    clearTimeout(timer);
    timer = setTimeout(() => history.replaceState(null, "", `?${model.query}`), 150);
  });
}
