import { html, svg } from "./dom";
import type { Plot } from "./plot";
import { label } from "./plot";

// A file has no style sheet, so these are written onto each element.
const STYLES = [
  ...["fill", "fill-opacity", "opacity", "paint-order", "font-family", "font-size", "font-weight"],
  ...["stroke", "stroke-width", "stroke-opacity", "stroke-dasharray", "stroke-linejoin"],
];
const [PADDING, HEADING, CAPTION] = [12, 26, 18];
const PNG_PIXELS_PER_POINT = 3;

/** Downloads the plots side by side, under `heading`, as they look now. */
export async function saveFigure(
  root: HTMLElement,
  plots: Plot[],
  heading: string,
  name: string,
  kind: "svg" | "png",
): Promise<void> {
  const figure = compose(root, plots, heading);
  const source = new Blob([new XMLSerializer().serializeToString(figure)], {
    type: "image/svg+xml",
  });
  const url = URL.createObjectURL(kind === "svg" ? source : await rasterise(source));
  html("a", { href: url, download: `${name.replace(/[^\p{L}\p{N}_-]+/gu, "-")}.${kind}` }).click();
  setTimeout(() => URL.revokeObjectURL(url), 10_000);
}

function compose(root: HTMLElement, plots: Plot[], heading: string): SVGSVGElement {
  const { color, fontFamily, backgroundColor } = getComputedStyle(root);
  const width = plots.reduce((sum, plot) => sum + plot.width + PADDING, PADDING);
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
    svg("rect", { width, height, fill: backgroundColor }),
    svg("text", { x: PADDING, y: PADDING + 12, "font-size": 14, "font-weight": 600 }, heading),
  );
  let x = PADDING;
  for (const plot of plots) {
    const copy = plot.image.cloneNode(true) as SVGSVGElement;
    const originals = plot.image.querySelectorAll("*");
    copy.querySelectorAll("*").forEach((element, i) => {
      const style = getComputedStyle(originals[i]);
      for (const name of STYLES) element.setAttribute(name, style.getPropertyValue(name));
    });
    const caption = [plot.title.textContent, plot.aside.textContent].filter(Boolean).join(": ");
    const transform = `translate(${x},${PADDING + HEADING + CAPTION})`;
    figure.append(svg("g", { transform }, label(0, -4, caption, "start"), ...copy.children));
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
