import {
  ATA_PAGE_BYTES,
  AtaCommand,
  AtaDevice,
  type BlockExtent,
  DSM_TRIM,
  invalidParameterField,
  parseUnmapList,
  Sense,
  setFisCount,
  setFisDevice,
  setFisFeatures,
  setTrimRange,
  TrimRange,
  UNMAP_HEADER_BYTES,
  unmapListLength,
} from "@scil/sas-wire";
import type { Drive } from "../../drive.js";
import { knownDrive, type Steps, type Task } from "../../task.js";

const RANGES_PER_PAGE = ATA_PAGE_BYTES / TrimRange.BYTES;
const MAX_TRIM_PAGES = 8;

export const MAX_UNMAP_DESCRIPTORS = 256;
/** What one page of TRIM ranges can name. */
export const MAX_UNMAP_BLOCKS = RANGES_PER_PAGE * TrimRange.MAX_SECTORS;

/** UNMAP. Nothing is trimmed unless the whole list is valid. */
export function* unmap(task: Task): Steps {
  const drive = yield* knownDrive(task);
  const lengthBytes = unmapListLength(task.cdb);
  if (lengthBytes === 0) return undefined;
  if (lengthBytes < UNMAP_HEADER_BYTES || task.data.length < lengthBytes) return Sense.PARAMETER_LIST_LENGTH_ERROR;
  task.transferredBytes = lengthBytes;

  const extents = parseUnmapList(task.data.subarray(0, lengthBytes));
  if (extents.some(({ lba, blocks }) => lba + blocks > drive.blocks)) return Sense.LBA_OUT_OF_RANGE;
  const total = extents.reduce((sum, { blocks }) => sum + blocks, 0);
  if (extents.length > MAX_UNMAP_DESCRIPTORS || total > MAX_UNMAP_BLOCKS) return invalidParameterField(2);
  yield* trim(task, drive, extents);
  return undefined;
}

/** Sends DATA SET MANAGEMENT as often as the drive's limit on pages demands. */
export function* trim(task: Task, drive: Drive, extents: readonly BlockExtent[]): Steps<void> {
  const ranges = extents.flatMap(splitForTrim);
  const perCommand = Math.min(drive.identity.maxTrimPages || 1, MAX_TRIM_PAGES) * RANGES_PER_PAGE;
  for (let first = 0; first < ranges.length; first += perCommand) {
    const batch = ranges.slice(first, first + perCommand);
    const pages = Math.ceil(batch.length / RANGES_PER_PAGE);
    const list = new Uint8Array(pages * ATA_PAGE_BYTES);
    for (const [index, { lba, blocks }] of batch.entries()) setTrimRange(list, index, lba, blocks);
    task.request.set(AtaCommand.DATA_SET_MANAGEMENT, "dma", "out", list);
    setFisFeatures(task.request.fis, DSM_TRIM);
    setFisCount(task.request.fis, pages);
    setFisDevice(task.request.fis, AtaDevice.LBA);
    yield "must-succeed";
  }
}

function splitForTrim({ lba, blocks }: BlockExtent): BlockExtent[] {
  return Array.from({ length: Math.ceil(blocks / TrimRange.MAX_SECTORS) }, (_, index) => {
    const done = index * TrimRange.MAX_SECTORS;
    return { lba: lba + done, blocks: Math.min(blocks - done, TrimRange.MAX_SECTORS) };
  });
}
