/** The result of an operation of the core or the framework. An expected failure is a value, never an exception. */
export type Status =
  | "SUCCESS"
  /** The device answered with a status other than GOOD, or with registers that the caller must read. */
  | "RESPONSE_VALID"
  /** The object's state does not accept the event. */
  | "INVALID_STATE"
  | "INSUFFICIENT_RESOURCES"
  | "UNSUPPORTED"
  | "TIMEOUT"
  /** Ended by the driver, before the device answered. */
  | "TERMINATED"
  /** Lost in transport; the device is fit for another attempt. */
  | "RETRY_REQUIRED"
  /** Lost in transport, and the device takes no more I/O until it is reset. */
  | "RESET_REQUIRED"
  | "FAILURE";
