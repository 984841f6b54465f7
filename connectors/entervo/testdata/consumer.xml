<?xml version="1.0" encoding="UTF-8" standalone="yes"?>
<consumer xmlns="http://gsph.sub.com/cust/types">
  <id>12</id>
  <contractid>81</contractid>
  <name></name>
  <xValidFrom>2026-01-01+01:00</xValidFrom>
  <xValidUntil>2027-01-01+01:00</xValidUntil>
  <filialId>4100</filialId>
</consumer>
