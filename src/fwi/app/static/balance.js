// The slider answers here, with no request: the page holds the sentences for each position, and both ends of each dot.
"use strict";

const trade = document.getElementById("trade");
if (trade) {
  const frames = JSON.parse(trade.dataset.frames);
  const slider = document.getElementById("percent"), gained = document.getElementById("gained");
  const texts = document.querySelectorAll("[data-live]"), dots = trade.querySelectorAll("circle");

  const show = () => {
    const frame = frames[slider.value], alpha = slider.value / 100;
    for (const text of texts) text.textContent = frame[text.dataset.live];
    slider.setAttribute("aria-valuetext", frame.percent);
    slider.style.setProperty("--position", frame.percent);
    gained?.setAttribute("width", frame.percent);
    for (const dot of dots) {
      const part = (1 - alpha) * dot.dataset.fair + alpha * dot.dataset.heads;
      dot.setAttribute("cy", `${100 - 100 * part ** (1 / trade.dataset.power)}%`);
    }
  };
  slider.addEventListener("input", show);
  show();
}
