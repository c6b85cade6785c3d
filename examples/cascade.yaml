# Two shelves in a chain, as older JBODs were: the first expander leaves its route tables to the host.
version: 1
devices:
  - name: front
    type: expander
    width: 4
    enclosure: true
    selfConfiguring: false
    devices:
      - { name: front-bay, type: sas-disk, count: 12, size: 1.2TB }
      - name: rear
        type: expander
        width: 4
        enclosure: true
        linkRate: 3
        phys: 24 # twelve of its bays are empty
        devices:
          - { name: rear-bay, type: sata-disk, count: 12, size: 8TB }
