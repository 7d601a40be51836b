// The section for `scan`: each model's picture, and its pairs.

function picture(number, description, className) {
  const source = results.pictures[number]?.data;
  return source ? element("img", { src: source, alt: description, className }) : null;
}

function closeUp(row) {
  const image = picture(row.picture, `The fight of ${row.front} and ${row.back}`, "close-up");
  if (!image) return null;
  return button(image, () => image.classList.toggle("large"), { className: "plain", title: "Enlarge" });
}

function pairDetails(row) {
  const line = (label, text) => (text ? element("p", {}, element("strong", {}, label), text) : null);
  return element("div", { className: "prose" }, element("p", {}, row.reason),
    line("Measured on: ", row.measured_on), line("Cure: ", row.cure), line("At: ", row.at), line("Warning: ", row.warning),
    row.replay ? element("details", {}, element("summary", {}, "Replay"), element("code", {}, row.replay)) : null);
}

function showScan() {
  byId("scan").hidden = false;
  for (const file of results.files.filter((one) => one.no_pairs)) {
    byId("scan").append(element("p", {}, `${file.name}: no pair of parts can fight.`));
  }
  eachGroup(results.scan, "model", (rows, heading) => {
    const failing = rows.filter((row) => row.verdict === "fail").length;
    const overview = picture(rows[0].overview, "The model from two sides, with the failing areas in red", "overview");
    byId("scan").append(element("h3", {}, heading),
      element("p", {}, `${failing} of ${rows.length} pairs are not safe up to ${brief(rows[0].distance)}, for ${rows[0].label} on ${rows[0].format}.`),
      overview ?? "",
      overview ? element("p", { className: "muted" },
        "Failing areas are red, and pale where something is in front of them. In a close-up the front part is white, and the back one is black where it wins.") : "",
      table(`Pairs of ${heading}`, {
        verdict: (row) => element("strong", { className: row.verdict === "fail" ? "warning" : "" }, row.verdict),
        front: (row) => element("span", { className: "name" }, row.front), back: (row) => element("span", { className: "name" }, row.back),
        gap: (row) => row.gap, area: (row) => row.area, "safe to": (row) => row.safe_to, "fights from": (row) => row.fights_from,
        "close-up": closeUp, details: pairDetails,
      }, rows));
  });
}
