// Clicks and drags on a board that is being opened go into the dialog's boxes.

{
  const { lab } = dash_clientside;
  const spelled = (...mm) => mm.map((each) => each.toFixed(2)).join(", ");
  const added = (typed, more) => [typed?.trim(), more].filter(Boolean).join(" | ");

  Object.assign(lab, {
    fillIn(answers) {
      for (const [answer, value] of Object.entries(answers ?? {})) {
        dash_clientside.set_props({ answer }, { value: String(value) });
      }
    },
    placePort(click, tool, ports) {
      if (tool !== "port" || !click) return;
      const { x, y, customdata: others } = click.points[0];
      lab.fillIn({ port: others ? others[0] : added(ports, spelled(x, y)) });
    },
    chooseRoles: (roles) => void (roles.length && lab.fillIn({ role: roles.filter((each) => each.includes("=")).join("\n") })),
    /** The menu names a substrate only while its numbers stand. */
    checkLaminate(laminates, permittivity, loss, name) {
      const own = laminates[name];
      if (own && (Number(permittivity) !== own.permittivity || Number(loss) !== own.loss_tangent)) {
        dash_clientside.set_props("board-laminate", { value: null });
      }
    },
    drawBox(change, tool, _ports, _crop, fills) {
      const box = change?.selections?.at(-1);
      if (!box || tool === "port") return;
      const corners = spelled(box.x0, box.y0, box.x1, box.y1);
      lab.fillIn(tool === "crop" ? { crop: corners } : { fill: added(fills, corners) });
    },
    clearTool: (clicks, tool) => void (clicks && lab.fillIn({ [tool]: "" })),
  });
}
