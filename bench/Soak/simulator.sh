#!/bin/sh
# Usage: simulator.sh FOLDER LOG SECONDS TRAITS X Y
# Files in FOLDER stand for the state of the site. Each call adds its time, its fate and its point to FOLDER/LOG.
folder=$1 log=$2 seconds=$3 traits=$4 x=$5 y=$6

has() { case $traits in *"$1"*) true ;; *) false ;; esac; }
note() { echo "$(date +%s%3N) $1 $x $y" >>"$folder/$log"; }
end() {
  note "$1"
  echo "$3" >&2
  exit "$2"
}

if has Library && [ -n "$LIBRARY_IS_MISSING" ]; then
  end NoLibrary 127 "solver: error while loading shared libraries: libmesh.so.2: cannot open shared object file"
fi
if [ -e "$folder/queue-is-full" ]; then
  end Deferred 75 "the queue is full"
fi
if has Licence && [ -e "$folder/licence-server-is-down" ]; then
  end NoLicence 1 "the licence server does not answer"
fi
if has FailingRegion && awk "BEGIN { exit !($y > 3.5) }"; then
  end Failed 3 "the mesh does not converge"
fi

note Succeeded
sleep "$seconds"
awk "BEGIN { print ($x)^2 + ($y - 1)^2 }"
