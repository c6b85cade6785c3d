import {
  AtaCommand,
  cdbBlocks,
  cdbLba,
  cdbOpcode,
  fisCommand,
  fisLba,
  fisLba28,
  fisSectors28,
  fisSectors48,
  ncqSectors,
  Opcode,
} from "@scil/sas-wire";
import type { CommandFacts } from "./rule.js";

/** Sorts the commands of a table by their names, which say what they do in both standards. */
function accessByCode(
  table: Readonly<Record<string, number>>,
  patterns: Record<"read" | "write" | "flush", RegExp>,
): Map<number, CommandFacts["access"]> {
  const accesses = ["read", "write", "flush"] as const;
  return new Map(
    Object.entries(table).map(([name, code]) => [code, accesses.find((access) => patterns[access].test(name))]),
  );
}

const SCSI_ACCESS = accessByCode(Opcode, {
  read: /^READ_\d+$/,
  write: /^((OR)?WRITE_(AND_VERIFY_|ATOMIC_)?\d+|COMPARE_AND_WRITE)$/,
  flush: /^SYNCHRONIZE_CACHE/,
});
const ATA_ACCESS = accessByCode(AtaCommand, {
  read: /^READ_(SECTORS|DMA|MULTIPLE|FPDMA)/,
  write: /^WRITE_(SECTORS|DMA|MULTIPLE|FPDMA)/,
  flush: /^FLUSH_CACHE/,
});
const LBA48 = new Set<number>(
  Object.entries(AtaCommand).flatMap(([name, code]) => (name.endsWith("_EXT") ? [code] : [])),
);

export function scsiFacts(cdb: Uint8Array): CommandFacts {
  const opcode = cdbOpcode(cdb);
  const access = SCSI_ACCESS.get(opcode);
  return { opcode, access, lba: cdbLba(cdb), blocks: access === "read" || access === "write" ? cdbBlocks(cdb) : 0 };
}

export function ataFacts(fis: Uint8Array, queued: boolean): CommandFacts {
  const opcode = fisCommand(fis);
  const access = ATA_ACCESS.get(opcode);
  if (access !== "read" && access !== "write") return { opcode, access, lba: 0, blocks: 0 };
  if (queued) return { opcode, access, lba: fisLba(fis), blocks: ncqSectors(fis) };
  if (LBA48.has(opcode)) return { opcode, access, lba: fisLba(fis), blocks: fisSectors48(fis) };
  return { opcode, access, lba: fisLba28(fis), blocks: fisSectors28(fis) };
}
