// Starts the viewer in an exported page.
TraceViewer.mount(
  document.getElementById("viewer"),
  JSON.parse(document.getElementById("model").textContent),
);
