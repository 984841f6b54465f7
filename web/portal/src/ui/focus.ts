/** When the focused element leaves the page, as a paid debt's button does, focus goes to the card or screen around it. */
export function keepFocus(root: HTMLElement): void {
  let path: EventTarget[] = [];
  root.addEventListener("focusin", (event) => (path = event.composedPath()));
  new MutationObserver(() => {
    const [focused, ...around] = path.filter((target) => target instanceof HTMLElement);
    if (!focused || focused.isConnected || document.activeElement !== document.body) return;
    around.find((element) => element.isConnected && element.hasAttribute("tabindex"))?.focus({ preventScroll: true });
  }).observe(root, { childList: true, subtree: true });
}
