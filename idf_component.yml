description: Host, device and sniffer for the wire protocols of Lumissil LED drivers
license: MIT
files:
  exclude:
    - "fuzz/**/*"
    - "test/**/*"
