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
  unmapListBytes,
} from "@scil/sas-wire";
import type { Drive } from "../../drive.js";
import { knownDrive, type Steps, type Task } from "../../task.js";

const RANGES_PER_PAGE = ATA_PAGE_BYTES / TrimRange.BYTES;
const MAX_TRIM_PAGES = 8;

export const MAX_UNMAP_DESCRIPTORS = 256;
/** The code for no limit: the descriptors, of 32 bits each, are the bound. */
export const MAX_UNMAP_BLOCKS = 0xffffffff;

/** UNMAP. Nothing is trimmed unless the whole list is valid. */
export function* unmap(task: Task): Steps {
  const drive = yield* knownDrive(task);
  const lengthBytes = unmapListBytes(task.cdb);
  if (lengthBytes === 0) return undefined;
  if (lengthBytes < UNMAP_HEADER_BYTES || task.data.length < lengthBytes) return Sense.PARAMETER_LIST_LENGTH_ERROR;
  task.transferredBytes = lengthBytes;

  const extents = parseUnmapList(task.data.subarray(0, lengthBytes));
  if (extents.some(({ lba, blocks }) => lba + blocks > drive.blocks)) return Sense.LBA_OUT_OF_RANGE;
  if (extents.length > MAX_UNMAP_DESCRIPTORS) return invalidParameterField(2);
  yield* trim(task, drive, extents);
  return undefined;
}

/** Sends DATA SET MANAGEMENT as often as the drive's limit on pages demands. */
export function* trim(task: Task, drive: Drive, extents: readonly BlockExtent[]): Steps<void> {
  const perCommand = Math.min(drive.identity.maxTrimPages || 1, MAX_TRIM_PAGES) * RANGES_PER_PAGE;
  for (const ranges of batches(extents, perCommand)) {
    const pages = Math.ceil(ranges.length / RANGES_PER_PAGE);
    const list = new Uint8Array(pages * ATA_PAGE_BYTES);
    for (const [index, { lba, blocks }] of ranges.entries()) setTrimRange(list, index, lba, blocks);
    task.request.set(AtaCommand.DATA_SET_MANAGEMENT, "dma", "out", list);
    setFisFeatures(task.request.fis, DSM_TRIM);
    setFisCount(task.request.fis, pages);
    setFisDevice(task.request.fis, AtaDevice.LBA);
    yield "must-succeed";
  }
}

/** Cuts extents into ranges that TRIM can name, one command's worth at a time. */
function* batches(extents: readonly BlockExtent[], perCommand: number): Generator<BlockExtent[]> {
  const ranges: BlockExtent[] = [];
  for (const { lba, blocks } of extents) {
    for (let done = 0; done < blocks; done += TrimRange.MAX_SECTORS) {
      ranges.push({ lba: lba + done, blocks: Math.min(blocks - done, TrimRange.MAX_SECTORS) });
      if (ranges.length === perCommand) yield ranges.splice(0);
    }
  }
  if (ranges.length > 0) yield ranges;
}
