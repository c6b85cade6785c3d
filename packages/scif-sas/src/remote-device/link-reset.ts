import type { Status } from "@scil/sci-base";
import { TargetReset } from "../smp/target-reset.js";
import type { RemoteDevice } from "./remote-device.js";

/** A SAS disk may wait behind three others for its turn to spin up. A SATA disk answers only once it turns. */
const SSP_RESET_TIMEOUT_MS = 3_000;
const STP_RESET_TIMEOUT_MS = 25_000;

/** Hard-resets a device that has no request left in the silicon, through the controller's port or its expander's phy. */
export function resetLink(device: RemoteDevice, done: (status: Status) => void): void {
  const { core, sati, domain } = device;
  if (core?.reset() !== "SUCCESS") {
    done("INVALID_STATE");
    return;
  }
  const finish = (status: Status): void => {
    // The device may have stopped, and even started again, while its port was still being reset.
    if (device.core !== core) return;
    device.linkReset = undefined;
    core.resetComplete();
    done(status);
  };
  const timeoutMs = sati ? STP_RESET_TIMEOUT_MS : SSP_RESET_TIMEOUT_MS;
  const { parent } = device.placement;
  sati?.translator.deviceWasReset();
  if (parent?.expander) {
    device.linkReset = new TargetReset(parent, parent.expander, device, timeoutMs, finish);
    return;
  }
  const status = domain.port.hardReset(timeoutMs, finish);
  if (status !== "SUCCESS") finish(status);
}
