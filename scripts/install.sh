#!/usr/bin/env bash
# Installs those of the named tools that are missing, from Debian's or Ubuntu's packages.
# Only the tests and the benchmark need them.
# Usage: scripts/install.sh pari latex flint perf vulkan slurm shellcheck cross wine npm python
set -euo pipefail

has() { PATH="$PATH:/usr/sbin" command -v "$1" >/dev/null; }

missing=()
for tool in "$@"; do
    case "$tool" in
        pari) { has gp && ! gp -q -f <<<'polgalois(x^8 - 2);' 2>&1 | grep -q .; } || missing+=(pari-gp pari-galdata) ;;
        flint) echo '#include <flint/ulong_extras.h>' | cc -E - >/dev/null 2>&1 || missing+=(libflint-dev gcc) ;;
        vulkan)
            compgen -G '/usr/share/vulkan/icd.d/lvp_icd*.json' >/dev/null || [ "$(uname)" != Linux ] ||
                missing+=(mesa-vulkan-drivers libvulkan1)
            ;;
        slurm)
            { has slurmctld && has slurmd && has sbatch && has munged; } ||
                missing+=(slurmctld slurmd slurm-client munge)
            ;;
        cross)
            { [ -x /usr/bin/cargo ] && has aarch64-linux-gnu-gcc && has qemu-aarch64-static; } ||
                missing+=(rustc-web cargo-web rust-web-src gcc-aarch64-linux-gnu libc6-dev-arm64-cross qemu-user-static)
            ;;
        wine) { has x86_64-w64-mingw32-gcc && has wine; } || missing+=(gcc-mingw-w64-x86-64 wine wine64) ;;
        latex) has pdflatex || missing+=(texlive-latex-base) ;;
        npm) has npm || missing+=(npm) ;;
        python) python3 -c 'import ensurepip, venv' 2>/dev/null || missing+=(python3 python3-venv) ;;
        perf) has perf || missing+=(linux-perf) ;;
        shellcheck) has shellcheck || missing+=(shellcheck) ;;
        *) echo "unknown tool: $tool" >&2 && exit 2 ;;
    esac
done
[ "${#missing[@]}" -gt 0 ] || exit 0

if ! has apt-get; then
    echo "please install what Debian calls: ${missing[*]}" >&2
    exit 1
fi
as_root=(env)
[ "$(id -u)" = 0 ] || as_root=(sudo)
echo "installing ${missing[*]}" >&2
"${as_root[@]}" apt-get update -qq
"${as_root[@]}" DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends "${missing[@]}" >/dev/null
