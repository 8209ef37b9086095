// What the buttons do. Each is named by its data-action attribute.

import { edit, values } from "./controls.mjs";
import { download, downloadPicture } from "./downloads.mjs";
import { chooseFile, removeOverlay } from "./files.mjs";
import { showStatus } from "./results.mjs";
import { ask } from "./server.mjs";
import { adopt, current, request } from "./session.mjs";

const MOST_PINS = 4;

export const actions = {
  tab: ({ tab }) => edit({ tab }),
  tour: async ({ step }) => adopt(await ask("open", { step })),
  endTour: () => edit({ tour: "" }),
  reset: async () => adopt(await ask("open", {})),
  open: chooseFile,
  removeOverlay,
  stopMap: () => edit({ "map-stopped": true }),
  resumeMap: () => edit({ "map-stopped": false }),

  async pin() {
    const { scenario } = await current();
    if (values.pins.length >= MOST_PINS) throw new Error("four designs are pinned; remove one first");
    edit({ pins: [...values.pins, scenario] });
  },
  unpin: ({ index }) => edit({ pins: values.pins.toSpliced(Number(index), 1) }),

  async download({ kind }) {
    await current();
    try {
      await download(kind, request(), (pending) => showStatus("export", pending));
    } finally {
      showStatus("export", null);
    }
  },
  picture: ({ format }) => downloadPicture(values.tab, format),

  async copyLink() {
    const link = new URL(`#${(await current()).link}`, location.href).href;
    if (!navigator.clipboard) throw new Error("this browser will not copy here; use the address bar");
    await navigator.clipboard.writeText(link);
  },
};
