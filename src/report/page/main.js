showSummary();
if (results.points.length > 0) {
  showMeasured();
  showDataTable();
}
showExplorer();
if (results.cost.length > 0) showCost();
if (results.artifacts.length > 0) showArtifacts();
darkScheme.addEventListener("change", () => notify(["scheme"]));
