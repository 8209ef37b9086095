// Undo and Redo. A step is one gesture on one control, or one action of a button, file or link.

{
  const { lab } = dash_clientside;
  const MOST_STEPS = 100;
  const stacks = { undo: [], redo: [] };
  let gesture = null; // the control whose further changes belong to the last step
  let typing = false; // a box holds text that has not been entered, so the keys are its own

  const isNavigation = (name) => /^(tab|body|body-done|map-stopped|tour-controls|.*-fold)$/.test(name);
  const snapshot = (movesView) => ({ ...lab.state, aside: lab.aside, movesView });

  function showButtons() {
    for (const [id, stack] of Object.entries(stacks)) dash_clientside.set_props(id, { disabled: !stack.length });
  }

  /** Called before the state changes. */
  lab.noteStep = (values, overlays, control) => {
    const changed = Object.keys(values).filter((name) => !lab.same(values[name], lab.state.values[name]));
    const keepsFiles = !overlays || lab.same(overlays, lab.state.overlays);
    if ((changed.every(isNavigation) && keepsFiles) || (control && control === gesture)) return;
    gesture = control;
    // Values that were refused are not worth going back to.
    if (document.body.dataset.state !== "refused") stacks.undo.push(snapshot(changed.includes("tab")));
    stacks.undo.splice(0, stacks.undo.length - MOST_STEPS);
    stacks.redo = [];
    showButtons();
  };

  /** The action that brings back earlier values and files, and names any file that is gone. */
  lab.restoring = ({ values, overlays }) => {
    const kept = lab.stillKept(overlays);
    const gone = overlays.filter((each) => !kept.includes(each)).map(({ name }) => name);
    const message = `No longer held, and to be opened again: ${gone.join("; ")}.`;
    return { values, overlays: kept, notice: gone.length ? { message, control: "" } : null };
  };

  function step(way) {
    const target = stacks[way].pop();
    if (!target) return;
    stacks[way === "undo" ? "redo" : "undo"].push(snapshot(target.movesView));
    const values = Object.entries(target.values).filter(([name]) => target.movesView || !isNavigation(name));
    [gesture, lab.aside] = [null, target.aside];
    lab.act({ ...lab.restoring({ ...target, values: Object.fromEntries(values) }), restores: true });
    showButtons();
  }

  function endGesture() {
    [gesture, typing] = [null, false];
  }

  function noteTyping({ target }) {
    typing = target.matches("[type=text], textarea");
  }

  for (const type of ["pointerdown", "focusout"]) addEventListener(type, endGesture, true);
  addEventListener("input", noteTyping, true);
  addEventListener("click", ({ target }) => Object.hasOwn(stacks, target.id) && step(target.id));
  addEventListener("keydown", (event) => {
    const key = event.key?.toLowerCase();
    if (key === "enter" && event.target.matches("input")) endGesture();
    const way = { z: event.shiftKey ? "redo" : "undo", y: "redo" }[key];
    if (!way || !(event.ctrlKey || event.metaKey) || event.altKey || typing || event.target.closest("dialog")) return;
    event.preventDefault();
    step(way);
  });
}
