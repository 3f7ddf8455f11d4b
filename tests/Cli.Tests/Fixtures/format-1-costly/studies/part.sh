# Usage: part.sh PROBLEM WIDTH ALLOY DEPTH. It logs its calls, and fails where the part is too wide.
echo "$*" >> "$CALLS"
if [ -n "$UNLICENSED" ]; then echo "no licence" >&2; exit 1; fi
if [ -n "$HANG_AFTER" ] && [ "$(wc -l < "$CALLS")" -gt "$HANG_AFTER" ]; then sleep 60; fi
if [ "$1 $3" = "slow brass" ]; then sleep 2; fi
awk -v problem="$1" -v width="$2" -v alloy="$3" -v depth="$4" 'BEGIN {
    if (width > 4.25) { print "the mesh is too coarse" > "/dev/stderr"; exit 3 }
    value = (width - 1)^2 + 2 * (depth - 2)^2 + length(alloy)
    if (problem ~ /named/) printf "{\"value\": %.9g, \"constraints\": [%.9g, %.9g]}\n", value, 2 - width, 1.5 - depth
    else printf "%.9g\n", value
}'
