import { createHash } from "node:crypto";
import { formatSize, type LabDevice } from "@scil/lab";
import { MARKUP, SCRIPT, STYLE } from "./page-assets.js";
import type { Recording, ReportData, ReportDevice, ReportHeading } from "./report-data.js";

/** The whole report. All that came from a user or a device is in its JSON, which the script only ever shows as text. */
export function reportPage(heading: ReportHeading, devices: readonly LabDevice[], recording: Recording): string {
  const data: ReportData = { ...heading, ...recording, devices: devices.map(describe) };
  const policy = `default-src 'none'; script-src ${hashOf(SCRIPT)}; style-src ${hashOf(STYLE)}; base-uri 'none'; form-action 'none'`;
  return `<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="${policy}">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>scil report</title>
<style>${STYLE}</style>
${MARKUP}
<script type="application/json" id="data">${JSON.stringify(data).replaceAll("<", "\\u003c")}</script>
<script>${SCRIPT}</script>
</html>
`;
}

function describe(device: LabDevice): ReportDevice {
  const { name, type, controller, parent = `scu${controller}`, phy, model, serial, sasAddress = "" } = device;
  const size = device.blocks > 0 ? formatSize(device.blocks * device.blockSize) : "";
  return { name, type, parent, phy, size, model, serial, sasAddress };
}

function hashOf(source: string): string {
  return `'sha256-${createHash("sha256").update(source).digest("base64")}'`;
}
