import { type InputError, quote } from "../input/input-error.js";

export const CONTROLLERS = 2;
export const PHYS_PER_CONTROLLER = 4;

/** Where a device is cabled. */
export interface Attachment {
  readonly controller: number;
  readonly phy: number;
}

/** A device that needs a phy, with whatever its entry says of which. */
export interface PhyRequest {
  readonly name: string;
  readonly controller?: number | undefined;
  readonly phy?: number | undefined;
  refuse(key: "name" | "controller" | "phy", reason: string): InputError;
}

/** Gives each device a phy: first those that name one, then those that name a controller, then the rest in order. */
export function assignPhys<Request extends PhyRequest>(requests: readonly Request[]): [Request, Attachment][] {
  const phys = Array.from({ length: CONTROLLERS * PHYS_PER_CONTROLLER }, (_, index) => ({
    controller: Math.floor(index / PHYS_PER_CONTROLLER),
    phy: index % PHYS_PER_CONTROLLER,
  }));
  const surplus = requests[phys.length];
  if (surplus) {
    const counts = `${requests.length} devices, and the ${CONTROLLERS} controllers have ${phys.length} phys`;
    throw surplus.refuse("name", `too many devices: no phy is left for ${quote(surplus.name)} (${counts})`);
  }
  const holders = new Map<Attachment, Request>();
  for (const request of requests.toSorted((one, other) => freedom(one) - freedom(other))) {
    const suitable = phys.filter((attachment) => suits(attachment, request));
    const free = suitable.find((attachment) => !holders.has(attachment));
    if (!free) throw noPhyFor(request, suitable[0] && holders.get(suitable[0]));
    holders.set(free, request);
  }
  return [...holders]
    .map(([attachment, request]): [Request, Attachment] => [request, attachment])
    .sort(([one], [other]) => requests.indexOf(one) - requests.indexOf(other));
}

function freedom({ controller, phy }: PhyRequest): number {
  if (phy !== undefined) return 0;
  return controller === undefined ? 2 : 1;
}

function suits(attachment: Attachment, { controller, phy }: PhyRequest): boolean {
  if (phy !== undefined) return attachment.phy === phy && attachment.controller === (controller ?? 0);
  return controller === undefined || attachment.controller === controller;
}

function noPhyFor(request: PhyRequest, holder: PhyRequest | undefined): InputError {
  const { name, controller = 0, phy } = request;
  if (phy === undefined) {
    const reason = `too many devices: all ${PHYS_PER_CONTROLLER} phys of controller ${controller} are taken`;
    return request.refuse("controller", `${reason}, and ${quote(name)} needs one`);
  }
  const obstacle = holder ? `${quote(holder.name)} has it` : `the last is phy ${PHYS_PER_CONTROLLER - 1}`;
  return request.refuse("phy", `${quote(name)} needs phy ${phy} of controller ${controller}, but ${obstacle}`);
}
