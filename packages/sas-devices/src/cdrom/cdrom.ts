import {
  AtaCommand,
  AtaFeature,
  AtaSignature,
  buildIdentifyPacketDevice,
  fisCommand,
  fisFeatures,
  packetUsesDma,
  Sense,
  type SenseData,
  sasAddressOf,
  setFisCount,
  setFisSignature,
  writeSignatureFis,
} from "@scil/sas-wire";
import { BlockStore } from "../disk/block-store.js";
import { Disk } from "../disk/disk.js";
import { Health } from "../disk/health.js";
import { type DiskOptions, latencyOf, type Nameplate, nameplateOf } from "../disk/options.js";
import { DiskFaults } from "../faults/disk-faults.js";
import { TransportFaults } from "../faults/transport-faults.js";
import type { AtaServer, AtaTask } from "../sata/ata-task.js";
import { SataLink } from "../sata/sata-link.js";
import { DeviceTask } from "../scsi/device-task.js";
import { Nexus } from "../scsi/nexus.js";
import { MMC_COMMANDS, type MmcUnit } from "./mmc-unit.js";

/** What a CD-ROM drive is made from. Its medium is the disc, which it only reads. */
export type CdromOptions = Omit<DiskOptions, "blockSize">;

const SECTOR_BYTES = 2048;
const PACKET_BYTES = 12;
/** The interrupt reason that ends a packet command: status, to the host. */
const STATUS_PHASE = 0x03;

/** The ATA side of the drive: it takes a CDB by PIO, and then moves the command's data by DMA. */
class PacketDrive implements AtaServer, MmcUnit {
  readonly signature = AtaSignature.PACKET;
  readonly queueDepth = 0;
  readonly asleep = false;
  readonly notReady = undefined;
  readonly store: BlockStore;
  readonly health: Health;
  readonly nameplate: Nameplate;
  lastSense: SenseData | undefined = undefined;
  private readonly nexus = new Nexus(1);
  private awaitsPacket = false;

  constructor(options: CdromOptions) {
    this.store = new BlockStore({ ...options, blockSize: SECTOR_BYTES });
    this.health = new Health(options.clock, this.store, undefined);
    this.nameplate = nameplateOf(options, "CD-ROM", sasAddressOf(0, options.random.uint32()));
  }

  start(task: AtaTask): void {
    const command = fisCommand(task.fis);
    this.awaitsPacket = command === AtaCommand.PACKET;
    if (this.awaitsPacket) {
      task.pioBlockBytes = PACKET_BYTES;
      task.data.receive(PACKET_BYTES);
    } else if (command === AtaCommand.IDENTIFY_PACKET_DEVICE) {
      task.data.send(buildIdentifyPacketDevice(this.nameplate));
    } else if (command === AtaCommand.DEVICE_RESET || command === AtaCommand.EXECUTE_DEVICE_DIAGNOSTIC) {
      writeSignatureFis(task.answer(), this.signature, true);
    } else if (command !== AtaCommand.SET_FEATURES || (fisFeatures(task.fis) & 0xff) !== AtaFeature.SET_TRANSFER_MODE) {
      // The signature tells a host that took it for a disk what it is.
      task.abort();
      if (task.result) setFisSignature(task.result, this.signature);
    }
  }

  finish(task: AtaTask): void {
    if (fisCommand(task.fis) !== AtaCommand.PACKET) return;
    if (this.awaitsPacket) this.runPacket(task);
    else
      this.endPacket(
        task,
        task.data.failure && { ...Sense.UNRECOVERED_READ_ERROR, information: task.data.failure.lba },
      );
  }

  reset(): void {
    this.lastSense = undefined;
    this.nexus.raise(Sense.POWER_ON_OR_RESET);
  }

  private runPacket(task: AtaTask): void {
    const command = new DeviceTask(this.nexus, task.data);
    this.awaitsPacket = false;
    command.load(this.nexus, task.data.bytes, 0, PACKET_BYTES);
    MMC_COMMANDS.start(this, command);
    if (command.failed || task.data.direction === "none") this.endPacket(task, command.sense);
    else if (packetUsesDma(task.fis)) task.continueByDma();
    else this.endPacket(task, Sense.DATA_PHASE_ERROR);
  }

  private endPacket(task: AtaTask, sense: SenseData | undefined): void {
    this.lastSense = sense;
    setFisCount(sense ? task.fail(sense.key << 4) : task.answer(), STATUS_PHASE);
  }
}

/** An ATAPI drive with a disc in it. Plug its phy into a controller's or an expander's. */
export class Cdrom extends Disk {
  constructor(options: CdromOptions) {
    const faults = new TransportFaults(options);
    const drive = new PacketDrive(options);
    const link = new SataLink(drive, {
      ...options,
      maxRate: options.linkRate ?? 1.5,
      faults,
      latencyMs: latencyOf(options),
    });
    super(options.name, link.phy, new DiskFaults("ATAPI", drive, faults));
  }
}
