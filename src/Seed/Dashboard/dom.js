// Changes the page in place, so that a refresh never takes away the focus or a selection. Text only ever goes in as text.

/**
 * @template {Element} T
 * @param {string} selector
 * @param {new () => T} type
 * @param {ParentNode} within
 */
export function find(selector, type, within = document) {
  const element = within.querySelector(selector);
  if (!(element instanceof type)) throw new TypeError(`the page lacks ${selector}`);
  return element;
}

/** @param {string} selector @param {ParentNode} [within] */
export const part = (selector, within) => find(selector, HTMLElement, within);

/** @param {HTMLElement} element @param {string} text */
export function write(element, text) {
  if (element.textContent !== text) element.textContent = text;
}

/** Shows a message, or with none hides its place. @param {string} selector @param {string} [text] */
export function tell(selector, text = "") {
  write(part(selector), text);
  part(selector).hidden = text === "";
}

/** @param {string} template */
export const copy = (template) => part("li", document.importNode(find(template, HTMLTemplateElement).content, true));

/**
 * Gives a list one row for each item, and keeps the rows that it has.
 * @template T
 * @param {string} selector
 * @param {string} template
 * @param {T[]} items
 * @param {(item: T) => string} keyOf
 * @param {(row: HTMLElement, item: T) => void} fill
 */
export function list(selector, template, items, keyOf, fill) {
  const parent = part(selector);
  const wanted = new Map(items.map((item) => [keyOf(item), item]));
  const rows = new Map([...parent.querySelectorAll("li")].map((row) => [row.dataset.key ?? "", row]));
  for (const [key, row] of rows) if (!wanted.has(key)) row.remove();
  let next = parent.firstElementChild;
  for (const [key, item] of wanted) {
    const row = rows.get(key) ?? copy(template);
    row.dataset.key = key;
    fill(row, item);
    if (row === next) next = next.nextElementSibling;
    else parent.insertBefore(row, next);
  }
}
