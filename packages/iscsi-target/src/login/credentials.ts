/** RFC 7143, 9.2.1 allows a secret of under 96 bits only inside IPsec. */
const MIN_SECRET_BYTES = 12;
const MAX_TEXT_BYTES = 255;

/** A CHAP name, and a secret of 12 to 255 bytes of UTF-8. */
export interface ChapAccount {
  readonly user: string;
  readonly secret: string;
}

/** The account that every initiator must prove, in discovery sessions too. */
export interface ChapCredentials extends ChapAccount {
  /** The account that the target proves to an initiator that asks. Its secret must be a different one. */
  readonly mutual?: ChapAccount | undefined;
}

/** Throws a RangeError, which quotes nothing, if `serveIscsi` would not take these credentials. */
export function checkChapCredentials(credentials: ChapCredentials): void {
  checkAccount(credentials, "CHAP");
  if (!credentials.mutual) return;
  checkAccount(credentials.mutual, "mutual CHAP");
  // With one secret for both directions, a response of the target's could be played back to it.
  if (credentials.mutual.secret === credentials.secret) {
    throw new RangeError("the mutual CHAP secret must differ from the CHAP secret");
  }
}

function checkAccount({ user, secret }: ChapAccount, kind: string): void {
  if (!isText(user, 1) || /\p{Cc}/u.test(user)) {
    throw new RangeError(`the ${kind} user must be 1 to ${MAX_TEXT_BYTES} bytes, with no control characters`);
  }
  if (!isText(secret, MIN_SECRET_BYTES)) {
    throw new RangeError(`the ${kind} secret must be ${MIN_SECRET_BYTES} to ${MAX_TEXT_BYTES} bytes`);
  }
}

function isText(value: unknown, minBytes: number): boolean {
  if (typeof value !== "string") return false;
  const lengthBytes = Buffer.byteLength(value);
  return lengthBytes >= minBytes && lengthBytes <= MAX_TEXT_BYTES;
}
