import {
  ATA_PAGE_BYTES,
  AtaError,
  type AtaFlag,
  AtaSignature,
  fisCommand,
  IdentifyLog,
  type LinkRate,
  type NcqError,
  sasAddressOf,
  ZacAction,
} from "@scil/sas-wire";
import type { SataProfile } from "../clone/profile.js";
import { BlockStore } from "../disk/block-store.js";
import { Disk } from "../disk/disk.js";
import { Health } from "../disk/health.js";
import { checkAddress, type DiskOptions, latencyOf, type Nameplate, nameplateOf } from "../disk/options.js";
import { DiskFaults } from "../faults/disk-faults.js";
import { TransportFaults } from "../faults/transport-faults.js";
import type { AtaServer, AtaTask } from "../sata/ata-task.js";
import { SataLink } from "../sata/sata-link.js";
import { admits } from "./admission.js";
import { type AtaCommandHandler, type AtaDrive, type AtaSettings, defaultSettings, type ExtraLog } from "./drive.js";
import { type AtaFeatures, featuresOf, supportsCommand } from "./features.js";
import { IDENTIFY_COMMANDS, identifyData, identifyLog } from "./identify.js";
import { LOG_COMMANDS } from "./logs.js";
import { MAINTENANCE_COMMANDS } from "./maintenance.js";
import { MEDIA_ACCESS_COMMANDS } from "./media-access.js";
import { Microcode } from "./microcode.js";
import { Monitor } from "./monitor.js";
import { AtaPower, POWER_COMMANDS } from "./power.js";
import { AtaSanitizer, SANITIZE_DEVICE } from "./sanitize.js";
import { AtaSecurity, SECURITY_COMMANDS } from "./security.js";
import { SETTINGS_COMMANDS } from "./settings.js";
import { SMART } from "./smart.js";
import { GET_MEDIA_STATUS, refusesAsReadOnly } from "./write-protection.js";
import { ZONE_COMMANDS } from "./zone-commands.js";
import { Zones } from "./zones.js";

/** What a SATA disk is made from. */
export interface SataDiskOptions extends DiskOptions {
  /** The world wide name, as 16 hexadecimal digits. By default it is drawn from `random`. */
  readonly wwn?: string | undefined;
  /** Makes it like a real drive. */
  readonly profile?: SataProfile | undefined;
  /** Makes it a host-managed zoned disk, with zones of this many bytes. */
  readonly zoneSize?: number | undefined;
}

const HANDLERS = [
  ...MEDIA_ACCESS_COMMANDS,
  ...IDENTIFY_COMMANDS,
  ...SETTINGS_COMMANDS,
  ...LOG_COMMANDS,
  ...POWER_COMMANDS,
  SMART,
  ...MAINTENANCE_COMMANDS,
  ...SECURITY_COMMANDS,
  ...ZONE_COMMANDS,
  SANITIZE_DEVICE,
  GET_MEDIA_STATUS,
];
const HANDLER_BY_CODE: readonly (AtaCommandHandler | undefined)[] = Array.from({ length: 256 }, (_, code) =>
  HANDLERS.find((handler) => handler.code === code),
);

/** NAA 5, the only format that ATA allows, with a company identifier of zero. */
const DEFAULT_WWN_HIGH = 0x50000000;

class Drive implements AtaServer, AtaDrive {
  readonly signature: number;
  readonly queueDepth: number;
  readonly features: AtaFeatures;
  readonly store: BlockStore;
  readonly zones: Zones | undefined;
  readonly wwn: string | undefined;
  readonly nameplate: Nameplate;
  readonly power: AtaPower;
  readonly maxRate: LinkRate;
  readonly link: SataLink;
  readonly health: Health;
  readonly monitor: Monitor;
  readonly security: AtaSecurity;
  readonly sanitizer: AtaSanitizer;
  readonly microcode: Microcode;
  readonly buffer = new Uint8Array(ATA_PAGE_BYTES);
  readonly extraLogs: ReadonlyMap<number, ExtraLog>;
  settings: AtaSettings;
  smartEnabled: boolean;
  lastGoodCommand: number | undefined = undefined;
  /** By code: the commands of the features that this disk has. */
  private readonly handlers: readonly (AtaCommandHandler | undefined)[];
  private readonly originalIdentify: Uint8Array | undefined;

