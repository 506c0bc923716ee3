
const bar = document.getElementById("correction");
const [command, lacks, copy] = ["command", "lacks", "copy"].map((id) => document.getElementById(id));
const ticked = () => [...document.querySelectorAll("input[data-flag]:checked")];

// A box's value is an id, or a URL that needs no quotes, so no text of a page reaches the shell.
function showCommand() {
  const galleries = [...document.querySelectorAll("#galleries data")];
  const flags = galleries.map(() => new Set());
  for (const box of ticked()) {
    const gallery = flags[box.closest("[data-gallery]").dataset.gallery];
    gallery.add(`--${box.dataset.flag} ${box.value}`);
  }
  const used = galleries.filter((_, at) => flags[at].size);
  const lines = used.map((each) => [each.value, ...flags[galleries.indexOf(each)]].join(" "));
  command.value = lines.join("\n");
  lacks.textContent = [...new Set(used.map((each) => each.textContent))].join(" ");
  copy.textContent = "Copy";
  bar.hidden = !lines.length;
  markParts();
}

// Outlines the pictures that a ticked part of an entry takes.
function markParts() {
  const ids = new Set(ticked().map((box) => box.value));
  for (const picture of document.querySelectorAll("[data-parts]")) {
    picture.classList.toggle("in-part", picture.dataset.parts.split(" ").some((id) => ids.has(id)));
  }
}

async function copyCommand() {
  command.select();
  try {
    await navigator.clipboard.writeText(command.value);
    copy.textContent = "Copied";
  } catch {
    // A sheet that is served over plain http has no clipboard.
    copy.textContent = document.execCommand("copy") ? "Copied" : "Selected";
  }
}

document.addEventListener("change", (event) => {
  // The same picture may stand in several entries.
  for (const box of document.querySelectorAll("input[data-flag]")) {
    const isSame = box.value === event.target.value && box.dataset.flag === event.target.dataset.flag;
    if (isSame) box.checked = event.target.checked;
  }
  showCommand();
});
document.addEventListener("keydown", (event) => {
  const isPlain = !(event.ctrlKey || event.metaKey || event.altKey);
  if (event.key === "c" && isPlain && !bar.hidden && !viewer.open) copyCommand();
});
copy.addEventListener("click", copyCommand);
document.getElementById("clear").addEventListener("click", () => {
  for (const box of ticked()) box.checked = false;
  showCommand();
});
addEventListener("pageshow", showCommand); // a browser restores the ticks on a reload
