// A copy of a drawing in plain SVG 1.1, which programs other than browsers read as well.

/** A file has no style sheet, so these are written onto each element. */
const STYLES = [
  ...["opacity", "fill-rule", "text-anchor", "font-family", "font-size", "font-style"],
  ...["font-weight", "stroke-width", "stroke-dasharray", "stroke-linecap", "stroke-linejoin"],
];
/** All but the characters that XML 1.0 allows. A column's name may hold any. */
const NOT_XML = /[^\t\n\r\u0020-\ud7ff\ue000-\ufffd\u{10000}-\u{10ffff}]/gu;

/** The text of a file. */
export const serialise = (drawing: SVGElement): string =>
  new XMLSerializer().serializeToString(drawing).replace(NOT_XML, " ");

/** Copies of the visible children of `parent`, which must be on screen. */
export const portableChildren = (parent: Element): Element[] =>
  [...parent.children].flatMap(portable);

function portable(original: Element): Element[] {
  const style = getComputedStyle(original);
  if (style.display === "none" || style.visibility === "hidden") return [];
  const copy = original.cloneNode() as Element;
  copy.removeAttribute("style");
  for (const node of original.childNodes) {
    copy.append(...(node instanceof Element ? portable(node) : [node.cloneNode()]));
  }
  for (const name of STYLES) {
    copy.setAttribute(name, style.getPropertyValue(name).replace(/(\d)px/g, "$1"));
  }
  for (const name of ["fill", "stroke"]) {
    const [paint, alpha] = plainPaint(style.getPropertyValue(name));
    copy.setAttribute(name, paint);
    copy.setAttribute(`${name}-opacity`, `${alpha * +style.getPropertyValue(`${name}-opacity`)}`);
  }
  if (!style.paintOrder.startsWith("stroke") || copy.localName === "tspan") return [copy];
  // SVG 1.1 paints a stroke over the fill, so a label's halo would blot it out. It goes beneath.
  const halo = copy.cloneNode(true) as Element;
  halo.setAttribute("aria-hidden", "true");
  for (const each of [copy, ...copy.querySelectorAll("*")]) each.setAttribute("stroke", "none");
  return [halo, copy];
}

let pixel: OffscreenCanvasRenderingContext2D | undefined;

/** As `#rrggbb` and an opacity. A browser may give `color(srgb …)`, which others draw black. */
export function plainPaint(paint: string): [paint: string, alpha: number] {
  if (paint === "none") return [paint, 1];
  if (paint.startsWith("url(")) return [`url(#${/#([^")]+)/.exec(paint)?.[1]})`, 1];
  pixel ??= new OffscreenCanvas(1, 1).getContext("2d", {
    willReadFrequently: true,
  }) as OffscreenCanvasRenderingContext2D;
  pixel.clearRect(0, 0, 1, 1);
  pixel.fillStyle = paint;
  pixel.fillRect(0, 0, 1, 1);
  const [red, green, blue, alpha] = pixel.getImageData(0, 0, 1, 1).data;
  const digits = [red, green, blue].map((each) => each.toString(16).padStart(2, "0"));
  return [`#${digits.join("")}`, alpha / 255];
}
