import { ATA_PAGE_BYTES } from "./commands.js";

function sum(page: Uint8Array): number {
  return page.subarray(0, ATA_PAGE_BYTES).reduce((total, byte) => total + byte, 0) & 0xff;
}

/** Sets the last byte of IDENTIFY data or a log page, so that its 512 bytes add up to zero. */
export function sealAtaPage(page: Uint8Array): void {
  page[ATA_PAGE_BYTES - 1] = 0;
  page[ATA_PAGE_BYTES - 1] = -sum(page);
}

/** Whether a page is whole and adds up to zero. */
export function ataPageIsIntact(page: Uint8Array): boolean {
  return page.length >= ATA_PAGE_BYTES && sum(page) === 0;
}
