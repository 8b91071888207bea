// The legend of the styles that a chart has used.

const LINES = ["net-load", "cap", "paid-peak", "capacity", "wait", "now", "paused"];

function legendOf(styles, words) {
  return [...styles]
    .filter((style) => style !== "prices")
    .map((style) => {
      const box = shape("rect", { class: style, x: 1, y: 1, width: 16, height: 10 });
      let sample = LINES.includes(style) ? shape("line", { class: style, x2: 18, y1: 6, y2: 6 }) : box;
      if (["job", "done", "running", "late"].includes(style)) {
        box.setAttribute("class", "job");
        sample = shape("g", { class: `bar ${style}` }, box);
      }
      if (style === "batch") box.setAttribute("class", "outline");
      if (style === "moved") sample = shape("path", { class: style, d: "M5,1h10l-10,10Z" });
      if (style === "peak") sample = shape("circle", { class: style, cx: 9, cy: 6, r: 3.5 });
      const name = words[style] ?? style.replace("-", " ");
      return element("span", {}, shape("svg", {}, sample), `${style === "late" ? "!" : (SIGNS[style] ?? "")} ${name}`);
    });
}
