// Keeps a live page fresh, and says so when it cannot.
const PERIOD = 5000;
const lost = document.getElementById("lost");
let contact = new Date();

function showLost(isLost) {
  lost.querySelector("span").textContent = contact.toLocaleString();
  lost.hidden = !isLost;
  document.body.classList.toggle("lost", isLost);
}

async function refresh() {
  try {
    const reply = await fetch(location.href, { signal: AbortSignal.timeout(2 * PERIOD) });
    if (reply.redirected) return location.reload();
    const page = new DOMParser().parseFromString(await reply.text(), "text/html");
    const fresh = page.querySelector("main[data-live]");
    if (!reply.ok || !fresh) throw new Error(reply.statusText);
    const main = document.querySelector("main");
    // A form that is being filled in stays; the readings beside it go on.
    const part = main.querySelector("details[open]") ? ".cards" : null;
    (part ? main.querySelector(part) : main).replaceWith(part ? fresh.querySelector(part) : fresh);
    contact = new Date();
    showLost(false);
  } catch {
    showLost(true);
  }
  setTimeout(refresh, PERIOD);
}

if (document.querySelector("main[data-live]")) {
  setTimeout(refresh, PERIOD);
  // A phone that wakes up must not show old temperatures as new.
  document.addEventListener("visibilitychange", () => showLost(new Date() - contact > 6 * PERIOD));
}
