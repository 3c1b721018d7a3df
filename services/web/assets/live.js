// Keeps the parts of a page that are marked data-live current.
"use strict";

let source = null;
let isLoading = false;
let isStale = false;

async function refresh() {
  isStale = true;
  if (isLoading) return;
  isLoading = true;
  try {
    while (isStale) {
      isStale = false;
      const response = await fetch(location.href);
      const fresh = new DOMParser().parseFromString(await response.text(), "text/html");
      for (const old of document.querySelectorAll("[data-live]")) {
        const replacement = fresh.getElementById(old.id);
        // An unchanged part keeps its focus and selection.
        if (replacement && replacement.innerHTML !== old.innerHTML) old.replaceWith(replacement);
      }
    }
  } finally {
    isLoading = false;
  }
}

// A hidden tab lets go, because a browser has only six connections to a host.
function follow() {
  source?.close();
  if (document.hidden || !document.querySelector("[data-live]")) return;
  source = new EventSource("/events");
  source.onmessage = refresh;
}

document.addEventListener("visibilitychange", follow);
follow();
