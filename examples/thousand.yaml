# A thousand disks of 20 TB, three expanders deep: 5 racks of 5 shelves of 40. They are named rack0-shelf0-sas0 and so on.
version: 1
devices:
  - name: switch
    type: expander
    width: 4
    devices:
      - name: rack
        type: expander
        count: 5
        width: 4
        devices:
          - name: shelf
            type: expander
            count: 5
            width: 4
            enclosure: true
            devices:
              - { name: sas, type: sas-disk, count: 20, size: 20TB }
              - { name: sata, type: sata-disk, count: 20, size: 20TB }
