#!/bin/sh
# Puts this copy of Gateside in the user's menu, and makes it open .gateside files.
set -eu
here=$(cd "$(dirname "$0")" && pwd)
data=${XDG_DATA_HOME:-$HOME/.local/share}
install -Dm644 "$here/gateside.svg" "$data/icons/hicolor/scalable/apps/gateside.svg"
install -Dm644 "$here/gateside-mime.xml" "$data/mime/packages/gateside.xml"
mkdir -p "$data/applications"
{
    grep -v '^Exec=' "$here/gateside.desktop"
    printf 'Exec="%s/gateside-window" %%f\n' "$here"
} >"$data/applications/gateside.desktop"
if command -v update-mime-database >/dev/null; then update-mime-database "$data/mime"; fi
if command -v update-desktop-database >/dev/null; then update-desktop-database "$data/applications"; fi
echo "Gateside is now in the menu."
