// Bring each of a page's swarms to life.
for (const host of document.querySelectorAll("[data-reel]")) mountReel(host, reels[host.dataset.reel]);
