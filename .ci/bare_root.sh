# shellcheck shell=bash
# For the scripts that try something in a bare Debian. They run as root.

# make_root RELEASE: one with only Python in it, at $root. It is removed when the script ends.
make_root() {
  root=$(mktemp -d)
  trap 'rm -rf --one-file-system "$root"' EXIT
  chmod 755 "$root"
  debootstrap --variant=minbase --include=python3 "$1" "$root" >"$root/log" 2>&1 ||
    { tail "$root/log" && exit 1; }
}

copy_source_to() {
  mkdir -p "$1"
  git -c safe.directory="$PWD" ls-files -z --cached --others --exclude-standard |
    tar --null -T - -c | tar -x -C "$1"
}

# run_inside USER:GROUP HOME ARGUMENT...: runs $root/inside. The mounts end with their namespace.
run_inside() {
  chmod a+r "$root/inside"
  # shellcheck disable=SC2016 # for the inner shell
  unshare --mount bash -ec '
    for folder in proc sys dev; do mount --rbind "/$folder" "$0/$folder"; done
    exec env -i HOME="$2" PATH=/usr/sbin:/usr/bin \
      chroot --userspec="$1" "$0" bash -eo pipefail /inside "${@:3}"' "$root" "$@"
}
