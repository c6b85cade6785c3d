import { AtaSignature, fisCommand, type LinkRate, type NcqError, sasAddressOf } from "@scil/sas-wire";
import type { SataProfile } from "../clone/profile.js";
import { BlockStore } from "../disk/block-store.js";
import { Disk } from "../disk/disk.js";
import { Health } from "../disk/health.js";
import { checkAddress, type DiskOptions, latencyOf, type Nameplate, nameplateOf } from "../disk/options.js";
import { DiskFaults } from "../faults/disk-faults.js";
import { TransportFaults } from "../faults/transport-faults.js";
import type { AtaServer, AtaTask } from "../sata/ata-task.js";
import { SataLink } from "../sata/sata-link.js";
import { type AtaCommandHandler, type AtaDrive, type AtaSettings, defaultSettings, QUEUE_DEPTH } from "./drive.js";
import { IDENTIFY_COMMANDS } from "./identify.js";
import { LOG_COMMANDS } from "./logs.js";
import { MEDIA_ACCESS_COMMANDS } from "./media-access.js";
import { AtaPower, POWER_COMMANDS } from "./power.js";
import { SETTINGS_COMMANDS } from "./settings.js";
import { SMART } from "./smart.js";

/** What a SATA disk is made from. */
export interface SataDiskOptions extends DiskOptions {
  /** The world wide name, as 16 hexadecimal digits. By default it is drawn from `random`. */
  readonly wwn?: string | undefined;
  /** Makes it like a real drive. */
  readonly profile?: SataProfile | undefined;
  /** Makes it a host-managed zoned disk, with zones of this many bytes. */
  readonly zoneBytes?: number | undefined;
}

const HANDLERS = [
  ...MEDIA_ACCESS_COMMANDS,
  ...IDENTIFY_COMMANDS,
  ...SETTINGS_COMMANDS,
  ...POWER_COMMANDS,
  ...LOG_COMMANDS,
  SMART,
];
const HANDLER_BY_CODE: readonly (AtaCommandHandler | undefined)[] = Array.from({ length: 256 }, (_, code) =>
  HANDLERS.find((handler) => handler.code === code),
);

/** NAA 5, the only format that ATA allows, with a company identifier of zero. */
const DEFAULT_WWN_HIGH = 0x50000000;

class Drive implements AtaServer, AtaDrive {
  readonly signature = AtaSignature.DISK;
  readonly queueDepth = QUEUE_DEPTH;
  readonly store: BlockStore;
  readonly wwn: string;
  readonly nameplate: Nameplate;
  readonly power: AtaPower;
  readonly maxRate: LinkRate;
  readonly link: SataLink;
  readonly health: Health;
  settings: AtaSettings;
  smartEnabled = true;

  constructor(options: SataDiskOptions, faults: TransportFaults) {
    const { name, clock, log, random, maxRate = 6 } = options;
    this.store = new BlockStore(options);
    this.wwn = checkAddress(name, "wwn", options.wwn ?? sasAddressOf(DEFAULT_WWN_HIGH, random.uint32()));
    this.nameplate = nameplateOf(options, "SCIL SATA DISK", this.wwn);
    this.health = new Health(clock, this.store, options.profile);
    this.power = new AtaPower(clock);
    this.maxRate = maxRate;
    this.settings = defaultSettings(this.store);
    this.link = new SataLink(this, { name, clock, log, maxRate, faults, latencyMs: latencyOf(options) });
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

  start(task: AtaTask): void {
    const handler = HANDLER_BY_CODE[fisCommand(task.fis)];
    if (handler) handler.start(this, task);
    else task.abort();
  }

  finish(task: AtaTask): void {
    HANDLER_BY_CODE[fisCommand(task.fis)]?.finish?.(this, task);
  }

  reset(kind: "link" | "soft"): void {
    if (this.power.asleep) this.power.enter("standby");
    if (kind === "soft" || this.settings.preservedOverLinkReset) return;
    this.settings = defaultSettings(this.store);
    this.store.setWriteCache(true);
    this.power.standbyAfterMs = 0;
  }
}

/** A SATA disk with NCQ, 48-bit addresses and TRIM. Plug its phy into a controller's or an expander's. */
export class SataDisk extends Disk {
  constructor(options: SataDiskOptions) {
    const faults = new TransportFaults(options);
    const drive = new Drive(options, faults);
    super(options.name, drive.link.phy, new DiskFaults("SATA", drive, faults));
  }
}
