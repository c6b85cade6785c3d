import {
  buildSasTransportId,
  type NexusIdentity,
  NO_SAS_ADDRESS,
  type SasAddress,
  Sense,
  UnitAttentions,
} from "@scil/sas-wire";

/** What a device keeps for one initiator on one of its ports. */
export class Nexus extends UnitAttentions implements NexusIdentity {
  readonly name: string;

  /** `portNumber` is the relative target port identifier, from 1. `address` is the initiator's, if it has one. */
  constructor(
    readonly portNumber: number,
    readonly address: SasAddress = NO_SAS_ADDRESS,
  ) {
    super();
    this.name = `${address}/${portNumber}`;
    // A new initiator has not yet been told that the device was powered on.
    this.raise(Sense.POWER_ON_OCCURRED);
  }

  /** Whatever news was waiting has gone with the power. */
  powerOn(): void {
    while (this.takeAttention());
    this.raise(Sense.POWER_ON_OCCURRED);
  }

  get transportId(): Uint8Array {
    return buildSasTransportId(this.address);
  }
}
