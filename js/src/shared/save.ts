import { html, svg } from "./dom";
import { textWidth } from "./drawing/labels";
import { label, type Plot } from "./drawing/plot";

// A file has no style sheet, so these are written onto each element.
const STYLES = [
  ...["fill", "fill-opacity", "opacity", "paint-order", "font-family", "font-size", "font-weight"],
  ...["stroke", "stroke-width", "stroke-opacity", "stroke-dasharray", "stroke-linejoin"],
];
const [PADDING, HEADING, CAPTION] = [12, 40, 18];
const PNG_PIXELS_PER_POINT = 3;

export interface Figure {
  plots: Plot[];
  heading: string;
  subheading: string;
  /** Of the file, without its ending. */
  name: string;
  kind: "svg" | "png";
}

/** Downloads the plots side by side, on white whatever the theme. */
export async function saveFigure(figure: Figure): Promise<void> {
  const { name, kind, plots } = figure;
  const root = plots[0].element.closest(".kw") as HTMLElement;
  const { theme } = root.dataset;
  // No frame is painted before the theme is back.
  root.dataset.theme = "light";
  const drawing = new XMLSerializer().serializeToString(compose(root, figure));
  root.dataset.theme = theme;
  const source = new Blob([drawing], { type: "image/svg+xml" });
  const url = URL.createObjectURL(kind === "svg" ? source : await rasterise(source));
  html("a", { href: url, download: `${name.replace(/[^\p{L}\p{N}_-]+/gu, "-")}.${kind}` }).click();
  setTimeout(() => URL.revokeObjectURL(url), 10_000);
}

function compose(root: HTMLElement, { plots, heading, subheading }: Figure): SVGSVGElement {
  const { color, fontFamily } = getComputedStyle(root);
  const width = Math.max(
    plots.reduce((sum, plot) => sum + plot.width + PADDING, PADDING),
    Math.ceil((textWidth(heading, true) * 14) / 11) + 2 * PADDING,
  );
  const height = 2 * PADDING + HEADING + CAPTION + plots[0].height;
  const figure = svg(
    "svg",
    {
      width,
      height,
      viewBox: `0 0 ${width} ${height}`,
      fill: color,
      "font-family": fontFamily,
      "font-size": 12,
    },
    svg("rect", { width, height, fill: "#fff" }),
    svg("text", { x: PADDING, y: PADDING + 12, "font-size": 14, "font-weight": 600 }, heading),
    svg("text", { x: PADDING, y: PADDING + 29 }, subheading),
  );
  let x = PADDING;
  for (const plot of plots) {
    const copy = plot.image.cloneNode(true) as SVGSVGElement;
    const originals = plot.image.querySelectorAll("*");
    copy.querySelectorAll("*").forEach((element, i) => {
      const style = getComputedStyle(originals[i]);
      for (const name of STYLES) element.setAttribute(name, style.getPropertyValue(name));
    });
    copy.querySelector(".kw-highlight")?.remove();
    const transform = `translate(${x},${PADDING + HEADING + CAPTION})`;
    const caption = label(0, -4, plot.title.textContent ?? "", "start");
    figure.append(svg("g", { transform }, caption, ...copy.children));
    x += plot.width + PADDING;
  }
  return figure;
}

async function rasterise(source: Blob): Promise<Blob> {
  const image = new Image();
  image.src = URL.createObjectURL(source);
  await image.decode();
  const [width, height] = [image.width, image.height].map((size) => size * PNG_PIXELS_PER_POINT);
  const canvas = new OffscreenCanvas(width, height);
  canvas.getContext("2d")?.drawImage(image, 0, 0, width, height);
  URL.revokeObjectURL(image.src);
  return canvas.convertToBlob();
}
