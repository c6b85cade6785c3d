/** `scil ctl` sends one JSON request and ends its side of the socket; the lab answers with one JSON reply. */

export const MAX_REQUEST_BYTES = 64 * 1024;

export type ControlRequest =
  | { readonly action: "ls"; readonly json: boolean }
  | { readonly action: "pull" | "insert" | "clear"; readonly name: string }
  | { readonly action: "inject"; readonly name: string; readonly fault: Readonly<Record<string, unknown>> };

export type ControlReply = { readonly output: string } | { readonly error: string };
