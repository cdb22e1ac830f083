// The front page's animation plays once, unless the reader has asked for less motion.
const opening = document.querySelector(".ek-opening .ek-slider");
if (opening && !matchMedia("(prefers-reduced-motion: reduce)").matches) {
  const range = opening.querySelector("input");
  range.value = 0;
  range.oninput();
  opening.querySelector("button").click();
}
