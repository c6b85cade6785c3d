import {
  ATA_PAGE_BYTES,
  AtaCommand,
  AtaDevice,
  AtaError,
  DSM_TRIM,
  fisCount,
  fisDevice,
  fisFeatures,
  fisLba,
  fisLba28,
  fisSectors28,
  fisSectors48,
  ncqFua,
  ncqSectors,
  parseTrimRanges,
} from "@scil/sas-wire";
import type { AtaTask } from "../sata/ata-task.js";
import { type AtaCommandHandler, type AtaDrive, failAt, reportFailure } from "./drive.js";

/** Wakes the disk for a range, or fails the task. The disk has no cylinders and heads to address. */
function seek(
  drive: AtaDrive,
  task: AtaTask,
  direction: "in" | "out",
  lba: number,
  sectors: number,
  lba28: boolean,
): boolean {
  const { store, zones } = drive;
  if (lba28 && !(fisDevice(task.fis) & AtaDevice.LBA)) task.abort();
  else if (!store.contains(lba, sectors)) failAt(task, AtaError.IDNF, Math.max(lba, store.blocks), lba28);
  else if (zones && !(direction === "in" ? zones.mayRead(lba, sectors) : zones.admitWrite(lba, sectors)))
    failAt(task, AtaError.ABRT, lba, lba28);
  else drive.power.enter("active");
  return !task.failed;
}

function queued(code: number, direction: "in" | "out"): AtaCommandHandler {
  return {
    code,
    start(drive, task): void {
      const lba = fisLba(task.fis);
      const sectors = ncqSectors(task.fis);
      if (seek(drive, task, direction, lba, sectors, false))
        task.data.transferBlocks(direction, drive.store, lba, sectors, ncqFua(task.fis));
    },
    finish: (_, task) => reportFailure(task, task.data.commit()),
  };
}

function transfer(
  code: number,
  direction: "in" | "out",
  bits: 28 | 48,
  protocol: "pio" | "multiple" | "dma",
  fua?: "fua",
): AtaCommandHandler {
  const lba28 = bits === 28;
  return {
    code,
    start(drive, task): void {
      const lba = lba28 ? fisLba28(task.fis) : fisLba(task.fis);
      const sectors = lba28 ? fisSectors28(task.fis) : fisSectors48(task.fis);
      task.protocol = protocol === "dma" ? "dma" : "pio";
      task.pioBlockBytes = drive.store.blockSize * (protocol === "multiple" ? drive.settings.multiple : 1);
      if (task.pioBlockBytes === 0) task.abort();
      else if (seek(drive, task, direction, lba, sectors, lba28))
        task.data.transferBlocks(direction, drive.store, lba, sectors, fua === "fua");
    },
    finish: (_, task) => reportFailure(task, task.data.commit(), lba28),
  };
}

function verify(code: number, bits: 28 | 48): AtaCommandHandler {
  const lba28 = bits === 28;
  return {
    code,
    start(drive, task): void {
      const lba = lba28 ? fisLba28(task.fis) : fisLba(task.fis);
      const sectors = lba28 ? fisSectors28(task.fis) : fisSectors48(task.fis);
      if (seek(drive, task, "in", lba, sectors, lba28)) reportFailure(task, drive.store.verify(lba, sectors), lba28);
    },
  };
}

function flush({ store }: AtaDrive, task: AtaTask): void {
  reportFailure(task, store.flush());
}

const trim: AtaCommandHandler = {
  code: AtaCommand.DATA_SET_MANAGEMENT,
  start({ features }, task): void {
    const pages = fisCount(task.fis);
    task.protocol = "dma";
    if (fisFeatures(task.fis) !== DSM_TRIM || pages === 0 || pages > features.maxTrimPages) task.abort();
    else task.data.receive(pages * ATA_PAGE_BYTES);
  },
  finish({ store, power }, task): void {
    const ranges = parseTrimRanges(task.data.bytes).map(({ lba, sectors }) => ({ lba, blocks: sectors }));
    power.enter("active");
    if (ranges.every(({ lba, blocks }) => store.contains(lba, blocks))) reportFailure(task, store.discard(ranges));
    else task.abort();
  },
};

export const MEDIA_ACCESS_COMMANDS: readonly AtaCommandHandler[] = [
  queued(AtaCommand.READ_FPDMA_QUEUED, "in"),
  queued(AtaCommand.WRITE_FPDMA_QUEUED, "out"),
  transfer(AtaCommand.READ_DMA, "in", 28, "dma"),
  transfer(AtaCommand.READ_DMA_EXT, "in", 48, "dma"),
  transfer(AtaCommand.READ_SECTORS, "in", 28, "pio"),
  transfer(AtaCommand.READ_SECTORS_EXT, "in", 48, "pio"),
  transfer(AtaCommand.READ_MULTIPLE, "in", 28, "multiple"),
  transfer(AtaCommand.READ_MULTIPLE_EXT, "in", 48, "multiple"),
  transfer(AtaCommand.WRITE_DMA, "out", 28, "dma"),
  transfer(AtaCommand.WRITE_DMA_EXT, "out", 48, "dma"),
  transfer(AtaCommand.WRITE_DMA_FUA_EXT, "out", 48, "dma", "fua"),
  transfer(AtaCommand.WRITE_SECTORS, "out", 28, "pio"),
  transfer(AtaCommand.WRITE_SECTORS_EXT, "out", 48, "pio"),
  transfer(AtaCommand.WRITE_MULTIPLE, "out", 28, "multiple"),
  transfer(AtaCommand.WRITE_MULTIPLE_EXT, "out", 48, "multiple"),
  transfer(AtaCommand.WRITE_MULTIPLE_FUA_EXT, "out", 48, "multiple", "fua"),
  verify(AtaCommand.READ_VERIFY_SECTORS, 28),
  verify(AtaCommand.READ_VERIFY_SECTORS_EXT, 48),
  { code: AtaCommand.FLUSH_CACHE, start: flush },
  { code: AtaCommand.FLUSH_CACHE_EXT, start: flush },
  trim,
];
