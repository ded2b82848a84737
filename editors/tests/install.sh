# Installs a Debian package in CI. Elsewhere it says what to install.
install() {
    if [[ -z ${CI:-} ]]; then
        echo "These tests need a package that is not installed. On Debian: apt-get install $1" >&2
        exit 2
    fi
    local as_root=(env DEBIAN_FRONTEND=noninteractive)
    ((EUID == 0)) || as_root=(sudo "${as_root[@]}")
    "${as_root[@]}" apt-get update -qq
    "${as_root[@]}" apt-get install -qq --no-install-recommends "$1"
}
