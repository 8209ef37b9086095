// Enters what was typed in a control's box. Dash tells of it only a moment after the box is left, so
// a tap on a button would come first; and on a touch screen a tap may not leave the box at all.

{
  const { lab } = dash_clientside;
  let typed = null; // the box whose text has not been entered

  function enterTyped() {
    const box = typed;
    typed = null;
    if (box) lab.edit(box.control, box.text, box.id);
  }

  function noteTyping({ target }) {
    const control = target.closest(".control")?.dataset.control;
    if (!target.matches("input[type=text]") || ![control, `${control}-typed`].includes(target.id)) return;
    typed = { control, id: target.id, text: target.value };
  }

  const isElsewhere = ({ target }) => target.id !== typed?.id && target.closest("button, summary, .control, .plot");

  addEventListener("input", noteTyping, true);
  addEventListener("focusout", enterTyped, true);
  addEventListener("drop", enterTyped, true);
  addEventListener("keydown", ({ key }) => key === "Enter" && enterTyped(), true);
  addEventListener("pointerdown", (event) => isElsewhere(event) && enterTyped(), true);
  // Until a box is left, Dash keeps showing its text, whatever the button then makes of the value.
  const leaveBox = ({ target }) => target.closest("button") && document.activeElement.matches(".control input[type=text]") && document.activeElement.blur();
  addEventListener("click", leaveBox, true);

  Object.assign(lab, { enterTyped, isTypedIn: (id) => id === typed?.id });
}
