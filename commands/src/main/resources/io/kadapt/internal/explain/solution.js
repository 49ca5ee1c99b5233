// Draws the progress of one solve from the data attributes of its element.
const element = document.getElementById("progress");
if (element) {
  const series = (name, color) => {
    const data = JSON.parse(element.dataset[name]);
    return { name, color, data, type: "line", step: "end", showSymbol: data.length < 20 };
  };
  const chart = echarts.init(element, null, { renderer: "svg" });
  chart.setOption({
    animation: false,
    legend: { top: 0 },
    tooltip: { trigger: "axis" },
    grid: { left: 8, right: 20, top: 36, bottom: 28, containLabel: true },
    xAxis: { type: "value", name: "seconds", nameLocation: "middle", nameGap: 26, splitNumber: 4 },
    yAxis: { type: "value", scale: true },
    series: [series("objective", "#0072b2"), series("bound", "#d55e00")],
  });
  addEventListener("resize", () => chart.resize());
}
