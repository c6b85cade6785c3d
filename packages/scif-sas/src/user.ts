import type { TranslatorOptions } from "@scil/sati";
import type { Status } from "@scil/sci-base";
import type { Controller } from "./controller/controller.js";
import type { Domain } from "./domain/domain.js";
import type { RemoteDevice } from "./remote-device/remote-device.js";

/** The habits of real adapters that SATI can take on. */
export type Quirks = Pick<TranslatorOptions, "strictSenseFormat" | "unmapNeedsZeroes" | "losesRegisters">;

/** The framework's callbacks to the OS-specific driver. Any of them may call back into the framework. */
export interface FrameworkUser {
  /** How SATI behaves for every SATA device. */
  readonly quirks?: Quirks | undefined;
  /** Its links have settled. Discovery may still be under way. */
  controllerStarted?(controller: Controller): void;
  /** The end of `stop` or `suspend`. */
  controllerStopped?(controller: Controller): void;
  /** Only `reset` brings the controller back. One that fails while "initializing" is likely to fail again. */
  controllerFailed(controller: Controller, phase: "initializing" | "running"): void;
  /** Something was plugged or unplugged. The driver answers, when it likes, with `domain.discover()`. */
  domainChanged(domain: Domain): void;
  /** FAILURE if an expander did not answer. The framework asks for further tries by `domainChanged`. */
  discoveryEnded?(domain: Domain, status: Status): void;
  /** The device takes I/O from now on. */
  deviceStarted(device: RemoteDevice): void;
  /** I/O that the device refused may be offered again. */
  deviceReady(device: RemoteDevice): void;
  /** The device refuses I/O until a task request has succeeded on it. */
  deviceNeedsReset(device: RemoteDevice): void;
  /** All its requests have ended. A device that is only suspended starts again later. */
  deviceStopped(device: RemoteDevice): void;
}
