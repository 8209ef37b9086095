// Files that leave the page.

import { element } from "./dom.mjs";
import { sendAgain } from "./overlays.mjs";
import { plotOf } from "./results.mjs";
import { post } from "./server.mjs";

const POLL_MS = 250;

/** The server answers with progress until the file is ready. Throws if it refuses. */
export async function download(kind, state, onProgress) {
  for (;;) {
    const response = await post("export", { ...state, kind });
    const name = response.headers.get("X-File-Name");
    if (name) return save(name, await response.blob());
    const { error, pending, missing } = await response.json();
    if (error) throw new Error(error.message);
    onProgress(pending);
    await sendAgain(missing ?? []);
    await new Promise((resolve) => setTimeout(resolve, POLL_MS));
  }
}

function save(name, blob) {
  const href = URL.createObjectURL(blob);
  element("a", { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60000);
}

export function downloadPicture(tab, format) {
  const plot = plotOf(tab);
  if (!plot?.offsetWidth) throw new Error("this view has no plot to export");
  const size = { width: plot.offsetWidth, height: plot.offsetHeight };
  return Plotly.downloadImage(plot, { format, filename: tab, ...size, scale: format === "png" ? 2 : 1 });
}
