import {
  ModeFlag,
  type ModePageSet,
  type Phy,
  type SasAddress,
  type SenseData,
  type SenseFormat,
} from "@scil/sas-wire";
import type { SasProfile } from "../clone/profile.js";
import { BlockStore } from "../disk/block-store.js";
import { Disk } from "../disk/disk.js";
import { Health } from "../disk/health.js";
import { checkAddress, type DiskOptions, latencyOf, type Nameplate, nameplateOf } from "../disk/options.js";
import { DiskFaults } from "../faults/disk-faults.js";
import { TransportFaults } from "../faults/transport-faults.js";
import { CommandSet, type DeviceServer } from "../scsi/device-server.js";
import type { DeviceTask } from "../scsi/device-task.js";
import { PRIMARY_COMMANDS } from "../scsi/primary-commands.js";
import { withSupportedOperations } from "../scsi/supported-operations.js";
import { SspTarget } from "../ssp/ssp-target.js";
import type { DiskUnit } from "./disk-unit.js";
import { IDENTITY_COMMANDS } from "./identity.js";
import { LOG_SENSE_COMMAND } from "./log-pages.js";
import { MEDIA_ACCESS_COMMANDS } from "./media-access.js";
import { createModePages, MODE_COMMANDS } from "./mode-pages.js";
import { Spindle, START_STOP_UNIT } from "./spindle.js";
import { UNMAP } from "./unmap.js";

/** What a SAS disk is made from. */
export interface SasDiskOptions extends DiskOptions {
  /** The address of its port. */
  readonly sasAddress: SasAddress;
  /** The address of a second port, to the same logical unit. */
  readonly secondAddress?: SasAddress | undefined;
  /** The name of its logical unit, as 16 hexadecimal digits; by default, the same as `sasAddress`. */
  readonly wwn?: string | undefined;
  /** Makes it like a real drive. */
  readonly profile?: SasProfile | undefined;
}

const COMMANDS = new CommandSet<DiskUnit>(
  withSupportedOperations<DiskUnit>([
    ...PRIMARY_COMMANDS,
    ...IDENTITY_COMMANDS,
    ...MODE_COMMANDS,
    ...MEDIA_ACCESS_COMMANDS,
    LOG_SENSE_COMMAND,
    UNMAP,
    START_STOP_UNIT,
  ]),
);

class Unit implements DeviceServer, DiskUnit {
  readonly store: BlockStore;
  readonly wwn: SasAddress;
  readonly nameplate: Nameplate;
  readonly health: Health;
  readonly spindle = new Spindle();
  /** Made when first needed, so that a disk that is only listed costs little. */
  private pages: ModePageSet | undefined = undefined;

  constructor(
    options: SasDiskOptions,
    readonly portAddresses: readonly SasAddress[],
  ) {
    this.store = new BlockStore(options);
    this.health = new Health(options.clock, this.store, options.profile);
    this.wwn = checkAddress(options.name, "wwn", options.wwn ?? options.sasAddress);
    this.nameplate = nameplateOf(options, "SAS DISK", this.wwn);
  }

  get modePages(): ModePageSet {
    this.pages ??= createModePages(this.store);
    return this.pages;
  }

  get senseFormat(): SenseFormat {
    return this.modePages.get(ModeFlag.D_SENSE) ? "descriptor" : "fixed";
  }

  get notReady(): SenseData | undefined {
    return this.spindle.notReady;
  }

  start(task: DeviceTask): void {
    COMMANDS.start(this, task);
  }

  finish(task: DeviceTask): void {
    COMMANDS.finish(this, task);
  }

  reset(): void {
    this.pages?.reset();
  }

  enableSpinUp(): void {
    this.spindle.enabled = true;
  }
}

/** A SAS disk. Plug its phy into a controller's or an expander's; it is ready once that sends NOTIFY (ENABLE SPINUP). */
export class SasDisk extends Disk {
  /** The phy of the second port, if it has one. */
  readonly secondPhy: Phy | undefined;

  constructor(options: SasDiskOptions) {
    const { name, clock, log, maxRate = 6 } = options;
    const address = checkAddress(name, "sasAddress", options.sasAddress);
    const second = options.secondAddress && checkAddress(name, "secondAddress", options.secondAddress);
    const unit = new Unit(options, second ? [address, second] : [address]);
    const faults = new TransportFaults(options);
    const target = new SspTarget(unit, {
      name,
      clock,
      log,
      maxRate,
      faults,
      latencyMs: latencyOf(options),
    });
    super(name, target.addPort(address).phy, new DiskFaults("SAS", unit, faults));
    this.secondPhy = second ? target.addPort(second).phy : undefined;
  }
}
