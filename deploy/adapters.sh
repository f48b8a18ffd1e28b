# shellcheck shell=bash
# Part of install.sh: gives each USB serial port a name, /dev/oven-line-N, that is never reassigned.

rules=/etc/udev/rules.d/99-ovenroom.rules
rules_template=$(dirname "${BASH_SOURCE[0]}")/99-ovenroom.rules
devices=/dev

# The keys that tell ports apart. They are those behind /dev/serial/, in udev's 60-serial.rules.
serial_key='ENV{ID_SERIAL_SHORT}'
socket_key='ENV{ID_PATH}'
interface_key='ENV{ID_USB_INTERFACE_NUM}'
number_key='ATTRS{port_number}'

# Fills `ports`, and `facts` with what a rule would see: facts[PORT KEY].
read_ports() {
    local port key value
    for port in "$devices"/ttyUSB{?,??,???} "$devices"/ttyACM{?,??,???}; do
        [ -e "$port" ] || continue
        ports+=("$port")
        facts[$port SUBSYSTEM]="tty"
        while IFS='=' read -r key value; do
            facts["$port ENV{$key}"]=$value
        done <<<"$(udevadm info --query=property --name="$port")"
    done
    for port in "${ports[@]}"; do facts[$port $number_key]=$(port_number "$port"); done
}

