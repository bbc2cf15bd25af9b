#!/bin/sh
# Puts Lotsmith in this user's menu, and lets it open .lotsmith files. Needs no administrator.
set -eu
here=$(cd "$(dirname "$0")" && pwd)
data=${XDG_DATA_HOME:-$HOME/.local/share}
mkdir -p "$data/applications" "$data/mime/packages" "$data/icons/hicolor/scalable/apps"
cp "$here/_internal/lotsmith/resources/icon.svg" "$data/icons/hicolor/scalable/apps/lotsmith.svg"
program=$(printf '%s' "$here/lotsmith" | sed 's/\\/\\\\\\\\/g; s/["`$]/\\\\&/g; s/%/%%/g')

cat >"$data/applications/lotsmith.desktop" <<END
[Desktop Entry]
Type=Application
Name=Lotsmith
Comment=Plan fashion orders in lots
Exec="$program" %f
Icon=lotsmith
Categories=Office;
MimeType=application/x-lotsmith;
END

cat >"$data/mime/packages/lotsmith.xml" <<END
<?xml version="1.0" encoding="UTF-8"?>
<mime-info xmlns="http://www.freedesktop.org/standards/shared-mime-info">
  <mime-type type="application/x-lotsmith">
    <comment>Lotsmith project</comment>
    <sub-class-of type="application/zip"/>
    <icon name="lotsmith"/>
    <glob pattern="*.lotsmith"/>
  </mime-type>
</mime-info>
END

if command -v update-mime-database >/dev/null; then update-mime-database "$data/mime"; fi
if command -v update-desktop-database >/dev/null; then update-desktop-database "$data/applications"; fi
echo "Lotsmith is in your menu. Run this again if you move its folder."
