import { formatSize, type LabDevice } from "@scil/lab";

/** Draws devices under their controllers and expanders, one to a line, in aligned columns. */
export function deviceTree(devices: readonly LabDevice[]): string {
  if (devices.length === 0) return "no devices";
  const children = new Map<string, LabDevice[]>();
  for (const device of devices.toSorted((one, other) => one.phy - other.phy)) {
    const parent = device.parent ?? `controller ${device.controller}`;
    children.set(parent, [...(children.get(parent) ?? []), device]);
  }
  const draw = (parent: string, indent: string): string[][] =>
    (children.get(parent) ?? []).flatMap((device, index, { length }) => {
      const last = index === length - 1;
      const row = [`${indent}${last ? "└─" : "├─"} phy ${device.phy}`, ...describe(device)];
      return [row, ...draw(device.name, indent + (last ? "   " : "│  "))];
    });
  const controllers = ["controller 0", "controller 1"].filter((name) => children.has(name));
  const trees = controllers.map((name) => draw(name, ""));
  const lines = alignColumns(trees.flat());
  return controllers.flatMap((name, index) => [name, ...lines.splice(0, trees[index]?.length)]).join("\n");
}

function describe({ name, type, blocks, blockSize, model, sasAddress = "", lights }: LabDevice): string[] {
  const medium = blocks > 0 ? [formatSize(blocks * blockSize), `${blockSize} B blocks`] : ["", ""];
  const lit = [lights?.locate ? "[locate]" : "", lights?.fault ? "[fault]" : ""].join(" ").trim();
  return [name, type, ...medium, model, sasAddress, lit];
}

function alignColumns(rows: readonly string[][]): string[] {
  const widths: number[] = [];
  for (const row of rows) {
    for (const [column, cell] of row.entries()) widths[column] = Math.max(widths[column] ?? 0, cell.length);
  }
  return rows.map((row) =>
    row
      .map((cell, column) => cell.padEnd(widths[column] ?? 0))
      .join("  ")
      .trimEnd(),
  );
}
