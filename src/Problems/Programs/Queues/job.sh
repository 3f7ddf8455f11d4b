#!/bin/sh
# Runs one evaluation for Dunlin, and leaves a record of how it ended.
# Arguments: FOLDER ID_VARIABLE TIMEOUT_SECONDS GRACE_SECONDS [NAME=VALUE]... -- PROGRAM [ARGUMENT]...
cd "$1" || exit 1

# A submission that got no answer may have been repeated. Only the first job to come here may run.
mkdir claim 2>/dev/null || exit 1
echo "$(printenv "$2") $(date +%s.%N) $(uname -n)" >began
dunlin_timeout=$3 dunlin_grace=$4 dunlin_end=''
shift 4
while [ "$1" != -- ]; do
  export "${1?}"
  shift
done
shift
cd work || exit 1

dunlin_record() {
  echo "$1 $(date +%s.%N)" >../end.part && mv ../end.part ../end
}

# Whether a process in the program's session is in one of some states.
dunlin_any_is() {
  grep -qsE "\) [$1] [0-9]+ [0-9]+ $dunlin_session " /proc/[0-9]*/stat
}

if ! command -v -- "$1" >/dev/null; then
  dunlin_record missing
  exit 127
fi

# The queue signals the program too. Whatever that prints from then on is no result.
trap 'dunlin_end=stopped' HUP INT TERM

# A shell has one code for an exit with 139 and for a crash, but it prints a line after the crash.
setsid sh -c '(exec "$@" <../stdin >../stdout 2>../stderr); exit $?' program "$@" 2>../signalled &
dunlin_session=$!
if [ "$dunlin_timeout" != 0 ]; then
  # One long sleep would also count the time for which the queue suspends the job.
  # shellcheck disable=SC2016
  setsid sh -c '
    seconds=${1%.*}
    while [ "$seconds" -gt 0 ]; do
      sleep 1 || exit
      seconds=$((seconds - 1))
    done
    sleep "0${1#"${1%.*}"}" && : >../late && kill -s TERM -- "-$3" && sleep "$2" && kill -s KILL -- "-$3"
  ' timer "$dunlin_timeout" "$dunlin_grace" "$dunlin_session" 2>/dev/null &
  dunlin_timer=$!
fi
wait "$dunlin_session"
dunlin_code=$?

# What the program has left behind may still write results. Only its sleep counts towards the ten seconds.
# Once the job is stopped all time counts, as a queue that follows process groups cannot end the program itself.
dunlin_tenths=100
while [ "$dunlin_tenths" -gt 0 ] && dunlin_any_is RDS; do
  if [ -n "$dunlin_end" ] || ! dunlin_any_is RD; then
    dunlin_tenths=$((dunlin_tenths - 1))
  fi
  sleep 0.1
done
[ "$dunlin_timeout" = 0 ] || kill -s KILL -- "$dunlin_timer" "-$dunlin_timer" 2>/dev/null
kill -s KILL -- "-$dunlin_session" 2>/dev/null
[ -n "$dunlin_end" ] || [ ! -e ../late ] || dunlin_end=late
[ -n "$dunlin_end" ] || [ "$dunlin_code" -le 128 ] || [ ! -s ../signalled ] || dunlin_end=$((128 - dunlin_code))
dunlin_record "${dunlin_end:-$dunlin_code}"
exit "$dunlin_code"
