/** The guest could not be built, started or brought to an end. The message says what to do about it. */
export class GuestError extends Error {
  override readonly name = "GuestError";
}
