// One point in full, and the table of all of them.

function commandBlock(caption, command) {
  const code = element("code", {}, command);
  const copy = button("Copy", () => {
    getSelection().selectAllChildren(code);
    // Where the clipboard is closed to the page, the selection is left for Ctrl-C.
    navigator.clipboard?.writeText(command).catch(() => {});
  }, { "aria-label": `Copy the command: ${caption}` });
  return element("div", {}, element("span", { className: "muted" }, caption, " "), copy, code);
}

function showDetails(point) {
  const curve = results.curves[point.curve];
  const values = {
    "status": point.status, "mts": point.mts, "fights at": point.fights_at, "safe": point.safe,
    "predicted": point.predicted, "vertex limit": point.vertex_limit, "limited by": point.limited_by, "reason": point.reason,
  };
  const probe = (gap) => `${point.probe ?? curve.probe} --distance ${point.distance} --gap ${gap}`;
  const commands = [
    [point.mts != null, "Clean", probe(point.mts)],
    [point.fights_at != null, "Fights", probe(point.fights_at)],
    [point.worst_probe, "The worst fight, which sets the safe gap", point.worst_probe],
  ];
  byId("details").replaceChildren(
    element("h3", {}, `${curve.series.title} on ${curve.format} at ${point.distance}`),
    element("dl", {}, ...Object.entries(values).filter(([, value]) => value != null).flatMap(
      ([name, value]) => [element("dt", {}, name), element("dd", {}, String(value))])),
    ...commands.filter(([present]) => present).map(([, caption, command]) => commandBlock(caption, command)));
}

function showDataTable() {
  const curveOf = (point) => results.curves[point.curve];
  const open = (point) => button("Details", () => {
    showDetails(point);
    byId("details").tabIndex = -1;
    byId("details").focus();
  });
  // A gap that must be kept is rounded up.
  const shown = (name, value) => (["mts", "safe"].includes(name) && value > 0 ? roundedUp(value) : value);
  const columns = { technique: (point) => curveOf(point).series.title, format: (point) => curveOf(point).format };
  for (const name of ["distance", "status", "mts", "safe", "predicted", "vertex_limit", "limited_by"]) {
    if (results.points.some((point) => point[name] != null)) columns[name.replace("_", " ")] = (point) => shown(name, point[name]);
  }
  byId("data").hidden = false;
  watch(["hide"], () => {
    const rows = formats.flatMap(shownCurves).flatMap((curve) => curve.points);
    byId("data-table").replaceChildren(
      rows.length ? table("The points of the curves that are shown", { ...columns, replay: open }, rows) : "No curve is shown.");
  });
}
