// Conveniences. Every page works without them.
"use strict";

const MEBIBYTE = 2 ** 20;

// A form that is too large would get the server's bare refusal, and lose what was typed.
for (const input of document.querySelectorAll("input[type=file]")) {
  input.addEventListener("change", () => {
    const inputs = [...input.form.querySelectorAll("input[type=file]")];
    const bytes = inputs.flatMap((each) => [...each.files]).reduce((sum, file) => sum + file.size, 0);
    const most = Number(document.body.dataset.mostBytes);
    for (const each of inputs) each.setCustomValidity("");
    if (bytes > most) {
      input.setCustomValidity(`That is too large. Files can be up to ${most / MEBIBYTE} MiB at a time.`);
      input.reportValidity();
    }
  });
}

// A file that misses its box would take the browser away from the form.
for (const name of ["dragover", "drop"]) {
  addEventListener(name, (event) => {
    if (event.target.type !== "file" && event.dataTransfer.types.includes("Files")) event.preventDefault();
  });
}

// A link to another page, such as one of the steps, first saves what was changed on this one.
const saving = document.querySelector("form[data-saves]");
saving?.addEventListener("input", () => {
  addEventListener("click", async (event) => {
    const link = event.target.closest("a[href]");
    if (!link || event.ctrlKey || event.metaKey || event.shiftKey) return;
    if (link.hash && link.pathname + link.search === location.pathname + location.search) return;
    event.preventDefault();
    if (saving.querySelector("[type=file]:invalid")) return saving.reportValidity();
    await fetch(location.pathname, { method: "POST", body: new FormData(saving), redirect: "manual" }).catch(() => null);
    location.assign(link.href);
  });
}, { once: true });

// The whole of a row ticks its box.
for (const table of document.querySelectorAll(".pick tbody")) {
  table.addEventListener("click", (event) => {
    if (event.target.tagName === "TD" && getSelection().isCollapsed) event.target.parentElement.querySelector("input").click();
  });
}

for (const button of document.querySelectorAll("[data-copies]")) {
  button.hidden = !navigator.clipboard;
  button.addEventListener("click", () => {
    const text = document.getElementById(button.dataset.copies);
    navigator.clipboard.writeText(text.textContent).then(
      () => { button.textContent = "Copied"; },
      () => getSelection().selectAllChildren(text),
    );
  });
}

// A message links to the control that settles it, which may be folded away.
function unfold() {
  const target = location.hash && document.getElementById(location.hash.slice(1));
  const folded = target && target.closest("details:not([open])");
  if (folded) {
    folded.open = true;
    target.scrollIntoView();
  }
}
addEventListener("hashchange", unfold);
unfold();

const waiting = document.querySelector("[data-due-in]");
if (waiting) {
  const due = Date.now() + 1000 * Number(waiting.dataset.dueIn);
  const timer = setInterval(() => {
    if (Date.now() < due) return;
    clearInterval(timer);
    location.reload();
  }, 1000);
}

async function follow(task) {
  const [stage, status, bar] = ["#stage", "#status", "progress"].map((selector) => task.querySelector(selector));
  let leaving = false;
  task.addEventListener("submit", () => { leaving = true; });
  addEventListener("beforeunload", () => { leaving = true; });
  for (;;) {
    const now = await fetch(task.dataset.poll).then((answer) => answer.json()).catch(() => null);
    if (leaving) return;
    if (!now) {
      stage.textContent = "The app has stopped. Start it again to go on: nothing is lost.";
      bar.hidden = true;
      return;
    }
    if (now.state === "cancelled") return location.replace(task.dataset.cancelled);
    if (now.state !== "running") return location.reload();
    if (stage.textContent !== now.stage) stage.textContent = now.stage;
    status.textContent = [`${now.seconds} seconds so far`, now.status].filter(Boolean).join(" · ");
    if (now.total) Object.assign(bar, { max: now.total, value: now.done });
    else bar.removeAttribute("value");
  }
}
const task = document.getElementById("task");
if (task) follow(task);
