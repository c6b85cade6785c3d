/** The selective self-test log (ACS-3, A.19): the host writes what to read, and the drive how far it has come. */
import { getLe16, getLe32, setLe16, setLe48 } from "../bytes.js";
import { sealAtaPage } from "./checksum.js";
import { ATA_PAGE_BYTES } from "./commands.js";

/** What the host has written in log 09h. */
export interface SelectiveRequest {
  /** Both ends are included. One that is zero at both is not in use. */
  readonly spans: readonly { readonly firstLba: number; readonly lastLba: number }[];
  /** An off-line scan is to follow a test that passes. */
  readonly scansAfter: boolean;
  /** How long after power-on an interrupted scan would go on. */
  readonly pendingMinutes: number;
}

/** What the drive adds to it. */
export interface SelectiveProgress {
  /** The index of a span, and the block in it. Undefined before a test, and after one that has read everything. */
  readonly position: { readonly span: number; readonly lba: number } | undefined;
  readonly isScanning: boolean;
}

const REVISION = 1;
const SPANS = 5;
const SPAN_BYTES = 16;
const LBA_BYTES = 8;
const Offset = { SPANS: 2, CURRENT_LBA: 492, CURRENT_SPAN: 500, FLAGS: 502, PENDING_MINUTES: 508 } as const;
const Flag = { SCAN_AFTER: 0x02, SCAN_ACTIVE: 0x10 } as const;

/** Reads log 09h. */
export function parseSelectiveLog(page: Uint8Array): SelectiveRequest {
  const lbaAt = (at: number): number => getLe32(page, at) + getLe32(page, at + 4) * 2 ** 32;
  return {
    spans: Array.from({ length: SPANS }, (_, index) => {
      const at = Offset.SPANS + index * SPAN_BYTES;
      return { firstLba: lbaAt(at), lastLba: lbaAt(at + LBA_BYTES) };
    }),
    scansAfter: (getLe16(page, Offset.FLAGS) & Flag.SCAN_AFTER) !== 0,
    pendingMinutes: getLe16(page, Offset.PENDING_MINUTES),
  };
}

/** Log 09h. */
export function buildSelectiveLog(request: SelectiveRequest, progress?: SelectiveProgress): Uint8Array {
  const page = new Uint8Array(ATA_PAGE_BYTES);
  setLe16(page, 0, REVISION);
  request.spans.slice(0, SPANS).forEach(({ firstLba, lastLba }, index) => {
    const at = Offset.SPANS + index * SPAN_BYTES;
    setLe48(page, at, firstLba);
    setLe48(page, at + LBA_BYTES, lastLba);
  });
  if (progress?.position) {
    setLe48(page, Offset.CURRENT_LBA, progress.position.lba);
    setLe16(page, Offset.CURRENT_SPAN, progress.position.span + 1);
  }
  setLe16(
    page,
    Offset.FLAGS,
    (request.scansAfter ? Flag.SCAN_AFTER : 0) | (progress?.isScanning ? Flag.SCAN_ACTIVE : 0),
  );
  setLe16(page, Offset.PENDING_MINUTES, request.pendingMinutes);
  sealAtaPage(page);
  return page;
}
