/** The states of a controller, in the core and in the framework. */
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

/** The states of a domain: everything that one port can reach. */
export type DomainState = "INITIAL" | "STARTING" | "READY" | "DISCOVERING" | "STOPPING" | "STOPPED";

/** The states of one of a controller's links. */
export type PhyState = "INITIAL" | "STOPPED" | "STARTING" | "READY" | "RESETTING";

/** The states of a port: the phys that lead to one device. */
export type PortState = "STOPPED" | "READY" | "RESETTING" | "STOPPING" | "FAILED";

/** The states of a target. The core and the framework each use a part of them. */
export type RemoteDeviceState =
  "INITIAL" | "STOPPED" | "STARTING" | "READY" | "RESETTING" | "STOPPING" | "FAILED" | "FINAL";

/** The states of a request. Each kind of request uses a part of them. */
export type RequestState = "INITIAL" | "CONSTRUCTED" | "STARTED" | "ABORTING" | "COMPLETED" | "FINAL";
