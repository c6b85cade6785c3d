/** The initiator broke the protocol. At error recovery level 0 the cure is to end its connection. */
export class ProtocolError extends Error {}

/** No field of such a header can be trusted, not even the length that leads to the next PDU (RFC 7143, 7.8). */
export class HeaderDigestError extends ProtocolError {}

/** A client's text, made safe and short for a message. */
export function quoted(text: string): string {
  return JSON.stringify(text.slice(0, 255));
}
