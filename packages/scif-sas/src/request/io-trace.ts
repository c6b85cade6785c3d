import {
  describeCdb,
  describeCommandFis,
  describeResultFis,
  describeSense,
  ScsiStatus,
  scsiStatusName,
  toHex,
} from "@scil/sas-wire";
import type { CommandStep } from "@scil/sci-base";
import type { IoRequest } from "./io-request.js";

/** Logs one step of a request, with its bytes decoded. Call it only while the log traces commands. */
export function traceIo(request: IoRequest, step: CommandStep["step"], bytes: Uint8Array): void {
  const { device, name, status, scsiStatus } = request;
  const failed = step === "end" && (status !== "SUCCESS" || scsiStatus !== ScsiStatus.GOOD);
  const text = step === "end" ? describeEnd(request) : DECODERS[step](bytes);
  device?.controller.platform.log.writeStep(device.name, text, { request: name, step, bytes: toHex(bytes), failed });
}

const DECODERS = { cdb: describeCdb, fis: describeCommandFis, registers: describeResultFis };

function describeEnd({ status, scsiStatus, sense, transferredBytes }: IoRequest): string {
  if (status !== "SUCCESS") return `no answer: ${status}`;
  const detail = sense.length > 0 ? describeSense(sense) : `${transferredBytes} bytes`;
  return `${scsiStatusName(scsiStatus)}: ${detail}`;
}
