/** The HDIO_ calls from the days of the IDE driver, which libata still turns into ATA PASS-THROUGH. */
import { constants } from "node:os";
import {
  ATA_PAGE_BYTES,
  AtaCommand,
  AtaStatus,
  buildPassThroughCdb,
  fisCount,
  fisDevice,
  fisError,
  fisLba,
  fisStatus,
  getLe32,
  type LogicalUnit,
  parseIdentifyStrings,
  parseSense,
  SmartKey,
  setAscii,
} from "@scil/sas-wire";
import type { IoctlReply } from "./ioctl-protocol.js";
import { answerScsi } from "./sg-io.js";

const FAILED: IoctlReply = { error: constants.errno.EIO };
const STRING_OFFSETS = { serial: 20, firmware: 46, model: 54 } as const;

async function send(
  unit: LogicalUnit,
  ata: Parameters<typeof buildPassThroughCdb>[0],
  pages: number,
): Promise<{ registers: Uint8Array; data: Uint8Array } | undefined> {
  const command = buildPassThroughCdb(ata, pages > 0);
  const { sense, data } = await answerScsi(unit, {
    command,
    out: new Uint8Array(0),
    inBytes: pages * ATA_PAGE_BYTES,
    timeoutMs: 0,
  });
  const registers = sense && parseSense(sense)?.ata?.registers;
  return registers && data && !(fisStatus(registers) & AtaStatus.ERR) ? { registers, data } : undefined;
}

/** IDENTIFY data with its strings in reading order. */
export async function getIdentity(unit: LogicalUnit): Promise<IoctlReply> {
  const data = (await send(unit, { command: AtaCommand.IDENTIFY_DEVICE, count: 1 }, 1))?.data;
  if (!data) return FAILED;
  const strings = parseIdentifyStrings(data);
  for (const field of ["serial", "firmware", "model"] as const)
    setAscii(data, STRING_OFFSETS[field], strings[field].length, strings[field]);
  return { data };
}

export async function driveCommand(unit: LogicalUnit, argument: Uint8Array): Promise<IoctlReply> {
  const [command = 0, number = 0, features = 0, pages = 0] = argument;
  // For SMART the second byte is LBA low, and for every other command the Count register.
  const address =
    command === AtaCommand.SMART ? { count: pages, lba: SmartKey.NORMAL * 256 + number } : { count: number || pages };
  const result = await send(unit, { command, features, ...address }, pages);
  if (!result) return FAILED;
  const { registers, data } = result;
  return { data: Uint8Array.from([fisStatus(registers), fisError(registers), fisCount(registers), pages, ...data]) };
}

export async function driveTask(unit: LogicalUnit, argument: Uint8Array): Promise<IoctlReply> {
  const [command = 0, features = 0, count = 0] = argument;
  const ata = { command, features, count, lba: getLe32(argument, 3) & 0xffffff, device: argument[6] ?? 0 };
  const registers = (await send(unit, ata, 0))?.registers;
  if (!registers) return FAILED;
  const lba = fisLba(registers);
  return {
    data: Uint8Array.of(
      fisStatus(registers),
      fisError(registers),
      fisCount(registers),
      lba,
      lba >> 8,
      lba >> 16,
      fisDevice(registers),
    ),
  };
}
