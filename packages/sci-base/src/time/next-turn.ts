/** Runs the work after the event loop has looked at its I/O. Browsers have no setImmediate. */
export function inNextTurn(work: () => void): void {
  if (typeof setImmediate === "function") setImmediate(work);
  else setTimeout(work, 0);
}
