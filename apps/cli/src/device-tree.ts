import { formatSize, type LabDevice } from "@scil/lab";

/** Draws devices under their controllers, one to a line, in aligned columns. */
export function deviceTree(devices: readonly LabDevice[]): string {
  if (devices.length === 0) return "no devices";
  const sorted = devices.toSorted((one, other) => one.controller - other.controller || one.phy - other.phy);
  const lines = alignColumns(sorted.map(describe));
  return sorted
    .flatMap(({ controller }, index) => {
      const heading = sorted[index - 1]?.controller === controller ? [] : [`controller ${controller}`];
      const branch = sorted[index + 1]?.controller === controller ? "├─" : "└─";
      return [...heading, `${branch} ${lines[index]}`];
    })
    .join("\n");
}

function describe({ phy, name, type, blocks, blockSize, model, sasAddress = "" }: LabDevice): string[] {
  return [`phy ${phy}`, name, type, formatSize(blocks * blockSize), `${blockSize} B blocks`, model, sasAddress];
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
