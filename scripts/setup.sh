# shellcheck shell=bash
# SPDX-License-Identifier: MIT
# What the other scripts share: installing packages, and building.

top=$(dirname "$(dirname "$(readlink -f "${BASH_SOURCE[0]}")")")

# Exit code 125 tells "git bisect run" that nothing was tested.
die() {
	echo "gttcheck: $*" >&2
	exit 125
}

# packages_for USE...: the packages that scripts/packages lists for these uses.
packages_for() {
	local use

	for use; do
		awk -v use="$use" '$1 == use { for (i = 2; i <= NF; i++) print $i }' \
			"$top/scripts/packages"
	done
}

# install_missing USE...: the only step that needs root, and only if something is missing.
install_missing() {
	local as_root=() missing

	if ! command -v dpkg-query >/dev/null; then
		echo "gttcheck: this is not Debian; scripts/packages lists what to install" >&2
		return
	fi
	mapfile -t missing < <(packages_for "$@" | sort -u | grep -vxFf <(
		dpkg-query -W -f '${db:Status-Status} ${Package}\n' | sed -n 's/^installed //p'))
	((${#missing[@]})) || return 0

	if ((EUID)); then
		command -v sudo >/dev/null ||
			die "packages are missing. As root, run:" \
				"apt-get update && apt-get install --no-install-recommends ${missing[*]}"
		as_root=(sudo)
	fi
	echo "gttcheck: installing ${missing[*]}" >&2
	"${as_root[@]}" apt-get -qq update >&2 </dev/null ||
		echo "gttcheck: going on with the package lists as they are" >&2
	"${as_root[@]}" env DEBIAN_FRONTEND=noninteractive apt-get -qq -o DPkg::Lock::Timeout=300 \
		install --no-install-recommends --no-remove "${missing[@]}" >/dev/null </dev/null ||
		die "cannot install ${missing[*]}"
}

# Under sudo, a build must not leave files in the checkout that its owner cannot replace.
as_owner() {
	if ((EUID == 0)) && [[ ${SUDO_UID:-0} != 0 && $SUDO_UID == "$(stat -c %u "$top")" ]]; then
		runuser -u "$SUDO_USER" -- "$@"
	else
		"$@"
	fi
}

# quietly COMMAND...: shows the command's output only if it fails.
quietly() {
	local output

	output=$("$@" 2>&1 </dev/null) && return
	echo "$output" >&2
	return 1
}

# configure FOLDER OPTION...: sets a build folder up, afresh if the checkout has moved.
configure() {
	local folder=$top/$1
	shift

	if [[ -e $folder/build.ninja && $(cat "$folder/tools/guest/source-root") == "$top" ]]; then
		return
	fi
	rm -rf "$folder"
	quietly as_owner meson setup "$@" "$folder" "$top"
}

configure_with_self_tests() {
	{ configure build && quietly as_owner meson configure "$top/build" -Dself_tests=enabled; } ||
		die "cannot configure the build"
}

# compile FOLDER: says nothing when there is nothing to do.
compile() {
	local folder=$top/$1

	[[ $(as_owner ninja -C "$folder" -n 2>&1) == *"no work to do"* ]] && return
	echo "gttcheck: building in $folder" >&2
	if [[ -t 2 ]]; then
		as_owner ninja -C "$folder" >&2 </dev/null
	else
		quietly as_owner ninja -C "$folder"
	fi
}
