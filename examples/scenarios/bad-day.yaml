# One thing after another goes wrong in a shelf, under load: a bad block, a hang and a pulled disk.
hardwareDelayMs: 1
topology:
  devices:
    - { name: boot, type: sata-disk, size: 480GB, latencyMs: 120 }
    - name: shelf
      type: expander
      width: 2
      devices:
        - { name: bay, type: sata-disk, size: 8TB, count: 2, latencyMs: 150 }
        - { name: db, type: sas-disk, size: 1.92TB, count: 2, latencyMs: 100 }
steps:
  - { at: 100, do: write, device: boot, blocks: 64 }
  - { at: 100, do: write, device: bay0, lba: 1000, blocks: 64 }
  - { at: 120, do: write, device: bay1, blocks: 64, fua: true }
  - { at: 140, do: write, device: db0, blocks: 64, fua: true }
  - { at: 160, do: write, device: db1, blocks: 64 }
  - { at: 450, do: inject, device: bay0, fault: { kind: bad-blocks, lba: 1003 } }
  - { at: 600, do: read, device: bay0, lba: 1000, blocks: 8, expect: 3/11/00 }
  - { at: 630, do: read, device: bay0, lba: 1008, blocks: 8 }
  - { at: 660, do: read, device: bay0, lba: 1016, blocks: 8 }
  - { at: 700, do: inject, device: db0, fault: { kind: hang, opcode: read } }
  - { at: 800, do: read, device: db0, blocks: 64, timeoutMs: 1000 }
  - { at: 900, do: read, device: db1, blocks: 32 }
  - { at: 950, do: read, device: db1, lba: 32, blocks: 32 }
  - { at: 1300, do: write, device: bay0, lba: 1003 }
  - { at: 1500, do: read, device: bay1, blocks: 32, expect: gone }
  - { at: 1540, do: read, device: bay1, lba: 32, blocks: 32, expect: gone }
  - { at: 1600, do: pull, device: bay1 }
  - { at: 1700, do: read, device: bay0, lba: 1000, blocks: 8 }
  - { at: 2400, do: read, device: boot, blocks: 32 }
  - { at: 2450, do: read, device: boot, lba: 32, blocks: 32 }
  - { at: 3000, do: write, device: db1, lba: 64, blocks: 64 }
  - { at: 4000, do: insert, device: bay1 }
  - { do: verify }
