import type { AtaTrustedRequest } from "@scil/sas-wire";
import {
  ATA_PAGE_BYTES,
  AtaCommand,
  type AtaFlag,
  type AtaPassword,
  parseAtaPassword,
  parseTrustedFis,
  setBe16,
} from "@scil/sas-wire";
import type { AtaTask } from "../sata/ata-task.js";
import { type AtaCommandHandler, type AtaDrive, eraseMedium, reportFailure } from "./drive.js";

const MAX_ATTEMPTS = 5;
const FACTORY_MASTER_IDENTIFIER = 0xfffe;

/** The passwords and the lock. The master password leaves the factory as 32 zeroes. */
export class AtaSecurity {
  locked = false;
  frozen = false;
  attemptsLeft = MAX_ATTEMPTS;
  user: AtaPassword | undefined = undefined;
  master: Uint8Array = new Uint8Array(32);

  constructor(public masterIdentifier = FACTORY_MASTER_IDENTIFIER) {}

  /** What power-on does, and a link reset that preserves no settings. */
  restart(): void {
    this.locked = this.user !== undefined;
    this.frozen = false;
    this.attemptsLeft = MAX_ATTEMPTS;
  }

  /** At the maximum level, the master password is good only for erasing. */
  accepts({ master, password }: AtaPassword, purpose: "access" | "erase"): boolean {
    if (master && purpose === "access" && this.user?.maximum) return false;
    const expected = master ? this.master : this.user?.password;
    return expected?.every((byte, at) => byte === password[at]) ?? false;
  }

  removePassword(): void {
    this.user = undefined;
    this.locked = false;
  }

  state(): Partial<Record<AtaFlag, boolean>> {
    return {
      securityEnabled: this.user !== undefined,
      securityLocked: this.locked,
      securityFrozen: this.frozen,
      securityAttemptsExceeded: this.attemptsLeft === 0,
      securityMaximum: this.user?.maximum ?? false,
    };
  }
}

/** A command that takes a password. `act` says whether it was accepted. */
function withPassword(
  code: number,
  allowed: (drive: AtaDrive) => boolean,
  act: (drive: AtaDrive, given: AtaPassword, task: AtaTask) => boolean,
): AtaCommandHandler {
  return {
    code,
    start(drive, task): void {
      if (!drive.security.frozen && allowed(drive)) task.data.receive(ATA_PAGE_BYTES);
      else task.abort();
    },
    finish(drive, task): void {
      if (!act(drive, parseAtaPassword(task.data.bytes), task)) task.abort();
    },
  };
}

function setPassword({ security }: AtaDrive, given: AtaPassword): boolean {
  if (!given.master) security.user = given;
  else {
    security.master = given.password;
    const identifies = given.masterIdentifier !== 0 && given.masterIdentifier !== 0xffff;
    if (identifies) security.masterIdentifier = given.masterIdentifier;
  }
  return true;
}

function unlock({ security }: AtaDrive, given: AtaPassword): boolean {
  const accepted = security.accepts(given, "access");
  if (accepted) security.locked = false;
  else if (security.locked) security.attemptsLeft--;
  return accepted;
}

function disablePassword({ security }: AtaDrive, given: AtaPassword): boolean {
  const accepted = security.accepts(given, "access");
  if (accepted) security.removePassword();
  return accepted;
}

function eraseUnit(drive: AtaDrive, given: AtaPassword, task: AtaTask): boolean {
  if (!drive.security.accepts(given, "erase") || (given.enhanced && !drive.has("enhancedSecurityErase"))) return false;
  reportFailure(task, eraseMedium(drive));
  if (!task.failed) drive.security.removePassword();
  return true;
}

const Information = { PROTOCOLS: 0, CERTIFICATE: 1, COMPLIANCE: 2 } as const;

/** What protocol 00h says of a device that has no other protocol, no certificate and no compliance to claim. */
function protocolInformation({ protocol, specific, pages }: AtaTrustedRequest): Uint8Array | undefined {
  if (protocol !== 0 || specific > Information.COMPLIANCE) return undefined;
  const data = new Uint8Array(pages * ATA_PAGE_BYTES);
  if (specific === Information.PROTOCOLS && pages > 0) setBe16(data, 6, 1);
  return data;
}

/** Protocol 00h, the only one here, can only be received. */
function trusted(code: number, protocol: "pio" | "dma" | "non-data"): AtaCommandHandler {
  return {
    code,
    start(_, task): void {
      const request = parseTrustedFis(task.fis);
      const reply = protocolInformation(request);
      if (!reply || (protocol === "non-data" ? !request.receive : request.pages === 0)) task.abort();
      else if (protocol !== "non-data") {
        task.protocol = protocol;
        task.data.send(reply);
      }
    },
  };
}

const unlocked = ({ security }: AtaDrive): boolean => !security.locked;
const hasAttempts = ({ security }: AtaDrive): boolean => security.attemptsLeft > 0;
const mayErase = (drive: AtaDrive): boolean =>
  hasAttempts(drive) && drive.lastGoodCommand === AtaCommand.SECURITY_ERASE_PREPARE;

export const SECURITY_COMMANDS: readonly AtaCommandHandler[] = [
  withPassword(AtaCommand.SECURITY_SET_PASSWORD, unlocked, setPassword),
  withPassword(AtaCommand.SECURITY_UNLOCK, hasAttempts, unlock),
  withPassword(AtaCommand.SECURITY_DISABLE_PASSWORD, unlocked, disablePassword),
  withPassword(AtaCommand.SECURITY_ERASE_UNIT, mayErase, eraseUnit),
  {
    code: AtaCommand.SECURITY_ERASE_PREPARE,
    start({ security }, task): void {
      if (security.frozen) task.abort();
    },
  },
  {
    code: AtaCommand.SECURITY_FREEZE_LOCK,
    start({ security }, task): void {
      if (security.locked) task.abort();
      else security.frozen = true;
    },
  },
  trusted(AtaCommand.TRUSTED_NON_DATA, "non-data"),
  trusted(AtaCommand.TRUSTED_RECEIVE, "pio"),
  trusted(AtaCommand.TRUSTED_RECEIVE_DMA, "dma"),
];
