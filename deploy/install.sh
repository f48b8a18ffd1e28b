#!/usr/bin/env bash
# Takes 64-bit Debian or Raspberry Pi OS (12 or later) to a running service. Run it again to upgrade.
set -euo pipefail
umask 022

source_dir=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
home=/opt/ovenroom
settings=/etc/ovenroom/ovenroom.toml

# shellcheck source=adapters.sh
source "$source_dir/deploy/adapters.sh"

fail() { echo "install.sh: $*" >&2; exit 1; }
has_systemd() { [ -d /run/systemd/system ]; }
as_service() { runuser -u ovenroom -- env -C / "$@"; }

install_python() {
    if ! /usr/bin/python3 -c 'import ensurepip' 2>/dev/null; then
        apt-get update -qq
        DEBIAN_FRONTEND=noninteractive apt-get install -y -qq python3 python3-venv
    fi
    /usr/bin/python3 -c 'import sys; sys.exit(sys.version_info < (3, 11))' || fail "it needs Python 3.11 or later"
}

add_user() {
    id ovenroom >/dev/null 2>&1 ||
        useradd --system --user-group --home-dir /var/lib/ovenroom --shell /usr/sbin/nologin ovenroom
    usermod -aG dialout ovenroom
    install -d -o ovenroom -g ovenroom -m 750 /var/lib/ovenroom /var/cache/ovenroom
    install -d -g ovenroom -m 750 /etc/ovenroom
}

# Into a folder of its own, so that a failed upgrade leaves the running version whole.
build() {
    mkdir -p $home
    release=$(mktemp -d "$home/release-$(date +%Y%m%d)-XXXX")
    chmod 755 "$release"
    trap 'rm -rf "$release"' EXIT
    /usr/bin/python3 -m venv "$release"
    "$release/bin/pip" install --quiet --constraint "$source_dir/constraints.txt" "$source_dir"
}

write_settings() {
    [ ! -e $settings ] || return 0
    install -g ovenroom -m 640 /dev/stdin $settings <<EOF
# Add your buses and ovens here; the service picks up each change. There is an example in
# $home/example.toml.

[site]
name = "Oven room"
database = "/var/lib/ovenroom/ovenroom.db"
reports = "/var/lib/ovenroom/reports"

[alerts]
urls = []

[backups]
folder = "/var/lib/ovenroom/backups"   # better: a folder on another disk, under /mnt or /media
EOF
}

switch_over() {
    local previous old code=0
    previous=$(readlink $home/current || true)
    "$release/bin/python" -P -c 'import pathlib, sys; from ovenroom.settings.room import load_room
load_room(pathlib.Path(sys.argv[1]))' $settings 2>&1 | tail -1 >&2 || fail "mend $settings, and run this again"
    as_service "$release/bin/python" -P -m ovenroom.maintenance.upgrade_check $settings ||
        fail "the version that was installed goes on running"
    if has_systemd; then systemctl stop ovenroom 2>/dev/null || true; fi
    trap - EXIT
    ln -sfn "$release" $home/current
    install -m 644 "$source_dir/config/mixed-room.toml" $home/example.toml
    install -D -m 644 "$source_dir/deploy/ovenroom.service" /etc/systemd/system/ovenroom.service
    install -m 755 /dev/stdin /usr/local/bin/ovenroom <<EOF
#!/bin/sh
# As the service's user, so that its files stay its own, but under the caller's name.
set -- env OVENROOM_CONFIG=$settings LOGNAME="\${SUDO_USER:-\$(id -un)}" $home/current/bin/ovenroom "\$@"
[ "\$(id -u)" != 0 ] || exec runuser -u ovenroom -- "\$@"
exec sudo -u ovenroom -- "\$@"
EOF
    for old in "$home"/release-*; do
        [ "$old" = "$release" ] || [ "$old" = "$previous" ] || rm -rf "$old"
    done
    if has_systemd; then
        systemctl daemon-reload
        systemctl enable --now ovenroom
        echo "ovenroom is running."
    else
        echo "There is no systemd here, so the service was installed but not started."
    fi
    as_service $home/current/bin/ovenroom --config $settings check || code=$?
    echo "Edit $settings, then run: ovenroom probe"
    return $code
}

[ "${BASH_SOURCE[0]}" = "$0" ] || return 0 # Sourced, for its functions.
[ "$(id -u)" = 0 ] || fail "run it with sudo"
[ "$(getconf LONG_BIT)" = 64 ] || fail "it needs a 64-bit system"
install_python
add_user
build
write_settings
name_adapters
switch_over
