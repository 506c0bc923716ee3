const tiles = [...document.querySelectorAll("figure > a:not(.file)")];
const viewer = document.querySelector("dialog");
const [stage, caption, note, original] = ["stage", "caption", "note", "original"].map((id) =>
  document.getElementById(id),
);
let current = 0;

function show(index) {
  current = (index + tiles.length) % tiles.length;
  const tile = tiles[current];
  const thumbnail = tile.querySelector("img");
  const shown = document.createElement(thumbnail ? "img" : "video");
  if (thumbnail) {
    // Browsers cannot display every format, TIFF for one.
    shown.addEventListener("error", () => (shown.src = thumbnail.src), { once: true });
    shown.alt = thumbnail.alt;
  } else {
    shown.controls = shown.autoplay = shown.playsInline = true;
  }
  shown.src = original.href = tile.href;
  stage.replaceChildren(shown);
  caption.textContent = tile.parentElement.querySelector("figcaption span").textContent;
  note.textContent = tile.dataset.description || "";
}

document.addEventListener("click", (event) => {
  const index = tiles.indexOf(event.target.closest("a"));
  if (index >= 0 && !(event.ctrlKey || event.metaKey || event.shiftKey)) {
    event.preventDefault();
    viewer.showModal();
    show(index);
  } else if (event.target.dataset.step) {
    show(current + Number(event.target.dataset.step));
  } else if (event.target === stage || event.target.id === "close") {
    viewer.close();
  }
});
document.addEventListener("keydown", (event) => {
  const step = { ArrowLeft: -1, ArrowRight: 1 }[event.key];
  if (viewer.open && step && event.target.localName !== "video") show(current + step);
});
viewer.addEventListener("close", () => {
  stage.replaceChildren();
  tiles[current].focus();
});

let touchedAt = null;
stage.addEventListener("touchstart", (event) => {
  const isSwipe = event.touches.length === 1 && event.target.localName !== "video";
  touchedAt = isSwipe && visualViewport.scale <= 1 ? event.touches[0].clientX : null;
});
stage.addEventListener("touchend", (event) => {
  const moved = touchedAt === null ? 0 : event.changedTouches[0].clientX - touchedAt;
  if (Math.abs(moved) > 60) show(current - Math.sign(moved));
});
