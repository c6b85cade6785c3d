import type { Status } from "@scil/sci-base";
import type { RemoteDevice } from "./remote-device.js";

/** A SAS disk may wait behind three others for its turn to spin up. A SATA disk answers only once it turns. */
const SSP_RESET_TIMEOUT_MS = 3_000;
const STP_RESET_TIMEOUT_MS = 25_000;

/** Hard-resets a device that has no request left in the silicon. */
export function resetLink(device: RemoteDevice, done: (status: Status) => void): void {
  const { core, sati, domain } = device;
  if (core?.reset() !== "SUCCESS") {
    done("INVALID_STATE");
    return;
  }
  const finish = (status: Status): void => {
    core.resetComplete();
    done(status);
  };
  sati?.translator.deviceWasReset();
  const status = domain.port.hardReset(sati ? STP_RESET_TIMEOUT_MS : SSP_RESET_TIMEOUT_MS, finish);
  if (status !== "SUCCESS") finish(status);
}
