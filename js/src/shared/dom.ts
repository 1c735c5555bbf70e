// Elements are built from nodes and never from markup, so users' text stays text.

type Attributes = Record<string, string | number | boolean | null | undefined>;
export type Child = Node | string | null | undefined | false;

export function setAttributes(element: Element, attributes: Attributes): void {
  for (const [name, value] of Object.entries(attributes)) {
    if (value === false || value === null || value === undefined) element.removeAttribute(name);
    else element.setAttribute(name, value === true ? "" : String(value));
  }
}

export function fill(element: Element, ...children: Child[]): void {
  element.replaceChildren(...children.filter((child): child is Node | string => Boolean(child)));
}

/**
 * Like `fill` for nodes that have no listeners, but edits the old nodes to match the new ones.
 * Inserting a node makes a host recheck its own style rules, which costs more than the drawing.
 */
export function patch(element: Element, ...children: Child[]): void {
  const wanted = children.flatMap((child): Node[] =>
    child ? [typeof child === "string" ? new Text(child) : child] : [],
  );
  const present = [...element.childNodes];
  wanted.forEach((node, i) => {
    const old = present[i];
    if (!old) element.append(node);
    else if (old.nodeName !== node.nodeName) old.replaceWith(node);
    else if (old.isEqualNode(node)) return;
    else if (old instanceof Element && node instanceof Element) {
      for (const name of new Set([...old.getAttributeNames(), ...node.getAttributeNames()])) {
        const value = node.getAttribute(name);
        if (old.getAttribute(name) !== value) setAttributes(old, { [name]: value });
      }
      patch(old, ...node.childNodes);
    } else if (old.nodeValue !== node.nodeValue) old.nodeValue = node.nodeValue;
  });
  for (const old of present.slice(wanted.length)) old.remove();
}

/** Leaves equal text alone, so that a screen reader does not read it again. */
export function setText(element: Element, text: string): void {
  patch(element, text);
}

function build<E extends Element>(element: E, attributes: Attributes, children: Child[]): E {
  setAttributes(element, attributes);
  fill(element, ...children);
  return element;
}

export function html<K extends keyof HTMLElementTagNameMap>(
  tag: K,
  attributes: Attributes = {},
  ...children: Child[]
): HTMLElementTagNameMap[K] {
  return build(document.createElement(tag), attributes, children);
}

export function svg<K extends keyof SVGElementTagNameMap>(
  tag: K,
  attributes: Attributes = {},
  ...children: Child[]
): SVGElementTagNameMap[K] {
  return build(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);
}

/** Runs `work` only when one of the inputs is not the one it last ran with. */
export function whenChanged(): (inputs: unknown[], work: () => void) => void {
  let last: unknown[] | undefined;
  return (inputs, work) => {
    if (last?.every((each, i) => Object.is(each, inputs[i]))) return;
    last = inputs;
    work();
  };
}
