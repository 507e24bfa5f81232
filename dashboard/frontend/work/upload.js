// Small enough, as base64, for a websocket limit of 1 MB.
const CHUNK_BYTES = 512 * 1024;

const base64 = (blob) =>
  new Promise((resolve, reject) => {
    const reader = new FileReader();
    reader.onload = () => resolve(reader.result.slice(reader.result.indexOf(",") + 1));
    reader.onerror = reject;
    reader.readAsDataURL(blob);
  });

/** Sends files a chunk at a time, each after the server has accepted the last. */
export function uploader(model) {
  let answer, current;
  model.on("msg:custom", (message) => "accepted" in message && answer?.(message.accepted));
  const ask = (message) =>
    new Promise((resolve) => {
      answer = resolve;
      model.send_msg(message);
    });

  async function sendOne(file, is_posterior, turn) {
    if (!(await ask({ do: "begin", name: file.name, size: file.size, is_posterior }))) return false;
    for (let sent = 0; sent < file.size; sent += CHUNK_BYTES) {
      const text = await base64(file.slice(sent, sent + CHUNK_BYTES));
      if (current !== turn || !(await ask({ do: "chunk", text, sent }))) return false;
    }
    return true;
  }

  return {
    stop: () => (current = null),
    /** Whether all arrived. */
    async send(files, isPosterior) {
      const turn = (current = {});
      for (const file of files) {
        try {
          if (!(await sendOne(file, isPosterior, turn))) return false;
        } catch {
          model.status = {};
          model.error = `Your browser could not read ${file.name}. Choose it again; zip a folder first.`;
          return false;
        }
      }
      return true;
    },
  };
}
