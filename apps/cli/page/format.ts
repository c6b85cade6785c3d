const COUNT = new Intl.NumberFormat("en");
const THREE_DIGITS = new Intl.NumberFormat("en", { maximumSignificantDigits: 3 });

export function formatCount(count: number): string {
  return COUNT.format(count);
}

/** As the trace writes it, so that one can be searched for the other. */
export function formatTime(atMs: number): string {
  return `${atMs.toFixed(3)} ms`;
}

export function formatDuration(durationMs: number): string {
  if (durationMs >= 1000) return `${THREE_DIGITS.format(durationMs / 1000)} s`;
  return durationMs >= 1 ? `${THREE_DIGITS.format(durationMs)} ms` : `${THREE_DIGITS.format(durationMs * 1000)} µs`;
}

/** With just the digits that tell one tick from the next. */
export function formatTick(atMs: number, stepMs: number): string {
  const [unit, unitMs] = stepMs >= 100 ? ["s", 1000] : ["ms", 1];
  return `${(atMs / unitMs).toFixed(Math.max(0, Math.ceil(-Math.log10(stepMs / unitMs) - 1e-6)))} ${unit}`;
}
