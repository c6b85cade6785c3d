import { constants } from "node:os";
import { DeliveryError, type LabDevice } from "@scil/lab";
import type { Delivery, LogicalUnit } from "@scil/sas-wire";
import type { IoctlReply, IoctlRequest } from "./ioctl-protocol.js";

const CRC_BYTES = 4;
const CDB_BYTES = { MIN: 6, MAX: 32 } as const;
/** What Linux gives a command whose caller names no timeout. */
const DEFAULT_TIMEOUT_MS = 60_000;

/** Linux's DID_OK, DID_NO_CONNECT, DID_TIME_OUT, DID_ERROR and DID_RESET. */
const HOST_STATUS: Record<Delivery, number> = { completed: 0, gone: 1, timeout: 3, "transport-error": 7, aborted: 8 };

/** SG_IO: one SCSI command, and the device's first answer to it. */
export function answerScsi(
  unit: LogicalUnit,
  request: Pick<IoctlRequest, "inBytes" | "timeoutMs"> & { command: Uint8Array; out: Uint8Array },
): Promise<IoctlReply> {
  const { command: cdb, out, inBytes, timeoutMs } = request;
  return new Promise((resolve) => {
    if (cdb.length < CDB_BYTES.MIN || cdb.length > CDB_BYTES.MAX) return resolve({ error: constants.errno.EMSGSIZE });
    if (out.length > 0 && inBytes > 0) return resolve({ error: constants.errno.EOPNOTSUPP });
    const data = inBytes > 0 ? new Uint8Array(inBytes) : out;
    unit.submit({
      cdb,
      data,
      direction: inBytes > 0 ? "in" : out.length > 0 ? "out" : "none",
      timeoutMs: timeoutMs || DEFAULT_TIMEOUT_MS,
      passThrough: true,
      done({ delivery, status, sense, transferredBytes }): void {
        const received = data.subarray(0, inBytes > 0 ? transferredBytes : 0);
        resolve({
          status,
          sense,
          hostStatus: HOST_STATUS[delivery],
          data: received,
          residual: data.length - transferredBytes,
        });
      },
    });
  });
}

/** SG_IO on an expander. Both frames have room for a CRC, which is the hardware's to make and check. */
export async function answerSmp(expander: LabDevice, { out, inBytes }: IoctlRequest): Promise<IoctlReply> {
  try {
    const response = await expander.smp(out.subarray(0, -CRC_BYTES));
    const data = Buffer.concat([response], Math.min(response.length + CRC_BYTES, inBytes));
    return { data, residual: inBytes - data.length };
  } catch (error) {
    if (!(error instanceof RangeError || error instanceof DeliveryError)) throw error;
    return { error: error instanceof RangeError ? constants.errno.EINVAL : constants.errno.EIO };
  }
}
