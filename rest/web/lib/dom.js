// Elements are built, never parsed from strings, so whatever a user has typed stays text.

/** @typedef {Record<string, string | number | boolean | EventListener>} Attributes */

/**
 * @param {Child} child
 * @returns {(Node | string)[]}
 */
function flatten(child) {
  if (Array.isArray(child)) return child.flatMap(flatten);
  return child ? [child] : [];
}

/**
 * @param {Element} parent
 * @param {Child[]} children
 */
export function fill(parent, ...children) {
  parent.replaceChildren(...flatten(children));
}

/** @type {WeakSet<Node>} Elements that listen or draw, and so cannot stand in for one another */
const stateful = new WeakSet();

/**
 * @template {Element} E
 * @param {E} element
 */
export function keepApart(element) {
  stateful.add(element);
  return element;
}

/**
 * @param {Node} present
 * @param {Node} wanted
 */
function turnInto(present, wanted) {
  if (!(present instanceof Element && wanted instanceof Element)) {
    if (present.nodeValue !== wanted.nodeValue) present.nodeValue = wanted.nodeValue;
    return;
  }
  for (const name of present.getAttributeNames()) {
    if (!wanted.hasAttribute(name)) present.removeAttribute(name);
  }
  for (const { name, value } of wanted.attributes) {
    if (present.getAttribute(name) !== value) present.setAttribute(name, value);
  }
  patch(present, [...wanted.childNodes]);
}

/**
 * Like fill(), but it changes only what differs. So scrolling, focus and selected text stay, and a
 * screen reader says nothing twice.
 * @param {Element} parent
 * @param {Child[]} children
 */
export function patch(parent, ...children) {
  const nodes = flatten(children).map((one) => (typeof one === "string" ? new Text(one) : one));
  const before = [...parent.childNodes];
  before.slice(nodes.length).forEach((node) => node.remove());
  nodes.forEach((wanted, index) => {
    const present = before[index];
    if (present === wanted) return;
    if (!present) {
      parent.append(wanted);
    } else if (
      present.nodeName !== wanted.nodeName ||
      stateful.has(present) ||
      stateful.has(wanted)
    ) {
      present.replaceWith(wanted);
    } else {
      turnInto(present, wanted);
    }
  });
}

/**
 * @template {Element} E
 * @param {E} element
 * @param {Attributes} attributes A function listens to the event of that name
 * @param {Child[]} children
 */
function build(element, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) {
    if (typeof value === "function") keepApart(element).addEventListener(name, value);
    else if (value !== false) element.setAttribute(name, String(value));
  }
  fill(element, children);
  return element;
}

/**
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {Attributes} attributes
 * @param {Child[]} children
 */
export function html(tag, attributes = {}, ...children) {
  return build(document.createElement(tag), attributes, children);
}

/**
 * @param {string} tag
 * @param {Attributes} attributes
 * @param {Child[]} children
 */
export function svg(tag, attributes = {}, ...children) {
  return build(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);
}
