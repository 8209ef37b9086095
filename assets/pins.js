// Pins change here and not on the server, so that a press is never lost or late.

{
  const { lab } = dash_clientside;
  const nameBoxes = () => Object.keys(lab.state.values).filter((id) => id.startsWith("pin-name-")).sort();

  Object.assign(lab, {
    /** The values that keep only the pins with these indices. Their names move up with them. */
    withPins(kept) {
      const [{ values }, boxes] = [lab.state, nameBoxes()];
      const names = boxes.map((id, place) => [id, values[boxes[kept[place]]] ?? ""]);
      const changed = { pins: kept.map((index) => values.pins[index]), ...Object.fromEntries(names) };
      const tagPin = Number(values["tag-from"]); // NaN unless a pin is the room's tag
      if (tagPin) changed["tag-from"] = String(kept.indexOf(tagPin - 1) + 1 || "element");
      return changed;
    },
    /** The next reply makes a scenario of it; see `made_pins` in callbacks/edits.py. */
    pin() {
      const { values, edited, top_view } = lab.state;
      const pressed_at = { values: { ...values, pins: [] }, edited, top_view };
      lab.act({ values: { pins: [...values.pins, { pressed_at }] } });
    },
    unpin() {
      const gone = dash_clientside.callback_context.triggered_id.unpin;
      lab.act({ values: lab.withPins([...lab.state.values.pins.keys()].toSpliced(gone, 1)) });
    },
  });
}
