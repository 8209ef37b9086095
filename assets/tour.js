// A tour sets the user's design aside, with its pins and files, and gives it back at the end.

{
  const { lab } = dash_clientside;
  const LEFT_BEHIND = "The pins made on the tour stay with it. Undo goes back to them.";
  lab.aside = null;

  /** The action, with what it must also do if it starts or ends a tour. */
  lab.aroundTour = (action) => {
    const { values } = lab.state;
    const [before, after] = [values.tour, action.values?.tour];
    const own = before === "" ? lab.snapshot() : lab.aside;
    if (after && after !== before) scrollTo(0, 0); // on a phone, a step's words are at the top
    if ("aside" in action) return action;
    if (action.from_link) return { ...action, aside: after ? own : null };
    if (after && !before) {
      return { ...action, values: { ...action.values, ...lab.withPins([]) }, overlays: [], aside: own };
    }
    if (after !== "" || !before || !own) return action;
    // Reset also ends a tour, with a design of its own.
    if (action.overlays) return { ...action, aside: null };
    const back = lab.restoring(own);
    const notice = back.notice ?? (values.pins.length ? { message: LEFT_BEHIND, control: "" } : null);
    return { ...back, notice, undoable: true };
  };
}
