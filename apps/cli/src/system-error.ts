import { getSystemErrorMap } from "node:util";

/** The cause of a failure in words, without the code, call and path that Node puts around a system error. */
export function causeOf(error: unknown): string {
  const known = error instanceof Error && "errno" in error && getSystemErrorMap().get(Number(error.errno));
  if (known) return known[1];
  return error instanceof Error ? error.message : String(error);
}
