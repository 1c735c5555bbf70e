import { html, svg } from "./dom";
import { textWidth } from "./drawing/labels";
import { label, type Plot } from "./drawing/plot";
import { plainPaint, portableChildren, serialise } from "./drawing/portable";

const PADDING_PIXELS = 12;
/** The heights of the two lines of heading, and of a plot's caption. */
const HEADING_PIXELS = 40;
const CAPTION_PIXELS = 18;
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
  // The light theme is borrowed and given back within one frame, so the reader never sees it.
  root.dataset.theme = "light";
  const drawing = serialise(compose(root, figure));
  root.dataset.theme = theme;
  const source = new Blob([drawing], { type: "image/svg+xml" });
  const url = URL.createObjectURL(kind === "svg" ? source : await rasterise(source));
  html("a", { href: url, download: `${name.replace(/[^\p{L}\p{N}_-]+/gu, "-")}.${kind}` }).click();
  setTimeout(() => URL.revokeObjectURL(url), 10_000);
}

function compose(root: HTMLElement, { plots, heading, subheading }: Figure): SVGSVGElement {
  const { color, fontFamily } = getComputedStyle(root);
  const width = Math.max(
    plots.reduce((sum, plot) => sum + plot.width + PADDING_PIXELS, PADDING_PIXELS),
    Math.ceil((textWidth(heading, true) * 14) / 11) + 2 * PADDING_PIXELS,
  );
  const height = 2 * PADDING_PIXELS + HEADING_PIXELS + CAPTION_PIXELS + plots[0].height;
  const figure = svg(
    "svg",
    {
      width,
      height,
      viewBox: `0 0 ${width} ${height}`,
      fill: plainPaint(color)[0],
      "font-family": fontFamily,
      "font-size": 12,
    },
    svg("rect", { width, height, fill: "#fff" }),
    svg(
      "text",
      { x: PADDING_PIXELS, y: PADDING_PIXELS + 12, "font-size": 14, "font-weight": 600 },
      heading,
    ),
    svg("text", { x: PADDING_PIXELS, y: PADDING_PIXELS + 29 }, subheading),
  );
  let x = PADDING_PIXELS;
  for (const plot of plots) {
    const transform = `translate(${x},${PADDING_PIXELS + HEADING_PIXELS + CAPTION_PIXELS})`;
    const caption = label(0, -4, plot.title.textContent ?? "", "start");
    figure.append(svg("g", { transform }, caption, ...portableChildren(plot.image)));
    x += plot.width + PADDING_PIXELS;
  }
  for (const each of figure.querySelectorAll(".kw-highlight")) each.remove();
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
