# A disk hangs on a read. The host times the read out, resets the disk and sends the read again.
topology:
  devices:
    - { name: db, type: sas-disk, size: 1.92TB, blockSize: 4096 }
steps:
  - { do: write, device: db, blocks: 4, fua: true }
  - { do: inject, device: db, fault: { kind: hang, opcode: read } }
  - { do: read, device: db, blocks: 4, timeoutMs: 2000 }
  - { do: check, device: db }
  - { do: read, device: db, blocks: 4 }
