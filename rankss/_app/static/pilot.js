// A pilot's file goes straight to the server. The form holds only a token for it.

const chooser = document.querySelector("#pilot-file");
const token = document.querySelector("[name=pilot]");
const remove = document.querySelector("#remove-pilot");
const view = document.querySelector("#pilot-view");
const refusal = document.querySelector("#pilot-refusal");
const send = (name, value) => Shiny.setInputValue(name, value, { priority: "event" });

function setToken(value) {
  token.value = value;
  token.dispatchEvent(new Event("input", { bubbles: true }));
}

function upload() {
  const [file] = chooser.files;
  if (!file) return;
  const offer = (content) => send("pilot", { name: file.name, size: file.size, content });
  chooser.value = ""; // so that the same file can be chosen again
  refusal.textContent = "";
  if (file.size > Number(chooser.dataset.maxBytes)) return offer("");
  const reader = new FileReader();
  reader.onload = () => offer(reader.result.split(",")[1] ?? "");
  reader.onerror = () => (refusal.textContent = "The browser could not read that file.");
  reader.readAsDataURL(file);
}

function uploaded(reply) {
  send("pilot", null); // or Shiny would hold its own copy
  if (reply.token) setToken(reply.token);
  else refusal.textContent = `That file was not opened. ${reply.refusal}`;
}

function box(text, checked) {
  const label = document.createElement("label");
  const input = Object.assign(document.createElement("input"), { type: "checkbox", value: text, checked });
  input.dataset.shinyNoBindInput = "";
  label.append(input, text);
  return label;
}

// What is chosen stays on the menu even if the file lacks it, so that nothing changes unseen.
export function setMenu(control, value, choices = control.choices ?? []) {
  control.choices = choices;
  const chosen = value.split(/\r?\n/).filter(Boolean);
  const texts = [...new Set([...choices, ...chosen])];
  const holder = control.matches("select") ? control : control.nextElementSibling;
  const listed = [...holder.querySelectorAll("option, input")].map((each) => each.value).filter(Boolean);
  if (listed.join("\n") !== texts.join("\n")) {
    if (holder === control) control.replaceChildren(...["", ...texts].map((text) => new Option(text, text)));
    else holder.replaceChildren(...texts.map((text) => box(text)));
  }
  for (const each of holder.querySelectorAll("input")) each.checked = chosen.includes(each.value);
  control.value = value;
}

function showMenus({ name, menus }) {
  document.querySelector("#pilot-name").textContent = name;
  remove.hidden = !token.value;
  for (const [field, choices] of Object.entries(menus)) {
    const control = token.form.elements[field];
    setMenu(control, control.value, choices);
  }
}

export function startPilot() {
  Shiny.addCustomMessageHandler("uploaded", uploaded);
  Shiny.addCustomMessageHandler("menus", showMenus);
  Shiny.addCustomMessageHandler("read", ({ html }) => (view.innerHTML = html));
  chooser.addEventListener("input", (event) => event.stopPropagation());
  chooser.addEventListener("change", upload);
  document.querySelector("#field-pilot").addEventListener("click", () => chooser.click());
  for (const button of [remove, document.querySelector("#clear")]) {
    button.addEventListener("click", () => {
      refusal.textContent = "";
      send("forget", true);
    });
  }
  remove.addEventListener("click", () => {
    for (const control of document.querySelectorAll("[data-menu]")) setMenu(control, "", []);
    setToken("");
    document.querySelector("#field-pilot").focus();
  });
  for (const boxes of document.querySelectorAll(".boxes .choices")) {
    boxes.addEventListener("input", () => {
      const ticked = [...boxes.querySelectorAll(":checked")];
      boxes.previousElementSibling.value = ticked.map(({ value }) => value).join("\n");
    });
  }
}
