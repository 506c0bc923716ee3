// Finds a page's controls and pictures, clicks a control, and adds other views' pictures to a page.
// Like page.js, it uses the DOM and plain loops alone, as pages replace globals.
(order) => {
  const all = (selector, root) => (root || document).querySelectorAll(selector);
  const PICTURES = "img, video, [style*='url(']";
  const CONTROLS = "a, button, [role=button], [role=tab], [onclick]";
  // A time or a chance number at a URL's end only keeps a webcam's picture out of the cache.
  const NO_SOURCE = /^(data|blob):[^]*|[?&](\w+=)?(\d{13}|0\.\d+)$/;
  const MOST_ELEMENTS = 20000, LEAST_SIDE = 40, ROW_DEPTH = 3;

  const sourceOf = (element) => {
    const background = /url\(["']?([^"')]+)/.exec(element.style.backgroundImage);
    const source = element.getAttribute("data-src") || element.getAttribute("src");
    return (source || (background ? background[1] : "")).replace(NO_SOURCE, "");
  };
  const pictureIn = (element) => {
    const picture = element.matches(PICTURES) ? element : element.querySelector(PICTURES);
    return picture && picture.getBoundingClientRect().width >= LEAST_SIDE ? sourceOf(picture) : "";
  };
  const labelOf = (element) =>
    (element.textContent.replace(/\s+/g, " ").trim() || element.getAttribute("aria-label") || "").slice(0, 80);
  const pointsAt = (element) => getComputedStyle(element).cursor === "pointer";

  // Only what leads nowhere by itself and submits nothing.
  const isControl = (element) => {
    const link = element.closest("a[href]");
    if (link && !/^(#|javascript:)/.test(link.getAttribute("href"))) return false;
    if (element.closest("form, footer") || element.disabled) return false;
    const box = element.closest("select") || element;
    if (!box.getClientRects().length || all(PICTURES, element).length > 2) return false;
    if (box.localName === "select") return element.localName === "option";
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
  // A control is known by its picture or its label, and among equals by its place from the end.
  const controls = () => {
    const found = [], pictured = {}, equals = {}, elements = all("body *");
    for (let at = 0; at < elements.length && at < MOST_ELEMENTS; at++) {
      const element = elements[at];
      if (!isControl(element)) continue;
      const control = { element, row: rowOf(element), picture: pictureIn(element), label: labelOf(element) };
      if (control.picture) pictured[control.row] = (pictured[control.row] || 0) + 1;
      found[found.length] = control;
    }
    for (let at = found.length - 1; at >= 0; at--) {
      const control = found[at], isSlide = control.picture && pictured[control.row] === 1;
      const name = control.row + (isSlide ? "slide" : control.picture || control.label);
      control.key = name + " " + (equals[name] = (equals[name] || 0) + 1);
    }
    return found;
  };
  const press = (element) => {
    const menu = element.closest("select");
    if (menu) element.selected = true;
    const options = { bubbles: true, cancelable: true, view: window };
    (menu || element).dispatchEvent(new MouseEvent(menu ? "change" : "click", options));
    return true;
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
    const isContent = !picture.closest("header, nav, aside, footer") && !!pictureIn(picture);
    return { source: sourceOf(picture), html: row.outerHTML, above, is_content: isContent };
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
  const addLink = (element, url) => {
    let link = element.closest("a");
    if (link) return link.setAttribute("href", url);
    (link = document.createElement("a")).setAttribute("href", url);
    if (element.localName === "option") {
      link.textContent = element.textContent;
      element.closest("select").after(link);
    } else {
      element.replaceWith(link);
      link.appendChild(element);
    }
  };
  const add = () => {
    const found = controls(), shown = {};
    for (let at = 0; at < found.length; at++) {
      const url = order.links[found[at].key];
      if (url && !found[at].picture) addLink(found[at].element, url);
    }
    let pictures = all(PICTURES);
    for (let at = 0; at < pictures.length; at++) shown["k" + sourceOf(pictures[at])] = true;
    for (let at = 0; at < order.places.length; at++) {
      if (!shown["k" + order.places[at].source]) graft(order.places[at]);
    }
    pictures = all(PICTURES);
    for (let at = 0; at < pictures.length; at++) {
      const url = order.links["picture " + sourceOf(pictures[at])];
      if (url) addLink(pictures[at], url);
    }
  };

  if (order.step === "add") return add();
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
  const found = controls(), described = [];
  for (let at = 0; at < found.length; at++) {
    const control = found[at], element = control.element;
    if (order.step === "click") {
      if (control.key === order.key) return press(element);
      continue;
    }
    described[at] = {
      key: control.key,
      row: control.row,
      picture: control.picture,
      label: control.label,
      names: element.getAttribute("class") + " " + element.id + " " + element.title,
      href: element.getAttribute("href") || "",
      is_in_dialog: isInDialog(element),
    };
  }
  return order.step === "controls" && described;
}
