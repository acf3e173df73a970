// Carries the form to the server and its messages to the page. Every decision is the server's.

import { recall, remember } from "./memory.js";
import { setMenu, startPilot } from "./pilot.js";
import { pin, showPins } from "./pins.js";

const PAUSE = 250; // milliseconds after a keystroke before the form is sent

const $ = (selector) => document.querySelector(selector);
const all = (selector, within = document) => [...within.querySelectorAll(selector)];
const send = (name, value) => Shiny.setInputValue(name, value, { priority: "event" });
const on = (name, handler) => Shiny.addCustomMessageHandler(name, handler);
const fieldOf = (name) => $(`[data-field="${name}"]`);

const form = $("#form");
let revision = 0;
let timer;
let busy = true;
let running = false;
let starter = null; // the button that began the last job
let shown = null; // the server's last word on the form as it stands
let offeredFile = null; // the last one sent to be opened
let openedFile = null; // the one that the form was filled from

function enableActions() {
  for (const button of all("#actions button")) {
    button.ariaDisabled = busy || (running && button.dataset.send === "start");
  }
}

function setBusy(value) {
  busy = value;
  $("#answer").ariaBusy = value;
  $("#status").classList.toggle("stale", value);
  enableActions();
}

// One character past a field's limit is enough for the server to refuse it.
function values() {
  const longest = (name) => Number(fieldOf(name).querySelector("[name]").dataset.longest);
  const entries = [...new FormData(form)].map(([name, text]) => [name, [...text.slice(0, 2 * longest(name) + 2)]]);
  return Object.fromEntries(entries.map(([name, text]) => [name, text.slice(0, longest(name) + 1).join("")]));
}

function changed(pause) {
  revision += 1;
  showAlert({ text: "" });
  setBusy(true);
  clearTimeout(timer);
  remember("form", { values: values(), story: $("#story").textContent });
  timer = setTimeout(() => send("form", { revision, values: values() }), pause);
}

function showProblem(problem) {
  for (const field of all(".field")) {
    const here = field.dataset.field === problem?.field;
    field.querySelector(".problem").textContent = here ? problem.message : "";
    if (here) field.closest("details")?.setAttribute("open", "");
    field.classList.toggle("unfinished", here && problem.unfinished);
    for (const control of all("[name]", field)) control.ariaInvalid = here;
  }
}

function showOffered(offered) {
  for (const field of all(".field")) {
    const options = offered[field.dataset.field];
    field.hidden = !options;
    for (const option of all("select:not([data-menu]) option", field)) {
      option.hidden = option.disabled = !option.selected && !options?.includes(option.value);
    }
  }
}

function setControls(values) {
  for (const control of all("[name]", form).filter(({ name }) => name in values)) {
    const value = values[control.name];
    for (const option of all("option", control)) option.disabled = false;
    if (["radio", "checkbox"].includes(control.type)) control.checked = control.value === value;
    else if ("menu" in control.dataset) setMenu(control, value);
    else control.value = value;
  }
}

function fill({ values, story, file }) {
  if (file !== "same") openedFile = file === "new" ? offeredFile : null;
  remember("file", openedFile);
  setControls(values);
  $("#story").textContent = story;
  changed(0);
}

function showProgress(job) {
  const cancel = $("#job button");
  const lostFocus = !job.running && document.activeElement === cancel;
  running = job.running;
  cancel.hidden = $("progress").hidden = !running;
  if (job.share === null) $("progress").removeAttribute("value");
  else $("progress").value = job.share;
  if ($("#stage").textContent !== job.text) $("#stage").textContent = job.text;
  enableActions();
  if (lostFocus) ($("#provisional button") ?? starter).focus();
}

