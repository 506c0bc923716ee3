// Finds a page's controls and pictures, clicks a control, and adds other views' pictures to a page.
// Like page.js, it uses the DOM and plain loops alone, as pages replace globals.
(order) => {
  const all = (selector, root) => (root || document).querySelectorAll(selector);
  const PICTURES = "img, video, [style*='url(']";
  const CONTROLS = "a, button, [role=button], [role=tab], [onclick]";
  const MOST_ELEMENTS = 20000, LEAST_SIDE = 40, ROW_DEPTH = 3;

  const sourceOf = (element) => {
    const background = /url\(["']?([^"')]+)/.exec(element.style.backgroundImage);
    const source = element.getAttribute("data-src") || element.getAttribute("src");
    return (source || (background ? background[1] : "")).replace(/^(data|blob):[^]*/, "");
  };
  const pictureIn = (element) => {
    const picture = element.matches(PICTURES) ? element : element.querySelector(PICTURES);
    return picture && picture.getBoundingClientRect().width >= LEAST_SIDE ? sourceOf(picture) : "";
  };
  const labelOf = (element) =>
    (element.textContent.replace(/\s+/g, " ").trim() || element.getAttribute("aria-label") || "");
  const pointsAt = (element) => getComputedStyle(element).cursor === "pointer";

  // Only what leads nowhere by itself and submits nothing.
  const isControl = (element) => {
    const link = element.closest("a[href]");
    if (link && !/^(#|javascript:)/.test(link.getAttribute("href"))) return false;
    if (element.closest("form, footer") || element.disabled) return false;
    if (!element.getClientRects().length || all(PICTURES, element).length > 2) return false;
    if (element.matches(CONTROLS) || element.onclick || element.scrapyGalleryTakesClicks) return true;
    return pointsAt(element) && !pointsAt(element.parentElement);
  };
  // The classes of a control and of its parent are left out, as they mark the current one.
  const rowOf = (element) => {
    let row = "";
    for (let up = element, depth = 0; up !== document.body; up = up.parentElement, depth++) {
      row += up.localName + (depth === 2 ? "." + up.classList[0] : "") + " ";
    }
    return row;
  };
  const isInDialog = (element) => {
    for (let up = element; up !== document.body; up = up.parentElement) {
      if (up.matches("dialog, [role=dialog], [role=alertdialog]")) return true;
      if (/modal|popup|consent|cookie|\bage\b|gate\b/i.test(up.getAttribute("class") + " " + up.id)) return true;
    }
    return false;
  };
  const keyOf = (element) =>
    pictureIn(element) || labelOf(element).slice(0, 80) || element.getAttribute("class") || element.id;
  const controls = () => {
    const found = [], elements = all("body *");
    for (let at = 0; at < elements.length && at < MOST_ELEMENTS; at++) {
      if (isControl(elements[at])) found[found.length] = elements[at];
    }
    return found;
  };

  // A picture comes with the largest element around it that holds nothing else to see or press.
  const placeOf = (picture) => {
    let row = picture;
    for (let depth = 0; depth < ROW_DEPTH && row.parentElement !== document.body; depth++) {
      const outer = row.parentElement;
      if (all(PICTURES, outer).length > 1 || all("button, nav, h1", outer).length) break;
      row = outer;
    }
    const above = [];
    for (let up = row.parentElement; up !== document.body; up = up.parentElement) {
      above[above.length] = [up.localName, up.getAttribute("class") || ""];
    }
    return { source: sourceOf(picture), html: row.outerHTML, above };
  };
  const graft = (place) => {
    let parent = document.body;
    for (let depth = place.above.length - 1; depth >= 0; depth--) {
      const tag = place.above[depth][0], classes = place.above[depth][1];
      let child = parent.lastElementChild;
      while (child && !(child.localName === tag && (child.getAttribute("class") || "") === classes)) {
        child = child.previousElementSibling;
      }
      if (!child) (child = parent.appendChild(document.createElement(tag))).setAttribute("class", classes);
      parent = child;
    }
    parent.insertAdjacentHTML("beforeend", place.html);
  };
  const addLinks = (links) => {
    const elements = all(PICTURES + ", " + CONTROLS);
    for (let at = 0; at < elements.length; at++) {
      const element = elements[at];
      const key = element.matches(PICTURES) ? sourceOf(element) : !pictureIn(element) && keyOf(element);
      if (!key || typeof links[key] !== "string") continue;
      let link = element.closest("a");
      if (!link) element.replaceWith((link = document.createElement("a"))), link.appendChild(element);
      link.setAttribute("href", links[key]);
    }
  };

  if (order.step === "add") {
    for (let at = 0; at < order.places.length; at++) graft(order.places[at]);
    return addLinks(order.links);
  }
  if (order.step === "pictures") {
    const found = [], pictures = all(PICTURES, document.body);
    const known = document.scrapyGallerySeen || (document.scrapyGallerySeen = {});
    for (let at = 0; at < pictures.length; at++) {
      const source = sourceOf(pictures[at]);
      if (source && !known["k" + source]) found[found.length] = placeOf(pictures[at]);
      known["k" + source] = true;
    }
    return found;
  }
  const elements = controls(), found = [];
  for (let at = 0; at < elements.length; at++) {
    const element = elements[at];
    if (order.step === "controls") {
      found[at] = {
        key: keyOf(element),
        row: rowOf(element),
        label: labelOf(element).slice(0, 80),
        names: element.getAttribute("class") + " " + element.id + " " + element.title,
        href: element.getAttribute("href") || "",
        is_pictured: !!pictureIn(element),
        is_in_dialog: isInDialog(element),
      };
    } else if (keyOf(element) === order.key && rowOf(element) === order.row) {
      element.dispatchEvent(new MouseEvent("click", { bubbles: true, cancelable: true, view: window }));
      return true;
    }
  }
  return order.step === "controls" && found;
}
