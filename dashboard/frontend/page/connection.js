// Says when the server is gone or silent. Bokeh has no event for a socket that never opened.
{
  const PATIENCE_MILLISECONDS = 6000;
  const WORDS = {
    slow: "Waiting for the server. The words and numbers here may not match the map yet.",
    lost:
      "The connection to the server was lost, so this page has stopped. Reload to return to this " +
      "view. That clears uploads and a tour that you have not saved. Fits are lost only if the server has stopped.",
    refused:
      "The page loaded, but its websocket was refused. If reloading does not help, whoever runs the " +
      "server should check --allow-websocket-origin, and that the proxy passes websockets.",
  };
  const unanswered = new Set();
  let waiting, isLeaving, isOver;

  const report = (trouble) => {
    const [box, { dataset }] = [document.getElementById("connection"), document.documentElement];
    box.hidden = !trouble;
    box.firstElementChild.textContent = WORDS[trouble] ?? "";
    if (trouble) dataset.connection = trouble;
    else delete dataset.connection;
  };

  /** Silence counts only while a slider's move is unanswered. */
  const waitAfresh = () => {
    if (waiting) report(null);
    clearTimeout(waiting);
    waiting = unanswered.size && setTimeout(report, PATIENCE_MILLISECONDS, "slow");
  };

  const closed = (wasOpen) => {
    if (isLeaving) return;
    isOver = true;
    clearTimeout(waiting);
    report(wasOpen ? "lost" : "refused");
    // The tour's editor stays live, since saving a tour needs no server.
    for (const part of document.querySelectorAll("main, aside, .search, .sheet, nav, .dataset, .sharing")) {
      part.classList.toggle("stopped", !part.inert);
      part.inert = true;
    }
  };

  window.WebSocket = class extends WebSocket {
    constructor(...address) {
      super(...address);
      let wasOpen = false;
      this.addEventListener("open", () => (wasOpen = true));
      this.addEventListener("message", waitAfresh);
      this.addEventListener("close", () => closed(wasOpen));
    }
  };
  addEventListener("sstqr:slide", ({ detail: { label, value } }) => {
    if (value === null) unanswered.delete(label);
    else unanswered.add(label);
    if (!isOver && !(waiting && unanswered.size)) waitAfresh();
  });
  addEventListener("pagehide", () => (isLeaving = true));
  addEventListener("pageshow", ({ persisted }) => persisted && location.reload());
}
