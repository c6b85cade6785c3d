import { type InputError, quote } from "../input/input-error.js";

export const CONTROLLERS = 2;
const PHYS_PER_CONTROLLER = 4;

/** A device that needs phys, with whatever its entry says of which. */
export interface PhyRequest {
  readonly name: string;
  readonly controller?: number | undefined;
  readonly phy?: number | undefined;
  readonly width?: number | undefined;
  refuse(key: "name" | "controller" | "phy" | "width", reason: string): InputError;
}

export interface Position {
  readonly controller: number;
  readonly phy: number;
}

/** The phys of the controllers, or of one expander. */
export interface Sockets {
  /** Undefined for the controllers. */
  readonly expander: string | undefined;
  readonly physEach: number;
}

export const CONTROLLER_SOCKETS: Sockets = { expander: undefined, physEach: PHYS_PER_CONTROLLER };

/** Gives each device its phys: first those that name one, then those that name a controller, then the rest in order. */
export function assignPhys<Request extends PhyRequest>(
  requests: readonly Request[],
  sockets: Sockets,
): Map<Request, Position> {
  const { expander, physEach } = sockets;
  const holders = Array.from<Request | undefined>({
    length: expander === undefined ? CONTROLLERS * physEach : physEach,
  });
  checkRoom(requests, holders.length, expander);
  const positions = new Map<Request, Position>();
  for (const request of requests.toSorted((one, other) => freedom(one) - freedom(other))) {
    const { width = 1 } = request;
    const holderAt = (start: number): Request | undefined => holders.slice(start, start + width).find(Boolean);
    const start = holders.findIndex((holder, at) => !holder && suits(at, request, sockets) && !holderAt(at));
    if (start < 0) {
      const wanted = holders.findIndex((_, at) => suits(at, request, sockets));
      throw noPhyFor(request, sockets, wanted < 0 ? undefined : holderAt(wanted));
    }
    holders.fill(request, start, start + width);
    positions.set(request, { controller: Math.floor(start / physEach), phy: start % physEach });
  }
  return positions;
}

function checkRoom(requests: readonly PhyRequest[], phys: number, expander: string | undefined): void {
  let needed = 0;
  for (const request of requests) {
    const { name, width = 1 } = request;
    if (expander === undefined && ![1, 2, 4].includes(width))
      throw request.refuse("width", `a controller's port has 1, 2 or 4 phys, not ${width}`);
    needed += width;
    if (needed <= phys) continue;
    const supply = expander === undefined ? `the ${CONTROLLERS} controllers have` : `${quote(expander)} has`;
    throw request.refuse(
      "name",
      `too many devices: no phy is left for ${quote(name)} (${requests.length} devices, and ${supply} ${phys} phys)`,
    );
  }
}

function freedom({ controller, phy }: PhyRequest): number {
  if (phy !== undefined) return 0;
  return controller === undefined ? 2 : 1;
}

function suits(start: number, { controller, phy, width = 1 }: PhyRequest, { expander, physEach }: Sockets): boolean {
  // The silicon joins only an aligned pair of phys, or all four.
  if ((start % physEach) + width > physEach || (expander === undefined && start % width !== 0)) return false;
  if (phy !== undefined) return phy < physEach && start === (controller ?? 0) * physEach + phy;
  return controller === undefined || Math.floor(start / physEach) === controller;
}

function noPhyFor(request: PhyRequest, { expander, physEach }: Sockets, holder: PhyRequest | undefined): InputError {
  const { name, controller, phy, width = 1 } = request;
  const owner = expander === undefined ? `controller ${controller ?? 0}` : quote(expander);
  if (phy === undefined) {
    const reason = width > 1 ? `no ${width} phys are free side by side` : `all ${physEach} phys of ${owner} are taken`;
    return request.refuse(
      controller === undefined ? "name" : "controller",
      `too many devices: ${reason}, and ${quote(name)} needs ${width > 1 ? "them" : "one"}`,
    );
  }
  const misfit =
    phy + width > physEach
      ? `the last is phy ${physEach - 1}`
      : `a link of width ${width} starts at a multiple of ${width}`;
  return request.refuse(
    "phy",
    `${quote(name)} needs phy ${phy} of ${owner}, but ${holder ? `${quote(holder.name)} has it` : misfit}`,
  );
}
