"use strict";

for (const controls of document.querySelectorAll(".film .controls")) {
  const frames = controls.parentElement.querySelectorAll("img");
  const [button, slider, label] = controls.children;
  let timer = null;

  const show = (shown) => {
    frames.forEach((frame, index) => { frame.hidden = index !== shown; });
    slider.value = shown;
    label.value = frames[shown].dataset.label;
  };
  const advance = () => show((slider.valueAsNumber + 1) % frames.length);
  const play = (playing) => {
    clearInterval(timer);
    timer = playing ? setInterval(advance, 150) : null;
    button.textContent = playing ? "Pause" : "Play";
  };

  slider.addEventListener("input", () => { play(false); show(slider.valueAsNumber); });
  button.addEventListener("click", () => play(timer === null));
  show(slider.valueAsNumber);
}

for (const link of document.querySelectorAll('a[href^="#part-"]')) {
  link.addEventListener("click", () => { document.querySelector(link.hash).open = true; });
}
