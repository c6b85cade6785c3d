/** Trips on a programmer's mistake. What devices and users can get wrong is reported as a value instead. */
export function invariant(condition: unknown, message: string): asserts condition {
  if (!condition) throw new Error(`invariant broken: ${message}`);
}
