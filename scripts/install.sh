#!/bin/sh
# Usage: scripts/install.sh PREFIX [NAME_PREFIX]
# Copies the commands in bin/, the HiGHS library, the manual and the licence notices under PREFIX.
# The commands look for HiGHS in ../lib/holdfast, so the tree can be moved as a whole.
set -eu
prefix=$1
name_prefix=${2:-}
doc=$prefix/share/doc/holdfast

setup=$(bin/solve setup --highs-only)
library=${setup#HiGHS is at }

mkdir -p "$prefix/bin" "$prefix/lib/holdfast" "$doc/licences"
for command in solve compare; do
	target=$prefix/bin/$name_prefix$command
	if [ -e "$target" ] && ! go version -m "$target" 2>/dev/null | grep -q "holdfast/cmd/$command"; then
		echo "$target is another program; install with NAME_PREFIX=holdfast-" >&2
		exit 1
	fi
done
for command in solve compare; do
	install -m 755 "bin/$command" "$prefix/bin/$name_prefix$command"
done
install -m 755 "$library" "$prefix/lib/holdfast/"
cp -R README.md LICENSE docs "$doc/"

install -m 644 "$(dirname "$library")/../share/doc/HIGHS/LICENSE.txt" "$doc/licences/HiGHS.txt"
{
	echo "go $(go env GOROOT)"
	go list -deps -f '{{with .Module}}{{if not .Main}}{{.Path}} {{.Dir}}{{end}}{{end}}' ./cmd/... | sort -u
} | while read -r module folder; do
	find "$folder" -maxdepth 1 -type f \( -iname 'licen[sc]e*' -o -iname 'copying*' -o -iname 'notice*' \) \
		-exec cat {} + >"$doc/licences/$(echo "$module" | tr / _).txt"
done
echo "installed ${name_prefix}solve and ${name_prefix}compare in $prefix/bin"
