// Designs side by side. A pin is the server's card for a design, and the form that gave it.

import { recall, remember } from "./memory.js";

const section = document.querySelector("#pins");
const most = Number(section.dataset.most);
let pins = recall("pins") ?? [];
let restore;

function element(tag, properties, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

function heading(each) {
  const button = (text, onclick) =>
    element("button", { type: "button", className: "link", ariaLabel: `${text} ${each.name}`, onclick }, text);
  const remove = () => {
    keep(pins.filter((other) => other !== each));
    document.querySelector("#pin").focus();
  };
  return element("th", { scope: "col" }, element("b", {}, each.name), button("Edit", () => restore(each)), " ", button("Unpin", remove));
}

function row(label) {
  const texts = pins.map(({ card }) => card[label] ?? "–");
  const cells = texts.map((text, i) => element("td", { className: pins[i].harm && label === "Aim" ? "harm" : "" }, text));
  const className = new Set(texts).size > 1 ? "differs" : "";
  return element("tr", { className }, element("th", { scope: "row" }, label), ...cells);
}

function keep(kept) {
  pins = kept;
  remember("pins", pins);
  section.hidden = !pins.length;
  const labels = new Set(pins.flatMap(({ card }) => Object.keys(card)));
  section.querySelector("thead tr").replaceChildren(element("td", {}), ...pins.map(heading));
  section.querySelector("tbody").replaceChildren(...[...labels].map(row));
}

// Returns why it was not pinned, if it was not.
export function pin(design) {
  if (pins.length >= most) return `Up to ${most} designs can be pinned. Unpin one first.`;
  let number = 1;
  while (pins.some(({ name }) => name === `Design ${number}`)) number += 1;
  keep([...pins, { ...design, name: `Design ${number}` }]);
  return "";
}

export function showPins(onRestore) {
  restore = onRestore;
  keep(pins);
}
