// Undo and Redo. A step is one gesture on one control, or one action of a button, file or link.

{
  const { lab } = dash_clientside;
  const MOST_STEPS = 100;
  const stacks = { undo: [], redo: [] };
  let gesture = null; // the control whose further changes belong to the last step
  let lastControl = null; // that of the last step, if it was one control's
  let typing = false; // a box holds text that has not been entered, so the keys are its own

  const isNavigation = (name) => /^(tab|body|body-done|(map|sweep)-stopped|tour-controls|.*-fold)$/.test(name);
  const snapshot = (movesView) => ({ ...lab.snapshot(), movesView });

  function differs(values, overlays) {
    const changed = Object.keys(values).filter((name) => !lab.same(values[name], lab.state.values[name]));
    return !changed.every(isNavigation) || Boolean(overlays && !lab.same(overlays, lab.state.overlays));
  }

  function showButtons() {
    for (const [id, stack] of Object.entries(stacks)) dash_clientside.set_props(id, { disabled: !stack.length });
  }

  /** Called before the state changes. */
  lab.noteStep = (values, overlays, control) => {
    if ((control && control === gesture) || !differs(values, overlays)) return;
    // A slip and its mending are one step.
    const mends = control && control === lastControl && lab.isRefused(control);
    if (!mends) stacks.undo.push(snapshot("tab" in values && values.tab !== lab.state.values.tab));
    gesture = lastControl = control;
    stacks.undo.splice(0, stacks.undo.length - MOST_STEPS);
    stacks.redo = [];
    showButtons();
  };

  /** The action that goes back to a snapshot, and names any file that is gone. */
  lab.restoring = (earlier) => {
    const { values, overlays, aside = null } = earlier;
    const kept = lab.stillKept(overlays);
    const gone = overlays.filter((each) => !kept.includes(each)).map(({ name }) => name);
    const message = `No longer held, and to be opened again: ${gone.join("; ")}.`;
    return { values, overlays: kept, aside, earlier, notice: gone.length ? { message, control: "" } : null };
  };

  function step(way) {
    let target;
    // A step may have come to nothing, such as a pin that was refused.
    do target = stacks[way].pop();
    while (target && !differs(target.values, target.overlays));
    if (target) {
      stacks[way === "undo" ? "redo" : "undo"].push(snapshot(target.movesView));
      // Edits that were still on their way belong to the body that was chosen then.
      const needsBody = target.edited.some((name) => name.startsWith("body-"));
      const isRestored = (name) => target.movesView || !isNavigation(name) || (needsBody && name === "body");
      const values = Object.entries(target.values).filter(([name]) => isRestored(name));
      gesture = lastControl = null;
      lab.act({ ...lab.restoring({ ...target, values: Object.fromEntries(values) }), isUndo: true });
    }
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
