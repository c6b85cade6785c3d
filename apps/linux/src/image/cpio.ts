const FileType = { folder: 0o040000, file: 0o100000, link: 0o120000 } as const;

/** An archive in the "newc" format that the kernel unpacks. Everything in it belongs to root. */
export class CpioArchive {
  private readonly parts: Buffer[] = [];
  private readonly paths = new Set<string>();

  addFile(path: string, contents: Buffer | string, mode = 0o755): void {
    this.add(path, FileType.file | mode, Buffer.from(contents));
  }

  addLink(path: string, target: string): void {
    this.add(path, FileType.link | 0o777, Buffer.from(target));
  }

  addFolder(path: string): void {
    this.add(path, FileType.folder | 0o755, Buffer.alloc(0));
  }

  finish(): Buffer {
    this.add("TRAILER!!!", 0, Buffer.alloc(0));
    return Buffer.concat(this.parts);
  }

  /** The first entry for a path stands. The kernel makes no folder by itself, so each comes before its contents. */
  private add(path: string, mode: number, contents: Buffer): void {
    if (this.paths.has(path)) return;
    if (path.includes("/")) this.addFolder(path.slice(0, path.lastIndexOf("/")));
    this.paths.add(path);
    const name = Buffer.from(`${path}\0`);
    const [inode, links] = [this.paths.size, 1];
    const fields = [inode, mode, 0, 0, links, 0, contents.length, 0, 0, 0, 0, name.length, 0];
    const header = Buffer.from(`070701${fields.map((field) => field.toString(16).padStart(8, "0")).join("")}`);
    this.parts.push(padToDword(Buffer.concat([header, name])), padToDword(contents));
  }
}

export function padToDword(bytes: Uint8Array): Buffer {
  return Buffer.concat([bytes, Buffer.alloc(-bytes.length & 3)]);
}
