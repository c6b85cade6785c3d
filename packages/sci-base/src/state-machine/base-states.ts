/** The state sets that the core's and the framework's objects share. */

export type ControllerState =
  | "INITIAL"
  | "RESET"
  | "INITIALIZING"
  | "INITIALIZED"
  | "STARTING"
  | "READY"
  | "RESETTING"
  | "STOPPING"
  | "STOPPED"
  | "FAILED";

export type DomainState = "INITIAL" | "STARTING" | "READY" | "DISCOVERING" | "STOPPING" | "STOPPED";

export type PhyState = "INITIAL" | "STOPPED" | "STARTING" | "READY" | "RESETTING";

export type PortState = "STOPPED" | "READY" | "RESETTING" | "STOPPING" | "FAILED";

export type RemoteDeviceState =
  "INITIAL" | "STOPPED" | "STARTING" | "READY" | "RESETTING" | "STOPPING" | "FAILED" | "FINAL";

export type RequestState = "INITIAL" | "CONSTRUCTED" | "STARTED" | "ABORTING" | "COMPLETED" | "FINAL";