function save({ name, text, base64 }) {
  const content = text ?? Uint8Array.from(atob(base64), (character) => character.charCodeAt(0));
  const href = URL.createObjectURL(new Blob([content], { type: "application/octet-stream" }));
  Object.assign(document.createElement("a"), { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

// With `values`, the form is to hold those instead of the file's own.
function offer(file, values = null) {
  offeredFile = file;
  send("file", { ...file, values });
}

function resume({ values, story, file }) {
  if (file) offer(file, values);
  else send("resume", { values, story });
}

function openFile() {
  const [file] = $("#file").files;
  if (!file) return;
  const reader = new FileReader();
  reader.onload = () => offer({ name: file.name, content: reader.result.split(",")[1] ?? "" });
  reader.onerror = () => showAlert({ text: "The browser could not read that file." });
  reader.onloadend = () => ($("#file").value = ""); // so that the same file can be chosen again
  // One byte past the limit is enough for the server to refuse it.
  reader.readAsDataURL(file.slice(0, Number($("#file").dataset.maxBytes) + 1));
}

function showAlert({ text }) {
  $("#alert").textContent = text;
  if (text) $("#alert").scrollIntoView({ block: "nearest" });
}

async function copy(button) {
  const source = document.getElementById(button.dataset.copy);
  try {
    await navigator.clipboard.writeText(source.innerText);
    button.textContent = "Copied";
  } catch {
    // A page that is not on HTTPS or this computer has no clipboard.
    getSelection().selectAllChildren(source);
    button.textContent = "Selected";
  }
}

function press({ target }) {
  const button = target.closest("button");
  if (!button || button.ariaDisabled === "true") return;
  const { send: input, focus, choose } = button.dataset;
  if (input === "start") starter = button;
  if (input) send(input, button.value);
  if (choose) {
    const [name, value] = choose.split("=");
    setControls({ [name]: value });
    form.elements[name].dispatchEvent(new Event("input", { bubbles: true }));
  }
  if (button.closest("aside")) $("#answer").focus(); // the button is about to go
  if (focus) fieldOf(focus).querySelector("[name]:not([type=hidden]), #field-pilot, .choices input")?.focus();
  if (button.matches(".explain")) {
    const more = document.getElementById(button.getAttribute("aria-controls"));
    button.ariaExpanded = more.hidden;
    more.hidden = !more.hidden;
  }
  if (button.dataset.copy) copy(button);
  if (button.id === "pin") {
    const { card, harm } = shown;
    showAlert({ text: pin({ card, harm, values: values(), story: "", file: openedFile }) });
  }
  if (button.id === "open") $("#file").click();
}

on("offered", showOffered);
on("fill", fill);
on("alert", showAlert);
on("unopened", (reason) => {
  if (revision === 0) changed(0); // nothing has been answered yet
  showAlert(reason);
});
on("refused", showProblem);
on("progress", showProgress);
on("simulation", ({ html }) => ($("#simulation").innerHTML = html));
on("save", save);
on("settled", (reply) => {
  if (reply.revision !== revision) return;
  shown = reply;
  showProblem(reply.problem);
  $("#actions").hidden = reply.problem !== null || reply.provisional;
  $("#status span").textContent = reply.status;
  $("#status").classList.toggle("harm", Boolean(reply.harm));
  setBusy(false);
});

jQuery(document).on("shiny:disconnected", () => {
  showAlert({ text: "The calculator has stopped, or the connection is lost. Reload the page." });
  $("main").inert = $("nav").inert = true;
  $("#working").hidden = $("#status").hidden = true;
});

await Shiny.initializedPromise;
form.addEventListener("input", ({ target }) => {
  $("#story").textContent = "";
  const [name, value] = (target.selectedOptions?.[0] ?? target).dataset.sets?.split("=") ?? [];
  if (name) setControls({ [name]: value });
  changed(target.matches("[type=text], textarea") ? PAUSE : 0);
});
form.addEventListener("submit", (event) => event.preventDefault());
document.addEventListener("click", press);
$("#file").addEventListener("change", openFile);
startPilot();
showPins(resume);
const earlier = recall("form");
if (earlier) resume({ ...earlier, file: recall("file") });
else changed(0);
