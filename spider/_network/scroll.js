// Scroll to the end until the page stops growing, `most` times at most.
async (most) => {
  const pause = (milliseconds) => new Promise((resume) => setTimeout(resume, milliseconds));
  const size = () => document.getElementsByTagName("*").length;

  // Fetches under way keep the wait open, so a slow server does not end the gallery early.
  let fetching = 0;
  const { fetch } = window;
  window.fetch = (...request) => {
    fetching++;
    return fetch(...request).finally(() => fetching--);
  };
  const { send } = XMLHttpRequest.prototype;
  XMLHttpRequest.prototype.send = function (...body) {
    fetching++;
    this.addEventListener("loadend", () => fetching--);
    return send.apply(this, body);
  };

  const growsFrom = async (before) => {
    for (let waited = 0; waited < (fetching ? 15000 : 1000); waited += 50) {
      await pause(50);
      if (size() !== before) return true;
    }
    return false;
  };

  for (let scrolls = 0; scrolls < most; scrolls++) {
    const before = size();
    // Leaving the end first makes a sentinel there come into view anew.
    window.scrollTo(0, 0);
    await pause(30);
    [...document.links].at(-1)?.scrollIntoView();
    await pause(30);
    window.scrollTo(0, document.documentElement.scrollHeight);
    window.dispatchEvent(new Event("scroll"));
    if (!(await growsFrom(before))) break;
  }
}
