// Draws the charts that lessons.py has placed on the page.

const prefersDark = matchMedia("(prefers-color-scheme: dark)");

// look.css recolours the charts when it sees JupyterLab's sign of a dark theme.
function followTheme() {
  const theme = document.body.dataset.theme;
  document.body.dataset.jpThemeLight = theme === "light" || (theme !== "dark" && !prefersDark.matches);
}
followTheme();
prefersDark.addEventListener("change", followTheme);
new MutationObserver(followTheme).observe(document.body, { attributeFilter: ["data-theme"] });

const touch = matchMedia("(hover: none)").matches;
for (const chart of document.querySelectorAll(".chart")) {
  const { data, layout } = JSON.parse(chart.dataset.figure);
  if (touch) layout.dragmode = false; // or a finger on a chart could not scroll the page
  const config = { responsive: true, displaylogo: false, modeBarButtonsToRemove: ["sendChartToCloud"], typesetMath: false };
  Plotly.newPlot(chart, data, layout, touch ? { ...config, displayModeBar: false } : config);
}
