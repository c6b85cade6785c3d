import type { SubStateSet } from "@scil/sci-base";
import type { RemoteDevice } from "./remote-device.js";
import type { DeviceEvents, DeviceState } from "./states.js";

export type StartingState = "AWAIT_COMPLETE" | "AWAIT_READY";

export const startingStates: SubStateSet<RemoteDevice, StartingState, DeviceState, DeviceEvents> = {
  name: "remote device STARTING",
  initial: "AWAIT_COMPLETE",
  states: {
    AWAIT_COMPLETE: {
      to: { AWAIT_READY: "the core device has started" },
      on: { coreStarted: (device) => device.machine.go("AWAIT_READY") },
    },
    AWAIT_READY: {
      to: { READY: "the core device is ready" },
      on: {
        coreReady(device): void {
          device.machine.go("READY");
          device.controller.user.deviceStarted(device);
          device.domain.deviceSettled(device);
        },
      },
    },
  },
};
