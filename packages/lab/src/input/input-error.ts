/** Something that the user wrote cannot be used. The message is one line: `place: reason`. */
export class InputError extends Error {
  override readonly name = "InputError";

  constructor(
    /** `file:line:column`, a file alone, or the path of a key in an object. */
    readonly place: string,
    readonly reason: string,
  ) {
    // Control characters in a user's text would break the line, or reach the terminal.
    super(`${place}: ${reason}`.replace(/\p{Cc}+/gu, " "));
  }
}

const MAX_QUOTED_LENGTH = 60;

/** A user's value as a message shows it: short, and quoted if it is text. */
export function quote(value: unknown): string {
  if (value === null) return "empty";
  if (Array.isArray(value)) return "a list";
  if (typeof value === "object") return "a mapping";
  if (typeof value !== "string") return String(value);
  return JSON.stringify(value.length > MAX_QUOTED_LENGTH ? `${value.slice(0, MAX_QUOTED_LENGTH)}…` : value);
}
