/** The initiator broke the protocol. At error recovery level 0 the cure is to end its connection. */
export class ProtocolError extends Error {}

/** A client's text, made safe and short for a message. */
export function quoted(text: string): string {
  return JSON.stringify(text.slice(0, 255));
}
