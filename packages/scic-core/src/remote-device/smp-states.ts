import type { Status, SubStateSet } from "@scil/sci-base";
import type { CoreDevice } from "./remote-device.js";
import type { DeviceEvents, DeviceState } from "./states.js";

export type SmpReadyState = "IDLE" | "CMD";

const resume = (device: CoreDevice): void => device.resumeIfSuspended();
const refuse = (): Status => "INVALID_STATE";

/** An expander takes one request at a time, as a task. It has no reset, so a suspension is simply undone. */
export const smpReadyStates: SubStateSet<CoreDevice, SmpReadyState, DeviceState, DeviceEvents> = {
  name: "core SMP device READY",
  when: (device) => device.description.protocol === "smp",
  initial: "IDLE",
  states: {
    IDLE: {
      to: { CMD: "request" },
      enter: resume,
      on: {
        startIo: refuse,
        nodeSuspended: resume,
        startTask(device, request): Status {
          if (!device.mayLaunch || device.launch(request) !== "SUCCESS") return "INVALID_STATE";
          device.workingRequest = request;
          return device.machine.go("CMD");
        },
      },
    },
    CMD: {
      to: { IDLE: "the request ended" },
      exit(device): void {
        device.workingRequest = undefined;
      },
      on: {
        startIo: refuse,
        startTask: refuse,
        nodeSuspended: resume,
        nexusLost: (device) => device.terminate(undefined, () => {}),
        frame: (device, frame) => device.workingRequest?.machine.on.frame(device.workingRequest, frame),
        requestEnded: (device) => device.machine.go("IDLE"),
      },
    },
  },
};
