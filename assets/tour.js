// A tour sets the user's design aside, with its pins and files, and gives it back at the end.

{
  const { lab } = dash_clientside;
  lab.aside = null;

  /** The action, with what it must also do if it starts or ends a tour. */
  lab.aroundTour = (action) => {
    const { values, overlays } = lab.state;
    const [before, after] = [values.tour, action.values?.tour];
    const own = before === "" ? { values, overlays } : lab.aside;
    if (after && after !== before) scrollTo(0, 0); // on a phone, a step's words are at the top
    if (action.from_link) {
      lab.aside = after ? (history.state?.aside ?? own) : null;
    } else if (after && !before) {
      lab.aside = own;
      return { ...action, values: { ...action.values, pins: [] }, overlays: [] };
    } else if (after === "" && before && own) {
      lab.aside = null;
      return { ...lab.restoring(own), ...action, values: { ...own.values, ...action.values }, undoable: true };
    }
    return action;
  };
}
