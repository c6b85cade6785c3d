import type { ControllerState, StateSet, Status } from "@scil/sci-base";
import type { CoreController } from "./controller.js";

export interface ControllerEvents {
  reset(controller: CoreController): Status;
  initialize(controller: CoreController): Status;
  start(controller: CoreController): Status;
  stop(controller: CoreController): Status;
  /** A link came up, a port formed or a device stopped. */
  progress(controller: CoreController): void;
  timeout(controller: CoreController): void;
  fail(controller: CoreController): void;
}

/** Long enough for a signature FIS on the last of four phys that spin up in turn. */
const START_TIMEOUT_MS = 26_600;
const STOP_TIMEOUT_MS = 5_000;

const reset = (controller: CoreController): Status => controller.machine.go("RESETTING");
const stop = (controller: CoreController): Status => controller.machine.go("STOPPING");
const fail = (controller: CoreController): Status => controller.machine.go("FAILED");

function finishStopping(controller: CoreController): void {
  if (controller.devices.size === 0) controller.machine.go("STOPPED");
}

export const controllerStates: StateSet<CoreController, ControllerState, ControllerEvents> = {
  name: "core controller",
  initial: "INITIAL",
  states: {
    INITIAL: { to: { RESETTING: "reset" }, on: { reset } },
    RESETTING: {
      to: { RESET: "everything abandoned" },
      enter(controller): void {
        // The silicon stops first, so that no buffer is given back while it could still be written.
        controller.hardware.reset();
        controller.stopLinks();
        for (const device of [...controller.devices.values()]) device.machine.on.abandon(device);
        controller.machine.go("RESET");
      },
    },
    RESET: {
      to: { INITIALIZING: "initialize" },
      on: {
        reset: (): Status => "SUCCESS",
        initialize(controller): Status {
          controller.machine.go("INITIALIZING");
          return controller.machine.state === "INITIALIZED" ? "SUCCESS" : "FAILURE";
        },
      },
    },
    INITIALIZING: {
      to: { INITIALIZED: "silicon answered", FAILED: "silicon did not answer" },
      enter: (controller) => controller.machine.go(controller.initializeHardware() ? "INITIALIZED" : "FAILED"),
    },
    INITIALIZED: {
      to: { STARTING: "start", RESETTING: "reset" },
      on: { reset, start: (controller) => controller.machine.go("STARTING") },
    },
    STARTING: {
      to: { READY: "links settled, or timeout", STOPPING: "stop", RESETTING: "reset", FAILED: "fault" },
      enter(controller): void {
        controller.timer.start(START_TIMEOUT_MS);
        controller.startLinks();
      },
      exit: (controller) => controller.timer.stop(),
      on: {
        reset,
        stop,
        fail,
        progress(controller): void {
          if (controller.isSettled) controller.machine.go("READY");
        },
        // One link that never settles must not keep the others from their work.
        timeout: (controller) => controller.machine.go("READY"),
      },
    },
    READY: {
      to: { STOPPING: "stop", RESETTING: "reset", FAILED: "fault" },
      enter: (controller) => controller.listener.started(),
      on: { reset, stop, fail },
    },
    STOPPING: {
      to: { STOPPED: "last device stopped", RESETTING: "reset", FAILED: "timeout" },
      enter(controller): void {
        controller.timer.start(STOP_TIMEOUT_MS);
        for (const device of [...controller.devices.values()]) device.stop();
        finishStopping(controller);
      },
      exit: (controller) => controller.timer.stop(),
      on: { reset, fail, progress: finishStopping, timeout: fail },
    },
    STOPPED: {
      to: { RESETTING: "reset" },
      enter(controller): void {
        controller.stopLinks();
        controller.hardware.disableInterrupts();
        controller.listener.stopped();
      },
      on: { reset },
    },
    FAILED: {
      to: { RESETTING: "reset" },
      enter: (controller) => controller.listener.failed(),
      on: { reset },
    },
  },
};
