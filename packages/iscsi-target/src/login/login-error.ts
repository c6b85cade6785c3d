import { ProtocolError } from "../pdu/protocol-error.js";

/** A refusal that has a login status of its own. */
export class LoginError extends ProtocolError {
  constructor(
    readonly status: number,
    message: string,
  ) {
    super(message);
  }
}
