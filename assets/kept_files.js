// The browser keeps each overlaid file: for a server that has lost it, and through a reload.

{
  const { lab } = dash_clientside;
  const MOST_KEPT = 12; // more than are shown, so that Undo can restore them
  const KEPT_MS = 7 * 24 * 3600 * 1000;
  const inMemory = new Map();

  const resultOf = (request) =>
    new Promise((resolve, reject) => {
      request.onsuccess = () => resolve(request.result);
      request.onerror = () => reject(request.error);
    });

  /** Gives what `use` makes of the stored files; nothing, if the browser is full or forbids it. */
  async function withStore(use) {
    try {
      const opening = indexedDB.open("uwbarray");
      opening.onupgradeneeded = () => opening.result.createObjectStore("files").createIndex("at", "at");
      const database = await resultOf(opening);
      const store = database.transaction("files", "readwrite").objectStore("files");
      database.close(); // once the transaction is over
      return await use(store);
    } catch {
      return undefined; // after a reload, the page then says that the file is gone
    }
  }

  async function dropOld(store) {
    const oldestFirst = (range) => resultOf(store.index("at").getAllKeys(range));
    const expired = await oldestFirst(IDBKeyRange.upperBound(Date.now() - KEPT_MS));
    for (const id of [...expired, ...(await oldestFirst()).slice(0, -MOST_KEPT)]) store.delete(id);
  }

  Object.assign(lab, {
    keepFile(id, file) {
      inMemory.set(id, file);
      const unused = [...inMemory.keys()].find((old) => !lab.state.overlays.some((each) => each.id === old));
      if (inMemory.size > MOST_KEPT) inMemory.delete(unused);
      withStore((store) => resultOf(store.put({ file, at: Date.now() }, id)).then(() => dropOld(store)));
    },
    keptFile: (id) => inMemory.get(id),
    stillKept: (overlays) => overlays.filter(({ id }) => inMemory.has(id)),
    async recallFiles(overlays) {
      for (const { id } of overlays.filter((each) => !inMemory.has(each.id))) {
        const found = await withStore((store) => resultOf(store.get(id)));
        if (found) inMemory.set(id, found.file);
      }
    },
  });
  withStore(dropOld);
}
