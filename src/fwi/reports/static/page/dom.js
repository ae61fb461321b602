// Writing on the page. Text from a log only ever becomes a text node.
"use strict";

const byId = (id) => document.getElementById(id);
const WORDS = new Map([...byId("words").content.children].map((each) => [each.dataset.word, each.textContent]));

function add(parent, tag, ...content) {
  const element = parent.appendChild(document.createElement(tag));
  element.append(...content);
  return element;
}

// A sentence of templates/words.html. Each value is isolated, so that right-to-left text cannot reorder the rest.
function say(key, values = {}) {
  const sentence = document.createDocumentFragment();
  WORDS.get(key).split(/\{(\w+)\}/).forEach((part, at) => {
    if (at % 2) add(sentence, "bdi", values[part]);
    else sentence.append(part);
  });
  return sentence;
}

// Empties a box, and colours it by its state.
function reset(box, state) {
  box.replaceChildren();
  if (state) box.dataset.state = state;
  else delete box.dataset.state;
  return box;
}

// Forms are hidden until there is a script to answer them.
function onSubmit(id, answer) {
  const form = byId(id);
  if (!form) return;
  form.hidden = false;
  form.addEventListener("submit", (event) => {
    event.preventDefault();
    answer();
  });
}

addEventListener("beforeprint", () => {
  for (const details of document.querySelectorAll("details.printed")) details.open = true;
});

module.exports = { byId, add, say, reset, onSubmit };
