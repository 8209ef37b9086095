// The overlaid files, kept here so that they can be sent again to a server that has lost them.

import { ask } from "./server.mjs";

export const overlays = new Map();

export const send = (copy, query) => ask(`file?${new URLSearchParams(query)}`, copy);

export async function sendAgain(ids) {
  for (const { copy, query } of ids.map((id) => overlays.get(id)).filter(Boolean)) {
    await send(copy, query);
  }
}
