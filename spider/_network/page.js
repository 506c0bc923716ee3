// Called again and again with a step's name. Pages replace globals such as Event, Promise and
// Array, so this uses the DOM and plain loops alone, and leaves all waiting to its caller.
(order) => {
  const state = document.scrapyGallery || (document.scrapyGallery = { rows: [], known: {} });

  const scroller = () => {
    let best = document.scrollingElement || document.documentElement;
    if (best.scrollHeight > best.clientHeight + 50) return best;
    const all = document.querySelectorAll("body *");
    for (let at = 0, most = 0; at < all.length; at++) {
      const box = all[at], area = box.clientWidth * box.clientHeight;
      if (box.scrollHeight <= box.clientHeight + 50 || area <= most) continue;
      if (/auto|scroll/.test(getComputedStyle(box).overflowY)) (best = box), (most = area);
    }
    return best;
  };

  const keyOf = (item) => item.getAttribute("href") || item.getAttribute("src") || "";

  // A row is the largest element around an image that holds no other.
  const remember = () => {
    const images = document.querySelectorAll("img, a[href][style*='url(']");
    for (let at = 0; at < images.length; at++) {
      const item = images[at].closest("a[href]") || images[at], key = "k" + keyOf(item);
      let row = item;
      while (row.parentElement && row.parentElement.querySelectorAll("img, a[style*='url(']").length < 2) {
        if (row.parentElement === document.body) break;
        row = row.parentElement;
      }
      if (!state.known[key]) state.rows[state.rows.length] = state.known[key] = { key, above: [] };
      const seen = state.known[key];
      (seen.item = item), (seen.row = row), (seen.html = row.outerHTML), (seen.above = []);
      for (let up = row.parentElement; up; up = up.parentElement) seen.above[seen.above.length] = up;
    }
  };

  // A list that dropped rows, or filled them anew, gives way to a copy that has them all.
  const restore = () => {
    const lists = [];
    for (let at = 0; at < state.rows.length; at++) {
      const seen = state.rows[at], isLink = seen.item.localName === "a";
      if (seen.item.isConnected && !(isLink && "k" + keyOf(seen.item) !== seen.key)) continue;
      let up = 0;
      while (up < seen.above.length - 1 && !seen.above[up].isConnected) up++;
      const list = seen.above[up];
      if (list && list !== document.body && list.isConnected && !list.scrapyGallery) {
        (list.scrapyGallery = true), (lists[lists.length] = list);
      }
    }
    for (let at = 0; at < lists.length; at++) {
      let html = "";
      for (let row = 0; row < state.rows.length; row++) {
        const seen = state.rows[row];
        for (let up = 0; up < seen.above.length; up++) if (seen.above[up] === lists[at]) html += seen.html;
      }
      const copy = lists[at].cloneNode(false), rest = lists[at].querySelectorAll("a[href]");
      copy.innerHTML = html;
      for (let link = 0; link < rest.length; link++) {
        if (!state.known["k" + keyOf(rest[link])]) copy.appendChild(rest[link].cloneNode(true));
      }
      lists[at].replaceWith(copy);
    }
  };

  // A page's markup lacks what its components draw in their shadow trees.
  const openUp = (host, target) => {
    if (!host.shadowRoot) return;
    target.insertAdjacentHTML("beforeend", host.shadowRoot.innerHTML.replace(/<style[^]*?<\/style>/g, ""));
    const inner = host.shadowRoot.querySelectorAll("*");
    for (let at = 0; at < inner.length; at++) openUp(inner[at], target);
  };

  // Only controls that go nowhere and submit nothing.
  const loadMoreButtons = () => {
    const found = [], label = new RegExp("^\\W*(?:" + order.loadMore + ")\\W*$", "i");
    const controls = document.querySelectorAll("button, a, [role=button], [onclick], input[type=button]");
    for (let at = 0; at < controls.length; at++) {
      const control = controls[at], href = control.getAttribute("href") || "#";
      const text = (control.textContent || control.value || "").replace(/\s+/g, " ");
      const submits = control.form && control.type === "submit";
      if (/^(#|javascript:)/.test(href) && !submits && label.test(text)) found[found.length] = control;
    }
    return found;
  };

  if (order.step === "finish") {
    remember();
    const buttons = order.isWhole ? loadMoreButtons() : [];
    for (let at = 0; at < buttons.length; at++) buttons[at].remove();
    const hosts = document.querySelectorAll("body *");
    for (let at = 0; at < hosts.length; at++) openUp(hosts[at], hosts[at]);
    // Restored rows move the page, and its script would drop them again.
    window.addEventListener("scroll", (event) => event.stopImmediatePropagation(), true);
    return restore();
  }
  const box = scroller(), top = box.scrollTop;
  remember();
  if (order.step === "down") {
    box.scrollTo({ top: top + 0.9 * box.clientHeight, behavior: "instant" });
    return box.scrollTop > top;
  }
  if (order.step === "nudge") {
    // Leaving the end first makes a sentinel there come into view anew.
    box.scrollTo({ top: top - box.clientHeight, behavior: "instant" });
  } else if (order.step === "more") {
    box.scrollTo({ top: top + box.clientHeight, behavior: "instant" });
    const scrolled = document.createEvent("Event");
    scrolled.initEvent("scroll", true, false);
    document.dispatchEvent(scrolled);
    const buttons = loadMoreButtons();
    for (let at = buttons.length - 1; at >= 0; at--) {
      if (buttons[at].getClientRects().length && !buttons[at].disabled) return buttons[at].click();
    }
  }
  return state.rows.length + " " + document.links.length + " " + box.scrollHeight;
}