  constructor(options: SataDiskOptions, faults: TransportFaults) {
    const { name, clock, log, random, zoneSize, profile = {}, linkRate: maxRate = 6 } = options;
    const store = new BlockStore(options);
    const features = featuresOf(name, profile, store.blockSize, zoneSize !== undefined);
    const wwn = checkAddress(
      name,
      "wwn",
      options.wwn ?? features.wwn ?? sasAddressOf(DEFAULT_WWN_HIGH, random.uint32()),
    );
    this.store = store;
    this.features = features;
    this.queueDepth = features.queueDepth;
    this.handlers = HANDLER_BY_CODE.map((handler, code) => (supportsCommand(features, code) ? handler : undefined));
    this.zones =
      zoneSize === undefined ? undefined : new Zones(name, store, zoneSize, 2 ** features.physicalSectorExponent);
    this.signature = this.zones ? AtaSignature.HOST_MANAGED_ZONED : AtaSignature.DISK;
    this.originalIdentify = profile.identify;
    this.wwn = profile.identify && !features.wwn && !options.wwn ? undefined : wwn;
    this.nameplate = nameplateOf(options, "SCIL SATA DISK", wwn);
    this.microcode = new Microcode(this.nameplate.firmware);
    this.security = new AtaSecurity(features.masterIdentifier);
    this.sanitizer = new AtaSanitizer(clock);
    this.health = new Health(clock, store, options.profile);
    this.power = new AtaPower(clock);
    this.maxRate = maxRate;
    this.settings = defaultSettings(features);
    this.smartEnabled = this.has("smartEnabled");
    store.setWriteCache(this.has("writeCacheEnabled"));
    this.extraLogs = new Map([[IdentifyLog.ADDRESS, identifyLog(this)]]);
    this.link = new SataLink(this, { name, clock, log, maxRate, faults, latencyMs: latencyOf(options) });
    this.monitor = new Monitor(this, options);
  }

  get asleep(): boolean {
    return this.power.asleep;
  }

  get currentRate(): LinkRate | undefined {
    return this.link.phy.link?.rate;
  }

  get lastNcqError(): NcqError | undefined {
    return this.link.lastNcqError;
  }

  has(flag: AtaFlag): boolean {
    return this.features.flags.has(flag);
  }

  identifyData(): Uint8Array {
    return identifyData(this, this.originalIdentify);
  }

  start(task: AtaTask): void {
    const handler = this.handlers[fisCommand(task.fis)];
    if (!handler || !admits(this, task.fis)) task.abort();
    else if (refusesAsReadOnly(this, task)) task.fail(AtaError.WP | AtaError.ABRT);
    else handler.start(this, task);
    if (task.failed) this.ended(task);
  }

  finish(task: AtaTask): void {
    this.handlers[fisCommand(task.fis)]?.finish?.(this, task);
    this.ended(task);
  }

  failedByFault(task: AtaTask): void {
    this.ended(task);
  }

  reset(kind: "link" | "soft"): void {
    if (this.power.asleep) this.power.enter("standby");
    this.lastGoodCommand = undefined;
    this.monitor.reset(kind);
    if (kind === "link" && !this.settings.preservedOverLinkReset) this.restoreDefaults();
  }

  /** Leaves the drive as it will be when the power is back. The link reset that follows does the rest. */
  losePower(): void {
    this.store.losePower(this.zones?.firstSequentialLba);
    this.zones?.act(ZacAction.CLOSE, undefined);
    this.restoreDefaults();
    this.monitor.sct.losePower();
    this.buffer.fill(0);
    this.power.enter("standby");
    this.power.enter("active");
  }

  private restoreDefaults(): void {
    this.settings = defaultSettings(this.features);
    this.store.setWriteCache(this.has("writeCacheEnabled"));
    this.power.standbyAfterMs = 0;
    this.security.restart();
    this.sanitizer.lock = "none";
  }

  private ended(task: AtaTask): void {
    this.lastGoodCommand = task.failed ? undefined : fisCommand(task.fis);
    if (task.failed) this.monitor.commandFailed(task);
  }
}

/** A SATA disk with NCQ, 48-bit addresses and TRIM, unless its profile lacks them. Plug its phy into a controller's or an expander's. */
export class SataDisk extends Disk {
  constructor(options: SataDiskOptions) {
    const faults = new TransportFaults(options);
    const drive = new Drive(options, faults);
    super(options.name, drive.link.phy, new DiskFaults("SATA", drive, faults));
  }
}
