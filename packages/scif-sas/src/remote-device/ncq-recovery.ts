import { ATA_PAGE_BYTES, AtaLog, FisBytes, parseNcqErrorLog, writeReadLogFis } from "@scil/sas-wire";
import type { RemoteDevice } from "./remote-device.js";

/**
 * After an error in a queued command the device has dropped its whole queue, and takes nothing until log 10h is read.
 * The log names the guilty command, which fails; the others are sent again.
 */
export function recoverFromNcqError(device: RemoteDevice): void {
  device.core?.terminate(undefined, () => {
    const page = new Uint8Array(ATA_PAGE_BYTES);
    const fis = new Uint8Array(FisBytes.REGISTER);
    writeReadLogFis(fis, AtaLog.NCQ_ERROR);
    device.controller.internal.send({
      device,
      construct: (request) => request.constructStp({ protocol: "pio", direction: "in", fis, data: page }),
      done: ({ status }) => blame(device, status === "RESPONSE_VALID" ? page : undefined),
    });
  });
}

function blame(device: RemoteDevice, page: Uint8Array | undefined): void {
  const { sati, controller } = device;
  if (!sati || device.machine.subState !== "NCQ_ERROR") return;
  const error = page && parseNcqErrorLog(page);
  const guilty = sati.interrupted.find((request) => request.ncqTag === error?.tag);
  if (error && guilty) {
    controller.platform.log.write("recovery", device.name, `the NCQ error log blames tag ${error.tag}`);
    const innocent = sati.interrupted.splice(0).filter((request) => request !== guilty);
    for (const request of innocent.reverse()) sati.issueFirst(request);
    guilty.continueTranslation(error.registers, 0);
  } else {
    controller.platform.log.write("recovery", device.name, "the NCQ error log blames no command");
    device.core?.requireReset();
    sati.terminateWaiting();
  }
  device.machine.on.recoveryEnded(device);
}
