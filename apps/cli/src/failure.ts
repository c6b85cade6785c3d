/** The statuses that every command ends with. */
export const ExitStatus = { SUCCESS: 0, FAILED_RUN: 1, BAD_USAGE: 2 } as const;

/** A failure that the user can act on. It is shown as one line, with no stack trace. */
export class Failure extends Error {
  constructor(
    message: string,
    readonly exitStatus: number = ExitStatus.FAILED_RUN,
  ) {
    super(message);
  }
}
