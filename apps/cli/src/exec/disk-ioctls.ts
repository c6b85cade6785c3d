import { constants } from "node:os";
import type { LabDevice } from "@scil/lab";
import { buildReadCapacity16Cdb, getByte, getLe32, type TaskSetFunction } from "@scil/sas-wire";
import { driveCommand, driveTask, getIdentity } from "./ata-ioctls.js";
import type { IoctlReply } from "./ioctl-protocol.js";
import { answerScsi } from "./sg-io.js";

const { EINVAL, EIO, ENOTTY } = constants.errno;
const SECTOR_BYTES = 512;
/** Version 3.5.36 of the sg driver. A later one would move sg3_utils to an interface that real systems lack. */
const SG_VERSION = 30_536;
const RESERVED_BYTES = 512 * 1024;
const READ_AHEAD_SECTORS = 256;
const NO_ESCALATE = 0x100;
/** By the argument of SG_SCSI_RESET: device, bus, host and target. The lab's other disks are never disturbed. */
const RESETS: readonly (TaskSetFunction | undefined)[] = [
  undefined,
  "LOGICAL_UNIT_RESET",
  "HARD_RESET",
  "HARD_RESET",
  "I_T_NEXUS_RESET",
];

type Handler = (device: LabDevice, argument: Uint8Array) => IoctlReply | Promise<IoctlReply>;

const ints = (...values: number[]): IoctlReply => ({ data: new Uint8Array(Int32Array.from(values).buffer) });
const long = (value: number): IoctlReply => ({ data: new Uint8Array(BigUint64Array.of(BigInt(value)).buffer) });
const sectorsOf = ({ blocks, blockSize }: LabDevice): number => Math.floor((blocks * blockSize) / SECTOR_BYTES);
const ataOnly =
  (handler: Handler): Handler =>
  (device, argument) =>
    device.type === "sata-disk" ? handler(device, argument) : { error: EINVAL };

const HANDLERS: Readonly<Record<string, readonly [number, Handler]>> = {
  SG_GET_VERSION_NUM: [0x2282, () => ints(SG_VERSION)],
  SG_GET_RESERVED_SIZE: [0x2272, () => ints(RESERVED_BYTES)],
  // Buffers are made for each command, so there is nothing to reserve.
  SG_SET_RESERVED_SIZE: [0x2275, (_, size) => ((getLe32(size, 0) | 0) < 0 ? { error: EINVAL } : {})],
  SG_EMULATED_HOST: [0x2203, () => ints(0)],
  SG_SCSI_RESET: [0x2284, reset],
  SCSI_IOCTL_GET_IDLUN: [0x5382, ({ controller, phy }) => ints(phy | (controller << 24), 0)],
  SCSI_IOCTL_GET_BUS_NUMBER: [0x5386, ({ controller }) => ints(controller)],
  BLKROGET: [0x125e, () => ints(0)],
  BLKGETSIZE: [0x1260, (device) => long(sectorsOf(device))],
  // Nothing is cached between a program and the lab.
  BLKFLSBUF: [0x1261, () => ({})],
  BLKRAGET: [0x1263, () => long(READ_AHEAD_SECTORS)],
  BLKSSZGET: [0x1268, ({ blockSize }) => ints(blockSize)],
  BLKPBSZGET: [0x127b, physicalBlockSize],
  BLKBSZGET: [0x80081270, ({ blockSize }) => ints(blockSize)],
  BLKGETSIZE64: [0x80081272, ({ blocks, blockSize }) => long(blocks * blockSize)],
  HDIO_GETGEO: [0x0301, geometry],
  HDIO_GET_32BIT: [0x0309, ataOnly(() => long(0))],
  HDIO_GET_IDENTITY: [0x030d, ataOnly(getIdentity)],
  HDIO_DRIVE_TASK: [0x031e, ataOnly(driveTask)],
  HDIO_DRIVE_CMD: [0x031f, ataOnly(driveCommand)],
};
const BY_CODE = new Map(Object.values(HANDLERS));

/** The ioctls other than SG_IO, answered as Linux's sg and sd drivers and libata would. */
export async function answerDiskIoctl(device: LabDevice, code: number, argument: Uint8Array): Promise<IoctlReply> {
  return BY_CODE.get(code)?.(device, argument) ?? { error: ENOTTY };
}

async function reset(device: LabDevice, argument: Uint8Array): Promise<IoctlReply> {
  const kind = getLe32(argument, 0) & ~NO_ESCALATE;
  const taskFunction = RESETS[kind];
  if (!taskFunction) return kind === 0 ? {} : { error: EINVAL };
  return (await device.reset(taskFunction)) ? {} : { error: EIO };
}

async function physicalBlockSize(device: LabDevice): Promise<IoctlReply> {
  const { data } = await answerScsi(device, {
    command: buildReadCapacity16Cdb(),
    out: new Uint8Array(0),
    inBytes: 32,
    timeoutMs: 0,
  });
  return data?.length ? ints(device.blockSize << (getByte(data, 13) & 0x0f)) : { error: EIO };
}

/** The fiction that Linux tells of every large disk. */
function geometry(device: LabDevice): IoctlReply {
  const [heads, sectorsPerTrack] = [255, 63];
  const cylinders = Math.floor(sectorsOf(device) / (heads * sectorsPerTrack)) % 0x10000;
  return ints(heads | (sectorsPerTrack << 8) | (cylinders << 16), 0, 0, 0);
}
