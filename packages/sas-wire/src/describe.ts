// Commands and their results in words, for traces.
import { AtaCommand, AtaError, AtaStatus, ataCommandName } from "./ata/commands.js";
import { fisCommand, fisCount, fisError, fisFeatures, fisLba, fisStatus, ncqSectors, ncqTag } from "./ata/fis.js";
import { cdbBlocks, cdbFua, cdbLba, cdbOpcode, cdbServiceAction } from "./scsi/cdb.js";
import { Command } from "./scsi/commands.js";
import { commandTitle, opcodeName } from "./scsi/opcodes.js";

const SERVICE_ACTIONS = Object.entries(Command).filter(([, format]) => format.serviceAction !== undefined);

/** A CDB's name, and for a READ or WRITE its range: "READ(16), 8 blocks at LBA 1000". */
export function describeCdb(cdb: Uint8Array): string {
  const name = serviceActionName(cdb) ?? opcodeName(cdbOpcode(cdb));
  if (!/^(READ|WRITE)\(/.test(name)) return name;
  return `${name}, ${describeRange(cdbBlocks(cdb), cdbLba(cdb))}${cdbFua(cdb) ? ", FUA" : ""}`;
}

/** A Register Host-to-Device FIS: its command, and the registers that go with it. */
export function describeCommandFis(fis: Uint8Array): string {
  const command = fisCommand(fis);
  const name = ataCommandName(command);
  if (command === AtaCommand.READ_FPDMA_QUEUED || command === AtaCommand.WRITE_FPDMA_QUEUED)
    return `${name}, ${describeRange(ncqSectors(fis), fisLba(fis))}, tag ${ncqTag(fis)}`;
  return `${name}, features ${fisFeatures(fis).toString(16).padStart(2, "0")}h, count ${fisCount(fis)}, LBA ${fisLba(fis)}`;
}

/** A Register Device-to-Host FIS: "status ERR DRDY, error UNC, LBA 1000". */
export function describeResultFis(fis: Uint8Array): string {
  const status = `status ${bitNames(AtaStatus, fisStatus(fis))}`;
  if (!(fisStatus(fis) & AtaStatus.ERR)) return status;
  return `${status}, error ${bitNames(AtaError, fisError(fis))}, LBA ${fisLba(fis)}`;
}

function serviceActionName(cdb: Uint8Array): string | undefined {
  const action = cdbServiceAction(cdb);
  const found = SERVICE_ACTIONS.find(
    ([, { opcode, serviceAction }]) => opcode === cdbOpcode(cdb) && serviceAction === action,
  );
  return found && commandTitle(found[0].replaceAll("_", " "));
}

function describeRange(blocks: number, lba: number): string {
  return `${blocks} ${blocks === 1 ? "block" : "blocks"} at LBA ${lba}`;
}

function bitNames(bits: Readonly<Record<string, number>>, value: number): string {
  const set = [...new Set(Object.values(bits))].filter((bit) => value & bit);
  // A bit with two meanings goes by its first.
  const names = set.map((bit) => Object.keys(bits).find((name) => bits[name] === bit));
  return names.join(" ") || "0";
}
