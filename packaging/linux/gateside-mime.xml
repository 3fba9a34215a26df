<?xml version="1.0" encoding="UTF-8"?>
<mime-info xmlns="http://www.freedesktop.org/standards/shared-mime-info">
  <mime-type type="application/x-gateside">
    <comment>Gateside project</comment>
    <glob pattern="*.gateside"/>
    <icon name="gateside"/>
  </mime-type>
</mime-info>
