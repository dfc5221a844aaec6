// Parts of a page. Names come from readers' files, so words are only ever set as text.

function filled(node, attributes = {}, ...children) {
  for (const [name, value] of Object.entries(attributes)) if (value !== undefined) node.setAttribute(name, value);
  node.append(...children);
  return node;
}

export const element = (tag, ...rest) => filled(document.createElement(tag), ...rest);
export const svgElement = (tag, ...rest) => filled(document.createElementNS("http://www.w3.org/2000/svg", tag), ...rest);
export const div = (name, ...children) => element("div", { class: `chped-${name}` }, ...children);
