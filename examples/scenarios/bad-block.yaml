# A bad block fails the reads that touch it, until a write heals it.
topology:
  devices:
    - { name: data, type: sata-disk, size: 4TB }
steps:
  - { do: write, device: data, lba: 1000, blocks: 8 }
  - { do: inject, device: data, fault: { kind: bad-blocks, lba: 1003 } }
  - { do: read, device: data, lba: 1000, blocks: 8, expect: 3/11/00 }
  - { do: read, device: data, lba: 1004, blocks: 4 }
  - { do: write, device: data, lba: 1003 }
  - { do: read, device: data, lba: 1000, blocks: 8 }
