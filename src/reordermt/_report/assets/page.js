// The scripts of this folder are joined into one module, in the order that report.html gives.

const byId = (id) => document.getElementById(id);

// Strings among the children become text nodes, so users' text is never read as markup.
function filled(node, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) node.setAttribute(name, value);
  node.append(...children.flat().filter((child) => child !== null));
  return node;
}

const html = (tag, attributes = {}, ...children) =>
  filled(document.createElement(tag), attributes, children);

const svg = (tag, attributes = {}, ...children) =>
  filled(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);

// Built here, since the section on times may be added after the page is written.
document.querySelector("nav").append(
  ...[...document.querySelectorAll("main > section")].map((section) => {
    const title = section.getAttribute("aria-label") ?? section.querySelector("h2").textContent;
    return html("a", { href: `#${section.id}` }, title);
  }),
);

// Paper cannot be unfolded. Long tables are printed only if the reader opened them.
let openedForPrint = [];
addEventListener("beforeprint", () => {
  openedForPrint = [...document.querySelectorAll("details:not([open], .long)")];
  for (const details of openedForPrint) details.open = true;
});
addEventListener("afterprint", () => {
  for (const details of openedForPrint) details.open = false;
});
