import type { LinkRate, OpenReject, OpenRequest, Port, SataDevicePort, SataHostPort } from "./ports.js";

/** What a phy brings to a link reset. Controllers and expanders offer both protocols, and a disk offers one. */
export interface LinkOffer {
  readonly maxRate: LinkRate;
  /** The IDENTIFY address frame that it sends on a SAS link. */
  readonly identify?: Uint8Array;
  /** Its end of a SATA link. */
  readonly sata?: SataHostPort | SataDevicePort;
}

/** A link that is up, with what the far end brought to it. */
export type Link =
  | { readonly protocol: "sas"; readonly rate: LinkRate; readonly identify: Uint8Array }
  | { readonly protocol: "sata"; readonly rate: LinkRate; readonly port: SataHostPort | SataDevicePort };

/** The primitives that a SAS link carries outside a connection. */
export type Primitive = "HARD_RESET" | "NOTIFY_ENABLE_SPINUP" | "BROADCAST_CHANGE";

/** The controller, expander or disk that a phy belongs to. */
export interface PhyOwner {
  /** Undefined while the phy is disabled or has no power. */
  offer(): LinkOffer | undefined;
  /** COMINIT: the far end is there and wants a link. A controller or expander answers, in its own time, by `train`. */
  signalDetected?(): void;
  /** The cable has been taken away, whether or not a link was up on it. */
  signalLost?(): void;
  /** Whether speed negotiation succeeds this time. By default it does. */
  synchronizes?(): boolean;
  /** Both ends hear this in one call of `train`, so neither sends anything before it returns. To SATA it is a reset. */
  linkUp(link: Link): void;
  linkDown(): void;
  receivePrimitive?(primitive: Primitive): void;
  /** Accepts, rejects or routes a connection. */
  open?(request: OpenRequest): Port | OpenReject;
}

/** One end of a cable: the only way in which a controller and its devices know of each other. */
export class Phy {
  private peer: Phy | undefined = undefined;
  private currentLink: Link | undefined = undefined;

  constructor(private readonly owner: PhyOwner) {}

  get link(): Link | undefined {
    return this.currentLink;
  }

  get plugged(): boolean {
    return this.peer !== undefined;
  }

  /** Runs a cable from this phy to another. */
  plug(other: Phy): void {
    if (this.peer || other.peer || other === this) throw new Error("a cable needs two phys that have none");
    this.peer = other;
    other.peer = this;
    this.signal();
    other.signal();
  }

  /** Takes the cable away from both ends, if there is one. */
  unplug(): void {
    const peer = this.peer;
    if (!peer) return;
    this.peer = undefined;
    peer.peer = undefined;
    this.loseLink(peer);
    peer.owner.signalLost?.();
    this.owner.signalLost?.();
  }

  /** Sends COMINIT. */
  signal(): void {
    if (this.owner.offer()) this.peer?.owner.signalDetected?.();
  }

  /** The protocol that a link would have, found without waking the far end, as a spin-up hold needs. */
  probe(): Link["protocol"] | undefined {
    const ours = this.owner.offer();
    const theirs = this.peer?.owner.offer();
    return ours && theirs && negotiate(ours, theirs)?.protocol;
  }

  /** Resets the link, and brings it up if the two ends have a protocol in common. */
  train(): Link | undefined {
    this.drop();
    const peer = this.peer;
    const ours = this.owner.offer();
    const theirs = peer?.owner.offer();
    if (!peer || !ours || !theirs) return undefined;
    const near = negotiate(ours, theirs);
    const far = negotiate(theirs, ours);
    if (!near || !far || this.owner.synchronizes?.() === false || peer.owner.synchronizes?.() === false)
      return undefined;
    this.currentLink = near;
    peer.currentLink = far;
    peer.owner.linkUp(far);
    this.owner.linkUp(near);
    return near;
  }

  /** Takes the link down at both ends. It stays down until one of them trains it. */
  drop(): void {
    if (this.peer) this.loseLink(this.peer);
  }

  send(primitive: Primitive): void {
    if (this.currentLink?.protocol === "sas") this.peer?.owner.receivePrimitive?.(primitive);
  }

  /** Opens a connection, which lasts until the caller returns to its event loop. */
  open(request: OpenRequest): Port | OpenReject {
    const link = this.currentLink;
    if (link?.protocol !== "sas") return "no-destination";
    if (request.rate > link.rate) return "connection-rate-not-supported";
    return this.peer?.owner.open?.(request) ?? "protocol-not-supported";
  }

  private loseLink(peer: Phy): void {
    if (!this.currentLink) return;
    this.currentLink = undefined;
    peer.currentLink = undefined;
    peer.owner.linkDown();
    this.owner.linkDown();
  }
}

function negotiate(ours: LinkOffer, theirs: LinkOffer): Link | undefined {
  // biome-ignore lint/complexity/useMathMinMax: Math.min would lose the LinkRate type
  const rate = ours.maxRate < theirs.maxRate ? ours.maxRate : theirs.maxRate;
  if (ours.identify && theirs.identify) return { protocol: "sas", rate, identify: theirs.identify };
  if (ours.sata && theirs.sata && ours.sata.role !== theirs.sata.role) {
    return { protocol: "sata", rate, port: theirs.sata };
  }
  return undefined;
}