# A port's place on its USB interface. udev does not store it as a property. ttyACM ports have none.
port_number() {
    local path=${facts["$1 ENV{DEVPATH}"]-} other siblings=0 before=0
    if [[ $(udevadm info --attribute-walk --name="$1") =~ ATTRS\{port_number\}==\"([0-9]+)\" ]] ||
        [[ "${facts["$1 ENV{DEVLINKS}"]-} " =~ /serial/by-[^\ ]*-port([0-9]+)\  ]]; then
        echo "${BASH_REMATCH[1]}"
        return
    fi
    # Failing those: the kernel hands out an interface's ttyUSB numbers in the order of its ports.
    for other in "${ports[@]}"; do
        [[ ${facts["$other ENV{DEVPATH}"]-} = "${path%%/ttyUSB*}"/ttyUSB* ]] || continue
        [ "$other" != "$1" ] || before=$siblings
        siblings=$((siblings + 1))
    done
    [ "$siblings" -lt 2 ] || echo "$before"
}

# Whether a rule fits a port. Status 2: the rule was written by hand in terms that only udev can judge.
fits() {
    local rest=$1 port=$2 result=0
    local term='^[ ,]*(SUBSYSTEM|ENV\{ID_[A-Z_]+\}|ATTRS\{port_number\})=="([^"*?[|]*)"(.*)'
    while [[ $rest =~ $term ]]; do
        [ "${facts[$port ${BASH_REMATCH[1]}]-}" = "${BASH_REMATCH[2]}" ] || result=1
        rest=${BASH_REMATCH[3]}
    done
    [[ $rest =~ ^[\ ,]*(SYMLINK\+=\"oven-line-[0-9]+\")?\ *$ && $rest != "$1" ]] || return 2
    return $result
}

# The rules file decides, since udev's links lag behind an edit. They count only where it cannot.
names_of() {
    local port=$1 links name rule result
    links=$(udevadm info --query=symlink --name="$port" | grep -oE 'oven-line-[0-9]+' || true)
    for name in $links; do grep -qw "$name" "$rules" || echo "$name"; done
    while read -r rule || [ -n "$rule" ]; do
        [[ $rule != \#* && $rule =~ oven-line-[0-9]+ ]] || continue
        name=${BASH_REMATCH[0]} result=0
        fits "$rule" "$port" || result=$?
        if [ $result = 0 ] || { [ $result = 2 ] && grep -qx "$name" <<<"$links"; }; then echo "$name"; fi
    done <"$rules"
}

# The USB socket: ID_PATH without the interface at its end.
socket_of() { echo "${facts[$1 $socket_key]-}" | sed -E 's/:[0-9]+\.[0-9]+$//'; }

# Prints another adapter's port with the same serial number, if one is plugged in.
twin_of() {
    local serial=${facts[$1 $serial_key]-} other
    for other in "${ports[@]}"; do
        [[ -n $serial && ${facts[$other $serial_key]-} = "$serial" ]] || continue
        [ "$(socket_of "$other")" = "$(socket_of "$1")" ] || { echo "$other" && return; }
    done
}

fits_only() {
    local other
    for other in "${ports[@]}"; do
        if fits "$1" "$other"; then [ "$other" = "$2" ]; else [ "$other" != "$2" ]; fi || return 1
    done
}

# The conditions that pick out one port: by serial number if it is the adapter's own, else by socket.
match_for() {
    local port=$1 key within="" serial=${facts[$1 $serial_key]-} socket=${facts[$1 $socket_key]-}
    local by_serial="SUBSYSTEM==\"tty\", $serial_key==\"$serial\""
    # Even for a lone port, so that the rule holds if its siblings appear later.
    for key in "$interface_key" "$number_key"; do
        [ -z "${facts[$port $key]-}" ] || within+=", $key==\"${facts[$port $key]}\""
    done
    # A rule with both serial number and socket shows that there is a twin, plugged in or not.
    if [[ -n $serial && -z $(twin_of "$port") ]] && ! grep -qF "$by_serial, $socket_key" "$rules" &&
        fits_only "$by_serial$within" "$port"; then
        echo "$by_serial$within"
    else
        # The serial number stays, even if empty, so that another adapter in this socket gets no name.
        local by_socket="$by_serial, $socket_key==\"$socket\"$within"
        [ -n "$socket" ] && fits_only "$by_socket" "$port" && echo "$by_socket"
    fi
}

# Only a person knows which port leads to a name's ovens, so this offers the choices.
explain_shared_name() {
    local name=$1 port match
    shift
    echo "/dev/$name fits $# ports, so it may lead to the wrong ovens."
    if [ "$(socket_of "$1")" != "$(socket_of "$2")" ] && [ -n "$(twin_of "$1")" ]; then
        echo "The cause is that two adapters have the serial number ${facts[$1 $serial_key]}."
    fi
    echo "In $rules, replace its line with the line for the port that its ovens are wired to:"
    for port; do
        if match=$(match_for "$port"); then
            printf '  for %s:\n    %s, SYMLINK+="%s"\n' "$port" "$match" "$name"
        fi
    done
    echo "If you cannot tell, put # before its line. That retires the name, and each port gets a new one."
}

# Fills `unnamed`. Fails, saying why, unless each name has one port and each port one name at most.
check_names() {
    local port name names sharing result=0
    local -A holders=()
    for port in "${ports[@]}"; do
        mapfile -t names < <(names_of "$port" | sort -uV)
        for name in "${names[@]}"; do holders[$name]+=$port$'\n'; done
        if [ ${#names[@]} = 0 ]; then
            unnamed+=("$port")
        elif [ ${#names[@]} != 1 ]; then
            echo "$port has ${#names[@]} names: ${names[*]}. One of them may be meant for other ovens."
            echo "Put the adapter back in its own socket, or put # before the wrong line in $rules."
            result=1
        fi
    done
    for name in "${!holders[@]}"; do
        mapfile -t sharing <<<"${holders[$name]%$'\n'}"
        [ ${#sharing[@]} = 1 ] || { explain_shared_name "$name" "${sharing[@]}"; result=1; }
    done
    return $result
}

name_adapters() {
    install -d "$(dirname "$rules")"
    [ -e "$rules" ] || install -m 644 "$rules_template" "$rules"
    command -v udevadm >/dev/null || return 0
    local port number ports=() unnamed=()
    local -A facts=() matches=()
    read_ports
    check_names >&2 || fail "no name was changed. Mend the above, and run this again"
    for port in "${unnamed[@]}"; do
        matches[$port]=$(match_for "$port") ||
            fail "udev shows nothing lasting that tells $port from other ports. Unplug it, and run this again"
    done
    # Past retired names too, and those from other rules files: the settings may still hold them.
    number=$({ cat "$rules"; for port in "${ports[@]}"; do names_of "$port"; done; } |
        sed -nE 's/.*oven-line-0*([0-9]+).*/\1/p' | sort -n | tail -1)
    for port in "${unnamed[@]}"; do
        number=$((number + 1))
        [ -z "$(tail -c1 "$rules")" ] || echo >>"$rules"
        echo "${matches[$port]}, SYMLINK+=\"oven-line-$number\"" >>"$rules"
        echo "$port is now /dev/oven-line-$number"
    done
    if udevadm control --reload 2>/dev/null; then udevadm trigger --subsystem-match=tty --settle; fi
}
