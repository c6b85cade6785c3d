import {
  type LinkRate,
  ModeFlag,
  type ModePageSet,
  type Reservations,
  type SasAddress,
  type SenseData,
  type SenseFormat,
} from "@scil/sas-wire";
import type { SasProfile } from "../clone/profile.js";
import { type BlockFailure, BlockStore } from "../disk/block-store.js";
import { Health } from "../disk/health.js";
import { checkAddress, type Nameplate, nameplateOf } from "../disk/options.js";
import { CommandSet, type DeviceServer } from "../scsi/device-server.js";
import type { DeviceTask } from "../scsi/device-task.js";
import { PRIMARY_COMMANDS } from "../scsi/primary-commands.js";
import { withSupportedOperations } from "../scsi/supported-operations.js";
import type { SspPort } from "../ssp/ssp-port.js";
import { ATOMIC_WRITE_COMMANDS } from "./atomic-writes.js";
import { CounterPages } from "./counter-pages.js";
import { DEFECT_COMMANDS } from "./defects.js";
import { informationalException, SEND_DIAGNOSTIC, selfTestProgress } from "./diagnostics.js";
import type { DiskCommand, DiskCounters, DiskUnit } from "./disk-unit.js";
import { ERASE_COMMANDS, Erasure } from "./erasure.js";
import { IDENTITY_COMMANDS } from "./identity.js";
import { LOG_COMMANDS } from "./log-pages.js";
import { MEDIA_ACCESS_COMMANDS } from "./media-access.js";
import { createModePages, MODE_COMMANDS } from "./mode-pages.js";
import { THIN_COMMANDS, WRITE_SAME_COMMANDS } from "./provisioning.js";
import { RESERVATION_COMMANDS } from "./reservations.js";
import type { SasDiskOptions } from "./sas-disk.js";
import { Spindle, START_STOP_UNIT } from "./spindle.js";
import { VERIFY_COMMANDS } from "./verify.js";

const COMMON: readonly DiskCommand[] = [
  ...PRIMARY_COMMANDS,
  ...IDENTITY_COMMANDS,
  ...MODE_COMMANDS,
  ...RESERVATION_COMMANDS,
  ...MEDIA_ACCESS_COMMANDS,
  ...VERIFY_COMMANDS,
  ...ATOMIC_WRITE_COMMANDS,
  ...WRITE_SAME_COMMANDS,
  ...DEFECT_COMMANDS,
  ...ERASE_COMMANDS,
  ...LOG_COMMANDS,
  SEND_DIAGNOSTIC,
  START_STOP_UNIT,
];
const FULLY_PROVISIONED = new CommandSet(withSupportedOperations(COMMON));
const THINLY_PROVISIONED = new CommandSet(withSupportedOperations([...COMMON, ...THIN_COMMANDS]));

/** The logical unit of a SAS disk: its state, and the commands that work on it. */
export class DiskServer implements DeviceServer, DiskUnit {
  readonly store: BlockStore;
  readonly wwn: SasAddress;
  readonly nameplate: Nameplate;
  readonly profile: SasProfile;
  readonly thin: boolean;
  readonly health: Health;
  readonly spindle: Spindle;
  readonly erasure: Erasure;
  readonly counters: DiskCounters = {
    uncorrected: { read: 0, write: 0, verify: 0 },
    bytesVerified: 0,
    nonMediumErrors: 0,
  };
  readonly counterPages: CounterPages = new CounterPages(this);
  readonly maxRate: LinkRate;
  writeProtected: boolean;
  private readonly commands: CommandSet<DiskUnit>;
  /** Made when first needed, so that a disk that is only listed costs little. */
  private pages: ModePageSet | undefined = undefined;

  constructor(
    options: SasDiskOptions,
    readonly ports: () => readonly SspPort[],
    readonly reservations: Reservations,
  ) {
    this.profile = options.profile ?? {};
    this.thin = this.profile.unmap ?? true;
    this.commands = this.thin ? THINLY_PROVISIONED : FULLY_PROVISIONED;
    this.store = new BlockStore(options);
    this.writeProtected = this.store.readOnly;
    this.health = new Health(options.clock, this.store, options.profile);
    this.spindle = new Spindle(options.clock);
    this.maxRate = options.linkRate ?? 6;
    this.erasure = new Erasure(options.clock);
    this.wwn = checkAddress(options.name, "wwn", options.wwn ?? options.sasAddress);
    this.nameplate = nameplateOf(options, "SAS DISK", this.wwn);
  }

  get modePages(): ModePageSet {
    this.pages ??= createModePages(this);
    return this.pages;
  }

  get senseFormat(): SenseFormat {
    return this.modePages.get(ModeFlag.D_SENSE) ? "descriptor" : "fixed";
  }

  get notReady(): SenseData | undefined {
    return this.erasure.inProgress ?? this.erasure.failure ?? this.spindle.notReady;
  }

  get busy(): SenseData | undefined {
    return this.erasure.inProgress;
  }

  get condition(): SenseData | undefined {
    return informationalException(this) ?? selfTestProgress(this) ?? this.spindle.lowPower;
  }

  start(task: DeviceTask): void {
    this.commands.start(this, task);
  }

  finish(task: DeviceTask): void {
    this.commands.finish(this, task);
  }

  obeyModePages(): BlockFailure | undefined {
    const { modePages, store } = this;
    const cache = modePages.get(ModeFlag.WCE);
    const failure = cache === store.writeCacheEnabled ? undefined : store.setWriteCache(cache);
    if (failure) return failure;
    this.writeProtected = store.readOnly || modePages.get(ModeFlag.SWP);
    this.spindle.setTimers(modePages);
    this.counterPages.setAutosave(!modePages.get(ModeFlag.GLTSD));
    return undefined;
  }

  /** A background self-test, a format and a sanitize all go on through a reset. */
  reset(): void {
    this.spindle.releaseControl();
    if (!this.pages) return;
    this.pages.reset();
    this.obeyModePages();
  }

  /** Leaves the unit as it will be when the power is back. */
  losePower(): void {
    this.store.losePower();
    this.counterPages.losePower();
    this.reset();
    this.spindle.losePower();
    this.reservations.losePower();
  }

  enableSpinUp(): void {
    this.spindle.enabled = true;
  }
}
