import { buildSelectiveLog, parseSelectiveLog, type SelectiveRequest } from "@scil/sas-wire";
import type { BlockStore } from "../disk/block-store.js";
import { SurfaceScan } from "../disk/surface-scan.js";

/** The selective self-test log: what the host wants read, and how far the last test came. */
export class SelectiveTest {
  private request: SelectiveRequest = { spans: [], scansAfter: false, pendingMinutes: 0 };
  private scan: SurfaceScan | undefined = undefined;

  constructor(private readonly store: BlockStore) {}

  get scansAfter(): boolean {
    return this.request.scansAfter;
  }

  readLog(isScanning: boolean): Uint8Array {
    return buildSelectiveLog(this.request, { position: this.scan?.position, isScanning });
  }

  writeLog(page: Uint8Array): void {
    this.request = parseSelectiveLog(page);
    this.scan = undefined;
  }

  /** The way for a new test. Undefined if a span runs backwards, or past the end of the medium. */
  plan(): SurfaceScan | undefined {
    const { store, request } = this;
    if (request.spans.some(({ firstLba, lastLba }) => firstLba > lastLba || lastLba >= store.blocks)) return undefined;
    const spans = request.spans.map(({ firstLba, lastLba }) => ({
      lba: firstLba,
      blocks: lastLba === 0 ? 0 : lastLba - firstLba + 1,
    }));
    this.scan = new SurfaceScan(store.badBlocks, spans);
    return this.scan;
  }
}
