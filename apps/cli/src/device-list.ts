import type { Lab, LabDevice } from "@scil/lab";
import { deviceTree } from "./device-tree.js";

/** What the host has now, as a tree or as JSON. */
export function listDevices(lab: Lab, json: boolean): string {
  const found = lab.devices.filter((device) => device.present);
  return json ? JSON.stringify({ devices: found.map(toJson) }, undefined, 2) : deviceTree(found);
}

function toJson(device: LabDevice): object {
  const {
    name,
    type,
    parent = null,
    controller,
    phy,
    sasAddress,
    vendor,
    model,
    serial,
    firmware,
    blockSize,
    blocks,
    lights,
  } = device;
  return {
    name,
    type,
    parent,
    controller,
    phy,
    sasAddress,
    vendor,
    model,
    serial,
    firmware,
    blockSize,
    blocks,
    lights,
  };
}
